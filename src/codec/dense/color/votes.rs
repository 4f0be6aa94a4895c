//! The colours to guess: each source votes for one, with a weight for how often it has been right.

use fearless_simd::Simd;

use super::{
    format::{Color, Format},
    pixel_context::PixelContext,
};
use crate::{
    Result,
    codec::{
        dense::{
            log2::log2,
            matches::MATCHES,
            prior::{Prior, Section},
        },
        modeling::{
            canvas::{Window, near},
            context::{bit_len, fine_len, hash, pack},
        },
    },
    sys::{memory, prefetch::prefetch},
};

/// The neighbourhoods for which the colours that followed are kept, from large to small.
pub(super) const ORDERS: usize = 6;
/// The matches, two successors for each order, W, N, NW, NE, the gradient, and two colours from earlier frames.
const SOURCES: usize = MATCHES + 2 * ORDERS + 7;
const STATES: usize = 32;
/// The hit rate of each source in each state.
pub(in crate::codec::dense) const PARAMETERS: usize = SOURCES * STATES;
/// A larger table remembers more neighbourhoods, and misses the cache more often.
const MAX_TABLE_BITS: u32 = 20;
/// A hit rate moves one part in 2 to the power of this at each vote. More is steadier, and adapts later.
const RATE_BITS: u32 = 7;
/// A higher cap keeps a successor through more exceptions, but replaces a stale one later.
const MAX_CONFIDENCE: u32 = (1 << CONFIDENCE_BITS) - 1;
const CONFIDENCE_BITS: u32 = 3;

/// The two colours that have followed a neighbourhood, and a tag: its key above bit 32, and in the low six bits the
/// confidences of the second colour and of the first.
type Successors = [u64; 3];

#[derive(Clone, Copy, Default)]
pub(super) struct Candidate {
    pub color: Color,
    /// A bit for each source that votes for it.
    pub sources: u32,
    /// The sum of their weights.
    pub score: u32,
}

impl Candidate {
    /// Its score, from 0 to 15.
    #[inline(always)]
    pub fn strength(self) -> u32 {
        fine_len(self.score >> 3).min(15)
    }
}

pub(super) struct Votes {
    /// In 16 bits.
    pub hit_rates: Vec<i32>,
    successors: Vec<Successors>,
    /// The latest pixel's hash of each neighbourhood.
    pub keys: [u32; ORDERS],
    /// The confidence of each order's first successor, up to 3.
    pub confidences: [u32; ORDERS],
    /// The latest pixel's votes: a colour and its place among the hit rates.
    ballots: Vec<(Color, usize)>,
    /// The best first.
    pub candidates: Vec<Candidate>,
}

impl Votes {
    pub fn new(prior: &Prior, pixels: usize) -> Result<Self> {
        Ok(Self {
            hit_rates: prior.section(Section::Votes).into_iter().map(|rate| rate.clamp(0, 0xffff)).collect(),
            successors: memory::zeroed(1 << (pixels.ilog2() + 3).min(MAX_TABLE_BITS))?,
            keys: [0; ORDERS],
            confidences: [0; ORDERS],
            ballots: Vec::new(),
            candidates: Vec::new(),
        })
    }

    /// Hashes a pixel's neighbourhoods, and asks for their entries while the matches are being found.
    #[inline(always)]
    pub fn start_pixel<S: Simd>(&mut self, simd: S, window: Window<'_, Color>) {
        let [w, n, nw, ne] = window.nearest();
        let at = |right, up| window.at(right, up);
        let four = hash(32, [w, n, nw, ne]);
        let six = hash(32, [four.into(), at(-2, 0), at(0, 2)]);
        let twelve = hash(32, [six.into(), at(-2, 1), at(2, 1), at(-1, 2), at(1, 2), at(-3, 0), at(0, 3)]);
        self.keys = [twelve, six, four, hash(32, [w, n]), hash(32, [w, 1]), hash(32, [n, 2])];
        for key in self.keys {
            prefetch(simd, &self.successors, slot_of(&self.successors, key));
        }
    }

