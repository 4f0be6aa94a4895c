use rle_studio::formats::Loss;

use crate::{support::*, tiff};

pub fn file(exif: Vec<u8>) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = image_webp::WebPEncoder::new(&mut file);
    encoder.set_exif_metadata(exif);
    encoder.encode(&[1, 2, 3, 0, 4, 5, 6, 255], 2, 1, image_webp::ColorType::Rgba8).unwrap();
    file
}

pub fn riff_chunk(kind: &[u8; 4], data: &[u8]) -> Vec<u8> {
    [&kind[..], &(data.len() as u32).to_le_bytes(), data, &[0][..data.len() % 2]].concat()
}

/// A WebP file of 2 x 1 with these flags, and these chunks after its header.
pub fn extended_webp(flags: u8, chunks: &[Vec<u8>]) -> Vec<u8> {
    let header = riff_chunk(b"VP8X", &[flags, 0, 0, 0, 1, 0, 0, 0, 0, 0]);
    riff_chunk(b"RIFF", &[&b"WEBP"[..], &header, &chunks.concat()].concat())
}

fn animated_webp(frame: &[u8]) -> Vec<u8> {
    let frame = riff_chunk(b"ANMF", &[&[0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 9, 0, 0, 0], frame].concat());
    extended_webp(0x12, &[riff_chunk(b"ANIM", &[0; 6]), frame.clone(), frame])
}

#[test]
fn it_keeps_hidden_colours_and_is_turned_upright() {
    assert_eq!(colors(&read(&file(Vec::new()))), [[1, 2, 3, 0], [4, 5, 6, 255]]);
    assert_eq!(colors(&read(&file(tiff::container(&[(tiff::ORIENTATION, 2)], &[])))), [[4, 5, 6, 255], [1, 2, 3, 0]]);
}

#[test]
fn the_first_frame_of_a_webp_is_not_blended() {
    let loaded = load(&animated_webp(&file(Vec::new())[12..]));
    assert_eq!(colors(&loaded.bitmap), [[1, 2, 3, 0], [4, 5, 6, 255]]);
    assert_eq!(loaded.losses, [Loss::FurtherImages]);
}

#[test]
fn an_unknown_webp_chunk_is_reported() {
    let extended = extended_webp(0x10, &[file(Vec::new())[12..].to_vec(), riff_chunk(b"mine", b"odd")]);
    assert_eq!(load(&extended).losses, [Loss::Metadata(vec!["application data"])]);
}

#[test]
fn a_lossy_webp_frame_cannot_claim_more_than_the_image() {
    let frame = riff_chunk(b"VP8 ", &[&b"\x10\x02\0\x9d\x01\x2a\xff\x3f\xff\x3f"[..], &[0; 30]].concat());
    for file in [animated_webp(&frame), extended_webp(0, &[frame])] {
        assert!(refusal(&file).ends_with("a frame is larger than the image"));
    }
}

#[test]
fn a_wrong_length_in_the_header_opens_with_a_note() {
    let clean = file(Vec::new());
    let mut too_long = clean.clone();
    too_long[4] += 8;
    assert_opens_with_note(&too_long, &clean, "shorter than its header says");
}
