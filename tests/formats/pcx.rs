use rle_studio::{PixelType, formats::RleFormat};

use crate::support::*;

pub fn file([width, height]: [u16; 2], bits: u8, planes: u8, line_bytes: u16, data: &[u8]) -> Vec<u8> {
    let mut header = [&[0x0a, 5, 1, bits][..], &words(&[0, 0, width - 1, height - 1])].concat();
    header.resize(65, 0);
    header.extend([&[planes][..], &words(&[line_bytes, 1])].concat());
    header.resize(128, 0);
    [&header, data].concat()
}

#[test]
fn an_odd_count_of_bytes_per_line_is_honoured() {
    assert_eq!(read(&file([1, 2], 8, 3, 1, &[1, 2, 3, 4, 5, 6])).data(), [1, 2, 3, 4, 5, 6]);
}

#[test]
fn each_plane_has_its_own_padding() {
    assert_eq!(read(&file([1, 1], 8, 3, 2, &[1, 99, 2, 99, 3, 99])).data(), [1, 2, 3]);
    let padded = [1, 4, 7, 99, 2, 5, 8, 99, 3, 6, 9, 99];
    assert_eq!(read(&file([3, 1], 8, 3, 4, &padded)).data(), [1, 2, 3, 4, 5, 6, 7, 8, 9]);
}

#[test]
fn a_run_may_cross_planes_and_lines() {
    assert_eq!(read(&file([1, 2], 8, 3, 1, &[0xc5, 7, 8])).data(), [7, 7, 7, 7, 7, 8]);
}

#[test]
fn bytes_from_c0_up_are_written_as_runs() {
    let written = write_rle(&bitmap(3, PixelType::Gray8, &[0xbf, 0xc0, 0xff]), RleFormat::Pcx);
    assert_eq!(written[128..134], [0xbf, 0xc1, 0xc0, 0xc1, 0xff, 0x0c]);
}

#[test]
fn a_set_bit_is_white() {
    let mut bilevel = file([2, 1], 1, 1, 1, &[0x80]);
    assert_eq!(colors(&read(&bilevel)), [WHITE, BLACK]);
    bilevel[16..19].fill(255);
    assert_eq!(colors(&read(&bilevel)), [WHITE, BLACK], "with white first in the header");
    assert_eq!(write_rle(&read(&bilevel), RleFormat::Pcx)[128..], [0x80]);
}

#[test]
fn a_white_page_may_have_no_bit_set() {
    let mut blank = file([2, 1], 1, 1, 1, &[0]);
    assert_eq!(colors(&read(&blank)), [BLACK; 2]);
    blank[16..19].fill(255);
    assert_eq!(colors(&read(&blank)), [WHITE; 2]);
}

#[test]
fn the_first_bit_plane_is_the_lowest() {
    let mut planar = file([2, 1], 1, 4, 1, &[0x80, 0, 0x40, 0x40]);
    planar[16] = 1;
    assert_eq!(values(&read(&planar)), [1, 12]);
}
