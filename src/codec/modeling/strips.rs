//! Where to cut an image into strips. The model restarts in each, so there are only as many as threads need.

use std::ops::Range;

use crate::{
    Bitmap,
    codec::method::strips::cut_by_work,
    limits::{MAX_STRIP_PIXELS, MAX_STRIP_ROWS},
};

/// Flat images up to this size stay whole: they code quickly, and a cut would lose matches across it.
const STRIP_PIXELS: u64 = MAX_STRIP_PIXELS / 2;
/// This many pixels inside runs take as long as one that is unlike its neighbours.
const FLAT_PIXELS_PER_WORK: u64 = 64;
/// The work is estimated from one row in this many. More is faster, but balances the strips less well.
const SAMPLE_INTERVAL: u32 = 16;
/// Past two strips, the count is a multiple of this: an extra strip costs size, but an idle core costs time.
const STRIP_MULTIPLE: u64 = 4;

/// The rows of each strip. They depend on the pixels alone, and take about the same time each.
/// `strip_work` is the work to aim for in each, counted in pixels that differ from their neighbours.
pub(crate) fn plan_strips(bitmap: &Bitmap, strip_work: u64) -> Vec<Range<u32>> {
    let height = bitmap.height();
    // The model takes twice the memory for pixels of 16-bit samples.
    let strip_pixels = if bitmap.pixel_type().depth() == 16 { STRIP_PIXELS / 2 } else { STRIP_PIXELS };
    let max_rows = ((2 * strip_pixels / u64::from(bitmap.width())) as u32).clamp(1, MAX_STRIP_ROWS);
    let samples: Vec<_> = (0..height).step_by(SAMPLE_INTERVAL as usize).map(|y| row_work(bitmap, y)).collect();
    let work_of = |y: u32| samples[(y / SAMPLE_INTERVAL) as usize];
    let total: u64 = (0..height).map(work_of).sum();
    let count = match total.div_ceil(strip_work).max(bitmap.pixel_count().div_ceil(strip_pixels)) {
        few @ ..=2 => few,
        many => many.next_multiple_of(STRIP_MULTIPLE),
    };
    cut_by_work(height, max_rows, total.div_ceil(count), work_of)
}

/// Estimates the time for a row: one unit for each pixel that differs from both W and N, and a little for the rest.
fn row_work(bitmap: &Bitmap, y: u32) -> u64 {
    let row = bitmap.row(y);
    let above = bitmap.row(y.saturating_sub(1));
    let size = bitmap.pixel_type().bytes_per_pixel();
    let neighbors = row.iter().zip(&above[size..]);
    let is_new = |(byte, (left, up)): (&u8, (&u8, &u8))| u32::from((byte != left) & (byte != up));
    let new_bytes: u32 = row[size..].iter().zip(neighbors).map(is_new).sum();
    u64::from(new_bytes) / size as u64 + u64::from(bitmap.width()).div_ceil(FLAT_PIXELS_PER_WORK)
}
