//! Tokens: what they do, and the symbols that stand for them.

use super::{
    bits::{bucket, bucket_start},
    table::SYMBOLS,
};

/// The most pixels in one token.
pub(super) const MAX_LEN: usize = u16::MAX as usize;
pub(super) const OPS: usize = 8;
/// The symbols of each operation.
pub(super) const CODES: usize = SYMBOLS / OPS;
/// Lengths below this are their own code. Longer ones have extra bits.
pub(super) const SHORT_LENS: usize = 16;
/// The code of an [`Op::Edge`] that ends right below the edge above.
pub(super) const EDGE_BIAS: usize = CODES / 2;

/// Where a token's pixels come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Op {
    /// Each from a residual.
    Literals,
    /// A run of a colour in the cache.
    Cached,
    /// A run of W.
    Left,
    /// A copy of the row above.
    Above,
    /// A copy at a distance that is written out.
    Copy,
    /// A copy at the distance of the last copy in this column, as for the next row of a glyph or a tile.
    Column,
    /// A copy of the same place in the frame before.
    Unchanged,
    /// A run of the next colour in the row above, which ends near where it does there: fax's vertical mode.
    Edge,
}

impl Op {
    #[inline(always)]
    pub const fn of(symbol: u8) -> Self {
        match symbol as usize / CODES {
            0 => Self::Literals,
            1 => Self::Cached,
            2 => Self::Left,
            3 => Self::Above,
            4 => Self::Copy,
            5 => Self::Column,
            6 => Self::Unchanged,
            _ => Self::Edge,
        }
    }

    #[inline(always)]
    pub const fn symbol(self, code: usize) -> u8 {
        (self as usize * CODES + code) as u8
    }
}

/// Bits that follow a stream as they are.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extra {
    pub value: u32,
    pub bits: u32,
}

/// The code and the extra bits of a length that is not short.
///
/// Up to 256 there are two codes for each power of two, and then one.
#[inline(always)]
pub(super) fn split_len(len: usize) -> (usize, Extra) {
    let (bucket, bucket_bits) = bucket(len as u32);
    // The first is the code for lengths below 256 and the second for the others. The one that applies is never larger.
    let code = (bucket + 8).min(bucket_bits + 17) as usize;
    let (start, bits) = len_start(code);
    (code, Extra { value: len as u32 - start, bits })
}

/// The shortest length with that code, and the number of extra bits that add to it.
#[inline(always)]
pub(super) fn len_start(code: usize) -> (u32, u32) {
    const STARTS: [(u32, u32); CODES] = {
        let mut starts = [(0, 0); CODES];
        let mut code = 0;
        while code < CODES as u32 {
            starts[code as usize] = match code {
                0..16 => (code, 0),
                16..24 => bucket_start(code - 8),
                _ => (1 << (code - 16), code - 16),
            };
            code += 1;
        }
        starts
    };
    STARTS[code % CODES]
}
