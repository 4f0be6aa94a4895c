use rle_studio::{
    Bitmap, Metadata, PixelType, Resolution,
    formats::{Loss, RleFormat},
};

use crate::{jpeg, support::*};

pub const BITS: u16 = 258;
pub const COMPRESSION: u16 = 259;
pub const PHOTOMETRIC: u16 = 262;
pub const ORIENTATION: u16 = 274;
const SAMPLES: u16 = 277;
const SUBFILE_TYPE: u16 = 254;
const BYTE_COUNTS: u16 = 279;
const SUB_DIRECTORIES: u16 = 330;
const GRAY_8: [(u16, u32); 2] = [(BITS, 8), (PHOTOMETRIC, 1)];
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
fn samples_that_cannot_be_kept_are_converted_and_reported() {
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
fn pages_that_cannot_be_read_are_a_loss() {
    let mut pages = file([1, 1], &[], &[0]);
    *pages.last_mut().unwrap() = 1;
    assert_eq!(load(&pages).losses, [Loss::UnreadablePages]);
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

/// Changes the type and count of a field of [`container`].
fn retype(file: &mut [u8], tag: u16, kind: u16, count: u16) {
    let field = position(file, &words(&[tag, 4, 1, 0]));
    file[field..][..6].copy_from_slice(&words(&[tag, kind, count]));
}

fn gray(fields: &[(u16, u32)], strip: &[u8]) -> Vec<u8> {
    file([2, 1], &[fields, &GRAY_8].concat(), strip)
}

#[test]
fn sloppy_fields_open_with_a_note() {
    let clean = gray(&[], &[7, 9]);
    let with_counts =
        |counts: &[(u16, u32)]| container(&[&[(256, 2), (257, 1), (273, 8)], counts, &GRAY_8].concat(), &[7, 9]);
    assert_opens_with_note(&with_counts(&[]), &clean, "byte count");
    assert_opens_with_note(&with_counts(&[(BYTE_COUNTS, 9999)]), &clean, "byte count");
    for tag in [700, 34_675] {
        let mut stale = gray(&[(tag, 9999)], &[7, 9]);
        retype(&mut stale, tag, 7, 100);
        assert_opens_with_note(&stale, &clean, &format!("tag {tag} points past the end"));
    }
}

#[test]
fn both_dialects_of_lzw_and_zstandard_are_read() {
    let pixels = crate::common::Random(1).bytes(3000);
    let strips = [
        (5, weezl::encode::Encoder::new(weezl::BitOrder::Lsb, 8).encode(&pixels).unwrap()),
        (5, weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8).encode(&pixels).unwrap()),
        (50_000, ruzstd::encoding::compress_to_vec(&pixels[..], ruzstd::encoding::CompressionLevel::Fastest)),
    ];
    for (compression, strip) in strips {
        let fields = [&GRAY_8[..], &[(COMPRESSION, compression)]].concat();
        assert!(read(&file([3000, 1], &fields, &strip)).data() == pixels);
        assert_eq!(refusal(&file([3000, 1], &fields, &strip[..1000])), "the TIFF file is cut short");
    }
}

#[test]
fn wide_samples_are_scaled_by_their_range() {
    let floats = [-10.0_f32, 30.0, f32::NAN, 0.0].map(f32::to_le_bytes);
    let integers = [-10_i32, 30, -10, 0].map(i32::to_le_bytes);
    for (format, samples) in [(3, floats), (2, integers)] {
        let loaded =
            load(&file([4, 1], &[(BITS, 32), (PHOTOMETRIC, 1), (SAMPLE_FORMAT, format)], samples.as_flattened()));
        assert_eq!(values(&loaded.bitmap), [0, 65_535, 0, 16_384]);
        assert_eq!(loaded.losses, [Loss::ScaledSamples("-10 to 30".to_owned())]);
    }
}

#[test]
fn signed_samples_run_from_black_to_white() {
    let loaded = load(&file([3, 1], &[(BITS, 16), (PHOTOMETRIC, 1), (SAMPLE_FORMAT, 2)], &words(&[0x8000, 0, 0x7fff])));
    assert_eq!((values(&loaded.bitmap), loaded.losses), (vec![0, 32_768, 65_535], vec![]));
    assert_eq!(values(&read(&gray(&[(SAMPLE_FORMAT, 2)], &[0x80, 0x7f]))), [0, 255]);
}

#[test]
fn ycbcr_blocks_share_their_chroma() {
    let ycbcr = |size, [across, down]: [u32; 2], strip: &[u8]| {
        let mut file = file(size, &[(BITS, 8), (SAMPLES, 3), (PHOTOMETRIC, 6), (530, down << 16 | across)], strip);
        retype(&mut file, 530, 3, 2);
        colors(&read(&file))
    };
    assert_eq!(ycbcr([1, 1], [1, 1], &[76, 85, 255]), [[254, 0, 0, 255]]);
    let shades = ycbcr([3, 1], [2, 2], &[10, 20, 0, 0, 128, 128, 76, 0, 0, 0, 85, 255]);
    assert_eq!(shades, [[10, 10, 10, 255], [20, 20, 20, 255], [254, 0, 0, 255]]);
}

#[test]
fn jpeg_strips_may_have_grey_and_alpha() {
    let strip = jpeg::flat_blocks([8, 8], &[], &[0x11; 2], &[(&[1, 2], &[-64, 72])]);
    let fields = [&GRAY_8[..], &[(SAMPLES, 2), (EXTRA_SAMPLES, 2), (COMPRESSION, 7)]].concat();
    assert_eq!(colors(&read(&file([8, 8], &fields, &strip))), [[64, 64, 64, 200]; 64]);
}

#[test]
fn a_bad_fax_line_repeats_the_one_above_and_is_a_loss() {
    // Each line follows an end-of-line: 2 white and 6 black, a run past the width, and 8 white.
    let lines = [[0, 1, 0b0111_0010], [0, 1, 0b1010_0000], [0, 1, 0b1001_1000]];
    let fax = |strip: &[u8]| file([8, 3], &[(COMPRESSION, 3), (PHOTOMETRIC, 0)], strip);
    let loaded = load(&fax(lines.as_flattened()));
    assert_eq!((loaded.bitmap.data(), loaded.losses), (&[0xc0, 0xc0, 0xff][..], vec![Loss::DamagedLines(1)]));
    assert_eq!(refusal(&fax(&lines[0])), "the TIFF file is cut short");
}

#[test]
fn a_thumbnail_is_never_taken_for_the_image() {
    let with_child = |photometric: u32, offset: u32| {
        let child = file([3, 1], &[(BITS, 8), (PHOTOMETRIC, photometric)], &[1, 2, 3]);
        gray(&[(SUBFILE_TYPE, 1), (SUB_DIRECTORIES, offset)], &child[8..])
    };
    assert_eq!(refusal(&with_child(32_803, 11)), "a camera's raw file is not supported");
    assert_eq!(refusal(&with_child(1, 9999)), "the TIFF file is damaged: only a thumbnail of its image can be read");
    let loaded = load(&with_child(1, 11));
    assert_eq!((values(&loaded.bitmap), loaded.losses), (vec![1, 2, 3], vec![Loss::Metadata(vec!["thumbnail"])]));
}
