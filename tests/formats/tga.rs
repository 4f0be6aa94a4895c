use rle_studio::{PixelType, formats::RleFormat};

use crate::support::*;

const TRUE_COLOR: u8 = 2;
const GRAY: u8 = 3;
pub const GRAY_RLE: u8 = 11;
const FROM_TOP: u8 = 0x20;

pub fn file(kind: u8, size: [u16; 2], bits: u8, descriptor: u8, data: &[u8]) -> Vec<u8> {
    [&[0, 0, kind][..], &[0; 9], &words(&size), &[bits, descriptor], data].concat()
}

#[test]
fn packets_may_cross_rows() {
    assert_eq!(values(&read(&file(GRAY_RLE, [2, 3], 8, FROM_TOP, &[0x82, 7, 2, 1, 2, 3]))), [7, 7, 7, 1, 2, 3]);
}

#[test]
fn no_packet_is_written_across_rows() {
    assert_eq!(write_rle(&bitmap(3, PixelType::Gray8, &[7; 6]), RleFormat::Tga)[18..], [0x82, 7, 0x82, 7]);
}

#[test]
fn all_four_origins_are_honoured() {
    let origins = [(0x20, [1, 2, 3, 4]), (0x30, [2, 1, 4, 3]), (0, [3, 4, 1, 2]), (0x10, [4, 3, 2, 1])];
    for (descriptor, upright) in origins {
        assert_eq!(values(&read(&file(GRAY, [2, 2], 8, descriptor, &[1, 2, 3, 4]))), upright, "{descriptor:#x}");
    }
}

/// The alphas of two pixels with these fourth bytes.
fn alphas(fourth_bytes: [u8; 2], attribute_bits: u8, attribute_type: Option<u8>) -> Vec<u8> {
    let mut file = file(TRUE_COLOR, [2, 1], 32, attribute_bits, &[1, 2, 3, fourth_bytes[0], 1, 2, 3, fourth_bytes[1]]);
    if let Some(attribute_type) = attribute_type {
        let offsets = words(&[file.len() as u16, 0, 0, 0]);
        file.extend([&words(&[495])[..], &[0; 492], &[attribute_type], &offsets, b"TRUEVISION-XFILE.\0"].concat());
    }
    let loaded = load(&file);
    assert_eq!(loaded.losses.is_empty(), attribute_type != Some(2));
    colors(&loaded.bitmap).iter().map(|color| color[3]).collect()
}

#[test]
fn a_fourth_byte_that_is_declared_or_in_use_is_alpha() {
    assert_eq!(alphas([0, 0], 8, None), [0, 0]);
    assert_eq!(alphas([0, 9], 0, None), [0, 9]);
    assert_eq!(alphas([0, 0], 0, None), [255, 255]);
}

#[test]
fn the_attribute_type_decides_first() {
    for no_alpha in 0..=2 {
        assert_eq!(alphas([0, 9], 8, Some(no_alpha)), [255, 255]);
    }
    assert_eq!(alphas([0, 0], 0, Some(3)), [0, 0]);
}

#[test]
fn a_stale_extension_offset_opens_with_a_note() {
    let clean = file(GRAY, [1, 1], 8, 0, &[7]);
    let stale = [&clean[..], &words(&[999, 0, 0, 0]), b"TRUEVISION-XFILE.\0"].concat();
    assert_opens_with_note(&stale, &clean, "no extension area");
}

#[test]
fn a_colour_map_may_start_past_zero() {
    let mut mapped = file(1, [2, 1], 8, 0, &[1, 2, 3, 4, 5, 6, 3, 2]);
    mapped[1] = 1;
    mapped[3..8].copy_from_slice(&[2, 0, 2, 0, 24]);
    assert_eq!(colors(&read(&mapped)), [[6, 5, 4, 255], [3, 2, 1, 255]]);
}

#[test]
fn pixels_may_overlap_the_footer_but_not_its_signature() {
    let data = b"\x01\x02\0\0\0\0\0\0\0\0TRUEVISION-XFILE.\0";
    assert_eq!(values(&read(&file(GRAY, [3, 1], 8, 0, data))), [1, 2, 0]);
    assert_eq!(refusal(&file(GRAY, [11, 1], 8, 0, data)), "the TGA file is cut short");
}

#[test]
fn packets_of_1_bit_pixels_are_refused_and_not_guessed_at() {
    assert!(refusal(&file(GRAY_RLE, [8, 1], 1, 0, &[0, 0xf0])).ends_with("is not supported"));
}
