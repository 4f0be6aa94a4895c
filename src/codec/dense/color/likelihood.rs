//! How likely a whole colour is at a pixel, before any of its samples is coded.

use super::{
    color_set::{ColorSet, OPINIONS},
    distribution::{Distribution, FRACTION_BITS, HEAVY, ONE},
    format::{Color, Format},
    least_squares::WEIGHT_BITS,
    pixel_context::PixelContext,
    predictor::{Outline, Predictor},
};
use crate::codec::dense::log2::log2;

/// What is made anew for each picture that is no delta frame.
pub(super) struct PictureModels {
    pub predictor: Predictor,
    pub set: ColorSet,
}

impl PictureModels {
    /// Fits the predictor to the pixel, and weighs the colour set if that is of use.
    #[inline(always)]
    pub fn start_pixel(&mut self, context: &PixelContext<'_>, excluded: &[Color]) -> [Outline; 4] {
        let PixelContext { canvas, format, window, cursor, matches, .. } = *context;
        self.predictor.start_pixel(canvas, format, &cursor, matches[0].distance);
        let lanes = format.roles.len();
        let outlines =
            std::array::from_fn(|lane| if lane < lanes { self.predictor.outline(lane) } else { Outline::default() });
        if self.set.is_useful(format) {
            self.set.weigh(&outlines[..lanes], window.nearest());
            for &color in excluded {
                self.set.rule_out(color);
            }
        }
        outlines
    }

    /// The logit that the pixel has a colour: by the predictor, and by each opinion of the set, or 0 if it has none.
    #[inline(always)]
    pub fn likelihoods(&self, format: &Format, outlines: &[Outline; 4], color: Color) -> [i32; 1 + OPINIONS] {
        let samples = format.samples(color);
        // The colour's probability is the product of those of its samples, each given the lanes before it.
        let mut mass = 1 << 30;
        for (outline, &sample) in outlines.iter().zip(&samples[..format.roles.len()]) {
            let slopes = outline.slopes.iter().zip(samples).map(|(&slope, other)| i64::from(slope) * i64::from(other));
            let mean = (outline.offset + slopes.sum::<i64>()) >> (WEIGHT_BITS - FRACTION_BITS);
            let distribution =
                Distribution::new(&HEAVY, mean.clamp(0, (format.max * ONE).into()) as i32, outline.scale);
            mass = (mass * u64::from(distribution.mass_of(sample, format.max))) >> 30;
        }
        let mut logits = [log2(mass as u32) - log2((1_u32 << 30).saturating_sub(mass as u32)), 0, 0, 0];
        if let Some(weights) = self.set.weights_of(color) {
            for ((logit, own), total) in logits[1..].iter_mut().zip(weights).zip(self.set.totals) {
                *logit = log2(own) - log2(total - own);
            }
        }
        logits
    }
}
