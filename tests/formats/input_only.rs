//! The formats that are read and never written: JPEG, GIF, WebP and ICO.

use rle_studio::{PixelType, Resolution, formats::Loss};

use crate::{bmp, png, support::*, tiff};

fn segment(marker: u8, data: &[u8]) -> Vec<u8> {
    [&[0xff, marker][..], &(data.len() as u16 + 2).to_be_bytes(), data].concat()
}

/// At 16 x 8 it is two flat blocks, of the greys 64 and 191.
pub fn jpeg([width, height]: [u16; 2], segments: &[u8]) -> Vec<u8> {
    let one_code = |class: u8, symbol: u8| segment(0xc4, &[&[class << 4, 1][..], &[0; 15], &[symbol]].concat());
    let frame = [&[8][..], &height.to_be_bytes(), &width.to_be_bytes(), &[1, 1, 0x11, 0]].concat();
    [
        &[0xff, 0xd8][..],
        segments,
        &segment(0xdb, &[&[0][..], &[8; 64]].concat()),
        &segment(0xc0, &frame),
        &one_code(0, 7),
        &one_code(1, 0),
        &segment(0xda, &[1, 1, 0, 0, 63, 0]),
        &[0x3f, 0x3f, 0xbf, 0xff, 0xd9],
    ]
    .concat()
}

/// Each frame is 2 x 1, at the left, and index 1 is transparent.
pub fn gif([width, height]: [u16; 2], frames: usize) -> Vec<u8> {
    let palette = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12];
    let mut encoder = gif::Encoder::new(Vec::new(), width, height, &palette).unwrap();
    for _ in 0..frames {
        encoder.write_frame(&gif::Frame::from_indexed_pixels(2, 1, [2, 0], Some(1))).unwrap();
    }
    encoder.into_inner().unwrap()
}

pub fn webp(exif: Vec<u8>) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = image_webp::WebPEncoder::new(&mut file);
    encoder.set_exif_metadata(exif);
    encoder.encode(&[1, 2, 3, 0, 4, 5, 6, 255], 2, 1, image_webp::ColorType::Rgba8).unwrap();
    file
}

fn riff_chunk(kind: &[u8; 4], data: &[u8]) -> Vec<u8> {
    [&kind[..], &(data.len() as u32).to_le_bytes(), data, &[0][..data.len() % 2]].concat()
}

/// A WebP file of 2 x 1 with these flags, and these chunks after its header.
fn extended_webp(flags: u8, chunks: &[Vec<u8>]) -> Vec<u8> {
    let header = riff_chunk(b"VP8X", &[flags, 0, 0, 0, 1, 0, 0, 0, 0, 0]);
    riff_chunk(b"RIFF", &[&b"WEBP"[..], &header, &chunks.concat()].concat())
}

fn animated_webp(frame: &[u8]) -> Vec<u8> {
    let frame = riff_chunk(b"ANMF", &[&[0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 9, 0, 0, 0], frame].concat());
    extended_webp(0x12, &[riff_chunk(b"ANIM", &[0; 6]), frame.clone(), frame])
}

/// Each image comes with the side that the directory gives for it.
pub fn icon(images: &[(u8, Vec<u8>)]) -> Vec<u8> {
    let mut file = words(&[0, 1, images.len() as u16]);
    let mut offset = 6 + 16 * images.len();
    for (side, image) in images {
        file.extend([&[*side, *side, 0, 0][..], &words(&[1, 32, image.len() as u16, 0, offset as u16, 0])].concat());
        offset += image.len();
    }
    images.iter().for_each(|(_, image)| file.extend(image));
    file
}

#[test]
fn jpeg_keeps_its_profile_and_resolution_and_is_turned_upright() {
    let segments = [
        segment(0xe0, b"JFIF\0\x01\x01\x02\0\x10\0\x20\0\0"),
        segment(0xe1, &[&b"Exif\0\0"[..], &tiff::container(&[(tiff::ORIENTATION, 6)], &[])].concat()),
        segment(0xe2, b"ICC_PROFILE\0\x01\x01profile"),
        segment(0xfe, b"a comment"),
    ];
    let loaded = load(&jpeg([16, 8], &segments.concat()));
    let (image, metadata) = (&loaded.bitmap, loaded.bitmap.metadata());
    assert_eq!((image.width(), image.data()), (8, &[[64; 64], [191; 64]].concat()[..]));
    assert_eq!(metadata.icc_profile.as_deref(), Some(&b"profile"[..]));
    assert_eq!(metadata.resolution, Some(Resolution { x: 3200, y: 1600, per_metre: true }));
    assert_eq!(loaded.losses, [Loss::Metadata(vec!["text"])]);
}

