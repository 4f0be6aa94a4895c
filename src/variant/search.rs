//! Vector searches among symbols, for the formats whose literals carry no length.

use fearless_simd::{prelude::*, u8x64};

/// Searches the same data repeatedly. One vector's match mask is reused for all the packets
/// in it, so that a search need not wait for a load.
pub(super) struct Search<'a, S> {
    simd: S,
    data: &'a [u8],
    size: usize,
    /// The bytes of as many whole symbols as fit in a vector.
    step: usize,
    /// A bit for the first byte of each of those symbols.
    first_bytes: u64,
    /// A bit for each byte that matched, from the offset `base` on.
    matches: u64,
    base: usize,
}

impl<'a, S: Simd> Search<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, data: &'a [u8], size: usize) -> Self {
        let step = 64 - 64 % size;
        let first_bytes = (0..step).step_by(size).fold(0, |bits, byte| bits | 1 << byte);
        Self { simd, data, size, step, first_bytes, matches: 0, base: 0 }
    }

    /// The offset of the first symbol from `at` on that starts with `byte`, if that is before `limit`, or else `limit`.
    #[inline(always)]
    pub fn symbol_starting_with(&self, byte: u8, mut at: usize, limit: usize) -> usize {
        while let Some(block) = self.data.get(at..at + 64) {
            let hits = u8x64::from_slice(self.simd, block).simd_eq(byte).to_bitmask() & self.first_bytes;
            if hits != 0 || at + self.step >= limit {
                return limit.min(at + hits.trailing_zeros() as usize);
            }
            at += self.step;
        }
        while at < limit && self.data[at] != byte {
            at += self.size;
        }
        at.min(limit)
    }

    /// As [`symbol_starting_with`](Self::symbol_starting_with), for a `byte` that stays the same and comes often.
    #[inline(always)]
    pub fn next_escape(&mut self, byte: u8, mut at: usize) -> usize {
        let mut hits = self.matches_from(at) & self.first_bytes;
        while hits == 0 {
            let Some(block) = self.data.get(at..at + 64) else {
                return self.symbol_starting_with(byte, at, self.data.len());
            };
            self.base = at;
            self.matches = u8x64::from_slice(self.simd, block).simd_eq(byte).to_bitmask();
            hits = self.matches & self.first_bytes;
            if hits == 0 {
                at += self.step;
            }
        }
        at + hits.trailing_zeros() as usize
    }

    /// The offset of the first symbol from `at` on that the next one equals.
    #[inline(always)]
    pub fn next_pair(&mut self, mut at: usize) -> Option<usize> {
        let size = self.size;
        let first_bytes = self.first_bytes;
        let last_bytes = self.first_bytes << (self.size - 1);
        // The added one carries into a symbol's last bit only if all its other bits are set.
        let whole_symbols = |equal: u64| (equal & !last_bytes).wrapping_add(first_bytes) & equal & last_bytes;
        let mut hits = whole_symbols(self.matches_from(at));
        while hits == 0 {
            let Some(block) = self.data.get(at..at + 64 + size) else {
                let mut symbols = self.data[at..].windows(2 * size).step_by(size);
                return symbols.position(|pair| pair[..size] == pair[size..]).map(|index| at + index * size);
            };
            let here = u8x64::from_slice(self.simd, &block[..64]);
            let next = &block[size..];
            self.base = at;
            self.matches = here.simd_eq(u8x64::from_slice(self.simd, next)).to_bitmask();
            hits = whole_symbols(self.matches);
            if hits == 0 {
                at += self.step;
            }
        }
        Some(at + hits.trailing_zeros() as usize + 1 - size)
    }

    #[inline(always)]
    fn matches_from(&self, at: usize) -> u64 {
        if at - self.base < 64 { self.matches >> (at - self.base) } else { 0 }
    }
}
