//! Vector searches among symbols, for the formats whose literals carry no length.

use fearless_simd::{prelude::*, u8x64};

/// Finds what a format looks for, again and again, in the same data. One vector's findings serve all the packets
/// in it, so that a search need not wait for a load.
pub(super) struct Search<'a, S> {
    simd: S,
    data: &'a [u8],
    size: usize,
    /// The bytes of as many whole symbols as fit in a vector.
    step: usize,
    /// A bit for the first byte of each of those symbols.
    firsts: u64,
    /// A bit for each byte that passed the test, from the offset `base` on.
    passed: u64,
    base: usize,
}

impl<'a, S: Simd> Search<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, data: &'a [u8], size: usize) -> Self {
        let step = 64 - 64 % size;
        let firsts = (0..step).step_by(size).fold(0, |bits, byte| bits | 1 << byte);
        Self { simd, data, size, step, firsts, passed: 0, base: 0 }
    }

    /// The offset of the first symbol from `at` on that starts with `byte`, if that is before `limit`, or else `limit`.
    #[inline(always)]
    pub fn symbol_starting_with(&self, byte: u8, mut at: usize, limit: usize) -> usize {
        while let Some(block) = self.data.get(at..at + 64) {
            let hits = u8x64::from_slice(self.simd, block).simd_eq(byte).to_bitmask() & self.firsts;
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
        let mut hits = self.passed_from(at) & self.firsts;
        while hits == 0 {
            let Some(block) = self.data.get(at..at + 64) else {
                return self.symbol_starting_with(byte, at, self.data.len());
            };
            (self.base, self.passed) = (at, u8x64::from_slice(self.simd, block).simd_eq(byte).to_bitmask());
            hits = self.passed & self.firsts;
            if hits == 0 {
                at += self.step;
            }
        }
        at + hits.trailing_zeros() as usize
    }

    /// The offset of the first symbol from `at` on that the next one equals.
    #[inline(always)]
    pub fn next_double(&mut self, mut at: usize) -> Option<usize> {
        let (size, firsts, lasts) = (self.size, self.firsts, self.firsts << (self.size - 1));
        // The added one carries into a symbol's last bit only if all its other bits are set.
        let whole_symbols = |equal: u64| (equal & !lasts).wrapping_add(firsts) & equal & lasts;
        let mut hits = whole_symbols(self.passed_from(at));
        while hits == 0 {
            let Some(block) = self.data.get(at..at + 64 + size) else {
                let mut symbols = self.data[at..].windows(2 * size).step_by(size);
                return symbols.position(|pair| pair[..size] == pair[size..]).map(|index| at + index * size);
            };
            let (here, next) = (u8x64::from_slice(self.simd, &block[..64]), &block[size..]);
            (self.base, self.passed) = (at, here.simd_eq(u8x64::from_slice(self.simd, next)).to_bitmask());
            hits = whole_symbols(self.passed);
            if hits == 0 {
                at += self.step;
            }
        }
        Some(at + hits.trailing_zeros() as usize + 1 - size)
    }

    #[inline(always)]
    fn passed_from(&self, at: usize) -> u64 {
        if at - self.base < 64 { self.passed >> (at - self.base) } else { 0 }
    }
}
