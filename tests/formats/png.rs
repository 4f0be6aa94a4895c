//! What PNG holds besides pixels, and what becomes of it.

use rle_studio::{
    Bitmap, Metadata, PixelType, Resolution,
    formats::{self, ImageFormat, Loss, RleFormat},
};

use crate::{support::*, tiff};

const END_OF_HEADER: usize = 33;

pub fn chunk(kind: &[u8; 4], data: &[u8]) -> Vec<u8> {
    let body = [kind, data].concat();
    [&(data.len() as u32).to_be_bytes()[..], &body, &crc32fast::hash(&body).to_be_bytes()].concat()
}

pub fn file(bitmap: &Bitmap) -> Vec<u8> {
    formats::write(bitmap, ImageFormat::Png).unwrap().bytes
}

fn with_chunk(bitmap: &Bitmap, kind: &[u8; 4], data: &[u8]) -> Vec<u8> {
    let file = file(bitmap);
    [&file[..END_OF_HEADER], &chunk(kind, data), &file[END_OF_HEADER..]].concat()
}

fn described() -> Bitmap {
    let mut metadata = Metadata::default();
    metadata.icc_profile = Some(b"a profile is passed on unread".to_vec());
    metadata.gamma = Some(45_455);
    metadata.chromaticities = Some([31_270, 32_900, 64_000, 33_000, 30_000, 60_000, 15_000, 6000]);
    metadata.resolution = Some(Resolution { x: 11_811, y: 5906, per_metre: true });
    bitmap(2, PixelType::Gray8, &[1, 2]).with_metadata(metadata)
}

#[test]
fn the_colour_space_and_resolution_come_back() {
    assert_eq!(read(&file(&described())), described());
    let mut srgb = described().metadata().clone();
    (srgb.icc_profile, srgb.srgb_intent) = (None, Some(2));
    assert_eq!(read(&file(&described().with_metadata(srgb.clone()))).metadata(), &srgb);
}

#[test]
fn each_format_keeps_metadata_or_says_that_it_does_not() {
    let image = described();
    let plain = ImageFormat::ALL.iter().filter_map(|&format| formats::write(&image, format).ok());
    for written in plain.chain(RleFormat::ALL.iter().map(|&format| formats::write_rle(&image, format).unwrap())) {
        let loaded = load(&written.bytes);
        let (before, after) = (image.metadata(), loaded.bitmap.metadata());
        let told: String = written.losses.iter().map(Loss::to_string).collect();
        for (kind, is_kept) in [
            ("colour profile", before.icc_profile == after.icc_profile),
            ("gamma", before.gamma == after.gamma),
            ("chromaticities", before.chromaticities == after.chromaticities),
            ("resolution", before.resolution == after.resolution),
        ] {
            assert_eq!(told.contains(kind), !is_kept, "{kind} in {}", loaded.format);
        }
    }
}

#[test]
fn hidden_colours_deep_samples_keys_and_unused_entries_come_back() {
    let palette = vec![[9, 9, 9, 255], [1, 2, 3, 0], [9, 9, 9, 255], [4, 5, 6, 7], WHITE];
    for image in [
        bitmap(1, PixelType::Rgba16, &[1, 2, 3, 4, 5, 6, 0, 0]),
        bitmap(1, PixelType::Rgb16, &[1, 2, 3, 4, 5, 6]).with_color_key([0x102, 0x304, 0x506]).unwrap(),
        bitmap(1, PixelType::Rgb8, &[1, 2, 3]).with_color_key([1, 2, 3]).unwrap(),
        bitmap(2, PixelType::Gray4, &[0x5a]).with_color_key([10; 3]).unwrap(),
        Bitmap::with_palette(2, 1, PixelType::Indexed8, vec![2, 1], palette).unwrap(),
    ] {
        let loaded = load(&file(&image));
        assert_eq!((loaded.bitmap, loaded.losses), (image, vec![]));
    }
}

#[test]
fn exif_orientation_turns_the_pixels_and_the_resolution() {
    let turned = read(&with_chunk(&described(), b"eXIf", &tiff::container(&[(tiff::ORIENTATION, 8)], &[])));
    assert_eq!((turned.width(), turned.data()), (1, &[2, 1][..]));
    assert_eq!(turned.metadata().resolution, Some(Resolution { x: 5906, y: 11_811, per_metre: true }));
}

#[test]
fn chunks_that_are_not_kept_are_told() {
    for (kind, name) in [(b"tEXt", "text"), (b"prIv", "application data"), (b"eXIf", "EXIF data")] {
        assert_eq!(load(&with_chunk(&described(), kind, b"Title\0A")).losses, [Loss::Metadata(vec![name])]);
    }
}

#[test]
fn a_damaged_colour_key_is_an_error_and_not_an_opaque_image() {
    let mut damaged = with_chunk(&described(), b"tRNS", &[0, 1]);
    damaged[END_OF_HEADER + 9] ^= 2;
    assert!(refusal(&damaged).starts_with("the PNG file is damaged"));
}

#[test]
fn an_animation_is_told_even_if_its_only_frame_is_not_the_image() {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 1, 1);
    encoder.set_animated(1, 0).and_then(|()| encoder.set_sep_def_img(true)).unwrap();
    let mut writer = encoder.write_header().unwrap();
    [[7], [9]].iter().for_each(|frame| writer.write_image_data(frame).unwrap());
    writer.finish().unwrap();
    let loaded = load(&file);
    assert_eq!((values(&loaded.bitmap), loaded.losses), (vec![7], vec![Loss::FurtherImages]));
}
