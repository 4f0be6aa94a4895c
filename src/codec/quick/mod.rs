//! The `quick` method: runs and copies in two dimensions, found in one greedy pass and entropy-coded in bulk.
//!
//! `docs/spec/quick.md` specifies it. The encoder's choices are free, and its modules say so; the rest is the file
//! format.

mod ans;
mod bits;
mod block;
mod decoder;
mod distance;
mod fill;
mod history;
mod literals;
mod matcher;
mod parser;
mod pixel;
mod residual;
mod scan;
mod search;
mod strips;
mod table;
mod token;
mod trace;

use std::borrow::Cow;

use fearless_simd::Level;

use self::{
    decoder::{OnBlock, decode},
    parser::encode,
    pixel::with_size,
};
use crate::{
    Error, Progress, Result,
    bitmap::packing,
    codec::method::coder::{Definition, Shape, Span, Storage, Strip, StripCoder},
    sys::memory,
};

pub(crate) const DEFINITION: Definition = Definition {
    id: 64,
    name: "quick",
    summary: "Runs and copies in two dimensions, entropy-coded in bulk: smaller than PNG, and as fast as QOI",
    // Narrowing would take about as long as coding does.
    storage: Storage::Original,
    learns: false,
    is_slow: false,
    plan_strips: strips::plan_strips,
    new_coder: |_, _| Box::new(Quick { level: Level::new() }),
};

struct Quick {
    level: Level,
}

/// The strip in the frame before, unpacked. It is empty if there is none.
#[derive(Clone, Copy)]
struct Reference<'a> {
    pixels: &'a [u8],
    /// The first byte to be replaced.
    start: usize,
}

impl<'a> Reference<'a> {
    fn new(strip: Strip<'_>, pixels: &'a [u8]) -> Self {
        let top = strip.previous.map_or(0, |previous| previous.top);
        Self { pixels, start: top * strip.shape.width * strip.shape.pixel_type.bytes_per_pixel() }
    }

    #[inline(always)]
    fn replaced(self) -> &'a [u8] {
        &self.pixels[self.start..]
    }
}

impl StripCoder for Quick {
    fn encode(&mut self, strip: Strip<'_>, rows: &[u8], progress: &Progress) -> Result<Vec<u8>> {
        let shape = strip.shape;
        let pixels = unpack(shape, rows)?;
        let previous = unpack_previous(strip)?;
        let payload =
            with_size!(shape.pixel_type, encode(self.level, shape, &pixels, Reference::new(strip, &previous)))?;
        progress.advance(shape.rows as u64)?;
        Ok(payload)
    }

    fn decode(&mut self, strip: Strip<'_>, payload: &[u8], rows: &mut [u8], progress: &Progress) -> Result<()> {
        let shape = strip.shape;
        let depth = shape.pixel_type.depth();
        if depth >= 8 {
            self.decode_into(strip, payload, rows, None)?;
        } else {
            let pixels = self.decode_unpacked(strip, payload, None)?;
            for (row, packed) in pixels.chunks_exact(shape.width).zip(rows.chunks_exact_mut(shape.row_bytes())) {
                packing::pack(row, depth, packed);
            }
        }
        progress.advance(shape.rows as u64)
    }

    fn trace(
        &mut self,
        strip: Strip<'_>,
        payload: &[u8],
        progress: &Progress,
        on_span: &mut dyn FnMut(Span),
    ) -> Result<()> {
        let mut end = 0;
        self.decode_unpacked(
            strip,
            payload,
            Some(&mut |decoded| trace::report(strip.shape, &decoded, &mut end, on_span)),
        )?;
        progress.advance(strip.shape.rows as u64)
    }
}

impl Quick {
    fn decode_into(&self, strip: Strip<'_>, payload: &[u8], pixels: &mut [u8], on_block: OnBlock<'_>) -> Result<()> {
        let previous = unpack_previous(strip)?;
        let reference = Reference::new(strip, &previous);
        with_size!(strip.shape.pixel_type, decode(self.level, strip.shape, payload, reference, pixels, on_block))
    }

    fn decode_unpacked(&self, strip: Strip<'_>, payload: &[u8], on_block: OnBlock<'_>) -> Result<Vec<u8>> {
        let Shape { pixel_type, width, rows } = strip.shape;
        let mut pixels = memory::zeroed(width * rows * pixel_type.bytes_per_pixel())?;
        self.decode_into(strip, payload, &mut pixels, on_block)?;
        if pixel_type.depth() < 8 && pixels.iter().fold(0, |all, &pixel| all | pixel) >> pixel_type.depth() != 0 {
            return Err(malformed("a pixel has more bits than its type"));
        }
        Ok(pixels)
    }
}

/// Whole rows of the shape's width, with at least a byte for each pixel.
fn unpack(shape: Shape, rows: &[u8]) -> Result<Cow<'_, [u8]>> {
    let depth = shape.pixel_type.depth();
    if depth >= 8 {
        return Ok(rows.into());
    }
    let mut pixels = memory::zeroed(rows.len() / shape.row_bytes() * shape.width)?;
    for (packed, row) in rows.chunks_exact(shape.row_bytes()).zip(pixels.chunks_exact_mut(shape.width)) {
        packing::unpack(packed, depth, row);
    }
    Ok(pixels.into())
}

fn unpack_previous(strip: Strip<'_>) -> Result<Cow<'_, [u8]>> {
    unpack(strip.shape, strip.previous.map_or(&[], |previous| previous.rows))
}

fn malformed(reason: &str) -> Error {
    Error::malformed(".rle", reason)
}

#[cfg(test)]
mod tests;
