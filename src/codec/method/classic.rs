//! A classic variant with a layout and a filter, as a coder of strips. A delta frame is its XOR with the one before.

use std::{borrow::Cow, ops::Range};

use fearless_simd::Level;

use super::coder::{Coding, Shape, Span, Strip, StripCoder};
use crate::{
    Arrangement, Filter, Layout, Progress, Result,
    sys::memory,
    variant::{PacketKind, Parameter, StreamError, Variant, scan::Scan},
};

/// About the most symbols in a strip. Fewer stay in the cache and share out better, but each strip ends a run.
const STRIP_SYMBOLS: usize = 1 << 19;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Classic {
    pub variant: Variant,
    pub layout: Layout,
    pub filter: Filter,
}

impl Classic {
    pub fn arrangement(self, shape: Shape) -> Result<Arrangement> {
        Arrangement::new(shape.pixel_type, shape.width as u32, self.layout, self.filter)
    }

    /// The variant with the strip's own escape, if it has one, and the bare stream.
    fn split_payload(self, payload: &[u8]) -> Result<(Variant, &[u8])> {
        if !self.variant.has_unset_escape() {
            return Ok((self.variant, payload));
        }
        let (&escape, encoded) = payload.split_first().ok_or(StreamError::Truncated { offset: 0 })?;
        Ok((self.variant.with(Parameter::Escape, escape)?, encoded))
    }

    /// The rows, or for a delta frame their XOR with those of the frame before.
    fn decode_residue(self, shape: Shape, payload: &[u8], rows: &mut [u8]) -> Result<()> {
        let (variant, encoded) = self.split_payload(payload)?;
        let arrangement = self.arrangement(shape)?;
        let codec = variant.in_rows_of(arrangement.row_len()).codec();
        arrangement
            .join_with(rows, |stream| Ok(codec.decode(Level::new(), encoded, arrangement.symbol_size(), stream)?))
    }

    /// The unfiltered stream of a delta frame, which is zero where nothing changed.
    fn changes(self, shape: Shape, payload: &[u8]) -> Result<Vec<u8>> {
        let mut residue = memory::zeroed(shape.bytes())?;
        self.decode_residue(shape, payload, &mut residue)?;
        Ok(Self { filter: Filter::None, ..self }.arrangement(shape)?.split(&residue)?.into_owned())
    }
}

impl StripCoder for Classic {
    fn encode(&mut self, strip: Strip<'_>, rows: &[u8], progress: &Progress) -> Result<Vec<u8>> {
        let arrangement = self.arrangement(strip.shape)?;
        let residue = residue(strip, rows)?;
        let stream = arrangement.split(&residue)?;
        let scan = Scan::new(&stream, arrangement.symbol_size());
        let fitted = self.variant.in_rows_of(arrangement.row_len()).fitted_to(&scan);
        let mut payload = Vec::with_capacity(stream.len() / 4);
        // An escape that was picked for this strip goes before the stream.
        if self.variant.has_unset_escape()
            && let Some(escape) = fitted.get(Parameter::Escape)
        {
            payload.push(escape);
        }
        fitted.codec().encode(&scan, &mut payload);
        progress.advance(strip.shape.rows as u64)?;
        Ok(payload)
    }

    fn decode(&mut self, strip: Strip<'_>, payload: &[u8], rows: &mut [u8], progress: &Progress) -> Result<()> {
        self.decode_residue(strip.shape, payload, rows)?;
        xor(rows, strip.replaced_rows().unwrap_or_default());
        progress.advance(strip.shape.rows as u64)
    }

    fn trace(
        &mut self,
        strip: Strip<'_>,
        payload: &[u8],
        progress: &Progress,
        on_span: &mut dyn FnMut(Span),
    ) -> Result<()> {
        let arrangement = self.arrangement(strip.shape)?;
        let stream_len = arrangement.stream_len(strip.shape.rows);
        let changes = if strip.previous.is_some() { Some(self.changes(strip.shape, payload)?) } else { None };
        let (variant, stream) = self.split_payload(payload)?;
        let skipped_bits = (payload.len() - stream.len()) as u64 * 8;
        let mut decoded_end = 0;
        let mut encoded_end = 0;
        let coder = variant.coder().with_symbol_size(arrangement.symbol_size())?.with_row_len(arrangement.row_len())?;
        coder.visit_packets(stream, |packet| {
            decoded_end = packet.decoded_bits.end;
            // An empty packet is part of the price of the next one.
            if packet.decoded_bits.is_empty() || decoded_end > stream_len as u64 * 8 {
                return;
            }
            let coding = match packet.kind {
                PacketKind::Run if changes.as_ref().is_some_and(|it| are_zero(it, &packet.decoded_bits)) => {
                    Coding::Unchanged
                }
                PacketKind::Run if coder.is_kept(stream, &packet) => Coding::Copy,
                PacketKind::Run => Coding::Run,
                _ => Coding::Literal,
            };
            let bits = (packet.encoded_bits.end - encoded_end) as f32;
            encoded_end = packet.encoded_bits.end;
            on_span(Span { end: decoded_end, bits, coding, packet_end: Some(skipped_bits + encoded_end) });
        })?;
        match (decoded_end / 8) as usize {
            found if found < stream_len => Err(StreamError::TooShort { expected: stream_len, found }.into()),
            found if found > stream_len => Err(StreamError::TooLong { offset: (encoded_end / 8) as usize }.into()),
            _ => progress.advance(strip.shape.rows as u64),
        }
    }
}

/// What is laid out and coded: the rows, or their XOR with those that they replace.
pub(crate) fn residue<'a>(strip: Strip<'_>, rows: &'a [u8]) -> Result<Cow<'a, [u8]>> {
    let Some(replaced) = strip.replaced_rows() else { return Ok(rows.into()) };
    let mut residue = memory::copy_of(rows)?;
    xor(&mut residue, replaced);
    Ok(residue.into())
}

/// The length of the payload for a stream, without writing it.
pub(crate) fn payload_len(variant: Variant, scan: &Scan<'_>) -> usize {
    usize::from(variant.has_unset_escape()) + variant.fitted_to(scan).codec().encoded_len(scan)
}

/// Strips of equal height, for a whole image of this shape.
pub(crate) fn plan_strips(image: Shape, max_rows: u32) -> Vec<Range<u32>> {
    let height = image.rows as u32;
    let row_symbols = image.row_bytes() / image.pixel_type.bytes_per_pixel();
    let count = height.div_ceil(((STRIP_SYMBOLS / row_symbols) as u32).clamp(1, max_rows));
    let rows = height.div_ceil(count);
    (0..height).step_by(rows as usize).map(|top| top..height.min(top + rows)).collect()
}

fn xor(bytes: &mut [u8], others: &[u8]) {
    for (byte, other) in bytes.iter_mut().zip(others) {
        *byte ^= other;
    }
}

/// Whether a range of bits is all zeros. Bits count from the highest of each byte.
fn are_zero(bytes: &[u8], bits: &Range<u64>) -> bool {
    let (first, last) = ((bits.start / 8) as usize, ((bits.end - 1) / 8) as usize);
    let mask = |at: usize| {
        let head = if at == first { u8::MAX >> (bits.start % 8) } else { u8::MAX };
        if at == last { head & u8::MAX << (bits.end.wrapping_neg() % 8) } else { head }
    };
    (first..=last).all(|at| bytes[at] & mask(at) == 0)
}
