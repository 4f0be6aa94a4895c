//! adaptive.md: the prediction of a sample, from "Literal".

use super::{
    canvas::Canvas,
    notation::{N, NE, NW, W, len},
};

pub struct Inputs {
    values: [i64; 32],
    base: [i64; 4],
    shift: i64,
    pub energy: i64,
}

impl Inputs {
    pub fn new(canvas: &Canvas) -> Self {
        let neighbors = [W, N, NW, NE, (-2, 0), (0, 2), (1, 2), (-2, 1)].map(|at| canvas.lanes(canvas.pixel(at)));
        let base = [0, 1, 2, 3].map(|i| (neighbors[0][i] + neighbors[1][i]) >> 1);
        let values: [i64; 32] = std::array::from_fn(|at| neighbors[at / 4][at % 4] - base[at % 4]);
        let shift = len(values.iter().fold(0, |largest, value| value.abs().max(largest)) >> 8);
        let values = values.map(|value| value >> shift);
        Self { values, base, shift, energy: values.iter().map(|value| value * value).sum() }
    }
}

pub struct Predictor {
    lane: usize,
    weights: [i32; 32],
    channel_weights: [i32; 2],
}

impl Predictor {
    pub fn new(lane: usize, is_red_or_blue: bool) -> Self {
        let mut weights = [0; 32];
        weights[lane] = 16_384;
        weights[4 + lane] = 16_384;
        weights[8 + lane] = -24_576;
        Self { lane, weights, channel_weights: [if is_red_or_blue { 65_536 } else { 0 }, 0] }
    }

    /// The prediction in sixteenths. `channel_errors` are the page's `e0` and `e1`.
    pub fn exact(&self, inputs: &Inputs, channel_errors: [i64; 2], depth: i64) -> i64 {
        let sum: i64 = self.weights.iter().zip(inputs.values).map(|(&weight, input)| i64::from(weight) * input).sum();
        let from_channels = channel_errors[0] * i64::from(self.channel_weights[0])
            + channel_errors[1] * i64::from(self.channel_weights[1]);
        let exact = (((wrap(sum) << (inputs.shift + 4)) + from_channels) >> 16) + 16 * inputs.base[self.lane];
        wrap(exact).clamp(0, 16 * ((1 << depth) - 1))
    }

    pub fn learn(&mut self, inputs: &Inputs, channel_errors: [i64; 2], error: i64) {
        let a = channel_errors.map(|e| (e >> inputs.shift).clamp(-4096, 4096));
        let norm = inputs.energy + ((a[0] * a[0] + a[1] * a[1]) >> 8) + 256;
        let gain = (error >> inputs.shift).clamp(-48, 48) * 12_288 / norm;
        for (weight, input) in self.weights.iter_mut().zip(inputs.values) {
            *weight = weight.wrapping_add(((input * gain + 128) >> 8) as i32);
        }
        for (weight, a) in self.channel_weights.iter_mut().zip(a) {
            *weight = weight.wrapping_add(((a * gain) >> 7) as i32);
        }
    }
}

fn wrap(value: i64) -> i64 {
    (value as i32).into()
}
