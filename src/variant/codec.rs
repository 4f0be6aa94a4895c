//! What a variant has to implement.

use fearless_simd::{Level, Simd};

use super::{
    Packet, StreamError,
    output::{ByteCounter, Output},
    scan::{Scan, Symbols},
    sink::{Expander, Reporter, Sink},
};
use crate::sys::simd::{dispatch, dispatch_wide, portable};

/// All that can be done with a variant. `size` is the bytes in a symbol.
pub(crate) trait Codec: Send + Sync {
    /// Appends the encoded stream to `out`.
    fn encode(&self, scan: &Scan<'_>, out: &mut Vec<u8>);
    fn encoded_len(&self, scan: &Scan<'_>) -> usize;
    /// A lower bound on that, which is quick to find, for a stream with `run_count` runs of one symbol or more.
    fn min_encoded_len(&self, scan: &Scan<'_>, run_count: usize) -> usize;
    /// Fails unless `input` decodes to exactly the length of `out`.
    fn decode(&self, level: Level, input: &[u8], size: usize, out: &mut [u8]) -> Result<(), StreamError>;
    fn visit_packets(&self, input: &[u8], size: usize, visit: &mut dyn FnMut(Packet)) -> Result<(), StreamError>;
    /// Whether one of the packets of `input` repeats the row above.
    fn is_kept(&self, _input: &[u8], _packet: &Packet) -> bool {
        false
    }
    /// The escape that suits the data, if the variant has one.
    fn best_escape(&self, scan: &Scan<'_>) -> Option<u8>;
}

/// A format whose packets keep to whole bytes. A writer and a parser make it a [`Codec`].
///
/// Both must be `#[inline(always)]`, to be compiled for each instruction set.
pub(crate) trait ByteFormat: Send + Sync {
    fn write<S: Simd>(&self, simd: S, symbols: Symbols<'_>, out: &mut impl Output);
    fn parse<S: Simd>(&self, simd: S, input: &[u8], size: usize, sink: &mut impl Sink) -> Result<(), StreamError>;

    fn best_escape(&self, _symbols: Symbols<'_>) -> Option<u8> {
        None
    }
}

/// Compiles `$body` once for each of the usual sizes, whose loops gain much from knowing it, and once for the rest.
macro_rules! with_usual_size {
    ($value:expr, $size:ident => $body:expr) => {
        match $value {
            1 => {
                let $size = 1;
                $body
            }
            3 => {
                let $size = 3;
                $body
            }
            $size => $body,
        }
    };
}

// CPUs without AVX2 are rare, so they get one loop for all sizes.
impl<F: ByteFormat> Codec for F {
    /// A run takes its symbol, or else a count and a mark that the last symbol is used again.
    fn min_encoded_len(&self, scan: &Scan<'_>, run_count: usize) -> usize {
        run_count * scan.size.min(2)
    }

    fn encode(&self, scan: &Scan<'_>, out: &mut Vec<u8>) {
        dispatch!(
            scan.level,
            simd => with_usual_size!(scan.size, size => self.write(simd, Symbols { size, ..scan.symbols() }, out)),
            else self.write(simd, scan.symbols(), out)
        );
    }

    fn encoded_len(&self, scan: &Scan<'_>) -> usize {
        dispatch!(
            scan.level,
            simd => with_usual_size!(scan.size, size => count(self, simd, Symbols { size, ..scan.symbols() })),
            else count(self, simd, scan.symbols())
        )
    }

    fn decode(&self, level: Level, input: &[u8], size: usize, out: &mut [u8]) -> Result<(), StreamError> {
        dispatch_wide!(
            level,
            simd => with_usual_size!(size, size => expand(self, simd, input, size, out)),
            else expand(self, simd, input, size, out)
        )
    }

    fn visit_packets(&self, input: &[u8], size: usize, visit: &mut dyn FnMut(Packet)) -> Result<(), StreamError> {
        portable!(simd => self.parse(simd, input, size, &mut Reporter::new(size, visit)))
    }

    fn best_escape(&self, scan: &Scan<'_>) -> Option<u8> {
        ByteFormat::best_escape(self, scan.symbols())
    }
}

#[inline(always)]
fn count<S: Simd>(format: &impl ByteFormat, simd: S, symbols: Symbols<'_>) -> usize {
    let mut counter = ByteCounter(0);
    format.write(simd, symbols, &mut counter);
    counter.0
}

#[inline(always)]
fn expand<S: Simd>(
    format: &impl ByteFormat,
    simd: S,
    input: &[u8],
    size: usize,
    out: &mut [u8],
) -> Result<(), StreamError> {
    let mut expander = Expander::new(simd, out, size);
    format.parse(simd, input, size, &mut expander)?;
    expander.finish()
}
