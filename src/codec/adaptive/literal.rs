//! Coding a colour as a literal: one residual for each sample.

use fearless_simd::Simd;

use super::{
    Shape,
    color_cache::ColorCache,
    pixel_context::PixelContext,
    predictor::{FRACTION_BITS, Inputs, Predictor},
    residual::{ResidualContext, Residuals},
};
use crate::{
    Result,
    codec::modeling::{
        context::{bit_len, fine_len, pack, signed_len},
        pixel::Pixel,
        range_coder::Coder,
    },
    sys::memory,
};

/// The weights of W and N, of NE, and of the rest in the activity. Flatter is steadier, but follows edges less well.
const ACTIVITY_WEIGHTS: [u32; 3] = [3, 2, 1];

pub(super) struct LiteralCoder<P> {
    channels: usize,
    depth: u32,
    /// By lane.
    predictors: [Predictor; 4],
    residuals: Residuals,
    color_cache: ColorCache<P>,
    /// The magnitude of each lane's prediction error, in this row and the one above, with two columns of margin.
    magnitudes: [Vec<[u8; 4]>; 2],
}

impl<P: Pixel> LiteralCoder<P> {
    pub fn new(shape: Shape) -> Result<Self> {
        let channels = shape.pixel_type.channels();
        Ok(Self {
            channels,
            depth: shape.pixel_type.depth() as u32,
            predictors: std::array::from_fn(|lane| Predictor::new(lane, channels >= 3 && lane % 2 == 0)),
            residuals: Residuals::new(),
            color_cache: ColorCache::new(),
            magnitudes: [memory::zeroed(shape.width + 4)?, memory::zeroed(shape.width + 4)?],
        })
    }

    /// Forgets the errors of the rows above, and takes rows of this width from now on.
    pub fn restart(&mut self, width: usize) -> Result<()> {
        self.magnitudes = [memory::zeroed(width + 4)?, memory::zeroed(width + 4)?];
        Ok(())
    }

    #[inline(always)]
    pub fn start_row(&mut self) {
        self.magnitudes.swap(0, 1);
        self.magnitudes[0].fill([0; 4]);
    }

    /// Not inlined: the pixel loop is faster when it stays small.
    #[inline(never)]
    pub fn code<S: Simd>(&mut self, simd: S, coder: &mut impl Coder, context: PixelContext<'_, P>) -> P {
        simd.vectorize(
            #[inline(always)]
            || self.code_samples(simd, coder, context),
        )
    }

    #[inline(always)]
    fn code_samples<S: Simd>(&mut self, simd: S, coder: &mut impl Coder, context: PixelContext<'_, P>) -> P {
        let PixelContext { x, window, matched, actual, .. } = context;
        let depth = if size_of::<P>() == 1 { self.depth } else { P::LANE_BITS };
        let is_color = self.channels >= 3;
        let max = (1 << depth) - 1;
        let inputs = Inputs::new(simd, window);
        let activities = self.activities(x);
        let [w, n, nw, _] = window.nearest();
        let (w, n, nw) = (w.samples(), n.samples(), nw.samples());
        let matched_samples = matched.color.samples();
        let actual_samples = actual.samples();
        let mut color = 0;
        let mut magnitudes = 0u32;
        let mut first_sample = 0;
        // The channels coded so far are context for the next. The latest comes first.
        let mut channel_errors = [0; 2];
        let mut residual_sizes = 0u32;
        // The error of each of the other predictions in the previous channel.
        let mut corrections = [0; 4];
        let steps = if size_of::<P>() == 1 { 1 } else { self.channels as u32 };
        for step in 0..steps {
            // Green goes first, so in colour the first two steps swap their lanes. `% 4` spares the bounds checks.
            let lane = (step ^ u32::from(is_color && step < 2)) as usize % 4;
            let exact = self.predictors[lane].predict(simd, &inputs, channel_errors).clamp(0, max << FRACTION_BITS);
            let rounded = exact + (1 << FRACTION_BITS >> 1);
            let prediction = rounded >> FRACTION_BITS;
            let activity = fine_len(activities[lane]);
            let other_predictions = [w[lane], n[lane], w[lane] + n[lane] - nw[lane], matched_samples[lane]];
            let delta = |index: usize| signed_len(other_predictions[index] + corrections[index] - prediction);
            let delta_at = |right, up| signed_len(window.at(right, up).samples()[lane] - prediction);
            // The activity tells how large the residual may be. The deltas tell on which side of the prediction W, N,
            // the gradient and the match lie, and how far.
            let contexts = [
                pack![step, activity; 5, rounded as u32 >> 2 & 3; 2],
                pack![step, delta(0); 4, delta(1); 4],
                pack![step, if step == 0 { pack![delta_at(0, 2), delta_at(-2, 0); 4] } else { residual_sizes }; 8],
                pack![step, delta(2); 4, bit_len(inputs.energy as u32) / 2; 4],
                pack![step.min(1), prediction as u32 >> (P::LANE_BITS - 8); 8],
                pack![step, delta(3); 4, matched.mismatch / 2; 2, (activity / 4).min(3); 2],
            ];
            let residual_context = ResidualContext { contexts, depth, prediction, west_delta: delta(0), activity };
            // Samples wrap around, so the residual is the difference as a signed number of `depth` bits.
            let wrapped = (actual_samples[lane] - prediction) << (32 - depth) >> (32 - depth);
            let residual = self.residuals.code(simd, coder, &residual_context, wrapped);
            let sample = (prediction + residual) & max;
            let error = (sample << FRACTION_BITS) - exact;
            self.predictors[lane].learn(simd, &inputs, channel_errors, error);

            color |= (sample as u64) << (lane as u32 * P::LANE_BITS);
            magnitudes |= (error.unsigned_abs() >> (P::LANE_BITS / 2 - 2)).min(255) << (8 * lane);
            channel_errors = [error, channel_errors[0]];
            residual_sizes = signed_len(residual) << 4 | residual_sizes >> 4;
            // Colour channels tend to err alike: green's error corrects red, and red's corrects blue.
            for (correction, other) in corrections.iter_mut().zip(other_predictions) {
                *correction = if is_color && step < 2 { sample - other } else { 0 };
            }
            // The first sample may be enough to recognise the colour, which saves coding the others.
            if step == 0 && self.channels > 1 {
                first_sample = sample;
                if let Some(cached) = self.color_cache.code(coder, context, lane, sample, residual) {
                    color = cached.into();
                    break;
                }
            }
        }
        self.color_cache.learn(first_sample, P::truncate(color));
        self.magnitudes[0][x + 2] = magnitudes.to_le_bytes();
        P::truncate(color)
    }

    /// For each lane, a weighted sum of the error magnitudes nearby.
    #[inline(always)]
    fn activities(&self, x: usize) -> [u32; 4] {
        let left = &self.magnitudes[0][x..x + 2];
        let above = &self.magnitudes[1][x + 1..x + 5];
        let mut sums = [0; 4];
        let [near, mid, far] = ACTIVITY_WEIGHTS;
        for (magnitudes, weight) in
            [(left[0], far), (left[1], near), (above[0], far), (above[1], near), (above[2], mid), (above[3], far)]
        {
            for (sum, magnitude) in sums.iter_mut().zip(magnitudes) {
                *sum += weight * u32::from(magnitude);
            }
        }
        sums
    }
}
