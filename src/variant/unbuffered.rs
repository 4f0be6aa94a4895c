//! `unbuffered`: a symbol that equals the one before it is followed by a count of further copies.
//! This is the form for data in memory; `streaming` has the one that needs no buffer.

use fearless_simd::Simd;

use super::{
    Definition, StreamError,
    codec::ByteFormat,
    output::Output,
    scan::{Symbols, first_symbol},
    search::Search,
    sink::{Sink, last_literal, packet_at},
};

pub(super) const DEFINITION: Definition = Definition {
    name: "unbuffered",
    summary: "A doubled symbol is followed by a count of further copies, so neither side looks ahead",
    parameters: &[],
    codec: |_| Box::new(Unbuffered),
};

struct Unbuffered;

impl ByteFormat for Unbuffered {
    #[inline(always)]
    fn write<S: Simd>(&self, _: S, symbols: Symbols<'_>, out: &mut impl Output) {
        let mut written = 0;
        for run in symbols.scan.runs(2) {
            // The run's first two symbols go out with the literal. They are what tells a reader that a count follows.
            out.literal(symbols.tail(written), (run.start + 2 - written) * symbols.size);
            let mut repeats = run.len() - 2;
            // The symbol after a count equals the previous one again, so it is itself a copy and has its own count.
            while repeats > 255 {
                out.bytes([255]);
                out.symbol(symbols.tail(run.start), symbols.size);
                repeats -= 256;
            }
            out.bytes([repeats as u8]);
            written = run.end;
        }
        out.literal(symbols.tail(written), symbols.tail(written).len());
    }

    #[inline(always)]
    fn parse<S: Simd>(&self, simd: S, input: &[u8], size: usize, sink: &mut impl Sink) -> Result<(), StreamError> {
        let mut search = Search::new(simd, input, size);
        let mut at = 0;
        while let Some(pair) = search.next_pair(at) {
            sink.literal(at..pair, &input[at..], pair - at)?;
            at = pair;
            let symbol = &input[at..];
            let mut copies = 2;
            loop {
                let packet = packet_at(input, at, copies * size + 1)?;
                at = packet.end;
                sink.run(packet, symbol, (copies + usize::from(input[at - 1])) * size)?;
                if input.len() - at < size || first_symbol(&input[at..], size) != first_symbol(symbol, size) {
                    break;
                }
                copies = 1;
            }
        }
        last_literal(input, at, size, sink)
    }
}
