//! dense-color.md: "The `sample` flag".

use std::ops::Range;

use super::{Picture, distribution::Distribution, predictor::Predictions};
use crate::dense::{
    mixing::{Contexts, Flags, Kind, Model},
    notation::{fields, fine, hash, len, log, u32_of},
};

pub const SAMPLE: Kind = Kind {
    offset: 15_152,
    logits: 10,
    sizes: &[128, 128, 128, 128, 128, 128, 128, 128, 128, 128, 128, 128, 288, 384, 192],
    hashed: 11,
    sets: &[30, 24, 16, 16],
    rate: 3,
    extra: 6,
    most: 22,
};

pub struct Side {
    pub values: Range<i64>,
    pub weights: [i64; 3],
    pub barred: Vec<i64>,
    pub free: i64,
}

pub struct Split {
    pub node: i64,
    pub low: i64,
    pub threshold: i64,
    pub up: bool,
    pub near: Side,
    pub far: Side,
}

/// What is known of the sample in lane `i`.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub(super) picture: &'a Picture,
    pub i: usize,
    pub mean: i64,
    pub spread: i64,
    pub center: i64,
    predictions: &'a Predictions,
    recalled: [Option<i64>; 2],
    surprise: i64,
}

/// `h`, with each argument wrapped.
fn h<const COUNT: usize>(values: [i64; COUNT]) -> i64 {
    hash(32, &values.map(u32_of))
}

impl<'a> Sample<'a> {
    pub(super) fn new(
        picture: &'a Picture,
        i: usize,
        predictions: &'a Predictions,
        recalled: [Option<i64>; 2],
        surprise: i64,
    ) -> Self {
        let least = predictions.scales.into_iter().fold(i64::MAX, i64::min);
        let trust = predictions.scales.map(|scale| (64 * least / scale).pow(4));
        let average = |of: &[i64]| (0..4).map(|k| trust[k] * of[k]).sum::<i64>() / trust.iter().sum::<i64>();
        let mean = average(&predictions.p);
        let spread = average(&predictions.scales);
        Self { picture, i, mean, spread, center: (mean + 8) >> 4, predictions, recalled, surprise }
    }

    fn distributions(&self) -> [Distribution; 6] {
        let Self { mean, spread, predictions: Predictions { p, scales, .. }, .. } = *self;
        let means = [mean, mean, p[0], p[1], p[2], p[3]];
        let scales = [spread, spread, scales[0], scales[1], scales[2], scales[3]];
        let degrees = [5, 15, 5, 5, 3, 3];
        let max = self.picture.colors.max;
        std::array::from_fn(|k| Distribution { mean: means[k], scale: scales[k], degrees: degrees[k], max })
    }

    fn barred_mass(&self, side: &Side) -> i64 {
        u32_of(side.barred.iter().map(|&v| self.distributions()[0].mass_of(v)).sum())
    }

    fn logits(&self, Split { near, far, .. }: &Split, occupied: i64) -> Vec<i64> {
        let odds = |f: &dyn Fn(&Side) -> i64| log(f(far)) - log(f(near));
        let mass = |it: &Distribution, side: &Side| it.below(side.values.end) - it.below(side.values.start);
        let distributions = self.distributions();
        let mut logits: Vec<_> = distributions.iter().map(|it| odds(&|side| mass(it, side))).collect();
        logits.push(odds(&|side| (mass(&distributions[0], side) - self.barred_mass(side)).max(0)) - logits[0]);
        logits.extend((0..3).map(|k| if occupied == 3 { odds(&|side| side.weights[k]) } else { 0 }));
        logits
    }

    fn rounded(&self, k: usize) -> i64 {
        (self.predictions.p[k] + 8) >> 4
    }

