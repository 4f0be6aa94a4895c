//! Measuring runs and copies, a cache line at a time.

use std::hint::select_unpredictable;

use fearless_simd::{prelude::*, u8x64};

use super::pixel::{Color, Format};
use crate::sys::prefetch::prefetch;

/// The bytes that are compared or copied at once.
pub(super) const WINDOW: usize = 64;
/// How far ahead of a long run memory is asked for, in bytes. It has to cover the time that memory takes to answer.
pub(super) const PREFETCH_DISTANCE: usize = 2048;
/// The furthest that the row above is searched for an edge, in pixels.
const MAX_EDGE_SEARCH: usize = 4096;

/// The `N` bytes from `at` on, with zeros for those outside. A place before the start is one that has wrapped.
#[inline(always)]
pub(super) fn load_padded<const N: usize>(bytes: &[u8], at: usize) -> [u8; N] {
    #[cold]
    #[inline(never)]
    fn load_partly<const N: usize>(bytes: &[u8], at: usize) -> [u8; N] {
        let mut padded = [0; N];
        let outside = if at.cast_signed() < 0 { at.wrapping_neg().min(N) } else { 0 };
        let inside = bytes.get(at.wrapping_add(outside)..).unwrap_or_default();
        let len = inside.len().min(N - outside);
        padded[outside..][..len].copy_from_slice(&inside[..len]);
        padded
    }

    match bytes.get(at..).and_then(<[u8]>::first_chunk) {
        Some(window) => *window,
        None => load_partly(bytes, at),
    }
}

/// A bit for each byte that differs.
#[inline(always)]
pub(super) fn differences<S: Simd>(one: u8x64<S>, other: u8x64<S>) -> u64 {
    !one.simd_eq(other).to_bitmask()
}

/// The number of bytes at the start that are the same in both.
#[inline(always)]
pub(super) fn common_len<S: Simd>(simd: S, one: &[u8], other: &[u8]) -> usize {
    let mut len = 0;
    for (one, other) in one.as_chunks::<WINDOW>().0.iter().zip(other.as_chunks::<WINDOW>().0) {
        let differences = differences(u8x64::load_array_ref(simd, one), u8x64::load_array_ref(simd, other));
        if differences != 0 {
            return len + differences.trailing_zeros() as usize;
        }
        len += WINDOW;
    }
    len + common_tail_len(&one[len..], &other[len..])
}

/// Follows the copies at two distances in bytes from `start` on, of which those that are `alive` count.
///
/// Returns their lengths in bytes. The one that ends a window or more before the other may come out as 0.
/// One loop for both has one exit to mispredict.
#[inline(always)]
pub(super) fn longer_match<S: Simd>(
    simd: S,
    pixels: &[u8],
    start: usize,
    distances: [usize; 2],
    alive: [bool; 2],
) -> [usize; 2] {
    let ahead = &pixels[start..];
    let sources = [&pixels[start - distances[0]..], &pixels[start - distances[1]..]];
    let mut ended = [u64::from(!alive[0]), u64::from(!alive[1])];
    let mut len = 0;
    let pairs = sources[0].as_chunks::<WINDOW>().0.iter().zip(sources[1].as_chunks::<WINDOW>().0);
    for (here, (first, second)) in ahead.as_chunks::<WINDOW>().0.iter().zip(pairs) {
        prefetch(simd, ahead, len + PREFETCH_DISTANCE);
        let here = u8x64::load_array_ref(simd, here);
        let first = ended[0] | differences(here, u8x64::load_array_ref(simd, first));
        let second = ended[1] | differences(here, u8x64::load_array_ref(simd, second));
        if first.min(second) != 0 {
            let total =
                |ended: u64, bits: u64| select_unpredictable(ended == 0, len + bits.trailing_zeros() as usize, 0);
            return [total(ended[0], first), total(ended[1], second)];
        }
        ended = [u64::from(first != 0), u64::from(second != 0)];
        len += WINDOW;
    }
    [0, 1].map(|it| if ended[it] == 0 { len + common_tail_len(&ahead[len..], &sources[it][len..]) } else { 0 })
}

#[cold]
#[inline(never)]
fn common_tail_len(one: &[u8], other: &[u8]) -> usize {
    one.iter().zip(other).take_while(|(one, other)| one == other).count()
}

/// The number of pixels at the start of `pixels` that equal the first. There must be one.
#[inline(always)]
fn run_len<S: Simd, const SIZE: usize>(simd: S, format: Format<SIZE>, pixels: &[u8]) -> usize {
    1 + format.pixels_in(common_len(simd, pixels, &pixels[format.size()..]))
}

/// The first run in the row above that is not of W's colour: its colour, and its end in pixels from N.
///
/// Returns `None` in the first row, and if there is no such run within reach.
#[inline(always)]
pub(super) fn next_run<S: Simd, const SIZE: usize>(
    simd: S,
    format: Format<SIZE>,
    pixels: &[u8],
    at: usize,
) -> Option<(Color, usize)> {
    let size = format.size();
    let above = &pixels[at.checked_sub(format.stride())?..][..format.width.min(MAX_EDGE_SEARCH) * size];
    let skips_first = format.load(above, 0) == format.load(pixels, at - size);
    if let Some(window) = above.get(..WINDOW + size) {
        // Both edges are usually in one window, and then this takes no loop.
        let edges = differences(u8x64::from_slice(simd, &window[..WINDOW]), u8x64::from_slice(simd, &window[size..]));
        let first_end = format.pixels_in(edges.trailing_zeros() as usize) + 1;
        let start = select_unpredictable(skips_first, first_end, 0);
        let rest = edges.unbounded_shr((start * size) as u32);
        if rest != 0 {
            return Some((
                format.load(above, start * size),
                start + format.pixels_in(rest.trailing_zeros() as usize) + 1,
            ));
        }
    }
    let start = if skips_first { run_len(simd, format, above) } else { 0 };
    let run = &above[start * size..];
    if run.is_empty() {
        return None;
    }
    Some((format.load(run, 0), start + run_len(simd, format, run)))
}
