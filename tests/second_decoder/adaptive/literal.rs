//! adaptive.md: "Literal" and "Colour cache".

use super::{
    canvas::Canvas,
    flags::{LearningRate, LogisticModel, RangeCoder, Table},
    matcher::Match,
    notation::{N, NE, NW, W, fields, fine, hash, len, push, signed},
    predictor::{Inputs, Predictor},
};
use crate::pixels::Type;

pub struct LiteralCoder {
    /// The lane of each step.
    lanes: Vec<usize>,
    predictors: [Predictor; 4],
    residuals: Residuals,
    color_cache: ColorCache,
}

fn is_red_or_blue(stored: Type, lane: usize) -> bool {
    stored.has_color() && (lane == 0 || lane == 2)
}

impl LiteralCoder {
    pub fn new(stored: Type) -> Self {
        let order = if stored.has_color() { [1, 0, 2, 3] } else { [0, 1, 2, 3] };
        let rate = LearningRate::new(350, 2400, 13);
        let extra = LogisticModel::new(700, 500, 11);
        Self {
            lanes: order[..stored.channels].to_vec(),
            predictors: [0, 1, 2, 3].map(|lane| Predictor::new(lane, is_red_or_blue(stored, lane))),
            residuals: Residuals { depth: stored.depth as i64, rate, tables: Default::default(), extra },
            color_cache: ColorCache {
                hit: LogisticModel::new(800, 1000, 9),
                colors: [0; 256],
                histories: [0; 256],
                all: 0,
            },
        }
    }

    /// Returns the pixel and its error magnitudes.
    pub fn read(&mut self, coder: &mut RangeCoder, canvas: &Canvas, found: Match) -> (i64, [u8; 4]) {
        let depth = canvas.stored.depth as i64;
        let lane_bits = canvas.lane_bits;
        let inputs = Inputs::new(canvas);
        let [w, n, nw, nn, ww] = [W, N, NW, (0, 2), (-2, 0)].map(|neighbor| canvas.lanes(canvas.pixel(neighbor)));
        let mut pixel = 0;
        let mut magnitudes = [0; 4];
        let mut cache_index = None;
        let mut channel_errors = [0; 2];
        let mut residuals = [0; 2];
        let mut corrections = [0; 4];

        for (step, &i) in (0_i64..).zip(&self.lanes) {
            let exact = self.predictors[i].exact(&inputs, channel_errors, depth);
            let prediction = (exact + 8) >> 4;
            let m = |neighbor| i64::from(canvas.cell(neighbor).magnitudes[i]);
            let activity = fine(3 * (m(W) + m(N)) + 2 * m(NE) + m((-2, 0)) + m(NW) + m((2, 1)));
            let other_predictions = [w[i], n[i], w[i] + n[i] - nw[i], canvas.lanes(found.pixel)[i]];
            let correction = if is_red_or_blue(canvas.stored, i) { corrections } else { [0; 4] };
            let delta = [0, 1, 2, 3].map(|k| signed(other_predictions[k] + correction[k] - prediction));
            let past = if step == 0 { [nn[i] - prediction, ww[i] - prediction] } else { residuals };
            let contexts = [
                fields![step, activity => 5, ((exact + 8) >> 2) & 3 => 2],
                fields![step, delta[0] => 4, delta[1] => 4],
                fields![step, signed(past[0]) => 4, signed(past[1]) => 4],
                fields![step, delta[2] => 4, len(inputs.energy) / 2 => 4],
                fields![step.min(1), prediction >> (lane_bits - 8) => 8],
                fields![step, delta[3] => 4, found.mismatch / 2 => 2, (activity / 4).min(3) => 2],
            ];
            let residual = self.residuals.read(coder, contexts, prediction, activity, delta[0]);

            let sample = (prediction + residual).rem_euclid(1 << depth);
            let error = 16 * sample - exact;
            pixel |= sample << (i as i64 * lane_bits);
            magnitudes[i] = (error.abs() >> (lane_bits / 2 - 2)).min(255) as u8;
            self.predictors[i].learn(&inputs, channel_errors, error);
            channel_errors = [error, channel_errors[0]];
            residuals = [residual, residuals[0]];
            corrections = other_predictions.map(|other| sample - other);

            if step == 0 && self.lanes.len() > 1 {
                let index = *cache_index.insert((sample >> (lane_bits - 8)) as usize);
                let color = self.color_cache.colors[index];
                if canvas.lanes(color)[i] == sample
                    && self.color_cache.decode(coder, canvas, index, residual, found.pixel)
                {
                    pixel = color;
                    break;
                }
            }
        }
        if let Some(index) = cache_index {
            self.color_cache.learn(index, pixel);
        }
        (pixel, magnitudes)
    }
}

