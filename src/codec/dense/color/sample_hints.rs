//! What the flags of one sample have in common: its distributions, the values that it is apt to equal, and contexts.

use super::{
    distribution::{Distribution, FRACTION_BITS, HEAVY, LIGHT, MEDIUM, ONE},
    format::Format,
    neighbors::{HERE, N, NE, NW, Neighbors, W, WW},
    predictions::{
        BLEND, CORRECTED_MATCH, GRADIENT, MATCH, NARROW_FIT, NORTH, NORTH_EAST, NORTH_SLOPE, SCALED, WEST, WIDE_FIT,
    },
    predictor::Forecast,
};
use crate::codec::modeling::context::{bit_len, fine_len, hash, pack};

pub(super) const DISTRIBUTIONS: usize = SCALED + 2;
/// Values that a sample is apt to equal exactly.
pub(super) const SPIKES: usize = 12;
pub(super) const CONTEXTS: usize = 11;

/// What is known of a sample before it is coded.
pub(super) struct SampleContext<'a> {
    pub format: &'a Format,
    pub lane: usize,
    pub forecast: &'a Forecast,
    pub neighbors: &'a Neighbors,
    /// The samples of the colours that are ruled out and that agree with the lanes so far. No two are the same in the
    /// last lane.
    pub excluded: &'a [i32],
    /// What followed the lanes so far when they were last seen, and with the same W.
    pub recalled: [Option<i32>; 2],
    /// The error of the lane before over its scale, from 0 to 7.
    pub surprise: u32,
    pub mismatch: u32,
}

pub(super) struct Hints {
    pub mean: i32,
    pub scale: i32,
    pub distributions: [Distribution; DISTRIBUTIONS],
    /// A value, and how reliable it is, from 0 to 7.
    pub spikes: [(i32, u32); SPIKES],
    /// Hashed contexts, and the value from which each counts a threshold.
    pub contexts: [(u32, i32); CONTEXTS],
}

impl Hints {
    #[inline(always)]
    pub fn new(context: &SampleContext<'_>) -> Self {
        let SampleContext { format, lane, neighbors, .. } = *context;
        let Forecast { predictions, recent_errors, scales, .. } = *context.forecast;
        // Average the predictions that have a scale, each weighted by the inverse of its scale to the fourth power.
        let least = scales.into_iter().min().unwrap_or(1);
        let weights = scales.map(|scale| i64::from(least * 64 / scale).pow(4));
        let average = |values: &[i32]| {
            (weights.iter().zip(values).map(|(weight, &it)| weight * i64::from(it)).sum::<i64>()
                / weights.iter().sum::<i64>()) as i32
        };
        let mean = average(&predictions);
        let scale = average(&scales);
        let distributions = [
            Distribution::new(&MEDIUM, mean, scale),
            Distribution::new(&LIGHT, mean, scale),
            Distribution::new(&MEDIUM, predictions[WIDE_FIT], scales[WIDE_FIT]),
            Distribution::new(&MEDIUM, predictions[NARROW_FIT], scales[NARROW_FIT]),
            Distribution::new(&HEAVY, predictions[BLEND], scales[BLEND]),
            Distribution::new(&HEAVY, predictions[CORRECTED_MATCH], scales[CORRECTED_MATCH]),
        ];
        let at = |place: usize| neighbors[place][lane];
        let predicted = |index: usize| {
            ((predictions[index] + ONE / 2) >> FRACTION_BITS, bit_len(recent_errors[index] as u32 >> 2).min(7))
        };
        // A neighbour that matched the pixel in the lane before is likely to match it in this one too.
        let before = lane.checked_sub(1);
        let is_like_before =
            |place: usize| before.is_some_and(|before| neighbors[place][before] == neighbors[place][lane]);
        let keeps =
            |place: usize| before.map_or(2, |before| u32::from(neighbors[place][before] == neighbors[HERE][before]));
        let recalled = context.recalled.map(|it| (it.unwrap_or(-1), lane as u32));
        let spikes = [
            predicted(CORRECTED_MATCH),
            predicted(MATCH),
            predicted(WEST),
            predicted(NORTH),
            predicted(GRADIENT),
            predicted(NORTH_EAST),
            predicted(NORTH_SLOPE),
            (at(W), pack![keeps(W), at(N) == at(NW); 1]),
            (at(N), pack![keeps(N), at(W) == at(NW); 1]),
            (
                before.map_or(format.max, |it| neighbors[HERE][it]),
                pack![lane > 0, is_like_before(W); 1, is_like_before(N); 1],
            ),
            recalled[0],
            recalled[1],
        ];
        // A hash of one value from each lane before this one.
        let earlier = |of: &dyn Fn(usize) -> i32| (0..lane).fold(0, |key, lane| hash(32, [key, of(lane) as u32]));
        let known = earlier(&|lane| neighbors[HERE][lane]);
        let step = |one: usize, other: usize| (at(one) - at(other)) as u32;
        let steps_from = |place: usize| earlier(&|lane| neighbors[HERE][lane] - neighbors[place][lane]);
        let center = (mean + ONE / 2) >> FRACTION_BITS;
        let offset = |index: usize| (predicted(index).0 - center).clamp(-12, 12) as u32;
        let contexts = [
            (0, 0),
            (known, 0),
            (hash(32, [known, at(W) as u32]), 0),
            (hash(32, [known, at(N) as u32]), 0),
            (hash(32, [known, at(W) as u32, at(N) as u32, at(NW) as u32]), 0),
            (hash(32, [steps_from(W), step(W, WW), step(N, NW)]), at(W)),
            (hash(32, [steps_from(N), step(W, NW), step(NE, N)]), at(N)),
            (hash(32, [offset(WEST), offset(NORTH)]), center),
            (hash(32, [offset(GRADIENT), offset(NORTH_EAST), offset(NARROW_FIT)]), center),
            (hash(32, [offset(MATCH), context.mismatch / 2]), center),
            (hash(32, [mean as u32 >> 1 & 7, fine_len(scale as u32)]), center),
        ];
        Self { mean, scale, distributions, spikes, contexts }
    }
}
