//! Predicting a pixel's samples from eight neighbours, with weights that learn as the strip goes (normalised LMS).
//!
//! Sums wrap: a hostile strip can drive the weights anywhere, and the prediction is clamped in the end.

use fearless_simd::{i32x4, i32x16, prelude::*};

use super::{canvas::Window, context::bit_len, pixel::Pixel};

/// Predictions and their misses have this many bits of fraction.
pub(super) const FRACTION_BITS: u32 = 4;

/// The samples of eight neighbours, each less the base of its lane.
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
        let (mut low, mut high, mut shift) = (low - i32x16::block_splat(base), high - i32x16::block_splat(base), 0);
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
    /// The weights for the misses of the two samples before.
    carries: [i32; 2],
    lane: usize,
}

impl Predictor {
    /// A lane that `follows` starts out expecting the miss of the sample before it.
    pub fn new(lane: usize, follows: bool) -> Self {
        let mut weights = [[0; 16]; 2];
        for (neighbour, eighths) in [2, 2, -3].into_iter().enumerate() {
            weights[0][4 * neighbour + lane] = eighths << 13;
        }
        Self { weights, carries: [i32::from(follows) << 16, 0], lane }
    }

    #[inline(always)]
    pub fn predict<S: Simd>(&self, simd: S, inputs: &Inputs<S>, misses: [i32; 2]) -> i32 {
        let low = inputs.values[0] * i32x16::load_array_ref(simd, &self.weights[0]);
        let high = inputs.values[1] * i32x16::load_array_ref(simd, &self.weights[1]);
        let spatial = i64::from((low + high).reduce_sum()) << (inputs.shift + FRACTION_BITS);
        let carried = |index: usize| i64::from(misses[index]) * i64::from(self.carries[index]);
        (((spatial + carried(0) + carried(1)) >> 16) as i32).wrapping_add(inputs.base[self.lane % 4] << FRACTION_BITS)
    }

    #[inline(always)]
    pub fn learn<S: Simd>(&mut self, simd: S, inputs: &Inputs<S>, misses: [i32; 2], miss: i32) {
        let scaled = |miss: i32, most: i32| (miss >> inputs.shift).clamp(-most, most);
        let misses = [scaled(misses[0], 4096), scaled(misses[1], 4096)];
        let energy = inputs.energy + ((misses[0].pow(2) + misses[1].pow(2)) >> 8) + 256;
        // The clamp keeps a sharp edge from undoing what smooth parts have taught.
        let gain = scaled(miss, 48) * 12288 / energy;
        for (weights, values) in self.weights.iter_mut().zip(inputs.values) {
            (i32x16::load_array_ref(simd, weights) + ((values * gain + 128) >> 8)).store_array(weights);
        }
        for (carry, miss) in self.carries.iter_mut().zip(misses) {
            *carry = carry.wrapping_add((miss * gain) >> 7);
        }
    }
}
