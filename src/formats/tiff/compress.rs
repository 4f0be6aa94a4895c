//! Compresses the strips of a page with Group 4 or Deflate.

use std::ops::Range;

use fax::{Color, VecWriter, encoder::Encoder};
use miniz_oxide::deflate::compress_to_vec_zlib;

use crate::{
    Bitmap, PixelType, Result,
    bitmap::convert,
    sys::{memory, parallel},
};

// The values of the Compression tag.
pub(super) const GROUP_4: u16 = 4;
pub(super) const DEFLATE: u16 = 8;
/// The value of the Predictor tag which says that each sample is its difference from the one to its left.
pub(super) const HORIZONTAL_PREDICTOR: u16 = 2;

/// The `fax` crate adds two columns in 16 bits.
const MAX_GROUP_4_WIDTH: u32 = i16::MAX as u32;
/// zlib's default. Higher levels take several times as long, for a few percent.
const DEFLATE_LEVEL: u8 = 6;
/// Upper bound on a strip's scratch memory, as a multiple of its raw size.
const WORKING_COPIES: u64 = 8;

const BLACK: [u8; 4] = [0, 0, 0, u8::MAX];
const WHITE: [u8; 4] = [u8::MAX; 4];

/// Whether a page has one bit a pixel, which stands for black or white.
pub(super) fn suits_group_4(bitmap: &Bitmap) -> bool {
    bitmap.pixel_type().bits_per_pixel() == 1
        && bitmap.width() <= MAX_GROUP_4_WIDTH
        && convert::color_table(bitmap).is_some_and(|table| table.iter().all(|color| [BLACK, WHITE].contains(color)))
}

/// The whole page as one strip.
pub(super) fn group_4(bitmap: &Bitmap) -> Result<Vec<u8>> {
    memory::check_spare(WORKING_COPIES * bitmap.data().len() as u64)?;
    let table = convert::color_table(bitmap).unwrap_or_default();
    let color_of = |index: u8| if table[usize::from(index)] == WHITE { Color::White } else { Color::Black };
    let mut encoder = Encoder::new(VecWriter::new());
    for row in bitmap.rows() {
        let colors = convert::row_indices(bitmap, row).into_iter().map(color_of);
        let Ok(()) = encoder.encode_line(colors, bitmap.width() as u16);
    }
    let Ok(writer) = encoder.finish();
    Ok(writer.finish())
}

pub(super) struct Deflated {
    pub strips: Vec<Vec<u8>>,
    pub has_predictor: bool,
}

/// Each of the `strips`, with its pixels as `pixel_type`.
pub(super) fn deflate(bitmap: &Bitmap, pixel_type: PixelType, strips: &[Range<u32>]) -> Result<Deflated> {
    let deflate_strip = |rows: &Range<u32>, has_predictor: bool| {
        memory::check_spare_on_each_thread(
            WORKING_COPIES * (rows.len() * pixel_type.row_bytes(bitmap.width())) as u64,
        )?;
        let mut bytes = Vec::new();
        for y in rows.clone() {
            let mut row = convert::direct_row(bitmap, y, pixel_type);
            if has_predictor {
                subtract_left(&mut row, pixel_type);
            }
            bytes.append(&mut row);
        }
        Ok(compress_to_vec_zlib(&bytes, DEFLATE_LEVEL))
    };
    // The predictor helps photos and harms text, and a page must use it in all strips or in none.
    let middle = &strips[strips.len() / 2];
    let has_predictor =
        pixel_type.has_whole_samples() && deflate_strip(middle, true)?.len() < deflate_strip(middle, false)?.len();
    let strips = parallel::try_map(strips, |rows| deflate_strip(rows, has_predictor))?;
    Ok(Deflated { strips, has_predictor })
}

/// It goes from right to left, so that each sample's neighbour is still as it was.
fn subtract_left(row: &mut [u8], pixel_type: PixelType) {
    let channels = pixel_type.channels();
    if pixel_type.depth() == 16 {
        let samples = row.as_chunks_mut::<2>().0;
        for at in (channels..samples.len()).rev() {
            let left = u16::from_be_bytes(samples[at - channels]);
            samples[at] = u16::from_be_bytes(samples[at]).wrapping_sub(left).to_be_bytes();
        }
    } else {
        for at in (channels..row.len()).rev() {
            row[at] = row[at].wrapping_sub(row[at - channels]);
        }
    }
}
