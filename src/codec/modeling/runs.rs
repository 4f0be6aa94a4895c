//! Runs: the maximum length that the two rows above suggest, and the flags for the actual length.

use std::ops::Range;

use fearless_simd::Simd;

use super::{
    canvas::Canvas,
    context::{bit_len, hash, pack},
    pixel::Pixel,
};

/// Longer runs take fewer flags, but the rows above are scanned again after each interruption.
const MAX_FLAT_LEN: usize = 4096;
/// The same for copies, which are interrupted more often.
const MAX_COPY_LEN: usize = 256;
/// A run of fewer pixels would save no flag.
const MIN_RUN_LEN: usize = 2;
/// A run stops this far before the rows above change. More allows for flatter edges, but leaves more single pixels.
const EDGE_MARGIN: usize = 2;
/// The streak from which an edge at the match shortens a flat run. Lower trusts more false edges.
const MIN_EDGE_STREAK: u32 = 4;
/// Bits in a run's key. More tell more colours and distances apart, but each is learnt later.
const KEY_BITS: u32 = 8;

/// The earlier position that is most like this one.
#[derive(Clone, Copy)]
pub(crate) struct Source {
    pub distance: usize,
    /// How many pixels in a row that distance has predicted.
    pub streak: u32,
}

/// A run that may start at a position.
#[derive(Clone, Copy)]
pub(crate) struct RunCandidate {
    /// Whether it repeats the matched position, rather than one colour.
    pub is_copy: bool,
    pub max_len: usize,
    /// Six bits of context for whether it reaches `max_len`.
    pub hint: u32,
    /// A hash of its colour, distance or end.
    pub key: u32,
}

impl RunCandidate {
    /// A run of `color`, with `remaining` pixels left in the row.
    #[inline(always)]
    pub fn flat<S: Simd, P: Pixel>(
        simd: S,
        canvas: &Canvas<P>,
        source: Source,
        position: usize,
        remaining: usize,
        color: P,
    ) -> Option<Self> {
        let limit = remaining.min(MAX_FLAT_LEN);
        // The run is expected to go on as far as both rows above have its colour.
        let above = canvas.count_color(simd, position - canvas.stride, color, limit);
        let both = canvas.count_color(simd, position - 2 * canvas.stride, color, above);
        let mut max_len = max_len_of(both, limit)?;

        // An edge at the matched position probably recurs here, so the run stops there.
        let matched = position - source.distance;
        let comparable = max_len.min(source.distance);
        let predicted = canvas.count_color(simd, matched, color, comparable);
        let mut edge = u32::from(predicted < comparable);
        if predicted < comparable
            && source.streak >= MIN_EDGE_STREAK
            && canvas.count_color(simd, matched - canvas.stride, color, predicted + 1) > predicted
        {
            max_len = predicted;
            edge = 2;
        }
        let hint = pack![bit_len(source.streak).min(7), both == above; 1, edge; 2];
        (max_len >= MIN_RUN_LEN).then_some(Self { is_copy: false, max_len, hint, key: hash(KEY_BITS, [color]) })
    }

    /// A run of pixels that are as in the frame before. It stops at the first one that changed lately, which
    /// `find_recent` looks for within the length that it is given. `row_hint` has three bits.
    #[inline(always)]
    pub fn unchanged<S: Simd, P: Pixel>(
        simd: S,
        canvas: &Canvas<P>,
        position: usize,
        columns: Range<usize>,
        row_hint: u32,
        find_recent: impl FnOnce(usize) -> Option<usize>,
    ) -> Option<Self> {
        let limit = columns.len().min(MAX_FLAT_LEN);
        let above = canvas.count_repeats(simd, position - canvas.stride, canvas.frame_len, limit);
        let both = canvas.count_repeats(simd, position - 2 * canvas.stride, canvas.frame_len, above);
        let max_len = max_len_of(both, limit)?;
        let recent = find_recent(max_len);
        let max_len = recent.unwrap_or(max_len);
        let hint = pack![row_hint, columns.start == 0; 1, both == limit; 1, recent.is_some(); 1];
        let key = hash(KEY_BITS, [(columns.start + max_len) as u32]);
        (max_len >= MIN_RUN_LEN).then_some(Self { is_copy: true, max_len, hint, key })
    }

    /// A run that repeats the matched position.
    #[inline(always)]
    pub fn copy<S: Simd, P: Pixel>(
        simd: S,
        canvas: &Canvas<P>,
        source: Source,
        position: usize,
        remaining: usize,
    ) -> Option<Self> {
        let limit = remaining.min(MAX_COPY_LEN);
        let distance = source.distance;
        let above = canvas.count_repeats(simd, position - canvas.stride, distance, limit);
        let both = canvas.count_repeats(simd, position - 2 * canvas.stride, distance, above);
        let hint = pack![bit_len(source.streak).min(15), distance == canvas.stride; 1, both == limit; 1];
        Some(Self { is_copy: true, max_len: max_len_of(both, limit)?, hint, key: hash(KEY_BITS, [distance as u32]) })
    }
}

/// Stops short of where the rows above change, since an edge may slant.
#[inline(always)]
fn max_len_of(unchanged: usize, limit: usize) -> Option<usize> {
    let margin = if unchanged < limit { EDGE_MARGIN } else { 0 };
    let max_len = unchanged.saturating_sub(margin);
    (max_len >= MIN_RUN_LEN).then_some(max_len)
}

/// Codes a length below `max_len`. It counts from the nearer end, since edges move little from row to row.
///
/// `code_flag` takes a number below 512 for what a flag is about, and the flag.
#[inline(always)]
pub(crate) fn code_interrupted_len(max_len: u32, len: u32, mut code_flag: impl FnMut(u32, bool) -> bool) -> u32 {
    let from_end = code_flag(0, len >= max_len / 2);
    let (count, limit) = if from_end { (max_len - len, max_len - max_len / 2) } else { (len + 1, max_len / 2) };
    // The count is an Elias gamma code: its bit length in unary, then its bits below the leading 1. A flag that the
    // limit already decides is left out.
    let mut size = 1;
    while size < bit_len(limit) && code_flag(pack![from_end, size; 4, 0u8; 4], bit_len(count) > size) {
        size += 1;
    }
    let mut value = 1;
    for bit in (0..size - 1).rev() {
        let can_be_set = (value << 1 | 1) << bit <= limit;
        let is_set = can_be_set && code_flag(pack![from_end, size; 4, value.min(15); 4], count >> bit & 1 != 0);
        value = value << 1 | u32::from(is_set);
    }
    if from_end { max_len - value } else { value - 1 }
}
