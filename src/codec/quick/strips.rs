//! Where to cut an image into strips. Copies cannot cross a cut, so there are only as many as threads need.

use std::ops::Range;

use crate::{
    Bitmap,
    codec::method::strips::cut_by_work,
    limits::{MAX_STRIP_PIXELS, MAX_STRIP_ROWS},
};

/// Images below this size stay whole: they take about as long as waking a thread does.
const MIN_SPLIT_PIXELS: u64 = 1 << 20;
/// The most pixels in a strip on average. Fewer spreads an image over more cores, but compresses worse.
const STRIP_PIXELS: u64 = 1 << 22;
/// Pixels below 8 bits are unpacked to a byte each, as is the frame before. This bounds the memory for that.
const MAX_PACKED_STRIP_PIXELS: u64 = 3 << 20;
/// The most work in a strip on average, so that photographs spread over more cores than flat images do.
const STRIP_WORK: u64 = 1 << 21;
/// This many bytes inside runs take as long as a word that is unlike its neighbours.
const FLAT_BYTES_PER_WORK: u64 = 48;
/// The first of several such words takes this many times as long: it means tokens, where the others are literals.
const BUSY_START_WORK: u32 = 11;
/// The work is estimated from one row in this many. More is faster, but balances the strips less well.
/// It is prime, so that lines of text and tiles do not fall in step with it.
const SAMPLE_INTERVAL: u32 = 23;

/// The rows of each strip. They depend on the pixels alone, and take about the same time each.
pub(super) fn plan_strips(bitmap: &Bitmap) -> Vec<Range<u32>> {
    let height = bitmap.height();
    let max_pixels = if bitmap.pixel_type().depth() < 8 { MAX_PACKED_STRIP_PIXELS } else { MAX_STRIP_PIXELS };
    let max_rows = ((max_pixels / u64::from(bitmap.width())) as u32).clamp(1, MAX_STRIP_ROWS);
    if bitmap.pixel_count() < MIN_SPLIT_PIXELS {
        return (0..height).step_by(max_rows as usize).map(|top| top..height.min(top + max_rows)).collect();
    }
    let samples: Vec<_> = (0..height)
        .step_by(SAMPLE_INTERVAL as usize)
        .map(|top| row_work(bitmap, (top + SAMPLE_INTERVAL / 2).min(height - 1)))
        .collect();
    let work_of = |y: u32| samples[(y / SAMPLE_INTERVAL) as usize];
    let total: u64 = (0..height).map(work_of).sum();
    let by_size = bitmap.pixel_count().div_ceil(STRIP_PIXELS.min(max_pixels));
    let count = total.div_ceil(STRIP_WORK).max(by_size).next_multiple_of(2);
    cut_by_work(height, max_rows, total.div_ceil(count), work_of)
}

fn row_work(bitmap: &Bitmap, y: u32) -> u64 {
    let row = bitmap.row(y);
    let above = bitmap.row(y.saturating_sub(1));
    let size = bitmap.pixel_type().bytes_per_pixel();
    // Words stand in for pixels, so that one vector loop serves all types.
    let [words, lefts, aboves] = [&row[size..], row, &above[size..]].map(|bytes| bytes.as_chunks::<4>().0);
    let (lefts, aboves) = (&lefts[..words.len()], &aboves[..words.len()]);
    let is_busy = |index: usize| (words[index] != lefts[index]) & (words[index] != aboves[index]);
    let work = |index| u32::from(is_busy(index)) * if is_busy(index - 1) { 1 } else { BUSY_START_WORK };
    u64::from((1..words.len()).map(work).sum::<u32>()) + (row.len() as u64).div_ceil(FLAT_BYTES_PER_WORK)
}
