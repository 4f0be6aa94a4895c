//! Coding one sample of a literal: flags that narrow down a range of values, outwards from the prediction.

use super::{
    color_set::{ColorSet, OPINIONS, Weights},
    distribution::{FRACTION_BITS, ONE},
    format::Role,
    sample_hints::{CONTEXTS, DISTRIBUTIONS, Hints, SPIKES, SampleContext},
};
use crate::codec::{
    dense::{
        log2::log2,
        mixing::{FlagModel, Flags, Layout, Opinions},
        prior::Section,
    },
    modeling::context::{bit_len, fine_len, pack},
};

/// The kinds of flag: the side of the prediction, the first three bins from it, and two steps within a bin.
const NODES: u32 = 6;
/// The colour set has colours on the near side of a threshold and on the far side.
const BOTH_SIDES: u32 = 0b11;
/// Spreads the thresholds of one hashed context over the range of its keys.
const THRESHOLD_FACTOR: u32 = 0x2f0b_4c47;

pub(in crate::codec::dense) const LAYOUT: Layout = Layout {
    section: Section::Samples,
    logits: DISTRIBUTIONS + 1 + OPINIONS,
    tables: &[128, 128, 128, 128, 128, 128, 128, 128, 128, 128, 128, 128, 288, 384, 192],
    hashed: CONTEXTS,
    mixers: &[5 * NODES as usize, 24, 16, 16],
    rate: 3,
    slot_bits_per_pixel: 6,
    max_table_bits: 22,
};

/// The values that are left: `low..end`.
struct Search<'a, 'b> {
    context: &'a SampleContext<'a>,
    model: &'a mut FlagModel,
    flags: &'a mut Flags<'b>,
    set: &'a mut ColorSet,
    actual: i32,
    low: i32,
    end: i32,
    hints: Hints,
    /// Each distribution's mass below `low`, and below `end`.
    masses: [[u32; 2]; DISTRIBUTIONS],
    /// The same for the colour set: the weights from `low` on, and from `end` on.
    set_weights: [Weights; 2],
    /// The lowest and the highest sample that the set has.
    set_bounds: [i32; 2],
}

/// What lies on the lower and the upper side of a threshold.
struct Sides {
    /// Each distribution's mass below it.
    middles: [u32; DISTRIBUTIONS],
    weights: [Weights; 2],
    /// The first distribution's mass of the excluded samples, modulo 2^32.
    excluded_masses: [u32; 2],
    /// The values less those samples.
    lens: [i32; 2],
}

/// Codes and returns the sample, which only an encoder passes in. The set keeps only the colours that have it.
#[inline(always)]
pub(super) fn code(
    model: &mut FlagModel,
    flags: &mut Flags<'_>,
    set: &mut ColorSet,
    context: &SampleContext<'_>,
    actual: i32,
) -> i32 {
    let set_bounds = set.bounds(context.lane);
    // If all palette entries that are left agree on this sample, it costs nothing.
    if let [lowest, highest] = set_bounds
        && set.is_closed
        && lowest == highest
    {
        return lowest;
    }
    let mut search = Search::new(model, flags, set, set_bounds, context, actual);
    let center = (search.hints.mean + ONE / 2) >> FRACTION_BITS;
    let leans_up = search.hints.mean >= center * ONE;
    // First: on which side of the prediction is the sample?
    let is_up = search.split(0, center + i32::from(leans_up), leans_up) == leans_up;

    // Then outwards, in bins of about the expected error that double from the third on, until one holds the sample.
    let mut width = (search.hints.scale >> FRACTION_BITS).max(1);
    let mut bin = 1;
    while search.end - search.low > width {
        let threshold = if is_up { search.low + width } else { search.end - width };
        if !search.split(bin.min(3), threshold, is_up) {
            break;
        }
        if bin >= 2 {
            width *= 2;
        }
        bin += 1;
    }
    // Last, halve that bin down to one value.
    while search.end - search.low > 1 {
        let node = if search.end - search.low > 2 { 4 } else { 5 };
        search.split(node, (search.low + search.end) / 2, is_up);
    }
    search.set.keep(context.lane, search.low, between(search.set_weights[0], search.set_weights[1]));
    search.low
}

#[inline(always)]
fn between(from_low: Weights, from_high: Weights) -> Weights {
    std::array::from_fn(|opinion| from_low[opinion] - from_high[opinion])
}

impl<'a, 'b> Search<'a, 'b> {
    #[inline(always)]
    fn new(
        model: &'a mut FlagModel,
        flags: &'a mut Flags<'b>,
        set: &'a mut ColorSet,
        set_bounds: [i32; 2],
        context: &'a SampleContext<'a>,
        actual: i32,
    ) -> Self {
        let format = context.format;
        let hints = Hints::new(context);
        let end = format.max + 1;
        let masses = hints.distributions.map(|it| [0, it.mass_below(end, format.max)]);
        let set_weights = [set.totals, [0; OPINIONS]];
        Self { context, model, flags, set, set_weights, set_bounds, actual, low: 0, end, hints, masses }
    }