struct Residuals {
    depth: i64,
    rate: LearningRate,
    tables: [Table; 6],
    extra: LogisticModel<2>,
}

impl Residuals {
    fn read(
        &mut self,
        coder: &mut RangeCoder,
        contexts: [i64; 6],
        prediction: i64,
        activity: i64,
        west_delta: i64,
    ) -> i64 {
        let rate = self.rate.use_once();
        let mut flag = |node: i64| {
            let weights = self.tables.iter().zip(contexts).map(|(table, context)| table.get(16 * context + node));
            let (flag, error) = coder.read(i64::from(weights.fold(0, i16::saturating_add)) >> 4);
            for (table, context) in self.tables.iter_mut().zip(contexts) {
                table.add(16 * context + node, (error * rate + (1 << 16)) >> 17);
            }
            i64::from(flag)
        };
        if flag(0) == 0 {
            return 0;
        }
        let negative = flag(1);
        let mut size = (0..3).fold(2 + negative, |node, _| 2 * node + flag(node)) & 7;
        while (7..self.depth - 1).contains(&size) && self.extra.decode(coder, [hash(12, &[size, activity]), size]) {
            size += 1;
        }
        let mut value = size.min(1);
        let sign = 1 - 2 * negative;
        for b in (0..size - 1).rev() {
            let threshold = (prediction + sign * ((2 * value + 1) << b)).rem_euclid(1 << 32);
            let contexts = [hash(12, &[threshold, b, negative]), hash(12, &[value.min(7), size, negative, west_delta])];
            value = 2 * value + i64::from(self.extra.decode(coder, contexts));
        }
        sign * (1 + value)
    }
}

struct ColorCache {
    hit: LogisticModel<4>,
    colors: [i64; 256],
    histories: [i64; 256],
    all: i64,
}

impl ColorCache {
    fn decode(&mut self, coder: &mut RangeCoder, canvas: &Canvas, index: usize, residual: i64, m: i64) -> bool {
        let c = self.colors[index];
        let history = self.histories[index];
        let [w, n] = [W, N].map(|neighbor| canvas.pixel(neighbor));
        let chroma_distance = |p| {
            let d = [0, 1, 2, 3].map(|i| canvas.lanes(c)[i] - canvas.lanes(p)[i]);
            len((d[0] - d[1]).abs() + (d[2] - d[1]).abs() + d[3].abs()).min(7)
        };
        let contexts = [
            fields![self.all & 15, history & 7 => 3],
            fields![
                chroma_distance(w),
                chroma_distance(n) => 3,
                len(residual.abs()).min(7) => 3,
                c == w || c == n => 1
            ],
            fields![canvas.classes(), history & 1 => 1, c == m => 1],
            hash(10, &[c]),
        ];
        self.hit.decode(coder, contexts)
    }

    fn learn(&mut self, index: usize, pixel: i64) {
        let was_hit = pixel == self.colors[index];
        push(was_hit, &mut self.histories[index]);
        push(was_hit, &mut self.all);
        self.colors[index] = pixel;
    }
}
