//! Spelling out a colour, sample by sample.

use fearless_simd::Simd;

use super::{
    Shape,
    context::{bit_len, fine_len, pack, signed_len},
    pixel::Pixel,
    predictor::{FRACTION_BITS, Inputs, Predictor},
    range_coder::Coder,
    residual::{Outlook, Residuals},
    shades::Shades,
    site::Site,
};
use crate::{Result, limits};

pub(super) struct Speller<P> {
    channels: usize,
    depth: u32,
    /// By lane.
    predictors: [Predictor; 4],
    residuals: Residuals,
    shades: Shades<P>,
    /// How far off each lane's prediction was, in this row and the one above, with two columns of margin.
    errors: [Vec<[u8; 4]>; 2],
}

impl<P: Pixel> Speller<P> {
    pub fn new(shape: Shape) -> Result<Self> {
        let channels = shape.pixel_type.channels();
        Ok(Self {
            channels,
            depth: shape.pixel_type.depth() as u32,
            predictors: std::array::from_fn(|lane| Predictor::new(lane, channels >= 3 && lane % 2 == 0)),
            residuals: Residuals::new(),
            shades: Shades::new(),
            errors: [limits::zeroed(shape.width + 4)?, limits::zeroed(shape.width + 4)?],
        })
    }

    #[inline(always)]
    pub fn start_row(&mut self) {
        self.errors.swap(0, 1);
        self.errors[0].fill([0; 4]);
    }

    /// It is a function of its own to keep the walk small, which the compiler rewards.
    #[inline(never)]
    pub fn code<S: Simd>(&mut self, simd: S, coder: &mut impl Coder, site: Site<'_, P>) -> P {
        simd.vectorize(
            #[inline(always)]
            || self.code_samples(simd, coder, site),
        )
    }

    #[inline(always)]
    fn code_samples<S: Simd>(&mut self, simd: S, coder: &mut impl Coder, site: Site<'_, P>) -> P {
        let Site { x, window, matched, actual, .. } = site;
        let (depth, is_color) = (if size_of::<P>() == 1 { self.depth } else { P::LANE_BITS }, self.channels >= 3);
        let (max, inputs, activities) = ((1 << depth) - 1, Inputs::new(simd, window), self.activities(x));
        let [w, n, nw, _] = window.nearest();
        let (w, n, nw, far, actual_samples) =
            (w.samples(), n.samples(), nw.samples(), matched.color.samples(), actual.samples());
        let (mut color, mut errors, mut first) = (0, 0u32, 0);
        // What the samples so far say of the next: the latest come first.
        let (mut misses, mut sizes, mut rival_misses) = ([0; 2], 0u32, [0; 4]);
        for step in 0..if size_of::<P>() == 1 { 1 } else { self.channels as u32 } {
            // Green goes first.
            let lane = (step ^ u32::from(is_color && step < 2)) as usize % 4;
            let exact = self.predictors[lane].predict(simd, &inputs, misses).clamp(0, max << FRACTION_BITS);
            let rounded = exact + (1 << FRACTION_BITS >> 1);
            let (prediction, activity) = (rounded >> FRACTION_BITS, fine_len(activities[lane]));
            let rivals = [w[lane], n[lane], w[lane] + n[lane] - nw[lane], far[lane]];
            let toward = |rival: usize| signed_len(rivals[rival] + rival_misses[rival] - prediction);
            let to_farther = |right, up| signed_len(window.at(right, up).samples()[lane] - prediction);
            let contexts = [
                pack![step, activity; 5, rounded as u32 >> 2 & 3; 2],
                pack![step, toward(0); 4, toward(1); 4],
                pack![step, if step == 0 { pack![to_farther(0, 2), to_farther(-2, 0); 4] } else { sizes }; 8],
                pack![step, toward(2); 4, bit_len(inputs.energy as u32) / 2; 4],
                pack![step.min(1), prediction as u32 >> (P::LANE_BITS - 8); 8],
                pack![step, toward(3); 4, matched.doubt / 2; 2, (activity / 4).min(3); 2],
            ];
            let outlook = Outlook { contexts, depth, prediction, detail: toward(0), activity };
            let wrapped = (actual_samples[lane] - prediction) << (32 - depth) >> (32 - depth);
            let residual = self.residuals.code(simd, coder, &outlook, wrapped);
            let sample = (prediction + residual) & max;
            let miss = (sample << FRACTION_BITS) - exact;
            self.predictors[lane].learn(simd, &inputs, misses, miss);

            color |= (sample as u64) << (lane as u32 * P::LANE_BITS);
            errors |= (miss.unsigned_abs() >> (P::LANE_BITS / 2 - 2)).min(255) << (8 * lane);
            (misses, sizes) = ([miss, misses[0]], signed_len(residual) << 4 | sizes >> 4);
            for (rival_miss, rival) in rival_misses.iter_mut().zip(rivals) {
                *rival_miss = if is_color && step < 2 { sample - rival } else { 0 };
            }
            if step == 0 && self.channels > 1 {
                first = sample;
                if let Some(shade) = self.shades.code(coder, site, lane, sample, residual) {
                    color = shade.into();
                    break;
                }
            }
        }
        self.shades.learn(first, P::truncate(color));
        self.errors[0][x + 2] = errors.to_le_bytes();
        P::truncate(color)
    }

    /// For each lane, a weighted sum of the errors nearby.
    #[inline(always)]
    fn activities(&self, x: usize) -> [u32; 4] {
        let (left, above) = (&self.errors[0][x..x + 2], &self.errors[1][x + 1..x + 5]);
        let mut sums = [0; 4];
        for (errors, weight) in [(left[0], 1), (left[1], 3), (above[0], 1), (above[1], 3), (above[2], 2), (above[3], 1)]
        {
            for (sum, error) in sums.iter_mut().zip(errors) {
                *sum += weight * u32::from(error);
            }
        }
        sums
    }
}
