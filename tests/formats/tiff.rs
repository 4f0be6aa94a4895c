use rle_studio::{
    Bitmap, Metadata, PixelType, Resolution,
    formats::{Loss, RleFormat},
};

use crate::support::*;

pub const BITS: u16 = 258;
pub const COMPRESSION: u16 = 259;
pub const PHOTOMETRIC: u16 = 262;
pub const ORIENTATION: u16 = 274;
const SAMPLES: u16 = 277;
const EXTRA_SAMPLES: u16 = 338;
const SAMPLE_FORMAT: u16 = 339;
const PACKBITS: u32 = 32_773;

/// A little-endian header, the data, and a directory whose fields have one number each.
pub fn container(fields: &[(u16, u32)], data: &[u8]) -> Vec<u8> {
    let mut file = [b"II*\0", &(8 + data.len() as u32).to_le_bytes()[..], data].concat();
    file.extend(words(&[fields.len() as u16]));
    for &(tag, value) in fields {
        file.extend([&words(&[tag, 4, 1, 0])[..], &value.to_le_bytes()].concat());
    }
    file.extend([0; 4]);
    file
}

pub fn file([width, height]: [u32; 2], fields: &[(u16, u32)], strip: &[u8]) -> Vec<u8> {
    container(&[&[(256, width), (257, height), (273, 8), (279, strip.len() as u32)], fields].concat(), strip)
}

#[test]
fn each_packbits_row_is_packed_on_its_own() {
    assert_eq!(write_rle(&bitmap(3, PixelType::Gray8, &[7; 6]), RleFormat::Tiff)[8..12], [0xfe, 7, 0xfe, 7]);
}

#[test]
fn each_row_starts_on_a_byte() {
    let image = read(&file([3, 2], &[(COMPRESSION, PACKBITS), (PHOTOMETRIC, 1)], &[0, 0xa0, 0x80, 0, 0x40]));
    assert_eq!(values(&image), [1, 0, 1, 0, 1, 0]);
    assert_eq!(write_rle(&image, RleFormat::Tiff)[8..12], [0, 0xa0, 0, 0x40]);
}

#[test]
fn white_is_zero_is_honoured() {
    assert_eq!(colors(&read(&file([2, 1], &[(PHOTOMETRIC, 0)], &[0x40]))), [WHITE, BLACK]);
    assert_eq!(values(&read(&file([1, 1], &[(PHOTOMETRIC, 0), (BITS, 16)], &[2, 1]))), [!0x0102]);
}

#[test]
fn all_eight_orientations_are_applied() {
    let upright = [
        [1, 2, 3, 4, 5, 6],
        [3, 2, 1, 6, 5, 4],
        [6, 5, 4, 3, 2, 1],
        [4, 5, 6, 1, 2, 3],
        [1, 4, 2, 5, 3, 6],
        [4, 1, 5, 2, 6, 3],
        [6, 3, 5, 2, 4, 1],
        [3, 6, 2, 5, 1, 4],
    ];
    for (orientation, expected) in (1..).zip(upright) {
        let fields = [(BITS, 8), (PHOTOMETRIC, 1), (ORIENTATION, orientation)];
        let image = read(&file([3, 2], &fields, &[1, 2, 3, 4, 5, 6]));
        assert_eq!((image.width(), image.data()), (if orientation < 5 { 3 } else { 2 }, &expected[..]));
    }
}

#[test]
fn samples_that_cannot_be_kept_are_converted_and_told() {
    let cmyk = load(&file([1, 1], &[(BITS, 8), (SAMPLES, 4), (PHOTOMETRIC, 5)], &[255, 0, 0, 0]));
    assert_eq!((colors(&cmyk.bitmap), cmyk.losses), (vec![[0, 255, 255, 255]], vec![Loss::Cmyk]));

    let float = load(&file([1, 1], &[(BITS, 32), (PHOTOMETRIC, 1), (SAMPLE_FORMAT, 3)], &0.25_f32.to_le_bytes()));
    assert_eq!((values(&float.bitmap), float.losses), (vec![16_384], vec![Loss::FloatSamples]));

    let fields = [(BITS, 8), (SAMPLES, 2), (PHOTOMETRIC, 1), (EXTRA_SAMPLES, 1)];
    let premultiplied = load(&file([1, 1], &fields, &[17, 51]));
    assert_eq!((premultiplied.bitmap.data(), premultiplied.losses), (&[85, 51][..], vec![Loss::PremultipliedAlpha]));
}

#[test]
fn a_palette_of_16_bit_colours_moves_into_the_pixels() {
    let indexed = Bitmap::with_palette(2, 1, PixelType::Indexed1, vec![0x40], vec![BLACK, [0xab, 1, 2, 255]]).unwrap();
    let mut file = write_rle(&indexed, RleFormat::Tiff);
    let red = file.windows(2).position(|pair| pair == [0xab; 2]).unwrap();
    file[red + 1] = 0xcd;
    let loaded = load(&file);
    assert_eq!(deep_colors(&loaded.bitmap), [[0, 0, 0, 0xffff], [0xabcd, 0x101, 0x202, 0xffff]]);
    assert_eq!(loaded.losses, [Loss::Palette]);
}

#[test]
fn further_pages_are_told() {
    let mut pages = file([1, 1], &[], &[0]);
    *pages.last_mut().unwrap() = 1;
    assert_eq!(load(&pages).losses, [Loss::FurtherImages]);
}

#[test]
fn group_4_lines_are_coded_against_the_one_above() {
    // Horizontal mode with 2 white and 3 black, then the end of the line; then three changes straight below.
    let strip = [0b0010_1111, 0b0111_1000];
    assert_eq!(read(&file([8, 2], &[(COMPRESSION, 4), (PHOTOMETRIC, 0)], &strip)).data(), [0b1100_0111; 2]);
}

#[test]
fn whole_dots_per_inch_and_other_resolutions_come_back_exactly() {
    for (x, y, per_metre) in [(11_811, 3780, true), (1001, 7, true), (2, 1, false)] {
        let mut metadata = Metadata::default();
        metadata.resolution = Some(Resolution { x, y, per_metre });
        let image = bitmap(1, PixelType::Gray8, &[0]).with_metadata(metadata);
        assert_eq!(read(&write_rle(&image, RleFormat::Tiff)), image);
    }
}
