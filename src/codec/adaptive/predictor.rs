//! Predicting a pixel's samples from eight neighbours, with weights that learn as the strip goes (normalised LMS).
//!
//! Sums wrap: a hostile strip can drive the weights anywhere, and the prediction is clamped in the end.

use fearless_simd::{i32x4, i32x16, prelude::*};

use crate::codec::modeling::{canvas::Window, context::bit_len, pixel::Pixel};

/// Predictions and their errors have this many bits of fraction.
pub(super) const FRACTION_BITS: u32 = 4;
/// The first weights of W, N and NW, in eighths: between their mean, for noise, and the gradient, for smooth areas.
const INITIAL_EIGHTHS: [i32; 3] = [2, 2, -3];
/// The LMS step size. Higher adapts sooner; lower settles more precisely.
const STEP_SIZE: i32 = 12288;
/// Added to the energy. Higher damps the updates in flat areas, where they are mostly noise.
const REGULARIZATION: i32 = 256;
/// Clamps the error that is learnt from. Lower keeps an edge from undoing smooth areas' weights, but adapts later.
const MAX_ERROR: i32 = 48;
/// Clamps the earlier channels' errors to the range of an 8-bit sample, so that their squares cannot overflow.
const MAX_CHANNEL_ERROR: i32 = 4096;

/// The samples of eight neighbours, each minus the base of its lane.
pub(super) struct Inputs<S: Simd> {
    /// Half the sum of W and N, rounded down.
    base: [i32; 4],
    values: [i32x16<S>; 2],
    /// By how much the values were shifted down, to be no larger than those of 8-bit samples.
    shift: u32,
    /// The sum of their squares.
    pub energy: i32,
}

impl<S: Simd> Inputs<S> {
    #[inline(always)]
    pub fn new<P: Pixel>(simd: S, window: Window<'_, P>) -> Self {
        let [w, n, nw, ne] = window.nearest();
        let base = (i32x4::load_array(simd, w.samples()) + i32x4::load_array(simd, n.samples())) >> 1;
        let [low, high] =
            P::spread(simd, [w, n, nw, ne, window.at(-2, 0), window.at(0, 2), window.at(1, 2), window.at(-2, 1)]);
        let (mut low, mut high) = (low - i32x16::block_splat(base), high - i32x16::block_splat(base));
        let mut shift = 0;
        if P::LANE_BITS > 8 {
            shift = bit_len(low.abs().max(high.abs()).reduce_max() as u32 >> 8);
            (low, high) = (low >> shift, high >> shift);
        }
        Self { base: base.to_array(), values: [low, high], shift, energy: (low * low + high * high).reduce_sum() }
    }
}

/// The predictor of one lane. Its weights have 16 bits of fraction.
#[repr(C, align(64))]
pub(super) struct Predictor {
    weights: [[i32; 16]; 2],
    /// The weights for the errors of the two channels coded before this one.
    channel_weights: [i32; 2],
    lane: usize,
}

impl Predictor {
    /// A lane that `is_correlated` starts out expecting the same error as the channel before it.
    pub fn new(lane: usize, is_correlated: bool) -> Self {
        let mut weights = [[0; 16]; 2];
        for (neighbor, eighths) in INITIAL_EIGHTHS.into_iter().enumerate() {
            // Each neighbour has four lanes. An eighth is 1 << 13, with 16 bits of fraction.
            weights[0][4 * neighbor + lane] = eighths << 13;
        }
        Self { weights, channel_weights: [i32::from(is_correlated) << 16, 0], lane }
    }

    #[inline(always)]
    pub fn predict<S: Simd>(&self, simd: S, inputs: &Inputs<S>, channel_errors: [i32; 2]) -> i32 {
        let low = inputs.values[0] * i32x16::load_array_ref(simd, &self.weights[0]);
        let high = inputs.values[1] * i32x16::load_array_ref(simd, &self.weights[1]);
        let spatial = i64::from((low + high).reduce_sum()) << (inputs.shift + FRACTION_BITS);
        let from_channel = |index: usize| i64::from(channel_errors[index]) * i64::from(self.channel_weights[index]);
        (((spatial + from_channel(0) + from_channel(1)) >> 16) as i32)
            .wrapping_add(inputs.base[self.lane % 4] << FRACTION_BITS)
    }

    #[inline(always)]
    pub fn learn<S: Simd>(&mut self, simd: S, inputs: &Inputs<S>, channel_errors: [i32; 2], error: i32) {
        let scaled = |error: i32, limit: i32| (error >> inputs.shift).clamp(-limit, limit);
        let channel_errors =
            [scaled(channel_errors[0], MAX_CHANNEL_ERROR), scaled(channel_errors[1], MAX_CHANNEL_ERROR)];
        let energy = inputs.energy + ((channel_errors[0].pow(2) + channel_errors[1].pow(2)) >> 8) + REGULARIZATION;
        // Dividing by the inputs' energy is the "normalised" in the name: the step suits flat and busy areas alike.
        let gain = scaled(error, MAX_ERROR) * STEP_SIZE / energy;
        for (weights, values) in self.weights.iter_mut().zip(inputs.values) {
            (i32x16::load_array_ref(simd, weights) + ((values * gain + 128) >> 8)).store_array(weights);
        }
        for (weight, error) in self.channel_weights.iter_mut().zip(channel_errors) {
            *weight = weight.wrapping_add((error * gain) >> 7);
        }
    }
}
