//! The formats in which symbols are literal, and an escape byte introduces a count and a symbol.
//! A symbol of several bytes clashes with the escape if its first byte does.

use std::ops::Range;

use fearless_simd::Simd;

use super::{
    Definition, Parameter, StreamError, Variant,
    codec::ByteFormat,
    output::{ByteCounter, Output},
    scan::Symbols,
    search::Search,
    sink::{Sink, last_literal, packet_at},
};

pub(super) const PLAIN: Definition = Definition {
    name: "escape",
    summary: "Symbols stay as they are; a rare byte announces each run of four or more",
    parameters: &[(Parameter::Escape, None)],
    codec: |variant| Box::new(Escape::new(variant)),
};

pub(super) const BIASED: Definition = Definition {
    name: "escape-biased",
    summary: "Like escape, but counts start at the shortest run, so one packet reaches 259",
    parameters: &[(Parameter::Escape, None)],
    codec: |variant| Box::new(Escape { bias: 4, clash_bias: 1, ..Escape::new(variant) }),
};

pub(super) const MARKER: Definition = Definition {
    name: "marker",
    summary: "A fixed marker byte announces each run that reaches a threshold of your choice",
    parameters: &[(Parameter::Escape, Some(255)), (Parameter::Threshold, Some(4))],
    codec: |variant| Box::new(Escape { threshold: variant.value(Parameter::Threshold).into(), ..Escape::new(variant) }),
};

/// The shortest run of one-byte symbols that is longer than its three-byte packet.
const MIN_RUN_LEN: usize = 4;
/// Runs shorter than this have their clash cost precomputed. More speeds up long runs, but slows the setup.
const CACHED_COSTS: usize = 16;

#[derive(Clone, Copy)]
struct Escape {
    escape: u8,
    threshold: usize,
    /// The length that a count of 0 means.
    bias: usize,
    /// The same, for a symbol that clashes with the escape.
    clash_bias: usize,
}

impl Escape {
    fn new(variant: Variant) -> Self {
        Self { escape: variant.value(Parameter::Escape), threshold: MIN_RUN_LEN, bias: 0, clash_bias: 0 }
    }

    /// Writes the first `count` symbols of `source`, which are all the same.
    #[inline(always)]
    fn write_run(self, source: &[u8], size: usize, mut count: usize, out: &mut impl Output) {
        // Left as it is, even a single symbol that clashes would be read as the start of a packet.
        let (min_len, bias) = if source[0] == self.escape { (1, self.clash_bias) } else { (self.threshold, self.bias) };
        while count >= min_len {
            let piece = count.min(255 + bias);
            out.bytes([self.escape, (piece - bias) as u8]);
            out.symbol(source, size);
            count -= piece;
        }
        if count > 0 {
            out.literal(source, count * size);
        }
    }

    /// Writes what lies between two runs, given in bytes.
    #[inline(always)]
    fn write_gap<S: Simd>(
        self,
        search: &Search<'_, S>,
        symbols: Symbols<'_>,
        gap: Range<usize>,
        out: &mut impl Output,
    ) {
        let mut at = gap.start;
        loop {
            let source = &symbols.data[at..];
            // With a threshold of 1, every symbol is a run.
            let literal_len =
                if self.threshold == 1 { 0 } else { search.symbol_starting_with(self.escape, at, gap.end) - at };
            out.literal(source, literal_len);
            at += literal_len;
            if at == gap.end {
                return;
            }
            let count = 1 + (at / symbols.size..).take_while(|&index| symbols.repeats(index)).count();
            self.write_run(&symbols.data[at..], symbols.size, count, out);
            at += count * symbols.size;
        }
    }

    /// The bytes that a run takes if its symbol clashes with the escape, minus those that it takes if not.
    fn clash_cost(self, size: usize, count: usize) -> i64 {
        let [clashing, free] = [0, 1].map(|escape| {
            let mut tally = ByteCounter(0);
            Self { escape, ..self }.write_run(&[0], size, count, &mut tally);
            tally.0 as i64
        });
        clashing - free
    }
}

impl ByteFormat for Escape {
    #[inline(always)]
    fn write<S: Simd>(&self, simd: S, symbols: Symbols<'_>, out: &mut impl Output) {
        let search = &Search::new(simd, symbols.data, symbols.size);
        let size = symbols.size;
        let mut written = 0;
        // The scanner knows only these minimum lengths. `write_run` leaves a run below the threshold as it is.
        for run in symbols.scan.runs(self.threshold.clamp(2, 4)) {
            self.write_gap(search, symbols, written..run.start * size, out);
            self.write_run(symbols.tail(run.start), size, run.len(), out);
            written = run.end * size;
        }
        self.write_gap(search, symbols, written..symbols.data.len(), out);
    }

    #[inline(always)]
    fn parse<S: Simd>(&self, simd: S, input: &[u8], size: usize, sink: &mut impl Sink) -> Result<(), StreamError> {
        let mut search = Search::new(simd, input, size);
        let mut at = 0;
        loop {
            let source = &input[at..];
            let literal_len = search.next_escape(self.escape, at) - at;
            if literal_len == source.len() {
                return last_literal(input, at, size, sink);
            }
            sink.literal(at..at + literal_len, source, literal_len)?;
            let packet = packet_at(input, at + literal_len, 2 + size)?;
            let source = &input[packet.start + 2..];
            let bias = if source[0] == self.escape { self.clash_bias } else { self.bias };
            let count = usize::from(input[packet.start + 1]) + bias;
            if count == 0 {
                return Err(StreamError::BadCount { offset: packet.start + 1 });
            }
            at = packet.end;
            sink.run(packet, source, count * size)?;
        }
    }

    /// The highest byte that starts no symbol, or else the one that costs least.
    fn best_escape(&self, symbols: Symbols<'_>) -> Option<u8> {
        // Each run's first symbol is counted as a single one, and what its length adds is summed separately.
        let mut starts = [0_i64; 256];
        let mut extra_costs = [0_i64; 256];
        let short_costs: [i64; CACHED_COSTS] = std::array::from_fn(|count| self.clash_cost(symbols.size, count));
        let mut counted = 0;
        let mut count_starts = |indices: Range<usize>| {
            for index in indices {
                starts[usize::from(symbols.data[index * symbols.size])] += 1;
            }
        };
        for run in symbols.scan.runs(2) {
            count_starts(counted..run.start + 1);
            let cost = short_costs.get(run.len()).copied().unwrap_or_else(|| self.clash_cost(symbols.size, run.len()));
            extra_costs[usize::from(symbols.tail(run.start)[0])] += cost - short_costs[1];
            counted = run.end;
        }
        count_starts(counted..symbols.count());
        (0..=u8::MAX).rev().min_by_key(|&byte| {
            let starts = starts[usize::from(byte)];
            let extra_cost = extra_costs[usize::from(byte)];
            (starts > 0, starts * short_costs[1] + extra_cost)
        })
    }
}
