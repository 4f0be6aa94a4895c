//! Cutting an image into strips that take about the same time each.

use std::ops::Range;

/// Ends a strip once it has `strip_work`, or `max_rows`. `work_of` estimates the work in a row.
pub(crate) fn cut_by_work(
    height: u32,
    max_rows: u32,
    strip_work: u64,
    work_of: impl Fn(u32) -> u64,
) -> Vec<Range<u32>> {
    let mut strips = Vec::new();
    let mut top = 0;
    let mut work = 0;
    for y in 0..height {
        work += work_of(y);
        if work >= strip_work || y + 1 - top == max_rows || y + 1 == height {
            strips.push(top..y + 1);
            top = y + 1;
            work = 0;
        }
    }
    strips
}
