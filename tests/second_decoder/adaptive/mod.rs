//! adaptive.md, and the start of adaptive-frames.md with "Pictures". Values have the names that the pages give them.

pub mod canvas;
mod delta;
mod delta_guess;
pub mod flags;
mod guess;
mod literal;
mod matcher;
mod newton;
pub mod notation;
mod pages;
mod palette;
mod pixel_loop;
pub mod places;
mod predictor;
pub mod runs;
mod successors;

use std::ops::Range;

use self::{canvas::Canvas, delta::DeltaModel, matcher::Matcher, pages::PageModel, pixel_loop::PixelLoop};
use crate::{
    pixels::{Pixel, Type},
    reading::Result,
};

pub fn decode_still(payload: &[u8], stored: Type, width: usize, rows: usize) -> Result<Vec<Pixel>> {
    PixelLoop::new(stored, width, rows).decode(payload, 0..rows, PixelLoop::read_row)
}

/// The coder of one strip number in a file of several frames.
pub struct StripCoder {
    pixel_loop: PixelLoop,
    page: PageModel,
    /// There is none until a delta frame follows the last picture.
    delta: Option<DeltaModel>,
}

impl StripCoder {
    pub fn new(stored: Type, width: usize, rows: usize) -> Self {
        Self { pixel_loop: PixelLoop::new(stored, width, rows), page: PageModel::new(), delta: None }
    }

    /// A new coder for a delta frame, given the strip as the frame before left it.
    pub fn with_pixels(stored: Type, width: usize, pixels: &[Pixel]) -> Self {
        let mut coder = Self::new(stored, width, pixels.len() / width);
        coder.pixel_loop.canvas.fill(pixels);
        coder
    }

    pub fn decode_picture(&mut self, payload: &[u8], width: usize, rows: usize) -> Result<Vec<Pixel>> {
        let stored = self.pixel_loop.canvas.stored;
        self.pixel_loop.canvas = Canvas::new(stored, width, rows);
        self.pixel_loop.matcher = Matcher::new(&self.pixel_loop.canvas);
        self.pixel_loop.palette.start_picture(stored, width * rows);
        self.delta = None;
        if stored.depth == 1 {
            self.pixel_loop.decode(payload, 0..rows, |pixel_loop, coder| self.page.read_row(pixel_loop, coder))
        } else {
            self.pixel_loop.decode(payload, 0..rows, PixelLoop::read_row)
        }
    }

    /// Returns the pixels of `rows`, which the payload holds.
    pub fn decode_delta(&mut self, payload: &[u8], rows: Range<usize>) -> Result<Vec<Pixel>> {
        let delta = self.delta.get_or_insert_with(|| DeltaModel::new(&self.pixel_loop.canvas));
        delta.start_frame(&mut self.pixel_loop);
        self.pixel_loop.decode(payload, rows, |pixel_loop, coder| delta.read_row(pixel_loop, coder))
    }
}
