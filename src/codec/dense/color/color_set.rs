//! The colours that a strip is known to use, and how likely each is at a pixel.

use super::{
    distribution::{FRACTION_BITS, ONE},
    format::{Color, Format},
    least_squares::WEIGHT_BITS,
    predictor::Outline,
};
use crate::{Result, codec::modeling::context::hash, sys::memory};

/// More suits richer artwork, but weighing them takes time in proportion.
const CAPACITY: usize = 512;
const LOOKUP_BITS: u32 = 13;
/// Past this many values of one channel, the predictor tells as much as the set would, in less time.
const MAX_GRAYS: usize = 96;
/// The set is weighed while it has had more than this share of the literals, in 16 bits. Lower takes more time.
const MIN_HIT_RATE: i32 = 1 << 14;
/// Added to each scale. Higher leaves more weight for colours far from the prediction.
const SCALE_MARGIN: i32 = 8;
/// What a pair counts for the neighbour that the colour followed, and the other way round.
const PAIR_STEPS: [u8; 2] = [4, 2];
/// The opinions on each colour: by its frequency, by what it has been next to, and by how lately it was used.
pub(super) const OPINIONS: usize = 3;

/// The weight of one or more colours by each opinion.
pub(super) type Weights = [u32; OPINIONS];

pub(super) struct ColorSet {
    colors: Vec<Color>,
    /// By lane.
    samples: [Vec<i32>; 4],
    frequencies: Vec<u8>,
    /// The `time` at which each was last used.
    last_used: Vec<u32>,
    /// For each colour, how often each other one has been next to it.
    pairs: Vec<[u8; CAPACITY]>,
    lookup: Vec<u16>,
    /// The colour that is replaced next, once the set is full.
    oldest: usize,
    time: u32,
    /// Whether it is the palette, so that no pixel has another colour.
    pub is_closed: bool,
    /// The running share of pixels whose colour it had, in 16 bits.
    pub hit_rate: i32,
    /// By opinion, the weight of each colour at this pixel. The first is 0 once it is ruled out. They are empty
    /// until the set is weighed.
    weights: [Vec<u32>; OPINIONS],
    /// Their sums.
    pub totals: Weights,
}

impl ColorSet {
    pub fn new(format: &Format) -> Result<Self> {
        let mut set = Self {
            colors: Vec::new(),
            samples: Default::default(),
            frequencies: Vec::new(),
            last_used: Vec::new(),
            pairs: Vec::new(),
            lookup: memory::zeroed(1 << LOOKUP_BITS)?,
            oldest: 0,
            time: 0,
            is_closed: !format.palette.is_empty(),
            hit_rate: 1 << 15,
            weights: Default::default(),
            totals: [0; OPINIONS],
        };
        for &color in &format.palette {
            set.add(format, color);
        }
        Ok(set)
    }

    /// Whether it is worth the time that weighing takes.
    pub fn is_useful(&self, format: &Format) -> bool {
        let is_plain_gray = format.roles.len() == 1 && self.colors.len() > MAX_GRAYS;
        self.is_closed || (self.hit_rate > MIN_HIT_RATE && !is_plain_gray)
    }

