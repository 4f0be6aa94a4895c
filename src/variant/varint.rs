//! `varint`: lengths of any size, laid out for fast decoding.
//!
//! A packet is always a run and then a literal, so a decoder never has to guess which comes next. Its head is 16 bits,
//! little-endian:
//!
//! ```text
//! 15        7 6     1  0
//! [   run    |literal|new]   [more run] [symbol, if new]   [more literal] [literal symbols]
//! ```
//!
//! A field of all ones is followed by a LEB128 number to add to it. Without `new`, the last run's symbol is used again.

use std::ops::Range;

use fearless_simd::Simd;

use super::{
    Definition, StreamError,
    codec::ByteFormat,
    output::Output,
    scan::Symbols,
    sink::{Sink, packet_at},
};
use crate::sys::leb128;

pub(super) const DEFINITION: Definition = Definition {
    name: "varint",
    summary: "Runs and literals of any length, laid out for the fastest decoding",
    parameters: &[],
    codec: |_| Box::new(Varint),
};

/// Where the fields lie in a head.
const RUN_SHIFT: u32 = 7;
const LITERAL_SHIFT: u32 = 1;
const NEW_BIT: usize = 1;
/// The largest value of each field, which is also its mask.
const LONG_RUN: usize = 511;
const LONG_LITERAL: usize = 63;
/// With 7 bits each, more than any buffer needs, and few enough that no length in bits overflows.
const MAX_NUMBER_BYTES: usize = 8;
/// The run symbol before the first one is given. It is as long as the vector that reads it.
const ZEROS: &[u8] = &[0; 16];

struct Varint;

impl ByteFormat for Varint {
    #[inline(always)]
    fn write<S: Simd>(&self, _: S, symbols: Symbols<'_>, out: &mut impl Output) {
        let size = symbols.size;
        // A run pays only if its symbols take more than a head and one symbol: from 4, 3 or 2 on, by their size.
        let mut runs = symbols.scan.runs(5_usize.saturating_sub(size).max(2));
        let mut pending = 0..0;
        let mut last = 0;
        let mut is_new = false;
        while let Some(run) = runs.next() {
            let symbol = symbols.value(run.start);
            let after = runs.next_start().unwrap_or(run.start);
            // A pair between two runs of one symbol saves less than it takes to name that symbol again. The three
            // conditions are tested as one, since each alone would often be mispredicted.
            let length_gap = (run.end - run.start) as u64 ^ 2;
            if size > 2 && (length_gap | (symbols.value(after) ^ last) | u64::from(symbol == last)) == 0 {
                continue;
            }
            write_packet(symbols, pending, is_new, run.start, out);
            pending = run;
            is_new = symbol != last;
            last = symbol;
        }
        write_packet(symbols, pending, is_new, symbols.count(), out);
    }

    #[inline(always)]
    fn parse<S: Simd>(&self, _: S, input: &[u8], size: usize, sink: &mut impl Sink) -> Result<(), StreamError> {
        let mut symbol = ZEROS;
        let mut at = 0;
        while at < input.len() {
            let start = at;
            at = packet_at(input, start, 2)?.end;
            let head = usize::from(u16::from_le_bytes([input[start], input[start + 1]]));
            let mut run = (head >> RUN_SHIFT) * size;
            let mut literal = (head >> LITERAL_SHIFT & LONG_LITERAL) * size;
            let new = head & NEW_BIT != 0;
            if head >> RUN_SHIFT == LONG_RUN {
                run += read_more(input, start, &mut at, size)?;
            }
            // Whether a symbol is new follows no pattern, so a branch would often be mispredicted.
            symbol = std::hint::select_unpredictable(new, &input[at..], symbol);
            at = packet_at(input, start, at - start + usize::from(new) * size)?.end;
            sink.run(start..at, symbol, run)?;

            let literal_start = at;
            if head >> LITERAL_SHIFT & LONG_LITERAL == LONG_LITERAL {
                literal += read_more(input, start, &mut at, size)?;
            }
            let end = packet_at(input, start, at - start + literal)?.end;
            sink.literal(literal_start..end, &input[at..], literal)?;
            at = end;
        }
        Ok(())
    }
}

/// Writes a run, and the symbols from its end up to `end`.
#[inline(always)]
fn write_packet(symbols: Symbols<'_>, run: Range<usize>, is_new: bool, end: usize, out: &mut impl Output) {
    if end == 0 {
        return;
    }
    let count = run.end - run.start;
    let literal = end - run.end;
    let new = usize::from(is_new);
    let head = count.min(LONG_RUN) << RUN_SHIFT | literal.min(LONG_LITERAL) << LITERAL_SHIFT | new;
    out.bytes((head as u16).to_le_bytes());
    if count >= LONG_RUN {
        write_number(count - LONG_RUN, out);
    }
    out.symbol(symbols.tail(run.start), new * symbols.size);
    if literal >= LONG_LITERAL {
        write_number(literal - LONG_LITERAL, out);
    }
    out.literal(symbols.tail(run.end), literal * symbols.size);
}

#[inline(always)]
fn write_number(number: usize, out: &mut impl Output) {
    leb128::write(
        number as u64,
        #[inline(always)]
        |byte| out.bytes([byte]),
    );
}

/// Reads a number of further symbols for the packet at `start`, and returns their bytes.
#[inline(always)]
fn read_more(input: &[u8], start: usize, at: &mut usize, size: usize) -> Result<usize, StreamError> {
    let offset = *at;
    match leb128::read(input, at, MAX_NUMBER_BYTES).map(|number| isize::try_from(number * size as u64)) {
        Ok(Ok(bytes)) => Ok(bytes as usize),
        Ok(Err(_)) => Err(StreamError::TooLong { offset: start }),
        Err(leb128::Invalid::Truncated) => Err(StreamError::Truncated { offset: start }),
        Err(leb128::Invalid::TooLong) => Err(StreamError::BadCount { offset }),
    }
}