    /// The value and the reliability of each.
    fn spikes(&self) -> Vec<(Option<i64>, i64)> {
        let lanes = &self.picture.predictor.lanes;
        let [_, w, n, nw, ..] = lanes[self.i].samples;
        let predicted = |k: usize| (Some(self.rounded(k)), len(self.predictions.recent[k] >> 2).min(7));
        let mut spikes = [3, 4, 5, 6, 7, 8, 12].map(predicted).to_vec();
        spikes.extend(match self.i.checked_sub(1).map(|before| lanes[before].samples) {
            None => [
                (Some(w), fields![2, n == nw => 1]),
                (Some(n), fields![2, w == nw => 1]),
                (Some(self.picture.colors.max), 0),
            ],
            Some([v_before, w_before, n_before, ..]) => [
                (Some(w), fields![w_before == v_before, n == nw => 1]),
                (Some(n), fields![n_before == v_before, w == nw => 1]),
                (Some(v_before), fields![1, w_before == w => 1, n_before == n => 1]),
            ],
        });
        spikes.extend(self.recalled.map(|value| (value, self.i as i64)));
        spikes
    }

    fn hashed(&self, threshold: i64) -> [i64; 11] {
        let lanes = &self.picture.predictor.lanes;
        let center = self.center;
        let [_, w, n, nw, ne, ww, ..] = lanes[self.i].samples;
        let chain = |f: fn(&[i64]) -> i64| lanes[..self.i].iter().fold(0, |chain, lane| h([chain, f(&lane.samples)]));
        let known = chain(|spots| spots[0]);
        let from = |key: i64, origin: i64| u32_of(key + (threshold - origin) * 0x2f0b_4c47);
        let off = |k| (self.rounded(k) - center).clamp(-12, 12);
        [
            from(0, 0),
            from(known, 0),
            from(h([known, w]), 0),
            from(h([known, n]), 0),
            from(h([known, w, n, nw]), 0),
            from(h([chain(|spots| spots[0] - spots[1]), w - ww, n - nw]), w),
            from(h([chain(|spots| spots[0] - spots[2]), w - nw, ne - n]), n),
            from(h([off(5), off(6)]), center),
            from(h([off(7), off(8), off(1)]), center),
            from(h([off(4), self.picture.matcher.best().mismatch / 2]), center),
            from(h([self.mean >> 1 & 7, fine(self.spread)]), center),
        ]
    }

    /// Whether the far side is kept.
    pub fn read_flag(&self, model: &mut Model, coder: &mut dyn Flags, split: &Split) -> bool {
        let Split { node, low, threshold, up, ref near, ref far } = *split;
        let Picture { colors, set, matcher, .. } = self.picture;
        let i = self.i as i64;
        let occupied = fields![far.weights[0] > 0, near.weights[0] > 0 => 1];
        let values = near.values.end - near.values.start;
        let stage = if node == 0 { 0 } else { len(values).min(3) };
        let level = fine(self.spread >> 1).min(11);
        let hits = (set.hit_rate >> 13).min(7);

        let place = |value: Option<i64>| match value {
            None => 0,
            Some(v) if far.values.contains(&v) => 3,
            Some(v) if near.values.contains(&v) => 2,
            Some(_) => 1,
        };
        let spike = |(value, reliability): (_, i64)| fields![reliability, place(value) => 2, stage => 2];
        let mut small: Vec<_> = self.spikes().into_iter().map(spike).collect();
        let is_extreme = (low == 0 && threshold == 1) || threshold == colors.max;
        small.extend([
            fields![12 * node + level, is_extreme => 1, values == 1 => 1],
            fields![i.min(2), hits => 3, occupied => 2, stage => 2],
            fields![node, self.barred_mass(far) > 0 => 1, self.barred_mass(near) > 0 => 1, near.free <= 0 => 1, i => 2],
        ]);
        let selectors = &[
            6 * colors.roles[self.i] as i64 + node,
            fields![level, node == 0 => 1],
            match occupied {
                _ if colors.has_palette() => 4 + 2 * node.min(3) + i64::from(i > 0),
                0 => 0,
                _ => occupied + 12 * i64::from(hits >= 6),
            },
            if i == 0 { 8 + matcher.best().mismatch / 2 } else { self.surprise },
        ];
        let logits = &self.logits(split, occupied);
        let salt = fields![i, stage => 2, up => 1];
        model.decode(coder, Contexts { logits, small: &small, hashed: &self.hashed(threshold), salt, selectors })
    }
}
