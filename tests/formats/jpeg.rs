use libjpeg_turbo_rs::{PixelFormat, Subsampling};
use rle_studio::{Resolution, formats::Loss};

use crate::{common::Random, support::*, tiff};

const START_OF_FRAME: &[u8] = b"\xff\xc0";
const JFIF: &[u8] = b"JFIF\0\x01\x01\0\0\x01\0\x01\0\0";
const ADOBE_RGB: &[u8] = b"Adobe\0\x64\0\0\0\0\0";
/// What Y, Cb and Cr of 64, 191 and 64 are in RGB.
const BLUE: [u8; 4] = [0, 88, 176, 255];

pub fn segment(marker: u8, data: &[u8]) -> Vec<u8> {
    [&[0xff, marker][..], &(data.len() as u16 + 2).to_be_bytes(), data].concat()
}

/// Components have these `samplings` and are named from 1. Each scan lists its components and the difference of
/// each flat block from the last of its component, which must take 7 bits.
pub fn flat_blocks([width, height]: [u16; 2], segments: &[u8], samplings: &[u8], scans: &[(&[u8], &[i8])]) -> Vec<u8> {
    let one_code = |class: u8, symbol: u8| segment(0xc4, &[&[class << 4, 1][..], &[0; 15], &[symbol]].concat());
    let mut frame = [&[8][..], &height.to_be_bytes(), &width.to_be_bytes(), &[samplings.len() as u8]].concat();
    frame.extend((1..).zip(samplings).flat_map(|(id, &sampling)| [id, sampling, 0]));
    let quantization = segment(0xdb, &[&[0][..], &[8; 64]].concat());
    let mut file =
        [&[0xff, 0xd8], segments, &quantization, &segment(0xc0, &frame), &one_code(0, 7), &one_code(1, 0)].concat();
    for (ids, differences) in scans {
        let components: Vec<_> = ids.iter().flat_map(|&id| [id, 0]).collect();
        file.extend(segment(0xda, &[&[ids.len() as u8][..], &components, &[0, 63, 0]].concat()));
        let bits: String = differences.iter().map(|&it| format!("0{:07b}0", (it - i8::from(it < 0)) & 0x7f)).collect();
        for byte in bits.as_bytes().chunks(8).map(|bits| format!("{:1<8}", str::from_utf8(bits).unwrap())) {
            file.push(u8::from_str_radix(&byte, 2).unwrap());
            // A zero after FF tells it from a marker.
            if byte == "11111111" {
                file.push(0);
            }
        }
    }
    [&file[..], &[0xff, 0xd9]].concat()
}

/// At 16 x 8 it is two flat blocks, of the greys 64 and 191.
pub fn file(size: [u16; 2], segments: &[u8]) -> Vec<u8> {
    flat_blocks(size, segments, &[0x11], &[(&[1], &[-64, 127])])
}

/// Noise as the crate's own encoders write it, with the standard tables.
fn encoded<E: std::fmt::Debug>(
    compress: impl Fn(&[u8], usize, usize, PixelFormat, u8, Subsampling) -> Result<Vec<u8>, E>,
) -> Vec<u8> {
    compress(&Random(1).bytes(20 * 18 * 3), 20, 18, PixelFormat::Rgb, 50, Subsampling::S420).unwrap()
}

#[test]
fn it_keeps_its_profile_and_resolution_and_is_turned_upright() {
    let segments = [
        segment(0xe0, b"JFIF\0\x01\x01\x02\0\x10\0\x20\0\0"),
        segment(0xe1, &[&b"Exif\0\0"[..], &tiff::container(&[(tiff::ORIENTATION, 6)], &[])].concat()),
        segment(0xe2, b"ICC_PROFILE\0\x01\x01profile"),
        segment(0xfe, b"a comment"),
    ];
    let loaded = load(&file([16, 8], &segments.concat()));
    let image = &loaded.bitmap;
    let metadata = loaded.bitmap.metadata();
    assert_eq!((image.width(), image.data()), (8, &[[64; 64], [191; 64]].concat()[..]));
    assert_eq!(metadata.icc_profile.as_deref(), Some(&b"profile"[..]));
    assert_eq!(metadata.resolution, Some(Resolution { x: 3200, y: 1600, per_metre: true }));
    assert_eq!((metadata.texts[0].to_string(), loaded.losses), ("a comment".to_owned(), vec![]));
}

#[test]
fn too_few_blocks_are_not_filled_in() {
    assert!(refusal(&file([64, 64], &[])).starts_with("the JPEG file is"));
}

#[test]
fn a_valid_file_that_cannot_be_read_is_not_called_damaged() {
    let mut deep = file([16, 8], &[]);
    let frame = position(&deep, START_OF_FRAME);
    deep[frame + 4] = 12;
    assert_eq!(refusal(&deep), "12-bit JPEG is not supported");
}

