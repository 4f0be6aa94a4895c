use rle_studio::{
    Bitmap, PixelType,
    formats::{Loss, RleFormat},
};

use crate::{common::Random, support::*};

pub const RLE8: u32 = 1;
const RLE4: u32 = 2;

/// The header and, up to 8 bits, a palette of 16 reds at most whose first is not black.
pub fn info(width: i32, height: i32, bits: u32, compression: u32) -> Vec<u8> {
    let entries = if bits > 8 { 0 } else { 1 << bits.min(4) };
    let fields = [40, width as u32, height as u32, bits << 16 | 1, compression, 0, 0, 0, entries, 0];
    fields.into_iter().chain((0..entries).map(|index| (100 + index) << 16)).flat_map(u32::to_le_bytes).collect()
}

pub fn file(info: &[u8], pixels: &[u8]) -> Vec<u8> {
    [b"BM\0\0\0\0\0\0\0\0", &(14 + info.len() as u32).to_le_bytes()[..], info, pixels].concat()
}

fn rle8(width: i32, height: i32, stream: &[u8]) -> Bitmap {
    read(&file(&info(width, height, 8, RLE8), stream))
}

fn stream(bitmap: &Bitmap) -> Vec<u8> {
    let file = write_rle(bitmap, RleFormat::Bmp);
    file[u32::from_le_bytes(file[10..14].try_into().unwrap()) as usize..].to_vec()
}

#[test]
fn a_delta_has_two_offsets_and_keeps_the_column() {
    let image = rle8(4, 2, &[1, 5, 0, 2, 1, 1, 2, 6, 0, 1]);
    assert_eq!(values(&image), [0, 0, 6, 6, 5, 0, 0, 0]);
}

#[test]
fn early_ends_are_valid_and_skipped_pixels_take_the_first_colour() {
    let image = rle8(2, 3, &[1, 5, 0, 0, 1, 6, 0, 1]);
    assert_eq!(values(&image), [0, 0, 6, 0, 5, 0]);
    assert_eq!(image.rgba8(0, 0), [100, 0, 0, 255]);
}

#[test]
fn packets_that_pass_the_width_are_clipped() {
    assert_eq!(values(&rle8(3, 2, &[4, 5, 0, 0, 0, 4, 1, 2, 3, 4, 0, 0, 0, 1])), [1, 2, 3, 5, 5, 5]);
}

#[test]
fn an_odd_rle4_literal_rounds_its_bytes_up_before_it_is_padded() {
    let image = read(&file(&info(8, 1, 4, RLE4), &[0, 5, 0x12, 0x34, 0x50, 0, 3, 0x67, 0, 1]));
    assert_eq!((image.pixel_type(), values(&image)), (PixelType::Indexed4, vec![1, 2, 3, 4, 5, 6, 7, 6]));
}

#[test]
fn a_negative_height_runs_from_the_top() {
    let rows = [1, 0, 0, 0, 2, 0, 0, 0];
    assert_eq!(values(&read(&file(&info(1, 2, 8, 0), &rows))), [2, 1]);
    assert_eq!(values(&read(&file(&info(1, -2, 8, 0), &rows))), [1, 2]);
}

#[test]
fn five_bits_fill_the_whole_range() {
    assert_eq!(colors(&read(&file(&info(2, 1, 16, 0), &words(&[0x7fff, 0x4000])))), [WHITE, [132, 0, 0, 255]]);
}

#[test]
fn a_fourth_byte_with_no_mask_is_not_alpha_and_its_loss_is_reported() {
    let loaded = load(&file(&info(2, 1, 32, 0), &[1, 2, 3, 0, 4, 5, 6, 9]));
    assert_eq!((loaded.bitmap.data(), loaded.losses), (&[3, 2, 1, 6, 5, 4][..], vec![Loss::ExtraChannels]));
}

#[test]
fn literals_have_three_pixels_or_more_and_are_padded_to_16_bits() {
    assert_eq!(stream(&bitmap(2, PixelType::Gray8, &[1, 2])), [1, 1, 1, 2, 0, 0, 0, 1]);
    assert_eq!(stream(&bitmap(6, PixelType::Gray8, &[1, 2, 3, 4, 5, 6])), [0, 6, 1, 2, 3, 4, 5, 6, 0, 0, 0, 1]);
    for (pixel_type, width) in (250..520).flat_map(|width| [(PixelType::Gray4, width), (PixelType::Gray8, width)]) {
        let noise = Random(width.into()).bytes(pixel_type.row_bytes(width));
        let stream = stream(&bitmap(width, pixel_type, &noise));
        let mut rest = &stream[..];
        let mut pixels = 0;
        while let [count @ 1..=255, _, ..] | [0, count @ 3..=255, ..] = *rest {
            let literal_bytes = if rest[0] == 0 { (usize::from(count) * pixel_type.depth()).div_ceil(8) } else { 0 };
            (rest, pixels) = (&rest[2 + literal_bytes.next_multiple_of(2)..], pixels + u32::from(count));
        }
        assert_eq!((pixels, rest), (width, &[0, 0, 0, 1][..]), "{pixel_type}");
    }
}

#[test]
fn rows_are_written_from_the_bottom() {
    let image = bitmap(3, PixelType::Gray8, &[1, 1, 1, 2, 2, 2]);
    assert_eq!(stream(&image), [3, 2, 0, 0, 3, 1, 0, 0, 0, 1]);
    assert_eq!(write_rle(&image, RleFormat::Bmp)[22..26], 2_i32.to_le_bytes());
}

#[test]
fn an_rle4_run_alternates_two_colours() {
    assert_eq!(stream(&bitmap(20, PixelType::Gray4, &[0x12; 10])), [20, 0x12, 0, 0, 0, 1]);
}

#[test]
fn the_last_padding_and_the_end_marker_may_be_missing() {
    for (bits, pixel) in [(24, &[1, 2, 3][..]), (16, &[1, 2]), (8, &[1])] {
        let unpadded = file(&info(1, 1, bits, 0), pixel);
        assert_opens_with_note(&unpadded, &[&unpadded[..], &vec![0; 4 - pixel.len()]].concat(), "padding");
    }
    let unended = file(&info(2, 1, 8, RLE8), &[2, 5]);
    assert_opens_with_note(&unended, &[&unended[..], &[0, 1]].concat(), "no end marker");
    assert_eq!(refusal(&file(&info(3, 1, 8, RLE8), &[2, 5])), "the BMP file is cut short");
}

#[test]
fn the_file_header_may_be_missing() {
    for bits in [1, 8, 24, 32] {
        let whole = file(&info(1, 2, bits, 0), &[1, 2, 3, 0, 4, 5, 6, 0]);
        assert_eq!(read(&whole[14..]), read(&whole));
    }
}

#[test]
fn an_index_past_the_palette_is_black_and_a_loss() {
    let loaded = load(&file(&info(1, 1, 8, 0), &[200, 0, 0, 0]));
    assert_eq!((colors(&loaded.bitmap), loaded.losses), (vec![BLACK], vec![Loss::IndexPastPalette]));
}
