//! Runs the model over the rows of a strip, in either direction.

use std::ops::Range;

use fearless_simd::Level;

use super::{
    model::Model,
    pixel::Pixel,
    range_coder::{Coder, Decoder, Encoder},
};
use crate::{
    Error, Progress, Result,
    method::coder::{Coding, Shape, Span, Strip, StripCoder},
    simd::dispatch,
};

pub(super) struct PixelCoder<P> {
    level: Level,
    /// Whether pictures that are no delta frames take the page model.
    codes_pages: bool,
    /// Made for the first strip.
    model: Option<Model<P>>,
}

#[derive(Clone, Copy)]
enum Walk {
    Still,
    Page,
    Delta,
}

enum Output<'a> {
    Rows(&'a mut [u8]),
    Spans(&'a mut dyn FnMut(Span)),
}

impl<P: Pixel> PixelCoder<P> {
    pub fn new(level: Level, codes_pages: bool) -> Self {
        Self { level, codes_pages, model: None }
    }

    fn walk(&self, strip: Strip<'_>) -> Walk {
        match strip.previous {
            Some(_) => Walk::Delta,
            None if self.codes_pages => Walk::Page,
            None => Walk::Still,
        }
    }

    /// Returns the model, ready for the strip, and the rows of its canvas that are to be coded.
    fn start(&mut self, Strip { shape, previous }: Strip<'_>) -> Result<(&mut Model<P>, Range<usize>)> {
        let whole = Shape { rows: previous.map_or(shape.rows, |it| it.rows.len() / shape.row_bytes()), ..shape };
        let is_fresh = self.model.is_none();
        let model = match &mut self.model {
            Some(model) => model,
            none => none.insert(Model::new(whole)?),
        };
        let Some(previous) = previous else {
            if !is_fresh {
                model.start_page(shape)?;
            }
            return Ok((model, 0..shape.rows));
        };
        if is_fresh {
            previous
                .rows
                .chunks_exact(shape.row_bytes())
                .enumerate()
                .for_each(|(y, row)| model.canvas.load_row(y, row));
        }
        model.start_delta_frame()?;
        Ok((model, previous.top..previous.top + shape.rows))
    }

    fn decode_to(
        &mut self,
        strip: Strip<'_>,
        payload: &[u8],
        mut output: Output<'_>,
        progress: &Progress,
    ) -> Result<()> {
        let level = self.level;
        let walk = self.walk(strip);
        let shape = strip.shape;
        let (model, rows) = self.start(strip)?;
        let mut coder = Decoder::new(payload);
        let mut reported = 0.0;
        for (index, y) in rows.enumerate() {
            let mut report = |coder: &Decoder<'_>, end: usize, coding: Coding| {
                if let Output::Spans(on_span) = &mut output {
                    let before = std::mem::replace(&mut reported, coder.position());
                    on_span(Span::of_pixels(shape, index * shape.width + end, coding, (reported - before) as f32));
                }
            };
            code_row(level, walk, model, &mut coder, y, &mut report);
            if let Output::Rows(rows) = &mut output {
                let row = &mut rows[index * shape.row_bytes()..][..shape.row_bytes()];
                dispatch!(level, _ => model.canvas.store_row(y, row));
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
}

impl<P: Pixel> StripCoder for PixelCoder<P> {
    fn encode(&mut self, strip: Strip<'_>, rows: &[u8], progress: &Progress) -> Result<Vec<u8>> {
        let level = self.level;
        let walk = self.walk(strip);
        let (model, canvas_rows) = self.start(strip)?;
        let mut coder = Encoder::new();
        for (y, row) in canvas_rows.zip(rows.chunks_exact(strip.shape.row_bytes())) {
            coder.reserve(2 * row.len())?;
            dispatch!(level, _ => model.canvas.load_row(y, row));
            code_row(level, walk, model, &mut coder, y, &mut |_, _, _| {});
            progress.advance(1)?;
        }
        Ok(coder.finish())
    }

    fn decode(&mut self, strip: Strip<'_>, payload: &[u8], rows: &mut [u8], progress: &Progress) -> Result<()> {
        self.decode_to(strip, payload, Output::Rows(rows), progress)
    }

    fn trace(
        &mut self,
        strip: Strip<'_>,
        payload: &[u8],
        progress: &Progress,
        on_span: &mut dyn FnMut(Span),
    ) -> Result<()> {
        self.decode_to(strip, payload, Output::Spans(on_span), progress)
    }
}

fn code_row<P: Pixel, C: Coder>(
    level: Level,
    walk: Walk,
    model: &mut Model<P>,
    coder: &mut C,
    y: usize,
    on_span: &mut impl FnMut(&C, usize, Coding),
) {
    match walk {
        Walk::Delta => dispatch!(level, simd => model.code_delta_row(simd, coder, y, on_span)),
        // The constant keeps the page model from being compiled for wider pixels.
        Walk::Page if const { size_of::<P>() == 1 } => {
            dispatch!(level, simd => model.code_page_row(simd, coder, y, on_span))
        }
        Walk::Still | Walk::Page => dispatch!(level, simd => model.code_row(simd, coder, y, on_span)),
    }
}
