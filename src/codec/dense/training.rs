//! Making the prior, by Reptile: code a picture, and move the prior some way towards what the model then knows.

use fearless_simd::Level;

use super::{
    Dense, bilevel, color,
    prior::{Prior, Section},
    runs,
};
use crate::{
    Bitmap, Progress, Result,
    codec::method::coder::{Shape, Strip, StripCoder},
};

/// The prior of `dense`, while it is being trained.
pub struct Trainer {
    parameters: Vec<f64>,
}

impl Trainer {
    /// Starts from parameters that know nothing of pictures.
    pub fn untrained() -> Self {
        let sections = Section::ALL.map(|section| match section {
            Section::ColorRuns => runs::COLOR_LAYOUT.untrained(),
            Section::Votes => color::votes::untrained(),
            Section::Guesses => color::guess::LAYOUT.untrained(),
            Section::Predictor => color::predictor::untrained(),
            Section::Samples => color::sample::LAYOUT.untrained(),
            Section::BilevelRuns => runs::BILEVEL_LAYOUT.untrained(),
            Section::Numbers => bilevel::numbers::LAYOUT.untrained(),
            Section::Bits => bilevel::bit::LAYOUT.untrained(),
        });
        Self { parameters: sections.into_iter().flatten().map(f64::from).collect() }
    }

    /// Keeps `share` of what coding the bitmap teaches, from 0 to 1. Returns the bytes that it took.
    pub fn learn(&mut self, bitmap: &Bitmap, share: f64) -> Result<usize> {
        let shape =
            Shape { pixel_type: bitmap.pixel_type(), width: bitmap.width() as usize, rows: bitmap.height() as usize };
        let mut dense = Dense::new(Level::new(), Prior(self.prior().into()), false);
        let strip = Strip { shape, palette: bitmap.palette(), previous: None };
        let payload = dense.encode(strip, bitmap.data(), &Progress::new())?;
        let color = dense.color.iter().flat_map(|model| model.parameters());
        for (section, learnt) in color.chain(dense.bilevel.iter().flat_map(|model| model.parameters())) {
            let steps =
                learnt.iter().zip(dense.prior.section(section)).map(|(&new, old)| f64::from(new) - f64::from(old));
            for (parameter, step) in self.parameters[section.range()].iter_mut().zip(steps) {
                *parameter += share * step;
            }
        }
        Ok(payload.len())
    }

    /// The bytes for `src/codec/dense/prior.bin`.
    pub fn prior(&self) -> Vec<u8> {
        let root = |value: f64| (value.abs() / f64::from(Prior::UNIT)).sqrt().round().min(127.0).copysign(value);
        self.parameters.iter().map(|&value| (root(value) as i8).cast_unsigned()).collect()
    }
}
