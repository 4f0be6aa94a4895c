//! Where to cut an image into strips. Each strip learns the picture anew, so there are no more than threads need.

use std::ops::Range;

use crate::{
    Bitmap,
    container::{MOST_STRIP_PIXELS, MOST_STRIP_ROWS},
};

/// Flat images up to this size stay whole: they take a moment, and a cut would hide their glyphs and tiles.
const STRIP_PIXELS: u64 = MOST_STRIP_PIXELS / 2;
/// Busy images are cut sooner, where a strip has about so many pixels that are unlike their neighbours.
const STRIP_WORK: u64 = 1 << 20;
/// So many pixels inside runs take as long as one that is unlike its neighbours.
const FLAT_PIXELS_PER_WORK: u64 = 64;
/// The work is judged from one row in so many.
const SPARSENESS: u32 = 16;

/// The rows of each strip. They depend on the pixels alone, and take about the same time each.
pub(crate) fn plan_strips(bitmap: &Bitmap) -> Vec<Range<u32>> {
    let height = bitmap.height();
    // The model takes twice the memory for pixels of 16-bit samples.
    let strip_pixels = if bitmap.pixel_type().depth() == 16 { STRIP_PIXELS / 2 } else { STRIP_PIXELS };
    let most_rows = ((2 * strip_pixels / u64::from(bitmap.width())) as u32).clamp(1, MOST_STRIP_ROWS);
    let samples: Vec<_> = (0..height).step_by(SPARSENESS as usize).map(|y| row_work(bitmap, y)).collect();
    let work_of = |y: u32| samples[(y / SPARSENESS) as usize];
    let total: u64 = (0..height).map(work_of).sum();
    let count = match total.div_ceil(STRIP_WORK).max(bitmap.pixel_count().div_ceil(strip_pixels)) {
        few @ ..=2 => few,
        many => many.next_multiple_of(4),
    };

    let (mut strips, mut top, mut work) = (Vec::new(), 0, 0);
    for y in 0..height {
        work += work_of(y);
        if work >= total.div_ceil(count) || y + 1 - top == most_rows || y + 1 == height {
            strips.push(top..y + 1);
            (top, work) = (y + 1, 0);
        }
    }
    strips
}

fn row_work(bitmap: &Bitmap, y: u32) -> u64 {
    let (row, above, size) = (bitmap.row(y), bitmap.row(y.saturating_sub(1)), bitmap.pixel_type().bytes_per_pixel());
    let neighbours = row.iter().zip(&above[size..]);
    let is_new = |(byte, (left, up)): (&u8, (&u8, &u8))| u32::from((byte != left) & (byte != up));
    let new_bytes: u32 = row[size..].iter().zip(neighbours).map(is_new).sum();
    u64::from(new_bytes) / size as u64 + u64::from(bitmap.width()).div_ceil(FLAT_PIXELS_PER_WORK)
}
