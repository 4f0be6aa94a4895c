//! What a variant has to implement.

use fearless_simd::{Level, Simd, dispatch};

use super::{
    Packet, StreamError,
    output::{Appender, Output, Tally},
    scan::Scan,
    sink::{Expander, Reporter, Sink},
};

/// All that can be done with a variant. `size` is the bytes in a symbol.
pub(crate) trait Codec: Send + Sync {
    /// Appends the encoded stream to `out`.
    fn encode(&self, scan: &Scan<'_>, out: &mut Vec<u8>);
    fn encoded_len(&self, scan: &Scan<'_>) -> usize;
    /// Fails unless `input` decodes to exactly the length of `out`.
    fn decode(&self, level: Level, input: &[u8], size: usize, out: &mut [u8]) -> Result<(), StreamError>;
    fn visit_packets(&self, input: &[u8], size: usize, visit: &mut dyn FnMut(Packet)) -> Result<(), StreamError>;
    /// The escape that suits the data, if the variant has one.
    fn best_escape(&self, scan: &Scan<'_>) -> Option<u8>;
}

/// A format whose packets keep to whole bytes. A writer and a parser make it a [`Codec`].
///
/// Both must be `#[inline(always)]`, to be compiled for each instruction set.
pub(crate) trait ByteFormat: Send + Sync {
    fn write<S: Simd>(&self, simd: S, scan: &Scan<'_>, out: &mut impl Output);
    fn parse<S: Simd>(&self, simd: S, input: &[u8], size: usize, sink: &mut impl Sink) -> Result<(), StreamError>;

    fn best_escape(&self, _scan: &Scan<'_>) -> Option<u8> {
        None
    }
}

impl<F: ByteFormat> Codec for F {
    fn encode(&self, scan: &Scan<'_>, out: &mut Vec<u8>) {
        dispatch!(scan.level, simd => {
            let mut appender = Appender::new(std::mem::take(out));
            self.write(simd, scan, &mut appender);
            *out = appender.finish();
        });
    }

    fn encoded_len(&self, scan: &Scan<'_>) -> usize {
        dispatch!(scan.level, simd => {
            let mut tally = Tally(0);
            self.write(simd, scan, &mut tally);
            tally.0
        })
    }

    fn decode(&self, level: Level, input: &[u8], size: usize, out: &mut [u8]) -> Result<(), StreamError> {
        dispatch!(level, simd => match size {
            // Single bytes have the shortest packets, and gain most from a size that the compiler knows.
            1 => expand(self, simd, input, 1, out),
            _ => expand(self, simd, input, size, out),
        })
    }

    fn visit_packets(&self, input: &[u8], size: usize, visit: &mut dyn FnMut(Packet)) -> Result<(), StreamError> {
        dispatch!(Level::baseline(), simd => self.parse(simd, input, size, &mut Reporter::new(size, visit)))
    }

    fn best_escape(&self, scan: &Scan<'_>) -> Option<u8> {
        ByteFormat::best_escape(self, scan)
    }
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
