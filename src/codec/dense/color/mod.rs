//! The model for pictures of more than one bit a pixel, and for all delta frames.
//!
//! `docs/spec/dense-color.md` specifies it.

mod color_set;
mod distribution;
mod fit_inputs;
mod format;
pub(super) mod guess;
mod least_squares;
mod likelihood;
mod neighbors;
mod past_errors;
mod picture;
mod pixel;
mod pixel_context;
mod predictions;
pub(super) mod predictor;
pub(super) mod sample;
mod sample_hints;
mod scale;
pub(super) mod votes;

use fearless_simd::Level;

use self::{picture::Picture, pixel::PixelModels};
use super::{
    STARTED, SpanModel,
    mixing::Flags,
    prior::Prior,
    runs::{COLOR_LAYOUT, Runs},
};
use crate::{
    Result,
    codec::method::coder::{Coding, Strip},
    sys::simd::dispatch,
};

/// What lasts from one picture to the next, and the latest picture.
pub(super) struct ColorModel {
    level: Level,
    prior: Prior,
    /// The pixels that the tables are made for.
    table_pixels: usize,
    runs: Runs,
    pixels: PixelModels,
    picture: Option<Picture>,
}

impl ColorModel {
    pub fn new(level: Level, prior: &Prior, pixels: usize) -> Result<Self> {
        Ok(Self {
            level,
            prior: Prior(prior.0.clone()),
            table_pixels: pixels,
            runs: Runs::new(level, &COLOR_LAYOUT, prior, pixels)?,
            pixels: PixelModels::new(level, prior, pixels)?,
            picture: None,
        })
    }

    /// `has_previous` says whether this model coded the strip before.
    pub fn start(&mut self, strip: Strip<'_>, has_previous: bool) -> Result<()> {
        let goes_on = has_previous && strip.previous.is_some();
        if !goes_on {
            // The old picture is dropped first, so that the two never take memory together.
            self.picture = None;
        }
        let mut picture = match self.picture.take() {
            Some(picture) => picture,
            None => Picture::new(self.level, &self.prior, strip, self.table_pixels)?,
        };
        if strip.previous.is_some() {
            picture.start_delta_frame()?;
        }
        self.picture = Some(picture);
        Ok(())
    }

    pub fn load_row(&mut self, y: usize, row: &[u8]) {
        self.picture.as_mut().expect(STARTED).load_row(y, row);
    }

    pub fn store_row(&self, y: usize, row: &mut [u8]) {
        self.picture.as_ref().expect(STARTED).store_row(y, row);
    }

    #[cfg(feature = "training")]
    pub fn parameters(&self) -> [(super::prior::Section, Vec<i32>); 5] {
        use super::prior::Section;

        let mut predictor = self.prior.section(Section::Predictor);
        self.picture.as_ref().expect(STARTED).models.predictor.export(&mut predictor);
        [
            (Section::ColorRuns, self.runs.model.parameters.clone()),
            (Section::Votes, self.pixels.votes.hit_rates.clone()),
            (Section::Guesses, self.pixels.guesses.parameters.clone()),
            (Section::Predictor, predictor),
            (Section::Samples, self.pixels.samples.parameters.clone()),
        ]
    }
}

impl SpanModel for ColorModel {
    fn start_row(&mut self, y: usize) {
        self.picture.as_mut().expect(STARTED).start_row(y);
        self.runs.start_row();
    }

    fn code_span(&mut self, flags: &mut Flags<'_>) -> Option<(usize, Coding)> {
        let picture = self.picture.as_mut().expect(STARTED);
        if picture.is_at_end_of_row() {
            picture.finish_row();
            return None;
        }
        let coding = dispatch!(self.level, simd => picture.code_span(simd, flags, &mut self.runs, &mut self.pixels));
        Some((picture.cursor.x, coding))
    }
}
