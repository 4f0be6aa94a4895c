//! adaptive.md: "Spell" and "Shades".

use super::{
    flags::{Kind, RangeCoder, Rate, Table},
    matcher::Match,
    notation::{Canvas, N, NE, NW, W, fields, fine, hash, len, push, signed},
    predictor::{Inputs, Predictor},
};
use crate::pixels::Type;

pub struct Speller {
    /// The lane of each step.
    lanes: Vec<usize>,
    predictors: [Predictor; 4],
    residuals: Residuals,
    shades: Shades,
}

fn is_red_or_blue(stored: Type, lane: usize) -> bool {
    stored.has_color() && (lane == 0 || lane == 2)
}

impl Speller {
    pub fn new(stored: Type) -> Self {
        let order = if stored.has_color() { [1, 0, 2, 3] } else { [0, 1, 2, 3] };
        let (rate, detail) = (Rate::new(350, 2400, 13), Kind::new(700, 500, 11));
        Self {
            lanes: order[..stored.channels].to_vec(),
            predictors: [0, 1, 2, 3].map(|lane| Predictor::new(lane, is_red_or_blue(stored, lane))),
            residuals: Residuals { depth: stored.depth as i64, rate, tables: Default::default(), detail },
            shades: Shades { shade: Kind::new(800, 1000, 9), colors: [0; 256], histories: [0; 256], all: 0 },
        }
    }

    /// The pixel and its errors.
    pub fn spell(&mut self, coder: &mut RangeCoder, canvas: &Canvas, found: Match) -> (i64, [u8; 4]) {
        let (depth, lane_bits, inputs) = (canvas.stored.depth as i64, canvas.lane_bits, Inputs::new(canvas));
        let [w, n, nw, nn, ww] = [W, N, NW, (0, 2), (-2, 0)].map(|neighbor| canvas.lanes(canvas.pixel(neighbor)));
        let (mut pixel, mut errors, mut shade) = (0, [0; 4], None);
        let (mut offs, mut residuals, mut leads) = ([0; 2], [0; 2], [0; 4]);

        for (step, &i) in (0_i64..).zip(&self.lanes) {
            let exact = self.predictors[i].exact(&inputs, offs, depth);
            let prediction = (exact + 8) >> 4;
            let e = |neighbor| i64::from(canvas.cell(neighbor).errors[i]);
            let activity = fine(3 * (e(W) + e(N)) + 2 * e(NE) + e((-2, 0)) + e(NW) + e((2, 1)));
            let rivals = [w[i], n[i], w[i] + n[i] - nw[i], canvas.lanes(found.pixel)[i]];
            let lead = if is_red_or_blue(canvas.stored, i) { leads } else { [0; 4] };
            let toward = [0, 1, 2, 3].map(|k| signed(rivals[k] + lead[k] - prediction));
            let past = if step == 0 { [nn[i] - prediction, ww[i] - prediction] } else { residuals };
            let contexts = [
                fields![step, activity => 5, ((exact + 8) >> 2) & 3 => 2],
                fields![step, toward[0] => 4, toward[1] => 4],
                fields![step, signed(past[0]) => 4, signed(past[1]) => 4],
                fields![step, toward[2] => 4, len(inputs.energy) / 2 => 4],
                fields![step.min(1), prediction >> (lane_bits - 8) => 8],
                fields![step, toward[3] => 4, found.doubt / 2 => 2, (activity / 4).min(3) => 2],
            ];
            let residual = self.residuals.read(coder, contexts, prediction, activity, toward[0]);

            let sample = (prediction + residual).rem_euclid(1 << depth);
            let off = 16 * sample - exact;
            pixel |= sample << (i as i64 * lane_bits);
            errors[i] = (off.abs() >> (lane_bits / 2 - 2)).min(255) as u8;
            self.predictors[i].learn(&inputs, offs, off);
            (offs, residuals, leads) = ([off, offs[0]], [residual, residuals[0]], rivals.map(|rival| sample - rival));

            if step == 0 && self.lanes.len() > 1 {
                let index = *shade.insert((sample >> (lane_bits - 8)) as usize);
                let color = self.shades.colors[index];
                if canvas.lanes(color)[i] == sample && self.shades.ask(coder, canvas, index, residual, found.pixel) {
                    pixel = color;
                    break;
                }
            }
        }
        if let Some(index) = shade {
            self.shades.learn(index, pixel);
        }
        (pixel, errors)
    }
}

struct Residuals {
    depth: i64,
    rate: Rate,
    tables: [Table; 6],
    detail: Kind<2>,
}

impl Residuals {
    fn read(&mut self, coder: &mut RangeCoder, contexts: [i64; 6], prediction: i64, activity: i64, toward: i64) -> i64 {
        let rate = self.rate.use_once();
        let mut flag = |node: i64| {
            let weights = self.tables.iter().zip(contexts).map(|(table, context)| table.weight(16 * context + node));
            let (flag, miss) = coder.read(i64::from(weights.fold(0, i16::saturating_add)) >> 4);
            for (table, context) in self.tables.iter_mut().zip(contexts) {
                table.add(16 * context + node, (miss * rate + (1 << 16)) >> 17);
            }
            i64::from(flag)
        };
        if flag(0) == 0 {
            return 0;
        }
        let negative = flag(1);
        let mut size = (0..3).fold(2 + negative, |node, _| 2 * node + flag(node)) & 7;
        while (7..self.depth - 1).contains(&size) && self.detail.ask(coder, [hash(12, &[size, activity]), size]) {
            size += 1;
        }
        let (mut value, sign) = (size.min(1), 1 - 2 * negative);
        for b in (0..size - 1).rev() {
            let border = (prediction + sign * ((2 * value + 1) << b)).rem_euclid(1 << 32);
            let contexts = [hash(12, &[border, b, negative]), hash(12, &[value.min(7), size, negative, toward])];
            value = 2 * value + i64::from(self.detail.ask(coder, contexts));
        }
        sign * (1 + value)
    }
}

struct Shades {
    shade: Kind<4>,
    colors: [i64; 256],
    histories: [i64; 256],
    all: i64,
}

impl Shades {
    fn ask(&mut self, coder: &mut RangeCoder, canvas: &Canvas, index: usize, residual: i64, m: i64) -> bool {
        let (c, history, w, n) = (self.colors[index], self.histories[index], canvas.pixel(W), canvas.pixel(N));
        let tint = |p| {
            let d = [0, 1, 2, 3].map(|i| canvas.lanes(c)[i] - canvas.lanes(p)[i]);
            len((d[0] - d[1]).abs() + (d[2] - d[1]).abs() + d[3].abs()).min(7)
        };
        let contexts = [
            fields![self.all & 15, history & 7 => 3],
            fields![tint(w), tint(n) => 3, len(residual.abs()).min(7) => 3, c == w || c == n => 1],
            fields![canvas.efforts(), history & 1 => 1, c == m => 1],
            hash(10, &[c]),
        ];
        self.shade.ask(coder, contexts)
    }

    fn learn(&mut self, index: usize, pixel: i64) {
        let was_right = pixel == self.colors[index];
        push(was_right, &mut self.histories[index]);
        push(was_right, &mut self.all);
        self.colors[index] = pixel;
    }
}
