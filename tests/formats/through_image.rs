//! The formats that the `image` crate reads for us.

use std::io::Cursor;

use image::{DynamicImage, ImageFormat, Rgb32FImage};
use rle_studio::{PixelType, formats::Loss};

use crate::{common::sample_bitmap, support::*};

fn written(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    image.into().write_to(&mut file, format).unwrap();
    file.into_inner()
}

/// One DXT1 block of white and black, in this order, whose rows have the indices 0, 1, 2 and 3.
fn dds(endpoints: [u16; 2]) -> Vec<u8> {
    let mut header = [0_u32; 31];
    header[..4].copy_from_slice(&[124, 0x1007, 4, 4]);
    header[18..21].copy_from_slice(&[32, 4, u32::from_le_bytes(*b"DXT1")]);
    [b"DDS ", header.map(u32::to_le_bytes).as_flattened(), &words(&endpoints), &[0xe4; 4]].concat()
}

pub fn specimens() -> [Vec<u8>; 4] {
    let floats = Rgb32FImage::from_raw(2, 1, vec![0.0, 0.5, 1.0, 2.0, 4.0, 4.0]).unwrap();
    [
        written(floats.clone(), ImageFormat::Hdr),
        written(floats, ImageFormat::OpenExr),
        written(sample_bitmap(PixelType::Rgba16, 3, 2, 1), ImageFormat::Farbfeld),
        dds([0xffff, 0]),
    ]
}

#[test]
fn floats_are_scaled_by_their_range_and_that_is_a_loss() {
    for file in &specimens()[..2] {
        let loaded = load(file);
        assert_eq!(deep_colors(&loaded.bitmap), [[0, 8192, 16_384, 65_535], [32_768, 65_535, 65_535, 65_535]]);
        assert_eq!(loaded.losses, [Loss::ScaledSamples("0 to 4".to_owned())]);
    }
}

#[test]
fn farbfeld_is_exact() {
    let loaded = load(&specimens()[2]);
    assert_eq!((loaded.bitmap, loaded.losses), (sample_bitmap(PixelType::Rgba16, 3, 2, 1), vec![]));
}

#[test]
fn dxt1_keeps_its_transparent_pixels_and_mipmaps_are_a_loss() {
    assert_eq!(colors(&read(&dds([0xffff, 0])))[..4], [WHITE, BLACK, [170, 170, 170, 255], [85, 85, 85, 255]]);
    assert_eq!(colors(&read(&dds([0, 0xffff])))[..4], [BLACK, WHITE, [128, 128, 128, 255], [0; 4]]);
    assert_eq!(load(&[dds([0xffff, 0]), vec![0; 16]].concat()).losses, [Loss::FurtherImages]);
}
