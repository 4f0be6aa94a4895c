//! The encoder's side of literals and of the cache that they fill. Nothing here is part of the format.

use fearless_simd::{prelude::*, u8x32};

use super::{
    block::MAX_ITEMS,
    history::{Cache, hash},
    pixel::{Color, Format},
    scan::load_padded,
};
use crate::PixelType;

/// The size of the table that finds a colour's slot. With fewer bits, more cached colours are missed.
const SLOT_HASH_BITS: u32 = 13;
/// The bytes of residuals that one vector gives. Every size of pixel divides it, and it leaves 8 to look ahead.
const STEP: usize = 24;
/// The most literals that count as a streak. Half as many are taken at once: more is faster, but misses more copies.
const MAX_STREAK: usize = 256;
/// From these streaks on, tokens of 1 and then of 2 pixels are passed over. Less suits photographs; more suits text.
const MIN_STREAKS: [usize; 2] = [2, 6];
/// With more greys than this an image is taken for continuous tone, where a residual is cheaper than a slot.
const MAX_GRAY_LABELS: usize = 64;
/// The shortest token that is then worth breaking literals for.
const MIN_GRAY_LEN: usize = 6;
/// Pixel art stays below this many cached literals, and screenshots with smoothed text soon pass it.
const MAX_FEW_COLORS: usize = 512;

pub(super) struct LiteralCoder<const SIZE: usize> {
    cache: Cache,
    /// For a colour's hash, the slot that the last such colour took.
    slots: [u8; 1 << SLOT_HASH_BITS],
    is_gray: bool,
    /// The number of recent literals. It halves with each other token.
    streak: usize,
    /// For pixels of one byte: see [`min_len`](Self::min_len).
    min_len: usize,
}

impl<const SIZE: usize> LiteralCoder<SIZE> {
    pub fn new(pixel_type: PixelType) -> Self {
        Self { cache: Cache::new(), slots: [0; _], is_gray: pixel_type == PixelType::Gray8, streak: 0, min_len: 0 }
    }

    /// The slot in which `color` would be, and whether it is.
    #[inline(always)]
    pub fn find(&self, color: Color) -> (u8, bool) {
        let slot = self.slots[Self::key(color)];
        (slot, self.cache.color(slot) == color)
    }

    #[inline(always)]
    fn key(color: Color) -> usize {
        if SIZE == 1 { usize::from(color as u8) } else { hash(color, SLOT_HASH_BITS) }
    }

    /// Whether the image has shown many more colours than the cache holds.
    #[inline(always)]
    pub fn is_colorful(&self) -> bool {
        SIZE != 1 && self.cache.added > MAX_FEW_COLORS
    }

    /// The shortest token that is better than literals.
    #[inline(always)]
    pub fn min_len(&self) -> usize {
        if SIZE == 1 { self.min_len } else { 0 }
    }

    /// The same right after literals, where a token also costs the one that resumes them.
    #[inline(always)]
    pub fn min_len_in_streak(&self) -> usize {
        let passed = MIN_STREAKS.iter().filter(|&&streak| self.streak >= streak).count();
        if SIZE == 1 { self.min_len } else { 1 + passed }
    }

    /// Codes one or more pixels from `start` on as literals, and returns how many. `gap` tokens followed the last ones.
    ///
    /// The longer the streak, the more pixels it takes without a search, but it stops where a run seems to start.
    #[inline(always)]
    pub fn push<S: Simd>(
        &mut self,
        simd: S,
        format: Format<SIZE>,
        pixels: &[u8],
        start: usize,
        gap: usize,
        residuals: &mut Vec<u8>,
    ) -> usize {
        let size = format.size();
        self.streak >>= gap.min(MAX_STREAK.ilog2() as usize + 1);
        // Labels and indices stay in the cache for good, as long as no colour is added twice.
        let is_palette = SIZE == 1 && self.min_len == 0;
        let max_len = if is_palette { 1 } else { 1 + self.streak / 2 };
        let mut end = pixels.len().min(start + (max_len * size).min(MAX_ITEMS * size - residuals.len()));
        let filled = residuals.len();
        let mut at = start;
        loop {
            let here = load_before(simd, pixels, at, 0);
            let left = load_before(simd, pixels, at, size);
            let above = load_before(simd, pixels, at, format.stride());
            let corner = load_before(simd, pixels, at, format.stride() + size);
            residuals.truncate(filled + at - start);
            residuals.extend_from_slice(format.residuals(here, [left, above, corner]).as_slice());
            // Eight bytes in a row that equal W or N suggest a run, so the literals end at the next whole pixel.
            let runs =
                eight_in_a_row(here.simd_eq(left).to_bitmask()) | eight_in_a_row(here.simd_eq(above).to_bitmask());
            let run_start = at - start + runs.trailing_zeros() as usize;
            let run_end = start + format.pixels_in(run_start + size - 1).max(1) * size;
            end = std::hint::select_unpredictable(runs == 0, end, end.min(run_end));
            at += STEP;
            if at >= end {
                break;
            }
        }
        residuals.truncate(filled + end - start);
        let len = format.pixels_in(end - start);
        // These literals start a new token, whose first colour a decoder puts in its cache too.
        if gap > 0 {
            let color = format.load(pixels, start);
            self.slots[Self::key(color)] = self.cache.add(color);
        }
        self.streak = (self.streak + len).min(MAX_STREAK);
        if SIZE == 1 && self.is_gray && self.cache.added > MAX_GRAY_LABELS {
            self.min_len = MIN_GRAY_LEN;
        }
        len
    }
}

#[inline(always)]
fn load_before<S: Simd>(simd: S, pixels: &[u8], at: usize, back: usize) -> u8x32<S> {
    let start = at.wrapping_sub(back);
    match pixels.get(start..).and_then(<[u8]>::first_chunk) {
        Some(bytes) => u8x32::load_array_ref(simd, bytes),
        None => u8x32::load_array(simd, load_padded(pixels, start)),
    }
}

/// The bits that are set, and have seven more set above them.
#[inline(always)]
fn eight_in_a_row(bits: u64) -> u64 {
    let pairs = bits & bits >> 1;
    let fours = pairs & pairs >> 2;
    fours & fours >> 4
}
