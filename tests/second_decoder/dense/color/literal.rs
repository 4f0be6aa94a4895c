//! dense-color.md: "Literals", and recalled samples from "Learning a sample".

use std::{collections::HashMap, ops::Range};

use super::{
    Picture,
    predictor::Predictions,
    sample::{self, Sample, Side, Split},
};
use crate::dense::{
    mixing::{Flags, Model},
    notation::{W, h, len},
};

pub struct Literals {
    model: Model,
    bits: i64,
    /// A check and a sample.
    recalled: HashMap<i64, (i64, i64)>,
}

fn recall_keys(picture: &Picture, prefix: i64, i: usize) -> [i64; 2] {
    [h![prefix, i as i64 + 1], h![prefix, i as i64 + 5, picture.canvas.pixel(W)]]
}

fn bits_below(lane: usize, c: i64) -> i64 {
    c & ((1 << (16 * lane)) - 1)
}

impl Literals {
    pub fn new(room: i64) -> Self {
        Self { model: Model::new(&sample::SAMPLE, room), bits: (len(room) - 1 + 4).min(18), recalled: HashMap::new() }
    }

    /// Returns the colour with the samples alone.
    pub fn read(&mut self, coder: &mut dyn Flags, picture: &mut Picture, exclusions: &[i64]) -> i64 {
        let mut prefix = 0;
        let mut surprise = 0;
        for i in picture.colors.lanes() {
            let predictions = picture.predictor.predict(i);
            let recalled = recall_keys(picture, prefix, i).map(|key| {
                let (check, sample) = self.recalled.get(&(key >> (32 - self.bits))).copied().unwrap_or_default();
                (check == key & 0xffff).then_some(sample)
            });
            let agreeing = exclusions.iter().filter(|&&c| bits_below(i, c) == prefix);
            let barred = agreeing.map(|&c| picture.colors.sample(c, i)).collect();
            let sample = Sample::new(picture, i, &predictions, recalled, surprise);
            let values = 0..picture.colors.max + 1;
            let v = Search { model: &mut self.model, sample, barred, values }.read(coder);

            picture.set.keep_where(|c| picture.colors.sample(c, i) == v);
            self.learn_sample(picture, i, &predictions, prefix, v);
            surprise = len(8 * picture.predictor.lanes[i].errors[0].abs() / predictions.scales[0]).min(7);
            prefix |= v << (16 * i);
        }
        prefix
    }

    /// Learns each sample of a guessed colour.
    pub fn learn(&mut self, picture: &mut Picture, c: i64) {
        for i in picture.colors.lanes() {
            let predictions = picture.predictor.predict(i);
            self.learn_sample(picture, i, &predictions, bits_below(i, c), picture.colors.sample(c, i));
        }
    }

    fn learn_sample(&mut self, picture: &mut Picture, i: usize, predictions: &Predictions, prefix: i64, v: i64) {
        picture.predictor.learn(i, predictions, v);
        for key in recall_keys(picture, prefix, i) {
            self.recalled.insert(key >> (32 - self.bits), (key & 0xffff, v));
        }
    }
}

struct Search<'a> {
    model: &'a mut Model,
    sample: Sample<'a>,
    barred: Vec<i64>,
    /// From `low` to `end`.
    values: Range<i64>,
}

impl Search<'_> {
    fn left(&self) -> i64 {
        self.values.end - self.values.start
    }

    fn read(mut self, coder: &mut dyn Flags) -> i64 {
        let Sample { picture: Picture { colors, set, .. }, i, mean, spread, center, .. } = self.sample;
        let samples: Vec<_> = set.remaining().map(|(c, _)| colors.sample(c, i)).collect();
        if colors.has_palette() && !samples.is_empty() && samples.iter().all(|&v| v == samples[0]) {
            return samples[0];
        }
        let leans_up = mean >= 16 * center;
        let up = self.split(coder, 0, center + i64::from(leans_up), leans_up);
        let mut step = (spread >> 4).max(1);
        let mut bin = 1;
        while self.left() > step {
            let threshold = if up { self.values.start + step } else { self.values.end - step };
            if self.split(coder, bin.min(3), threshold, up) != up {
                break;
            }
            step *= if bin >= 2 { 2 } else { 1 };
            bin += 1;
        }
        while self.left() > 1 {
            self.split(coder, if self.left() > 2 { 4 } else { 5 }, (self.values.start + self.values.end) / 2, up);
        }
        self.values.start
    }

    fn side(&self, values: Range<i64>) -> Side {
        let Sample { picture: Picture { colors, set, .. }, i, .. } = self.sample;
        let barred: Vec<_> = self.barred.iter().copied().filter(|v| values.contains(v)).collect();
        let weights = set.weights_where(|c| values.contains(&colors.sample(c, i)));
        Side { free: values.end - values.start - barred.len() as i64, values, weights, barred }
    }

    /// Returns whether the upper side is kept.
    fn split(&mut self, coder: &mut dyn Flags, node: i64, threshold: i64, up: bool) -> bool {
        let Range { start: low, end } = self.values;
        if threshold <= low || threshold >= end {
            return threshold <= low;
        }
        let colors = &self.sample.picture.colors;
        let is_possible = |side: &Side| {
            if colors.has_palette() {
                side.weights[0] > 0
            } else {
                self.sample.i + 1 < colors.roles.len() || side.free != 0
            }
        };
        let [lower, upper] = [low..threshold, threshold..end].map(|values| self.side(values));
        let mut is_upper = is_possible(&upper);
        if is_upper && is_possible(&lower) {
            let [near, far] = if up { [lower, upper] } else { [upper, lower] };
            is_upper = self.sample.read_flag(self.model, coder, &Split { node, low, threshold, up, near, far }) == up;
        }
        self.values = if is_upper { threshold..end } else { low..threshold };
        is_upper
    }
}
