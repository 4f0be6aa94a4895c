//! What the encoder and the decoder both remember of the tokens so far.

use fearless_simd::{prelude::*, u32x8};

use super::{
    pixel::Color,
    table::SYMBOLS,
    token::{CODES, Op},
};
use crate::codec::modeling::context::GOLDEN;

const CACHE_SLOTS: usize = 256;
/// Columns this far apart share an entry, which bounds the memory for very wide images.
const COLUMNS: usize = 4096;
/// A copy leaves its distance in this many columns, which one vector store does.
const MARKED_COLUMNS: usize = 8;
/// The last of those is this far to the right of the copy's start at most. The next row may start further left,
/// so the others reach back past the start.
const MAX_MARKED_LEN: usize = 6;
/// A distance is looked up this many columns to the right, for the same reason.
const LOOKAHEAD: usize = 2;

/// The top `bits` of a multiplicative hash.
#[inline(always)]
pub(super) fn hash(value: u64, bits: u32) -> usize {
    (value.wrapping_mul(GOLDEN) >> (64 - bits)) as usize
}

/// The colours of recent literals that came first in their tokens. The others are mostly noise.
pub(super) struct Cache {
    colors: [[u8; 8]; CACHE_SLOTS],
    /// The number of colours that were ever added.
    pub added: usize,
}

impl Cache {
    pub fn new() -> Self {
        Self { colors: [[0; _]; _], added: 0 }
    }

    #[inline(always)]
    pub fn color(&self, slot: u8) -> Color {
        Color::from_le_bytes(*self.bytes(slot))
    }

    #[inline(always)]
    pub fn bytes(&self, slot: u8) -> &[u8; 8] {
        &self.colors[usize::from(slot)]
    }

    /// Returns the slot that `color` takes.
    ///
    /// The slots first fill in order, so that an image of few colours loses none. After that a hash picks the slot,
    /// so that a frequent colour keeps returning to the same one.
    #[inline(always)]
    pub fn add(&mut self, color: Color) -> u8 {
        let slot = if self.added < CACHE_SLOTS { self.added } else { hash(color, CACHE_SLOTS.ilog2()) } as u8;
        self.colors[usize::from(slot)] = color.to_le_bytes();
        self.added += 1;
        slot
    }
}

/// For each column, the distance in pixels of the last copy there. At first it is that of the row above.
pub(super) struct Columns([u32; Self::UNUSED + MARKED_COLUMNS]);

impl Columns {
    /// Entries that are never looked up. Column 0 is at `MARKED_COLUMNS`.
    const UNUSED: usize = COLUMNS + 2 * MARKED_COLUMNS;

    pub fn new(width: usize) -> Self {
        Self([width as u32; _])
    }

    #[inline(always)]
    pub fn distance(&self, x: usize) -> usize {
        self.0[x % COLUMNS + MARKED_COLUMNS + LOOKAHEAD] as usize
    }

    /// Notes the distance if the token is an [`Op::Copy`] or an [`Op::Column`].
    #[inline(always)]
    pub fn mark<S: Simd>(&mut self, simd: S, x: usize, symbol: u8, distance: usize) {
        let mark = Mark::of(symbol);
        let start = (x & usize::from(mark.mask)) + usize::from(mark.offset);
        u32x8::splat(simd, distance as u32).store_slice(&mut self.0[start..start + MARKED_COLUMNS]);
    }
}

/// Where a token leaves its distance. A token that should leave none writes to the unused entries, which saves a
/// branch.
#[derive(Clone, Copy)]
struct Mark {
    mask: u16,
    offset: u16,
}

impl Mark {
    #[inline(always)]
    const fn of(symbol: u8) -> Self {
        const MARKS: [Mark; SYMBOLS] = {
            let mut marks = [Mark { mask: 0, offset: Columns::UNUSED as u16 }; SYMBOLS];
            let mut symbol = Op::Copy.symbol(0) as usize;
            while symbol <= Op::Column.symbol(CODES - 1) as usize {
                let len = if symbol % CODES < MAX_MARKED_LEN { symbol % CODES } else { MAX_MARKED_LEN };
                marks[symbol] = Mark { mask: COLUMNS as u16 - 1, offset: len as u16 };
                symbol += 1;
            }
            marks
        };
        MARKS[symbol as usize]
    }
}
