//! Vector searches among symbols, for the formats whose literals carry no length.

use fearless_simd::{prelude::*, u8x64};

#[derive(Clone, Copy)]
pub(super) struct Search<S> {
    simd: S,
    size: usize,
    /// The bytes of as many whole symbols as fit in a vector.
    step: usize,
    /// A bit for the first byte of each of those symbols.
    firsts: u64,
}

impl<S: Simd> Search<S> {
    #[inline(always)]
    pub fn new(simd: S, size: usize) -> Self {
        let step = 64 - 64 % size;
        Self { simd, size, step, firsts: (0..step).step_by(size).fold(0, |bits, byte| bits | 1 << byte) }
    }

    /// The offset of the first symbol that starts with `byte` before the offset `limit`, or else `limit`.
    #[inline(always)]
    pub fn symbol_starting_with(self, byte: u8, data: &[u8], limit: usize) -> usize {
        let mut at = 0;
        while let Some(block) = data.get(at..at + 64) {
            let hits = u8x64::from_slice(self.simd, block).simd_eq(byte).to_bitmask() & self.firsts;
            if hits != 0 || at + self.step >= limit {
                return limit.min(at + hits.trailing_zeros() as usize);
            }
            at += self.step;
        }
        while at < limit && data[at] != byte {
            at += self.size;
        }
        at.min(limit)
    }

    /// The offset of the first symbol that the next one equals.
    #[inline(always)]
    pub fn doubled_symbol(self, data: &[u8]) -> Option<usize> {
        let size = self.size;
        let lasts = self.firsts << (size - 1);
        let mut at = 0;
        while let Some(block) = data.get(at..at + 64 + size) {
            let (here, next) =
                (u8x64::from_slice(self.simd, &block[..64]), u8x64::from_slice(self.simd, &block[size..]));
            let equal = here.simd_eq(next).to_bitmask();
            // The added one carries into a symbol's last bit only if all its other bits are set.
            let hits = (equal & !lasts).wrapping_add(self.firsts) & equal & lasts;
            if hits != 0 {
                return Some(at + hits.trailing_zeros() as usize + 1 - size);
            }
            at += self.step;
        }
        while let Some(pair) = data.get(at..at + 2 * size) {
            if pair[..size] == pair[size..] {
                return Some(at);
            }
            at += size;
        }
        None
    }
}