    /// Gives every colour its weights. `around` is W, N, NW and NE.
    #[inline(always)]
    pub fn weigh(&mut self, outlines: &[Outline], around: [Color; 4]) {
        let count = self.colors.len();
        // First, how far each colour is from the prediction, summed over the lanes. A lane's prediction depends on the
        // lanes before, so each colour has a mean of its own.
        let mut distances = [0_i32; CAPACITY];
        let distances = &mut distances[..count];
        for (lane, outline) in outlines.iter().enumerate() {
            const SLOPE_BITS: u32 = 10;
            let mut means = [(outline.offset >> (WEIGHT_BITS - SLOPE_BITS)) as i32; CAPACITY];
            for (samples, slope) in self.samples[..lane].iter().zip(outline.slopes) {
                for (mean, sample) in means.iter_mut().zip(samples) {
                    *mean = mean.wrapping_add(sample * (slope >> (WEIGHT_BITS - SLOPE_BITS)));
                }
            }
            let scale = outline.scale + SCALE_MARGIN;
            let inverse = (4 << 20) / scale;
            for ((distance, mean), sample) in distances.iter_mut().zip(means).zip(&self.samples[lane]) {
                let error = (sample * ONE - (mean >> (SLOPE_BITS - FRACTION_BITS))).abs();
                *distance += (error.min(64 * scale) * inverse) >> 20;
            }
        }
        // Then, how often each colour has been next to the colours of the four neighbours.
        let [w, n, nw, ne] =
            around.map(|color| self.find(color)).map(|id| id.map_or(&[0; CAPACITY], |id| &self.pairs[id]));
        for weights in &mut self.weights {
            weights.resize(count, 0);
        }
        let [by_frequency, by_pairs, by_recency] = self.weights.each_mut().map(|weights| &mut weights[..count]);
        let [w, n, nw, ne] = [&w[..count], &n[..count], &nw[..count], &ne[..count]];
        let (frequencies, last_used) = (&self.frequencies[..count], &self.last_used[..count]);
        for id in 0..count {
            let density = falloff(distances[id].min(255) as u32);
            let frequency = u32::from(frequencies[id]) + 1;
            let pairs = (u32::from(w[id]) + 1) * (u32::from(n[id]) + 1) * (u32::from(nw[id]) + u32::from(ne[id]) + 16);
            by_frequency[id] = ((density * frequency) >> 2) + 1;
            by_pairs[id] = (pairs >> (4 + steps_passed(frequency, [8, 32, 96]))) + 1;
            let age = self.time.wrapping_sub(last_used[id]);
            by_recency[id] = ((density << 5) >> (steps_passed(age, [2, 8, 32, 128, 512, 2048]) * 3 / 2)) + 1;
        }
        self.totals = [by_frequency, by_pairs, by_recency].map(|weights| weights.iter().sum());
    }

    /// The weights of a colour, unless it is not in the set, is ruled out or has not been weighed.
    #[inline(always)]
    pub fn weights_of(&self, color: Color) -> Option<Weights> {
        let id = self.find(color).filter(|&id| self.weights[0].get(id).is_some_and(|&weight| weight > 0))?;
        Some(self.weights.each_ref().map(|weights| weights[id]))
    }

    pub fn rule_out(&mut self, color: Color) {
        if let Some(id) = self.find(color).filter(|&id| id < self.weights[0].len()) {
            for (total, weights) in self.totals.iter_mut().zip(&mut self.weights) {
                *total -= std::mem::take(&mut weights[id]);
            }
        }
    }

    /// The sums for the colours whose sample in a lane is `threshold` or more.
    #[inline(always)]
    pub fn weights_from(&self, lane: usize, threshold: i32) -> Weights {
        let count = self.weights[0].len();
        let [first, second, third] = self.weights.each_ref().map(|weights| &weights[..count]);
        let samples = &self.samples[lane][..count];
        let mut sums = [0_u32; OPINIONS];
        for id in 0..count {
            // All ones for a colour that counts. A mask in place of a branch lets the loop be vectorised.
            let mask = u32::from((samples[id] >= threshold) & (first[id] > 0)).wrapping_neg();
            sums = [sums[0] + (first[id] & mask), sums[1] + (second[id] & mask), sums[2] + (third[id] & mask)];
        }
        sums
    }

    /// The lowest and the highest sample in a lane of the colours that are left.
    #[inline(always)]
    pub fn bounds(&self, lane: usize) -> [i32; 2] {
        let mut bounds = [i32::MAX, 0];
        for (&sample, &weight) in self.samples[lane].iter().zip(&self.weights[0]) {
            // A colour that is ruled out counts as the largest number for the minimum, and as 0 for the maximum.
            let mask = -i32::from(weight == 0) & i32::MAX;
            bounds = [bounds[0].min(sample | mask), bounds[1].max(sample & !mask)];
        }
        bounds
    }

