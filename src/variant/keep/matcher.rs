//! Compares the data with itself a symbol earlier and a row earlier. Positions and lengths are in bytes.

use fearless_simd::{prelude::*, u8x64};

/// The bytes that the first look at a copy takes in. More make fewer second looks, and more comparisons.
const GLANCE: usize = 32;

pub(super) struct Matcher<'a> {
    pub data: &'a [u8],
    /// Bytes in a symbol.
    pub size: usize,
    row_bytes: usize,
    /// Each length of a glance, rounded down to whole symbols. Dividing would take longer than the rest of a step.
    whole_symbols: [u8; GLANCE],
    /// A bit for each of the 64 bytes from `compared` on that ends a run, and for each that ends a keep.
    run_breaks: u64,
    keep_breaks: u64,
    compared: usize,
    /// Where the last run and the last keep ended, so that a long one is measured only once.
    run_end: usize,
    keep_end: usize,
}

impl<'a> Matcher<'a> {
    pub fn new(data: &'a [u8], size: usize, row_bytes: usize) -> Self {
        let whole_symbols = std::array::from_fn(|len| (len - len % size) as u8);
        Self {
            data,
            size,
            row_bytes,
            whole_symbols,
            run_breaks: 0,
            keep_breaks: 0,
            compared: 0,
            run_end: 0,
            keep_end: 0,
        }
    }

    /// The longest copy at `at`, which must not be less than in the call before.
    #[inline(always)]
    pub fn longest<S: Simd>(&mut self, simd: S, at: usize) -> usize {
        // One comparison serves several steps, so that a step need not wait for a load.
        if at - self.compared > 64 - GLANCE && at >= self.row_bytes && at + 64 <= self.data.len() {
            self.compared = at;
            self.run_breaks = !self.equal_bytes(simd, at, self.size);
            self.keep_breaks = !self.equal_bytes(simd, at, self.row_bytes);
        }
        let offset = at - self.compared;
        if offset <= 64 - GLANCE {
            let len = (self.run_breaks >> offset).trailing_zeros().max((self.keep_breaks >> offset).trailing_zeros());
            if let Some(&len) = self.whole_symbols.get(len as usize) {
                return len.into();
            }
        }
        let (run, kept) = self.lens(simd, at);
        run.max(kept)
    }

    /// The longest run and the longest keep at `at`, which must not be less than in the call before.
    #[inline(always)]
    pub fn lens<S: Simd>(&mut self, simd: S, at: usize) -> (usize, usize) {
        if at >= self.run_end {
            self.run_end = at + self.copy_len(simd, at, self.size);
        }
        if at >= self.keep_end {
            self.keep_end = at + self.copy_len(simd, at, self.row_bytes);
        }
        (self.run_end - at, self.keep_end - at)
    }

    /// A symbol that no copy gives is in a literal. Each stretch of such symbols takes a head too, or else a symbol
    /// that joins it to the literal before. Only whole vectors below the first row are looked at.
    #[inline(always)]
    pub fn min_encoded_len<S: Simd>(&self, simd: S) -> usize {
        let size = self.size;
        let step = 64 - 64 % size;
        let first_bytes = (0..step).step_by(size).fold(0_u64, |bits, byte| bits | 1 << byte);
        let last_bytes = first_bytes << (size - 1);
        let mut literals = 0;
        let mut stretches = 0;
        let mut previous = 0;
        let mut at = self.row_bytes;
        while self.data.len().saturating_sub(at) >= 64 {
            let mut uncopied = last_bytes;
            for distance in [size, self.row_bytes] {
                let equal = self.equal_bytes(simd, at, distance);
                // The added one carries into a symbol's last bit only if all its other bits are set.
                uncopied &= !((equal & !last_bytes).wrapping_add(first_bytes) & equal);
            }
            literals += uncopied.count_ones() as usize;
            stretches += (uncopied & !(uncopied << size | previous >> (step - size))).count_ones() as usize;
            previous = uncopied;
            at += step;
        }
        // The first symbol is a literal too.
        if !self.data.is_empty() {
            literals += 1;
        }
        literals * size + stretches
    }

    #[inline(always)]
    fn copy_len<S: Simd>(&self, simd: S, start: usize, distance: usize) -> usize {
        if start < distance {
            return 0;
        }
        let mut at = start;
        let mut equal = u64::MAX;
        while equal == u64::MAX && at + 64 <= self.data.len() {
            equal = self.equal_bytes(simd, at, distance);
            at += equal.trailing_ones() as usize;
        }
        while equal == u64::MAX && at < self.data.len() && self.data[at] == self.data[at - distance] {
            at += 1;
        }
        (at - start) / self.size * self.size
    }

    /// A bit for each of the 64 bytes from `at` on: whether it equals the one `distance` before it.
    #[inline(always)]
    fn equal_bytes<S: Simd>(&self, simd: S, at: usize, distance: usize) -> u64 {
        let here = u8x64::from_slice(simd, &self.data[at..][..64]);
        here.simd_eq(u8x64::from_slice(simd, &self.data[at - distance..][..64])).to_bitmask()
    }
}
