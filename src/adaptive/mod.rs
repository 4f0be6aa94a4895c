//! The `adaptive` variant: runs in two dimensions, and a context model for them and for the pixels that interrupt them.
//!
//! `docs/adaptive.md` specifies it. Every constant here is part of the file format: a better model takes a new id.

mod bilevel;
mod canvas;
mod color_cache;
mod context;
mod guess;
mod literal;
mod logistic;
mod matcher;
mod model;
mod palette;
mod pixel;
mod pixel_context;
mod predictor;
mod range_coder;
mod residual;
mod runs;
mod strips;

use fearless_simd::Level;

pub(crate) use self::strips::plan_strips;
use self::{
    model::Model,
    pixel::Pixel,
    range_coder::{Coder, Decoder, Encoder},
};
use crate::{Error, PixelType, Progress, Result};

/// The size and pixel type of a strip.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub pixel_type: PixelType,
    pub width: usize,
    pub rows: usize,
}

/// How the pixels of a [`Span`] were coded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SpanKind {
    Run,
    Copy,
    Guessed,
    Spelled,
}

/// Pixels of one row that were coded together.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub x: usize,
    pub y: usize,
    pub len: usize,
    pub kind: SpanKind,
    pub bits: f32,
}

/// Calls a function that is generic over [`Pixel`] with the narrowest one that holds the shape's pixels.
macro_rules! with_pixel {
    ($shape:expr, $function:ident($($argument:expr),*)) => {
        match ($shape.pixel_type.depth(), $shape.pixel_type.channels()) {
            (16, _) => $function::<u64>($($argument),*),
            (_, 1) => $function::<u8>($($argument),*),
            _ => $function::<u32>($($argument),*),
        }
    };
}

/// As `fearless_simd::dispatch`, but to AVX2 and the baseline only: the model is large, and gains from no others.
macro_rules! dispatch {
    ($level:expr, $simd:ident => $work:expr) => {{
        #[cfg(target_arch = "x86_64")]
        if let Some($simd) = $level.as_avx2() {
            fearless_simd::Simd::vectorize($simd, #[inline(always)] || $work);
        } else {
            let $simd = $level.as_sse2().expect("every x86-64 has SSE2");
            $work;
        }
        #[cfg(not(target_arch = "x86_64"))]
        fearless_simd::dispatch!($level, $simd => $work);
    }};
}

pub(crate) fn encode(shape: Shape, rows: &[u8], progress: &Progress) -> Result<Vec<u8>> {
    with_pixel!(shape, encode_as(Level::new(), shape, rows, progress))
}

pub(crate) fn decode(shape: Shape, payload: &[u8], rows: &mut [u8], progress: &Progress) -> Result<()> {
    with_pixel!(shape, decode_as(Level::new(), shape, payload, Output::Rows(rows), progress))
}

/// Decodes a payload for its spans, and what each one costs.
pub(crate) fn trace(shape: Shape, payload: &[u8], progress: &Progress, on_span: &mut dyn FnMut(Span)) -> Result<()> {
    with_pixel!(shape, decode_as(Level::new(), shape, payload, Output::Spans(on_span), progress))
}

enum Output<'a> {
    Rows(&'a mut [u8]),
    Spans(&'a mut dyn FnMut(Span)),
}

fn encode_as<P: Pixel>(level: Level, shape: Shape, rows: &[u8], progress: &Progress) -> Result<Vec<u8>> {
    let mut model = Model::<P>::new(shape)?;
    let mut coder = Encoder::new();
    for (y, row) in rows.chunks_exact(rows.len() / shape.rows).enumerate() {
        dispatch!(level, simd => {
            model.canvas.load_row(y, row);
            model.code_row(simd, &mut coder, y, |_, _, _, _| {});
        });
        progress.advance(1)?;
    }
    Ok(coder.finish())
}

fn decode_as<P: Pixel>(
    level: Level,
    shape: Shape,
    payload: &[u8],
    mut output: Output<'_>,
    progress: &Progress,
) -> Result<()> {
    let mut model = Model::<P>::new(shape)?;
    let mut coder = Decoder::new(payload);
    let row_bytes = shape.pixel_type.row_bytes(shape.width as u32);
    let mut reported = 0.0;
    for y in 0..shape.rows {
        dispatch!(level, simd => {
            model.code_row(simd, &mut coder, y, #[inline(always)] |coder, x, len, kind| {
                // The cost of an empty run goes to the pixel that interrupts it.
                if let Output::Spans(on_span) = &mut output && len > 0 {
                    let before = std::mem::replace(&mut reported, coder.position());
                    on_span(Span { x, y, len, kind, bits: (reported - before) as f32 });
                }
            });
            if let Output::Rows(rows) = &mut output {
                model.canvas.store_row(y, &mut rows[y * row_bytes..][..row_bytes]);
            }
        });
        if coder.is_truncated() {
            return Err(Error::malformed(".rle", "a strip ends before its pixels do"));
        }
        progress.advance(1)?;
    }
    if coder.has_trailing_bytes() {
        Err(Error::malformed(".rle", "a strip goes on after its last pixel"))
    } else {
        Ok(())
    }
}

#[cfg(test)]
mod tests;
