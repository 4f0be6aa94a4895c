//! The formats in which a control byte says what follows: a symbol to repeat, or a number of literal symbols.
//! `jump`, `jump-split`, `signed`, `packbits`, TGA and LVGL differ only in how that byte maps to a packet.

use std::ops::Range;

use fearless_simd::Simd;

use super::{
    Definition, Parameter, StreamError, Variant,
    codec::ByteFormat,
    output::Output,
    scan::Symbols,
    sink::{Sink, packet_at},
};

pub(super) const JUMP: Definition = Definition {
    name: "jump",
    summary: "A control byte's top bit tells a run from symbols to copy; the rest is the length",
    parameters: &[],
    codec: |_| Box::new(ControlScheme::JUMP),
};

pub(super) const JUMP_SPLIT: Definition = Definition {
    name: "jump-split",
    summary: "Like jump, but you choose how many control bytes mean runs and how many mean literals",
    parameters: &[(Parameter::Split, Some(75))],
    codec: |variant| Box::new(ControlScheme::split_at(variant.value(Parameter::Split))),
};

pub(super) const SIGNED: Definition = Definition {
    name: "signed",
    summary: "A positive count repeats one symbol; a negative count copies that many",
    parameters: &[],
    codec: |_| Box::new(ControlScheme::SIGNED),
};

pub(super) const PACKBITS: Definition = Definition {
    name: "packbits",
    summary: "The scheme of TIFF and MacPaint: runs and literals of up to 128 behind a signed byte",
    parameters: &[],
    codec: |_| Box::new(ControlScheme::PACKBITS),
};

/// The scheme of a variant that courses teach with the [plain rule](super::textbook). `packbits` is not among them:
/// its own specification advises leaving a pair inside a literal.
pub(super) fn textbook_scheme(variant: Variant) -> Option<ControlScheme> {
    if variant.id == Variant::JUMP.id {
        Some(ControlScheme::JUMP)
    } else if variant.id == Variant::JUMP_SPLIT.id {
        Some(ControlScheme::split_at(variant.value(Parameter::Split)))
    } else if variant.id == Variant::SIGNED.id {
        Some(ControlScheme::SIGNED)
    } else {
        None
    }
}

/// The control bytes of one kind of packet: consecutive values, for the counts from `min` to `max`.
#[derive(Clone, Copy)]
pub(crate) struct Counts {
    /// The control byte for `min`.
    first: u8,
    /// All ones if the bytes fall as the counts rise.
    flip: u8,
    pub min: usize,
    pub max: usize,
}

impl Counts {
    pub const fn rising(first: u8, min: u8, max: u8) -> Self {
        Self { first, flip: 0, min: min as usize, max: max as usize }
    }

    pub const fn falling(first: u8, min: u8, max: u8) -> Self {
        Self { flip: 0xff, ..Self::rising(first, min, max) }
    }

    #[inline(always)]
    fn control_byte(self, count: usize) -> u8 {
        // Inverting all bits reverses the order of bytes, so one addition serves rising and falling counts.
        (self.first ^ self.flip).wrapping_add((count - self.min) as u8) ^ self.flip
    }

    #[inline(always)]
    fn count(self, control: u8) -> Option<usize> {
        // A byte before the first wraps round to a count past `max`, so one comparison checks both ends.
        let count = usize::from((control ^ self.flip).wrapping_sub(self.first ^ self.flip)) + self.min;
        (count <= self.max).then_some(count)
    }
}

/// One control-byte format. Either its runs or its literals must be able to hold a single symbol.
#[derive(Clone, Copy)]
pub(crate) struct ControlScheme {
    pub runs: Counts,
    pub literals: Counts,
    /// A control byte that readers skip.
    skipped: Option<u8>,
}

impl ControlScheme {
    const JUMP: Self = Self::new(Counts::rising(0x81, 1, 127), Counts::rising(1, 1, 127));
    const SIGNED: Self = Self::new(Counts::rising(1, 1, 127), Counts::falling(0xfe, 2, 128));
    pub const PACKBITS: Self =
        Self { runs: Counts::falling(0xff, 2, 128), literals: Counts::rising(0, 1, 128), skipped: Some(0x80) };

