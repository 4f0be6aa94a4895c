//! Finding an earlier place that starts with the same pixels. Nothing here is part of the format.

use std::hint::select_unpredictable;

use fearless_simd::{prelude::*, u8x64};

use super::{
    Reference,
    bits::load_word,
    pixel::{Color, Format},
    scan::{WINDOW, differences},
    search::AHEAD,
};
use crate::{
    Result,
    sys::{memory, simd::portable},
};

/// Enough for a pixel of the strip or of the frame before. The rest of an entry holds more bits of the hash.
const POSITION_BITS: u32 = 25;
/// The table has an entry for every 2^this pixels. More entries remember more, but miss the CPU's cache more often.
const PIXEL_BITS_PER_ENTRY: u32 = 5;
const MIN_INDEX_BITS: u32 = 8;
const MAX_INDEX_BITS: u32 = 16;
/// The pixels that are hashed, besides W, as far as they take 8 to 16 bytes. Fewer find more copies, but shorter ones.
const KEY_PIXELS: usize = 4;
/// The frame before is indexed if one in this many of its rows changes, as in scrolling. It takes time for all rows.
const MIN_CHANGED_SHARE: usize = 8;
// Multipliers that spread the three words of a key over the top bits of its hash.
const FIRST_WORD_FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;
const LAST_WORD_FACTOR: u64 = 0xc2b2_ae3d_27d4_eb4f;
const LEFT_FACTOR: u64 = 0x1656_67b1_9e37_79f9;

pub(super) struct Matcher<const SIZE: usize> {
    format: Format<SIZE>,
    /// For each hash, the last position that had it. Those of the frame before come first.
    entries: Vec<u32>,
    /// The position of the strip's first pixel.
    origin: usize,
    left_factor: u64,
}

impl<const SIZE: usize> Matcher<SIZE> {
    pub fn new(format: Format<SIZE>, pixels: &[u8], reference: Reference<'_>) -> Result<Self> {
        let before = reference.pixels;
        let is_indexed = !before.is_empty() && pixels.len() * MIN_CHANGED_SHARE >= before.len();
        let count = format.pixels_in(pixels.len() + if is_indexed { 2 * before.len() } else { 0 });
        let index_bits = count.ilog2().saturating_sub(PIXEL_BITS_PER_ENTRY).clamp(MIN_INDEX_BITS, MAX_INDEX_BITS);
        let mut matcher =
            Self { format, entries: memory::zeroed(1 << index_bits)?, origin: 0, left_factor: LEFT_FACTOR };
        if is_indexed {
            portable!(simd => matcher.index(simd, before));
        }
        matcher.origin = format.pixels_in(before.len());
        Ok(matcher)
    }

    /// Whether W counts in the hash from now on. With few colours it tells places apart; with many it loses copies.
    #[inline(always)]
    pub fn set_hashes_left(&mut self, hashes_left: bool) {
        // The places of the frame before are all noted with it.
        self.left_factor = select_unpredictable(hashes_left | (self.origin > 0), LEFT_FACTOR, 0);
    }

    /// Notes the pixels that differ from both W and N, since that is where tokens tend to start.
    #[inline(always)]
    fn index<S: Simd>(&mut self, simd: S, pixels: &[u8]) {
        let format = self.format;
        let mut at = format.stride();
        while let Some(ahead) = pixels.get(at..).and_then(<[u8]>::first_chunk::<AHEAD>) {
            let window = |start: usize| u8x64::from_slice(simd, &pixels[start..][..WINDOW]);
            let here = window(at);
            let busy = differences(here, window(at - format.size())) & differences(here, window(at - format.stride()));
            let skipped = format.pixels_in(busy.trailing_zeros() as usize);
            if skipped == 0 {
                self.replace(ahead, format.load(pixels, at - format.size()), at);
            }
            at += skipped.max(1) * format.size();
        }
    }

    /// Notes the place `at`, and returns the distance in pixels to the last one like it, or else to the row above.
    #[inline(always)]
    pub fn replace(&mut self, ahead: &[u8; AHEAD], left: Color, at: usize) -> usize {
        let key_bytes = (KEY_PIXELS * self.format.size()).clamp(8, 16);
        let hash = load_word(ahead, 0).wrapping_mul(FIRST_WORD_FACTOR)
            ^ load_word(ahead, key_bytes - 8).wrapping_mul(LAST_WORD_FACTOR)
            ^ left.wrapping_mul(self.left_factor);
        let position = (self.origin + self.format.pixels_in(at)) as u32;
        let check = (hash >> (64 - MAX_INDEX_BITS - (32 - POSITION_BITS))) as u32;
        let entry = check << POSITION_BITS | position;
        let index = (hash >> (64 - MAX_INDEX_BITS)) as usize & (self.entries.len() - 1);
        // With equal checks, the difference of the entries is the distance. Otherwise it is too large to be one, so a
        // single comparison tests both the check and the range.
        let distance = entry.wrapping_sub(std::mem::replace(&mut self.entries[index], entry));
        select_unpredictable(distance.wrapping_sub(1) < position, distance as usize, self.format.width)
    }
}
