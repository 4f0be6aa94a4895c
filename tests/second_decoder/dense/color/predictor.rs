//! dense-color.md: "The predictor".

use std::{array::from_fn, collections::HashMap};

use super::{
    colors::{Colors, Role},
    fit::Fit,
};
use crate::{
    adaptive::canvas::Canvas,
    dense::{
        mixing::prior,
        notation::{N, NE, NW, Neighbor, W},
    },
};

/// Spots 1 to 20.
const SPOTS: [[Neighbor; 10]; 2] = [
    [W, N, NW, NE, (-2, 0), (0, 2), (1, 2), (-2, 1), (-1, 2), (2, 1)],
    [(-2, 2), (2, 2), (-3, 0), (0, 3), (-3, 1), (3, 1), (1, 3), (-1, 3), (-4, 0), (3, 2)],
];

pub struct Outline {
    pub offset: i64,
    pub slopes: [i64; 4],
    pub scale: i64,
}

pub struct Predictions {
    pub p: [i64; 15],
    pub recent: [i64; 15],
    pub scales: [i64; 4],
    clues: [[i64; 8]; 4],
}

pub struct Lane {
    role: Role,
    fits: [Fit; 2],
    clue_weights: Vec<i64>,
    /// By row and column.
    sizes: HashMap<(i64, i64), [i64; 16]>,
    /// By spot. That of spot 0 is 0 until it is learnt.
    pub samples: [i64; 21],
    /// `m`, `mw` and `mn`.
    matched: [i64; 3],
    pub errors: [i64; 15],
}

impl Lane {
    fn base(&self) -> i64 {
        (self.samples[1] + self.samples[2]) >> 1
    }

    fn relief(&self) -> i64 {
        let [_, w, n, nw, ne, ww, nn, ..] = self.samples;
        4 * ((w - nw).abs() + (n - nw).abs() + (n - ne).abs() + (w - ww).abs() + (n - nn).abs())
    }
}

pub struct Predictor {
    pub lanes: Vec<Lane>,
    pub outlines: Vec<Outline>,
    max: i64,
    row: i64,
    column: i64,
}

fn pixel_within(canvas: &Canvas, (r, u): Neighbor) -> i64 {
    let column = (canvas.x + r).clamp(0, canvas.width - 1);
    let row = (canvas.y - u).max(0);
    if row == canvas.y && column >= canvas.x {
        return canvas.pixel(if canvas.x == 0 { N } else { W });
    }
    canvas.pixel((column - canvas.x, canvas.y - row))
}

impl Predictor {
    pub fn new(colors: &Colors) -> Self {
        let lane = |i: usize| {
            let role = colors.roles[i];
            let parameters: Vec<_> = prior(14_752 + 80 * role as usize).take(80).collect();
            Lane {
                role,
                fits: from_fn(|fit| Fit::new(&colors.roles, i, fit == 0, &parameters[24 * fit..])),
                clue_weights: parameters[48..].to_vec(),
                sizes: HashMap::new(),
                samples: [0; 21],
                matched: [0; 3],
                errors: [0; 15],
            }
        };
        Self { lanes: colors.lanes().map(lane).collect(), outlines: Vec::new(), max: colors.max, row: 0, column: 0 }
    }

    pub fn start_row(&mut self) {
        self.row += 1;
    }

    fn size(&self, i: usize, (r, u): Neighbor) -> [i64; 16] {
        self.lanes[i].sizes.get(&(self.row - u, self.column + r)).copied().unwrap_or_default()
    }

