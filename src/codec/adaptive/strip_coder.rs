//! Picks the walk for each strip: a still image, a page or a delta frame.

use std::ops::Range;

use fearless_simd::Level;

use super::model::Model;
use crate::{
    Progress, Result,
    codec::{
        method::coder::{Coding, Strip},
        modeling::{pixel::Pixel, range_coder::Coder, rows::RowModel},
    },
    sys::simd::dispatch,
};

const STARTED: &str = "a strip has been started";

pub(super) struct PixelCoder<P> {
    level: Level,
    /// Whether pictures that are no delta frames take the page model.
    codes_pages: bool,
    is_delta: bool,
    /// Made for the first strip.
    model: Option<Model<P>>,
}

impl<P: Pixel> PixelCoder<P> {
    pub fn new(level: Level, codes_pages: bool) -> Self {
        Self { level, codes_pages, is_delta: false, model: None }
    }
}

impl<P: Pixel> RowModel for PixelCoder<P> {
    fn start(&mut self, _: &mut impl Coder, strip: Strip<'_>, _: &[u8], _: &Progress) -> Result<Range<usize>> {
        self.is_delta = strip.previous.is_some();
        let is_fresh = self.model.is_none();
        let model = match &mut self.model {
            Some(model) => model,
            none => none.insert(Model::new(strip.whole_shape())?),
        };
        if let Some(previous) = strip.previous {
            // A coder that goes on has the frame before on its canvas already.
            if is_fresh {
                for (y, row) in previous.rows.chunks_exact(strip.shape.row_bytes()).enumerate() {
                    model.canvas.load_row(y, row);
                }
            }
            model.start_delta_frame()?;
        } else if !is_fresh {
            model.start_page(strip.shape)?;
        }
        Ok(strip.coded_rows())
    }

    fn load_row(&mut self, y: usize, row: &[u8]) {
        let canvas = &mut self.model.as_mut().expect(STARTED).canvas;
        dispatch!(self.level, _ => canvas.load_row(y, row));
    }

    fn store_row(&self, y: usize, row: &mut [u8]) {
        let canvas = &self.model.as_ref().expect(STARTED).canvas;
        dispatch!(self.level, _ => canvas.store_row(y, row));
    }

    fn code_row<C: Coder>(&mut self, coder: &mut C, y: usize, on_span: &mut impl FnMut(&C, usize, Coding)) {
        let model = self.model.as_mut().expect(STARTED);
        if self.is_delta {
            dispatch!(self.level, simd => model.code_delta_row(simd, coder, y, on_span));
        // The constant keeps the page model from being compiled for wider pixels.
        } else if const { size_of::<P>() == 1 } && self.codes_pages {
            dispatch!(self.level, simd => model.code_page_row(simd, coder, y, on_span));
        } else {
            dispatch!(self.level, simd => model.code_row(simd, coder, y, on_span));
        }
    }
}