#[test]
fn scans_may_hold_any_components_in_any_order() {
    let scripts: [&[(&[u8], &[i8])]; 4] = [
        &[(&[1, 2, 3], &[-64, -64, -64])],
        &[(&[1], &[-64]), (&[2], &[-64]), (&[3], &[-64])],
        &[(&[2], &[-64]), (&[3], &[-64]), (&[1], &[-64])],
        &[(&[1], &[-64]), (&[2, 3], &[-64, -64])],
    ];
    for scans in scripts {
        assert_eq!(colors(&read(&flat_blocks([8, 8], &[], &[0x11; 3], scans))), [[0, 132, 0, 255]; 64], "{scans:?}");
    }
    let subsampled =
        flat_blocks([16, 8], &[], &[0x21, 0x11, 0x11], &[(&[2], &[-64]), (&[1], &[-64, 127]), (&[3], &[-64])]);
    assert_eq!([7, 8].map(|x| read(&subsampled).rgba8(x, 0)), [[0, 132, 0, 255], [101, 255, 78, 255]]);
}

#[test]
fn a_missing_scan_is_not_filled_in() {
    let no_cr = flat_blocks([8, 8], &[], &[0x11; 3], &[(&[1], &[-64]), (&[2], &[-64])]);
    assert_eq!(refusal(&no_cr), "the JPEG file is cut short");
}

#[test]
fn luma_may_have_fewer_samples_than_chroma() {
    let image = read(&flat_blocks([16, 8], &[], &[0x11, 0x21, 0x11], &[(&[1, 2, 3], &[-64, -64, 127, -64])]));
    assert_eq!([7, 8].map(|x| image.rgba8(x, 3)), [[0, 132, 0, 255], BLUE]);
}

#[test]
fn a_jfif_marker_decides_before_an_adobe_marker() {
    let color =
        |segments: &[u8]| read(&flat_blocks([8, 8], segments, &[0x11; 3], &[(&[1, 2, 3], &[-64; 3])])).rgba8(0, 0);
    assert_eq!(color(&segment(0xee, ADOBE_RGB)), [64, 64, 64, 255]);
    assert_eq!(color(&[segment(0xe0, JFIF), segment(0xee, ADOBE_RGB)].concat()), [0, 132, 0, 255]);
}

#[test]
fn arithmetic_and_progressive_coding_hold_the_same_pixels() {
    let baseline = read(&encoded(libjpeg_turbo_rs::compress));
    assert_eq!(read(&encoded(libjpeg_turbo_rs::compress_arithmetic)), baseline);
    assert_eq!(read(&encoded(libjpeg_turbo_rs::compress_progressive)), baseline);
}

#[test]
fn a_cut_anywhere_in_the_pixels_is_an_error() {
    let files = [
        encoded(libjpeg_turbo_rs::compress),
        encoded(libjpeg_turbo_rs::compress_progressive),
        encoded(libjpeg_turbo_rs::compress_arithmetic),
    ];
    for whole in files {
        for len in 3..whole.len() - 2 {
            assert_eq!(refusal(&whole[..len]), "the JPEG file is cut short", "{len}");
        }
    }
}

#[test]
fn motion_jpeg_relies_on_the_standard_huffman_tables() {
    let whole = encoded(libjpeg_turbo_rs::compress);
    let without = [&whole[..position(&whole, b"\xff\xc4")], &whole[position(&whole, b"\xff\xda")..]].concat();
    assert_eq!(read(&without), read(&whole));
}

#[test]
fn sloppy_framing_opens_with_a_note() {
    for clean in [file([16, 8], &[]), encoded(libjpeg_turbo_rs::compress_progressive)] {
        assert_opens_with_note(&clean[..clean.len() - 2], &clean, "no end marker");
        assert_opens_with_note(&insert_before(&clean, b"\xff\xc4", b"stray"), &clean, "5 stray bytes between");
        assert_opens_with_note(&[&clean[..], &[0; 9000]].concat(), &clean, "9000 stray bytes after");
    }
}

#[test]
fn an_appended_video_or_archive_is_a_loss() {
    let appended: [(&[u8], _); 3] = [
        (b"MotionPhoto_Data\0\0\0\x18ftypmp42", "a video"),
        (b"PK\x03\x04", "an archive"),
        (&[7; 5000], "unknown data"),
    ];
    for (bytes, kind) in appended {
        let loaded = load(&[&file([16, 8], &[]), bytes].concat());
        assert_eq!(loaded.losses, [Loss::Appended { kind, bytes: bytes.len() as u64 }]);
    }
}