    /// Keeps the values below `threshold` or the others. Returns whether those kept are the far ones: the upper ones
    /// if the search `is_up`.
    #[inline(always)]
    fn split(&mut self, node: u32, threshold: i32, is_up: bool) -> bool {
        // One side is empty, so there is nothing to code.
        if threshold <= self.low || threshold >= self.end {
            return (threshold <= self.low) == is_up;
        }
        let SampleContext { format, lane, excluded, .. } = *self.context;
        let [from_low, from_end] = self.set_weights;
        let from_threshold = match self.set_bounds {
            [lowest, _] if threshold <= lowest || from_low == from_end => from_low,
            [_, highest] if threshold > highest => from_end,
            _ => self.set.weights_from(lane, threshold),
        };
        let weights = [between(from_low, from_threshold), between(from_threshold, from_end)];
        let mut lens = [threshold - self.low, self.end - threshold];
        let mut excluded_masses = [0; 2];
        for &sample in excluded.iter().filter(|sample| (self.low..self.end).contains(sample)) {
            let side = usize::from(sample >= threshold);
            lens[side] -= 1;
            // Before the last lane, several colours can have the same likely sample.
            let mass = self.hints.distributions[0].mass_of(sample, format.max);
            excluded_masses[side] = mass.wrapping_add(excluded_masses[side]);
        }
        // A flag is needed only if the sample can be on either side. An exclusion rules out a value only in the last
        // lane, since before that a later lane may still differ.
        let is_last_lane = lane + 1 == format.roles.len();
        let is_possible =
            [0, 1].map(|side| if self.set.is_closed { weights[side][0] > 0 } else { !is_last_lane || lens[side] > 0 });
        let middles = self.hints.distributions.map(|it| it.mass_below(threshold, format.max));
        let is_upper = match is_possible {
            [true, true] => {
                self.code_flag(node, threshold, is_up, Sides { middles, weights, excluded_masses, lens }) == is_up
            }
            [_, is_upper_possible] => is_upper_possible,
        };
        if is_upper {
            self.low = threshold;
        } else {
            self.end = threshold;
        }
        // The lower bound has index 0 in `masses` and `set_weights`, and the upper one index 1.
        let moved_bound = usize::from(!is_upper);
        for (masses, middle) in self.masses.iter_mut().zip(middles) {
            masses[moved_bound] = middle;
        }
        self.set_weights[moved_bound] = from_threshold;
        is_upper == is_up
    }

    #[inline(always)]
    fn code_flag(&mut self, node: u32, threshold: i32, is_up: bool, sides: Sides) -> bool {
        let Sides { middles, weights, excluded_masses, lens } = sides;
        let SampleContext { format, lane, surprise, mismatch, .. } = *self.context;
        let [near, far] = [usize::from(!is_up), usize::from(is_up)];
        let logit = |masses: [u32; 2]| log2(masses[far]) - log2(masses[near]);
        let masses = |index: usize| [middles[index] - self.masses[index][0], self.masses[index][1] - middles[index]];
        // The odds of the far side: by each distribution, as the exclusions change the first, and by the colour set.
        let mut logits = [0; LAYOUT.logits];
        for (index, slot) in logits[..DISTRIBUTIONS].iter_mut().enumerate() {
            *slot = logit(masses(index));
        }
        logits[DISTRIBUTIONS] =
            logit([0, 1].map(|side| masses(0)[side].saturating_sub(excluded_masses[side]))) - logits[0];
        let occupied = pack![weights[far][0] > 0, weights[near][0] > 0; 1];
        if occupied == BOTH_SIDES {
            for opinion in 0..OPINIONS {
                logits[DISTRIBUTIONS + 1 + opinion] = logit(weights.map(|it| it[opinion]));
            }
        }

        let near_len = if is_up { threshold - self.low } else { self.end - threshold };
        let stage = if node == 0 { 0 } else { bit_len(near_len as u32).min(3) };
        let level = fine_len(self.hints.scale as u32 >> 1).min(11);
        let mut tabled = [0; SPIKES + 3];
        for (context, &(value, reliability)) in tabled.iter_mut().zip(&self.hints.spikes) {
            // 0: there is no such value. 1: it is ruled out. 2: it is on the near side. 3: it is on the far side.
            let side = if (self.low..self.end).contains(&value) {
                pack![true, (value >= threshold) == is_up; 1]
            } else {
                u32::from(value >= 0)
            };
            *context = pack![reliability, side; 2, stage; 2];
        }
        let hit_rate = (self.set.hit_rate >> 13).clamp(0, 7) as u32;
        let exclusion = pack![excluded_masses[far] > 0, excluded_masses[near] > 0; 1];
        let is_extreme = self.low == 0 && threshold == 1 || threshold == format.max;
        tabled[SPIKES..].copy_from_slice(&[
            pack![node * 12 + level, is_extreme; 1, near_len == 1; 1],
            pack![lane.min(2) as u32, hit_rate; 3, occupied; 2, stage; 2],
            pack![node, exclusion; 2, lens[near] <= 0; 1, lane as u32; 2],
        ]);
        let hashed = self
            .hints
            .contexts
            .map(|(key, origin)| key.wrapping_add(((threshold - origin) as u32).wrapping_mul(THRESHOLD_FACTOR)));
        let role: Role = format.roles[lane];
        let set_state = if self.set.is_closed {
            4 + pack![node.min(3), lane > 0; 1]
        } else if occupied != 0 && hit_rate >= 6 {
            12 + occupied
        } else {
            occupied
        };
        let selectors = [
            role as u32 * NODES + node,
            pack![level, node == 0; 1],
            set_state,
            if lane == 0 { 8 + mismatch / 2 } else { surprise },
        ];
        let salt = pack![lane as u32, stage; 2, is_up; 1];
        let opinions = Opinions { logits: &logits, tabled: &tabled, hashed: &hashed, salt, selectors: &selectors };
        self.model.code(self.flags, &opinions, (self.actual >= threshold) == is_up)
    }
}
