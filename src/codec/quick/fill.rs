//! Writing runs and copies. They may spill past their end, since later pixels replace what is there.
//!
//! Positions, lengths and distances are in bytes. `None` means that a run or copy does not fit in the strip.

use fearless_simd::{mask8x32, prelude::*, u8x32};

use super::{
    pixel::{ANY_SIZE, Color, Format, PERIOD, VECTOR},
    scan::PREFETCH_DISTANCE,
    token::SHORT_LENS,
};
use crate::sys::prefetch::prefetch;

/// A run or a copy. Both take the same instructions, so that the choice needs no branch.
#[derive(Clone, Copy)]
pub(super) struct Blend<S: Simd, const SIZE: usize> {
    pub format: Format<SIZE>,
    pub is_run: mask8x32<S>,
    pub color: Color,
}

impl<S: Simd, const SIZE: usize> Blend<S, SIZE> {
    /// The vectors that hold any short token, if the size of a pixel is known.
    const SHORT_VECTORS: usize = ((SHORT_LENS - 1) * SIZE).div_ceil(VECTOR);

    /// Writes `vectors` vectors at the start of the window's last period. A copy takes them from the start of the
    /// window, and a run from its colour.
    #[inline(always)]
    fn write(self, simd: S, window: &mut [u8], vectors: usize) {
        let mut blended = [u8x32::splat(simd, 0); PERIOD / VECTOR];
        for (index, blended) in blended[..vectors].iter_mut().enumerate() {
            let copied = u8x32::from_slice(simd, &window[index * VECTOR..][..VECTOR]);
            *blended = self.is_run.select(self.format.repeat(simd, self.color, index), copied);
        }
        let target: &mut [u8; PERIOD] = window.last_chunk_mut().expect("a window has a period");
        for (index, blended) in blended[..vectors].iter().enumerate() {
            blended.store_slice(&mut target[index * VECTOR..][..VECTOR]);
        }
    }

    /// Writes a short token. `window` reaches from the source to a period past the target, with no overlap.
    #[inline(always)]
    pub fn write_short(self, simd: S, window: &mut [u8]) {
        self.write(simd, window, if SIZE == ANY_SIZE { PERIOD / VECTOR } else { Self::SHORT_VECTORS });
    }

    /// Writes whole periods from `distance` on, as many as `span` holds. The distance must be a period or more.
    #[inline(always)]
    pub fn write_long(self, simd: S, span: &mut [u8], distance: usize) {
        let mut rest = span;
        while let Some(window) = rest.get_mut(..distance + PERIOD) {
            prefetch(simd, window, distance + PREFETCH_DISTANCE);
            self.write(simd, window, PERIOD / VECTOR);
            rest = &mut rest[PERIOD..];
        }
    }
}

/// Writes a run of one colour.
#[inline(always)]
pub(super) fn fill<S: Simd, const SIZE: usize>(
    simd: S,
    format: Format<SIZE>,
    pixels: &mut [u8],
    at: usize,
    len: usize,
    color: Color,
) -> Option<()> {
    let Some(target) = pixels.get_mut(at..at + len + PERIOD - 1) else {
        return fill_exactly(pixels, at, len, color, format.size());
    };
    let runs = [format.repeat(simd, color, 0), format.repeat(simd, color, 1), format.repeat(simd, color, 2)];
    for period in target.as_chunks_mut::<PERIOD>().0 {
        for (vector, run) in period.as_chunks_mut().0.iter_mut().zip(runs) {
            run.store_array(vector);
        }
    }
    Some(())
}

/// As [`fill`], without spilling. `len` must be a pixel or more.
#[cold]
#[inline(never)]
pub(super) fn fill_exactly(pixels: &mut [u8], at: usize, len: usize, color: Color, size: usize) -> Option<()> {
    let target = pixels.get_mut(at..at + len)?;
    target[..size].copy_from_slice(&color.to_le_bytes()[..size]);
    copy_exactly(target, size, len - size, size, &[])
}

/// Copies from any distance, without spilling. What is before the strip is the end of `before`.
#[inline(never)]
pub(super) fn copy_exactly(pixels: &mut [u8], at: usize, len: usize, distance: usize, before: &[u8]) -> Option<()> {
    if distance == 0 {
        return None;
    }
    let pixels = pixels.get_mut(..at + len)?;
    let Some(start) = at.checked_sub(distance) else {
        let source = before[before.len().checked_sub(distance - at)?..].get(..len)?;
        pixels[at..].copy_from_slice(source);
        return Some(());
    };
    // A copy that overlaps its source repeats it, so each step can take all that the steps before have written.
    let mut end = at;
    while end < pixels.len() {
        let step = (end - start).min(pixels.len() - end);
        pixels.copy_within(start..start + step, end);
        end += step;
    }
    Some(())
}