    pub const fn new(runs: Counts, literals: Counts) -> Self {
        Self { runs, literals, skipped: None }
    }

    /// Control bytes up to `split` mean runs, and higher ones literals.
    const fn split_at(split: u8) -> Self {
        Self::new(Counts::rising(1, 1, split), Counts::rising(split + 1, 1, 255 - split))
    }

    /// Writes a run as one packet or more, and returns where they end. A single symbol left over is not written: it
    /// joins the literal that follows.
    #[inline(always)]
    pub(super) fn write_runs(&self, symbols: Symbols<'_>, run: Range<usize>, out: &mut impl Output) -> usize {
        let mut written = run.start;
        while run.end - written > 1 {
            let count = (run.end - written).min(self.runs.max);
            self.write_run(symbols.tail(run.start), symbols.size, count, out);
            written += count;
        }
        written
    }

    /// Writes one run packet of the symbol that `source` starts with.
    #[inline(always)]
    pub fn write_run(&self, source: &[u8], size: usize, count: usize, out: &mut impl Output) {
        out.bytes([self.runs.control_byte(count)]);
        out.symbol(source, size);
    }

    /// Writes one packet with the first `count` symbols of `source`.
    #[inline(always)]
    pub fn write_literal(&self, source: &[u8], size: usize, count: usize, out: &mut impl Output) {
        // `signed` has no literal of one symbol. A run of one has the same form.
        let counts = if count < self.literals.min { self.runs } else { self.literals };
        out.bytes([counts.control_byte(count)]);
        out.literal(source, count * size);
    }

    /// Writes what lies between two runs. A pair of bytes costs the same in a literal as on its own, so it becomes
    /// a run only where that saves, or delays, a literal's control byte.
    #[inline(always)]
    fn write_gap(&self, symbols: Symbols<'_>, gap: Range<usize>, out: &mut impl Output) {
        let mut at = gap.start;
        while at < gap.end {
            if symbols.repeats(at) {
                self.write_run(symbols.tail(at), symbols.size, 2, out);
                at += 2;
                continue;
            }
            let mut count = gap.end - at;
            if count > self.literals.max {
                count = self.literals.max;
                // A full literal would cut this pair in two. Whole, it becomes a run and needs no literal.
                if symbols.repeats(at + count - 1) {
                    count -= 1;
                }
            }
            self.write_literal(symbols.tail(at), symbols.size, count, out);
            at += count;
        }
    }

    /// Parses until `input` ends or, for a stream `embedded` in other data, until the sink is full.
    /// Returns the number of bytes read.
    #[inline(always)]
    pub fn parse_prefix(
        &self,
        input: &[u8],
        size: usize,
        embedded: bool,
        sink: &mut impl Sink,
    ) -> Result<usize, StreamError> {
        let mut at = 0;
        while let Some(&control) = input.get(at)
            && !(embedded && sink.is_full())
        {
            let source = &input[at + 1..];
            if let Some(count) = self.runs.count(control) {
                sink.run(packet_at(input, at, 1 + size)?, source, count * size)?;
                at += 1 + size;
            } else {
                let len = match self.literals.count(control) {
                    Some(count) => count * size,
                    None if self.skipped == Some(control) => 0,
                    None => return Err(StreamError::BadCount { offset: at }),
                };
                sink.literal(packet_at(input, at, 1 + len)?, source, len)?;
                at += 1 + len;
            }
        }
        Ok(at)
    }
}

impl ByteFormat for ControlScheme {
    #[inline(always)]
    fn write<S: Simd>(&self, _: S, symbols: Symbols<'_>, out: &mut impl Output) {
        // A run of two one-byte symbols saves nothing, so `write_gap` decides on those.
        let mut written = 0;
        for run in symbols.scan.runs(if symbols.size == 1 { 3 } else { 2 }) {
            self.write_gap(symbols, written..run.start, out);
            written = self.write_runs(symbols, run, out);
        }
        self.write_gap(symbols, written..symbols.count(), out);
    }

    #[inline(always)]
    fn parse<S: Simd>(&self, _: S, input: &[u8], size: usize, sink: &mut impl Sink) -> Result<(), StreamError> {
        self.parse_prefix(input, size, false, sink).map(drop)
    }
}