    fn inputs<'a>(&'a self, fit: &'a Fit) -> impl Iterator<Item = i64> {
        fit.inputs.iter().map(|&(lane, spot)| self.lanes[lane].samples[spot] - self.lanes[lane].base())
    }

    fn value(&self, i: usize, fit: usize) -> i64 {
        let fit = &self.lanes[i].fits[fit];
        (self.lanes[i].base() << 16) + self.inputs(fit).zip(&fit.weights).map(|(input, it)| input * it).sum::<i64>()
    }

    /// `distance` is that of the best match.
    pub fn fit(&mut self, canvas: &Canvas, colors: &Colors, distance: i64) {
        self.column = canvas.x % 8192;
        let pixels: Vec<_> = SPOTS.as_flattened().iter().map(|&spot| pixel_within(canvas, spot)).collect();
        let matched = [0, 1, canvas.stride].map(|back| canvas.at(canvas.position() - distance - back));
        for (i, lane) in self.lanes.iter_mut().enumerate() {
            lane.samples = from_fn(|spot| if spot == 0 { 0 } else { colors.sample(pixels[spot - 1], i) });
            lane.matched = matched.map(|pixel| colors.sample(pixel, i));
            for fit in &mut lane.fits {
                fit.solve(self.row, self.column);
            }
        }
        self.outlines = colors.lanes().map(|i| self.outline(i)).collect();
    }

    fn outline(&self, i: usize) -> Outline {
        let wide = &self.lanes[i].fits[0];
        let slopes = from_fn(|j| wide.inputs.iter().position(|&it| it == (j, 0)).map_or(0, |at| wide.weights[at]));
        let s: i64 = [W, N, NE].map(|neighbor| self.size(i, neighbor)).iter().map(|size| size[0] + size[15]).sum();
        Outline { offset: self.value(i, 0), slopes, scale: (s + self.lanes[i].relief() / 8) / 6 + 4 }
    }

    /// All but the blend.
    fn plain_predictions(&self, i: usize) -> [i64; 15] {
        let lane = &self.lanes[i];
        let [_, w, n, nw, ne, ww, nn, nne, ..] = lane.samples.map(|sample| 16 * sample);
        let [m, mw, mn] = lane.matched.map(|sample| 16 * sample);
        let mut p = [0; 15];
        p[..2].copy_from_slice(&[0, 1].map(|fit| self.value(i, fit) >> 12));
        p[3..11].copy_from_slice(&[m + (w - mw + n - mn) / 2, m, w, n, w + n - nw, ne, nw, w + ne - n]);
        p[11..].copy_from_slice(&[2 * w - ww, 2 * n - nn, n + ne - nne, (w + ne) / 2]);
        if let Some(green) = self.lanes[..i].iter().find(|lane| lane.role == Role::Green) {
            for (prediction, error) in p[3..15].iter_mut().zip(&green.errors[3..]) {
                *prediction += error;
            }
        }
        p.map(|prediction| prediction.clamp(0, 16 * self.max))
    }

    pub fn predict(&self, i: usize) -> Predictions {
        let mut p = self.plain_predictions(i);
        let [e1, e2] = [1, 2].map(|back| i.checked_sub(back).map_or([0; 15], |it| self.lanes[it].errors.map(i64::abs)));
        let [w, n, nw, ne, ww, nn] = [W, N, NW, NE, (-2, 0), (0, 2)].map(|neighbor| self.size(i, neighbor));
        let near = |k: usize| (w[k] + n[k]) >> 1;
        let far = |k: usize| (nw[k] + ne[k] + ww[k] + nn[k]) >> 2;
        let recent: [i64; 15] = from_fn(|k| (near(k) + far(k)) >> 1);
        let doubt = |k: usize| recent[k] + e1[k] / 2 + 4;
        let others = || (0..15).filter(|&k| k != 2);
        let least = others().map(doubt).fold(i64::MAX, i64::min);
        let trust = |k| (256 * least / doubt(k)).pow(4) >> 16;
        p[2] = others().map(|k| trust(k) * p[k]).sum::<i64>() / others().map(trust).sum::<i64>();

        let lane = &self.lanes[i];
        let clues: [[i64; 8]; 4] = from_fn(|k| {
            let disagreement = (p[0] - p[1]).abs() + (p[0] - p[2]).abs() + (p[k] - p[2]).abs();
            [near(k), far(k), (w[15] + ne[15]) >> 1, e1[k], e2[k], disagreement, lane.relief(), 16]
        });
        let sum = |k: usize| clues[k].iter().zip(&lane.clue_weights[8 * k..]).map(|(clue, u)| clue * u).sum::<i64>();
        Predictions { p, recent, scales: from_fn(|k| (sum(k) >> 16).clamp(2, 16 * self.max)), clues }
    }

    pub fn learn(&mut self, i: usize, Predictions { p, scales, clues, .. }: &Predictions, v: i64) {
        let errors = p.map(|prediction| 16 * v - prediction);
        let smooth = (2 * errors[0].abs() + 7 * (self.size(i, W)[15] + self.size(i, NE)[15])) >> 4;
        let lane = &mut self.lanes[i];
        lane.samples[0] = v;
        lane.errors = errors;
        lane.sizes.insert((self.row, self.column), from_fn(|k| errors.get(k).map_or(smooth, |error| error.abs())));

        for (k, weights) in lane.clue_weights.chunks_mut(8).enumerate() {
            let inverse = (1 << 24) / scales[k];
            let gain = (((errors[k].abs() * inverse) >> 16).min(1024) - 256) * inverse;
            for (u, clue) in weights.iter_mut().zip(clues[k]) {
                let share = (((*u * clue) >> 12) * gain) >> 24;
                *u = (*u + ((*u * share + (1 << 17)) >> 18)).clamp(1 << 9, 1 << 17);
            }
        }

        for fit in 0..2 {
            let mut t: Vec<_> = self.inputs(&self.lanes[i].fits[fit]).chain([v - self.lanes[i].base()]).collect();
            let largest = t.iter().fold(0, |largest, term| term.abs().max(largest));
            if largest > 0 {
                let gain = (1 << 26) / (scales[0] / 2 + errors[0].abs() / 4 + largest + 24);
                for term in &mut t {
                    *term = (*term * gain + (1 << 15)) >> 16;
                }
                self.lanes[i].fits[fit].learn(self.row, self.column, &t);
            }
        }
    }
}
