//! A copy's distance as rows up and columns to the left, each a symbol and extra bits.

use super::{
    bits::{BitReader, bucket, bucket_start, low_bits},
    token::Extra,
};

/// The buckets of an offset's magnitude. They reach 2^25, which is the strip and that of the frame before.
const BUCKETS: u8 = 50;
/// No valid distance is this long. Longer ones are cut to it, so that they cannot overflow as bytes.
const TOO_FAR: u32 = 1 << 25;
const IS_NEGATIVE: u8 = 1 << 6;
/// The offset is a multiple of 2^[`TILE_BITS`], as between tiles, and is written divided by that.
const IS_TILED: u8 = 1 << 7;
const TILE_BITS: u32 = 4;

/// The rows and the columns, with as few columns as can be.
#[inline(always)]
pub(super) fn split(distance: u32, width: usize) -> [(u8, Extra); 2] {
    let width = width as u32;
    let rows = (distance + width / 2) / width;
    [split_offset(rows as i32), split_offset(distance as i32 - (rows * width) as i32)]
}

#[inline(always)]
fn split_offset(offset: i32) -> (u8, Extra) {
    let is_tiled = (offset != 0) & (offset.trailing_zeros() >= TILE_BITS);
    let magnitude = offset.unsigned_abs() >> (TILE_BITS * u32::from(is_tiled));
    let (bucket, bits) = bucket(magnitude);
    let symbol = bucket as u8 + IS_NEGATIVE * u8::from(offset < 0) + IS_TILED * u8::from(is_tiled);
    (symbol, Extra { value: low_bits(magnitude.into(), bits) as u32, bits })
}

/// What the symbol of an offset stands for, modulo 2^32.
#[derive(Clone, Copy)]
struct Meaning {
    start: u32,
    step: i16,
    bits: u8,
}

const MEANINGS: [Meaning; 256] = {
    let mut meanings = [Meaning { start: 0, step: 0, bits: 0 }; 256];
    let mut symbol = 0;
    while symbol < u8::MAX {
        if symbol % IS_NEGATIVE < BUCKETS {
            let (start, bits) = bucket_start((symbol % IS_NEGATIVE) as u32);
            let unit = if symbol & IS_TILED == 0 { 1 } else { 1 << TILE_BITS };
            let step = if symbol & IS_NEGATIVE == 0 { unit } else { -unit };
            meanings[symbol as usize] = Meaning { start: start.wrapping_mul(step as u32), step, bits: bits as u8 };
        }
        symbol += 1;
    }
    meanings
};

/// Adds up the rows and columns of each distance, with their extra bits. Returns `None` if a symbol is invalid.
#[inline(always)]
pub(super) fn join(symbols: [&[u8]; 2], width: usize, reader: &mut BitReader<'_>, distances: &mut [u32]) -> Option<()> {
    let highest = |symbols: &[u8]| symbols.iter().fold(0, |highest, symbol| highest.max(symbol % IS_NEGATIVE));
    if highest(symbols[0]).max(highest(symbols[1])) >= BUCKETS {
        return None;
    }
    let mut bits = *reader;
    for ((distance, &rows), &columns) in distances.iter_mut().zip(symbols[0]).zip(symbols[1]) {
        let (rows, columns) = (MEANINGS[usize::from(rows)], MEANINGS[usize::from(columns)]);
        let extra = bits.read((rows.bits + columns.bits).into());
        let offset = |it: Meaning, extra: u64| it.start.wrapping_add((extra as u32).wrapping_mul(it.step as u32));
        let whole_rows = offset(rows, low_bits(extra, rows.bits.into())).wrapping_mul(width as u32);
        *distance = whole_rows.wrapping_add(offset(columns, extra >> rows.bits)).min(TOO_FAR);
    }
    *reader = bits;
    Some(())
}