#[test]
fn jpeg_with_too_few_blocks_is_not_filled_in() {
    assert!(refusal(&jpeg([64, 64], &[])).starts_with("the JPEG file is"));
}

#[test]
fn a_valid_jpeg_that_cannot_be_read_is_not_called_damaged() {
    let mut file = jpeg([16, 8], &[]);
    let frame = file.windows(2).position(|marker| marker == b"\xff\xc0").unwrap();
    file[frame + 11] = 0x31;
    assert_eq!(refusal(&file), "JPEG with a sampling factor of 3 is not supported");
}

#[test]
fn gif_keeps_its_palette_and_tells_of_further_frames() {
    let loaded = load(&gif([3, 1], 2));
    assert_eq!(loaded.bitmap.palette(), [[1, 2, 3, 255], [4, 5, 6, 0], [7, 8, 9, 255], [10, 11, 12, 255]]);
    assert_eq!((values(&loaded.bitmap), loaded.losses), (vec![2, 0, 1], vec![Loss::FurtherImages]));
    assert_eq!(load(&gif([2, 1], 1)).losses, []);
}

#[test]
fn gif_keeps_the_shape_of_its_pixels() {
    let mut twice_as_wide = gif([2, 1], 1);
    twice_as_wide[12] = 113;
    assert_eq!(read(&twice_as_wide).metadata().resolution, Some(Resolution { x: 64, y: 128, per_metre: false }));
}

#[test]
fn webp_keeps_hidden_colours_and_is_turned_upright() {
    assert_eq!(colors(&read(&webp(Vec::new()))), [[1, 2, 3, 0], [4, 5, 6, 255]]);
    assert_eq!(colors(&read(&webp(tiff::container(&[(tiff::ORIENTATION, 2)], &[])))), [[4, 5, 6, 255], [1, 2, 3, 0]]);
}

#[test]
fn the_first_frame_of_a_webp_is_not_blended() {
    let loaded = load(&animated_webp(&webp(Vec::new())[12..]));
    assert_eq!(colors(&loaded.bitmap), [[1, 2, 3, 0], [4, 5, 6, 255]]);
    assert_eq!(loaded.losses, [Loss::FurtherImages]);
}

#[test]
fn an_unknown_webp_chunk_is_told() {
    let file = extended_webp(0x10, &[webp(Vec::new())[12..].to_vec(), riff_chunk(b"mine", b"odd")]);
    assert_eq!(load(&file).losses, [Loss::Metadata(vec!["application data"])]);
}

#[test]
fn a_lossy_webp_frame_cannot_claim_more_than_the_image() {
    let frame = riff_chunk(b"VP8 ", &[&b"\x10\x02\0\x9d\x01\x2a\xff\x3f\xff\x3f"[..], &[0; 30]].concat());
    for file in [animated_webp(&frame), extended_webp(0, &[frame])] {
        assert!(refusal(&file).ends_with("a frame is larger than the image"));
    }
}

#[test]
fn an_icon_gives_its_largest_image_with_its_mask() {
    let small = png::file(&bitmap(1, PixelType::Gray8, &[7]));
    let masked = [&bmp::info(2, 2, 24, 0)[..], &[1, 2, 3, 4, 5, 6, 0, 0], &[0x40, 0, 0, 0]].concat();
    let loaded = load(&icon(&[(1, small.clone()), (2, masked)]));
    assert_eq!(colors(&loaded.bitmap), [[3, 2, 1, 255], [6, 5, 4, 0]]);
    assert_eq!(loaded.losses, [Loss::FurtherImages]);
    assert_eq!(values(&read(&icon(&[(1, small)]))), [7]);
}
