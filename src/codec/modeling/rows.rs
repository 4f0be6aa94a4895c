//! Runs a model over the rows of a strip, in either direction.

use std::ops::Range;

use super::range_coder::{Coder, Decoder, Encoder};
use crate::{
    Error, Progress, Result,
    codec::method::coder::{Coding, Span, Strip, StripCoder},
};

/// A model with a canvas. It is written once, for both directions.
pub(crate) trait RowModel: Send {
    /// Gets ready for a strip, and returns the rows of the canvas that are to be coded. Only an encoder has `rows`.
    fn start(
        &mut self,
        coder: &mut impl Coder,
        strip: Strip<'_>,
        rows: &[u8],
        progress: &Progress,
    ) -> Result<Range<usize>>;

    fn load_row(&mut self, y: usize, row: &[u8]);

    fn store_row(&self, y: usize, row: &mut [u8]);

    /// Calls `on_span` with the column at which each span ends.
    fn code_row<C: Coder>(&mut self, coder: &mut C, y: usize, on_span: &mut impl FnMut(&C, usize, Coding));
}

enum Output<'a> {
    Rows(&'a mut [u8]),
    Spans(&'a mut dyn FnMut(Span)),
}

impl<M: RowModel> StripCoder for M {
    fn encode(&mut self, strip: Strip<'_>, rows: &[u8], progress: &Progress) -> Result<Vec<u8>> {
        let mut coder = Encoder::new();
        let canvas_rows = self.start(&mut coder, strip, rows, progress)?;
        for (y, row) in canvas_rows.zip(rows.chunks_exact(strip.shape.row_bytes())) {
            coder.reserve(2 * row.len())?;
            self.load_row(y, row);
            self.code_row(&mut coder, y, &mut |_, _, _| {});
            progress.advance(1)?;
        }
        Ok(coder.finish())
    }

    fn decode(&mut self, strip: Strip<'_>, payload: &[u8], rows: &mut [u8], progress: &Progress) -> Result<()> {
        decode_to(self, strip, payload, Output::Rows(rows), progress)
    }

    fn trace(
        &mut self,
        strip: Strip<'_>,
        payload: &[u8],
        progress: &Progress,
        on_span: &mut dyn FnMut(Span),
    ) -> Result<()> {
        decode_to(self, strip, payload, Output::Spans(on_span), progress)
    }
}

fn decode_to(
    model: &mut impl RowModel,
    strip: Strip<'_>,
    payload: &[u8],
    mut output: Output<'_>,
    progress: &Progress,
) -> Result<()> {
    let shape = strip.shape;
    let mut coder = Decoder::new(payload);
    let rows = model.start(&mut coder, strip, &[], progress)?;
    let mut reported = coder.position();
    // Bits before the first row, such as a list of glyphs, serve all spans. Each span is charged a share of them, in
    // proportion to its own bits.
    let markup = 1.0 + reported / (8.0 * payload.len() as f64 - reported).max(1.0);
    for (index, y) in rows.enumerate() {
        model.code_row(&mut coder, y, &mut |coder, end, coding| {
            if let Output::Spans(on_span) = &mut output {
                let before = std::mem::replace(&mut reported, coder.position());
                let bits = markup * (reported - before);
                on_span(Span::of_pixels(shape, index * shape.width + end, coding, bits as f32));
            }
        });
        if let Output::Rows(rows) = &mut output {
            model.store_row(y, &mut rows[index * shape.row_bytes()..][..shape.row_bytes()]);
        }
        if coder.is_truncated() {
            return Err(Error::malformed(".rle", "a strip ends before its pixels do"));
        }
        progress.advance(1)?;
    }
    if coder.has_trailing_bytes() {
        return Err(Error::malformed(".rle", "a strip goes on after its last pixel"));
    }
    Ok(())
}
