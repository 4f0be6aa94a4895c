//! `pairs`: a count and a symbol, for every run however short.

use std::ops::Range;

use fearless_simd::Simd;

use super::{
    Definition, StreamError,
    codec::ByteFormat,
    output::Output,
    scan::Symbols,
    sink::{Sink, packet_at},
};

pub(super) const DEFINITION: Definition = Definition {
    name: "pairs",
    summary: "A count and a symbol for every run, even a run of one: the textbook form",
    parameters: &[],
    codec: |_| Box::new(Pairs),
};

const MAX_RUN_LEN: usize = 255;

struct Pairs;

impl ByteFormat for Pairs {
    #[inline(always)]
    fn write<S: Simd>(&self, _: S, symbols: Symbols<'_>, out: &mut impl Output) {
        let mut written = 0;
        for run in symbols.scan.runs(2) {
            write_singles(symbols, written..run.start, out);
            written = run.end;
            let mut left = run.len();
            while left > 0 {
                let count = left.min(MAX_RUN_LEN);
                out.bytes([count as u8]);
                out.symbol(symbols.tail(run.start), symbols.size);
                left -= count;
            }
        }
        write_singles(symbols, written..symbols.count(), out);
    }

    #[inline(always)]
    fn parse<S: Simd>(&self, _: S, input: &[u8], size: usize, sink: &mut impl Sink) -> Result<(), StreamError> {
        let mut at = 0;
        while let Some(&count) = input.get(at) {
            if count == 0 {
                return Err(StreamError::BadCount { offset: at });
            }
            sink.run(packet_at(input, at, 1 + size)?, &input[at + 1..], usize::from(count) * size)?;
            at += 1 + size;
        }
        Ok(())
    }
}

#[inline(always)]
fn write_singles(symbols: Symbols<'_>, indices: Range<usize>, out: &mut impl Output) {
    for index in indices {
        out.bytes([1]);
        out.symbol(symbols.tail(index), symbols.size);
    }
}
