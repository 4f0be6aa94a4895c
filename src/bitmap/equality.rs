//! Comparing pixels with others, 64 at a time.

use fearless_simd::{Level, prelude::*, u8x64, u16x32, u32x16, u64x8};

use super::for_pixel_size;
use crate::sys::{prefetch::prefetch, simd::dispatch_wide};

/// How far ahead of the scan memory is asked for, in bytes.
const READ_AHEAD: usize = 4096;

/// Fills `words` with a bit for each pixel of `others`, the first lowest: whether it equals the same one of `data`,
/// which is no shorter. Bits past the last are 0. A pixel has `size` bytes.
pub(crate) fn find_equal(level: Level, size: usize, data: &[u8], others: &[u8], words: &mut [u64]) {
    for_pixel_size!(size, SIZE => dispatch_wide!(level, simd => compare::<_, SIZE>(simd, data, others, words)));
}

/// Finds the pixels of a row that differ from their neighbours.
pub(super) struct Edges {
    level: Level,
    size: usize,
    /// A bit for each pixel but the first: whether it equals the one to its left.
    pub like_left: Vec<u64>,
    /// The same for the one above.
    like_above: Vec<u64>,
    width: usize,
}

impl Edges {
    pub fn new(size: usize, width: usize) -> Self {
        let words = vec![0; (width - 1).div_ceil(64)];
        Self { level: Level::new(), size, like_left: words.clone(), like_above: words, width }
    }

    /// `above` is empty for the first row.
    pub fn scan(&mut self, row: &[u8], above: &[u8]) {
        let rest = &row[self.size..];
        find_equal(self.level, self.size, row, rest, &mut self.like_left);
        find_equal(self.level, self.size, rest, above.get(self.size..).unwrap_or_default(), &mut self.like_above);
    }

    /// Calls `visit` with the column of the first pixel, and of each that differs from the one above and, unless
    /// `with_runs`, from the one to its left. It also says whether the pixel equals that one.
    #[inline(always)]
    pub fn visit(&self, with_runs: bool, mut visit: impl FnMut(usize, bool)) {
        visit(0, false);
        for (word, (&left, &above)) in self.like_left.iter().zip(&self.like_above).enumerate() {
            let count = (self.width - 1 - 64 * word).min(64);
            let mut bits = !(above | if with_runs { 0 } else { left }) & u64::MAX >> (64 - count);
            while bits != 0 {
                let bit = bits.trailing_zeros();
                visit(1 + 64 * word + bit as usize, left >> bit & 1 != 0);
                bits &= bits - 1;
            }
        }
    }
}

#[inline(always)]
fn compare<S: Simd, const SIZE: usize>(simd: S, data: &[u8], others: &[u8], words: &mut [u64]) {
    let (whole, last) = words.split_at_mut(words.len().min(others.len() / (64 * SIZE)));
    for ((word, here), others) in whole.iter_mut().zip(data.chunks_exact(64 * SIZE)).zip(others.chunks_exact(64 * SIZE))
    {
        for line in 0..SIZE {
            prefetch(simd, here, READ_AHEAD + 64 * line);
        }
        *word = equal_pixels::<S, SIZE>(simd, here.as_chunks().0, others.as_chunks().0);
    }
    if !last.is_empty() {
        last.fill(0);
        let [here, others] = [data, others].map(|bytes| bytes[whole.len() * 64 * SIZE..].as_chunks::<SIZE>().0);
        for (bit, (here, others)) in here.iter().zip(others).enumerate() {
            last[0] |= u64::from(here == others) << bit;
        }
    }
}

/// Compares 64 pixels with 64 others, in lanes as wide as divide a pixel.
#[inline(always)]
fn equal_pixels<S: Simd, const SIZE: usize>(simd: S, here: &[[u8; 64]], others: &[[u8; 64]]) -> u64 {
    let lane_bytes = if SIZE.is_multiple_of(3) { SIZE / 3 } else { SIZE };
    let mut lanes = [0; 3];
    for index in 0..SIZE {
        let (a, b) = (u8x64::from_slice(simd, &here[index]), u8x64::from_slice(simd, &others[index]));
        let equal = match lane_bytes {
            1 => a.simd_eq(b).to_bitmask(),
            2 => u16x32::from_bytes(a).simd_eq(u16x32::from_bytes(b)).to_bitmask(),
            4 => u32x16::from_bytes(a).simd_eq(u32x16::from_bytes(b)).to_bitmask(),
            _ => u64x8::from_bytes(a).simd_eq(u64x8::from_bytes(b)).to_bitmask(),
        };
        lanes[index / lane_bytes] |= equal << (index % lane_bytes * 64 / lane_bytes);
    }
    if SIZE.is_multiple_of(3) { full_triples(lanes) } else { lanes[0] }
}

/// One bit for each three of 192: whether all three are set.
#[inline(always)]
fn full_triples([low, middle, high]: [u64; 3]) -> u64 {
    if low & middle & high == u64::MAX {
        return u64::MAX;
    }
    let last = u64::from(high >> 61 == 0b111);
    gather_triples(low)
        | gather_triples(low >> 63 | middle << 1) << 21
        | gather_triples(middle >> 62 | high << 2) << 42
        | last << 63
}

/// The same for the low 63 bits of one word.
#[inline(always)]
fn gather_triples(bits: u64) -> u64 {
    let mut bits = bits & bits >> 1 & bits >> 2 & 0x1249_2492_4924_9249;
    bits = (bits | bits >> 2) & 0x10c3_0c30_c30c_30c3;
    bits = (bits | bits >> 4) & 0x100f_00f0_0f00_f00f;
    bits = (bits | bits >> 8) & 0x001f_0000_ff00_00ff;
    bits = (bits | bits >> 16) & 0x001f_0000_0000_ffff;
    (bits | bits >> 32) & 0x001f_ffff
}