    /// Rules out the colours with another sample in a lane. `totals` are the weights of the rest.
    #[inline(always)]
    pub fn keep(&mut self, lane: usize, sample: i32, totals: Weights) {
        if totals[0] == 0 {
            self.forget_weights();
        } else if totals != self.totals {
            self.totals = totals;
            for (weight, &other) in self.weights[0].iter_mut().zip(&self.samples[lane]) {
                *weight *= u32::from(other == sample);
            }
        }
    }

    /// The colours that are left.
    pub fn remaining(&self) -> impl Iterator<Item = Color> {
        self.colors.iter().zip(&self.weights[0]).filter(|&(_, &weight)| weight > 0).map(|(&color, _)| color)
    }

    pub fn forget_weights(&mut self) {
        for weights in &mut self.weights {
            weights.clear();
        }
        self.totals = [0; OPINIONS];
    }

    /// Takes in a pixel's colour, with W and N.
    pub fn learn(&mut self, format: &Format, color: Color, around: [Color; 2], was_guessed: bool) {
        let found = self.find(color);
        if !was_guessed {
            self.hit_rate += ((i32::from(found.is_some()) << 16) - self.hit_rate) >> 6;
        }
        let id = found.unwrap_or_else(|| self.add(format, color));
        self.time = self.time.wrapping_add(1);
        self.last_used[id] = self.time;
        count(&mut self.frequencies, id, 1);
        for neighbor in around {
            if let Some(other) = self.find(neighbor) {
                count(&mut self.pairs[other], id, PAIR_STEPS[0]);
                count(&mut self.pairs[id], other, PAIR_STEPS[1]);
            }
        }
    }

    #[inline(always)]
    fn find(&self, color: Color) -> Option<usize> {
        let id =
            if self.is_closed { Format::index(color) } else { self.lookup[hash(LOOKUP_BITS, [color]) as usize].into() };
        (self.colors.get(id) == Some(&color)).then_some(id)
    }

    fn add(&mut self, format: &Format, color: Color) -> usize {
        let mut id = self.colors.len();
        if id == CAPACITY {
            id = self.oldest;
            self.oldest = (id + 1) % CAPACITY;
        }
        put(&mut self.colors, id, color);
        for (samples, sample) in self.samples.iter_mut().zip(format.samples(color)) {
            put(samples, id, sample);
        }
        put(&mut self.frequencies, id, 0);
        put(&mut self.last_used, id, 0);
        put(&mut self.pairs, id, [0; CAPACITY]);
        self.lookup[hash(LOOKUP_BITS, [color]) as usize] = id as u16;
        id
    }
}

/// A heavy-tailed density from 2^16 down, by the distance from the prediction in quarters of the scale.
#[inline(always)]
fn falloff(distance: u32) -> u32 {
    // It halves every three steps at first, and then ever more slowly.
    let thirds = distance.min(8 + distance / 2).min(24 + distance / 8);
    // 43 / 128 stands for a third, in a form that vector code can take.
    let halvings = (thirds * 43) >> 7;
    ((5 + 3 * halvings - thirds) << 14 >> halvings) * 3 / 4 + 1
}

/// A rough logarithm that vector code can take.
#[inline(always)]
fn steps_passed<const N: usize>(value: u32, steps: [u32; N]) -> u32 {
    let mut passed = 0;
    for step in steps {
        passed += u32::from(value > step);
    }
    passed
}

fn put<T>(items: &mut Vec<T>, index: usize, item: T) {
    if index < items.len() { items[index] = item } else { items.push(item) }
}

/// Adds to one count, and halves them all first if it would overflow.
fn count(counts: &mut [u8], index: usize, step: u8) {
    if counts[index].checked_add(step).is_none() {
        for count in counts.iter_mut() {
            *count = count.div_ceil(2);
        }
    }
    counts[index] += step;
}