    /// Collects the votes on a pixel, and ranks the candidates.
    #[inline(always)]
    pub fn collect<S: Simd>(&mut self, simd: S, context: &PixelContext<'_>) {
        let PixelContext { canvas, format, window, cursor, .. } = *context;
        let [w, n, nw, ne] = window.nearest();

        self.ballots.clear();
        // Each call is the next source, even if it has no colour: a source's number picks its hit rates.
        let mut source = 0;
        let mut vote = |color: Option<Color>, state: u32| {
            if let Some(color) = color
                && Some(color) != cursor.excluded
                && format.allows(color)
            {
                self.ballots.push((color, source * STATES + state as usize));
            }
            source += 1;
        };
        for it in context.matches {
            vote(Some(canvas.pixels[cursor.position - it.distance]), pack![it.mismatch, it.streak >= 3; 1]);
        }
        for (order, key) in self.keys.into_iter().enumerate() {
            let slot = slot_of(&self.successors, key);
            let [first, second, tag] = self.successors[slot];
            let [high, low] = confidences_in(tag, key);
            self.confidences[order] = high.div_ceil(2).min(3);
            vote((high > 0).then_some(first), pack![high, low.min(3); 2]);
            vote((low > 0).then_some(second), pack![high, low.min(3); 2]);
        }
        let shape = pack![w == nw, n == nw; 1, n == ne; 1, w == n; 1, context.classes & 3 >= 2; 1];
        for color in [w, n, nw, ne] {
            vote(Some(color), shape);
        }
        vote(Some(context.gradient), pack![context.gradient_history & 15, w == nw || n == nw; 1]);
        let state = context.past.map_or(0, |past| {
            let changes = window.differences(simd, past.window);
            pack![bit_len((changes & near::TEN).count_ones()).min(3), past.age; 3]
        });
        vote(context.past.map(|past| past.window.at(0, 0)), state);
        vote(context.past.filter(|past| past.age > 0).map(|past| past.older_color), state);
        self.tally();
    }

    #[inline(always)]
    fn tally(&mut self) {
        self.candidates.clear();
        for &(color, place) in &self.ballots {
            // A vote weighs -log2 of its miss rate, so adding scores multiplies the chances that all voters are wrong.
            let score = (16 * 128 - log2((1 << 16) - self.hit_rates[place] as u32)) as u32;
            let sources = 1 << (place / STATES);
            match self.candidates.iter_mut().find(|it| it.color == color) {
                Some(it) => *it = Candidate { color, sources: it.sources | sources, score: it.score + score },
                None => self.candidates.push(Candidate { color, sources, score }),
            }
        }
        // No two have the same sources, so the order is certain.
        self.candidates.sort_unstable_by_key(|it| (u32::MAX - it.score, it.sources));
    }

    /// Takes in the colour of the pixel that was last voted on.
    pub fn learn(&mut self, color: Color) {
        for &(voted, place) in &self.ballots {
            self.hit_rates[place] += (i32::from(voted == color) * 0xffff - self.hit_rates[place]) >> RATE_BITS;
        }
        for key in self.keys {
            let slot = slot_of(&self.successors, key);
            let [first, second, tag] = self.successors[slot];
            let [high, low] = confidences_in(tag, key);
            let is_second = color == second && low > 0;
            let (colors, [high, low]) = if high == 0 {
                ([color, 0], [1, 0])
            } else if color == first {
                // The second colour fades, but is never forgotten for this reason alone.
                let faded = if low > 1 { low - 1 } else { low };
                ([first, second], [MAX_CONFIDENCE.min(high + 1), faded])
            } else if is_second && low + 1 >= high {
                // The second colour has caught up, so the two change places.
                ([second, first], [MAX_CONFIDENCE.min(low + 1), high])
            } else if is_second {
                ([first, second], [high - 1, low + 1])
            } else if high == 1 {
                ([color, first], [1, 1])
            } else {
                ([first, color], [high - 1, 1])
            };
            self.successors[slot] =
                [colors[0], colors[1], u64::from(key) << 32 | u64::from(low << CONFIDENCE_BITS | high)];
        }
    }
}

#[inline(always)]
fn slot_of(successors: &[Successors], key: u32) -> usize {
    (key >> (32 - successors.len().ilog2())) as usize
}

/// The confidences of the first colour and of the second. Both are 0 if the entry belongs to another key.
#[inline(always)]
fn confidences_in(tag: u64, key: u32) -> [u32; 2] {
    if tag >> 32 != u64::from(key) {
        return [0; 2];
    }
    [tag as u32 & MAX_CONFIDENCE, tag as u32 >> CONFIDENCE_BITS & MAX_CONFIDENCE]
}

/// W + N - NW, lane by lane.
#[inline(always)]
pub(super) fn gradient(format: &Format, [w, n, nw]: [Color; 3]) -> Color {
    let [w, n, nw] = [w, n, nw].map(|color| format.samples(color));
    Format::color(std::array::from_fn(|lane| (w[lane] + n[lane] - nw[lane]).clamp(0, format.max)))
}

/// The parameters from which training starts.
#[cfg(feature = "training")]
pub(in crate::codec::dense) fn untrained() -> Vec<i32> {
    vec![1 << 14; PARAMETERS]
}
