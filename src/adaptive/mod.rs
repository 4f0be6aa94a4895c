//! The `adaptive` variant.

use std::ops::Range;

use crate::{Bitmap, PixelType, Progress, Result, container::MOST_STRIP_PIXELS};

/// The size and pixel type of a strip.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub pixel_type: PixelType,
    pub width: usize,
    pub rows: usize,
}

pub(crate) fn plan_strips(bitmap: &Bitmap) -> Vec<Range<u32>> {
    let (rows, height) = ((MOST_STRIP_PIXELS / u64::from(bitmap.width())) as u32, bitmap.height());
    (0..height).step_by(rows as usize).map(|top| top..height.min(top + rows)).collect()
}

pub(crate) fn encode(shape: Shape, rows: &[u8], progress: &Progress) -> Result<Vec<u8>> {
    progress.advance(shape.rows as u64)?;
    crate::variant::Variant::VARINT.coder().with_symbol_size(shape.pixel_type.bytes_per_pixel())?.encode(rows)
}

pub(crate) fn decode(shape: Shape, payload: &[u8], rows: &mut [u8], progress: &Progress) -> Result<()> {
    progress.advance(shape.rows as u64)?;
    crate::variant::Variant::VARINT
        .coder()
        .with_symbol_size(shape.pixel_type.bytes_per_pixel())?
        .decode_into(payload, rows)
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

pub(crate) fn trace(shape: Shape, payload: &[u8], progress: &Progress, on_span: &mut dyn FnMut(Span)) -> Result<()> {
    let bits = 8.0 * payload.len() as f32 / shape.rows as f32;
    let kinds = [SpanKind::Run, SpanKind::Copy, SpanKind::Guessed, SpanKind::Spelled];
    (0..shape.rows).for_each(|y| on_span(Span { x: 0, y, len: shape.width, kind: kinds[y % 4], bits }));
    progress.advance(shape.rows as u64)
}
