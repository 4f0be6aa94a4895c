//! Picking a colour from those seen so far, for as long as a strip has few.

use fearless_simd::Simd;

use super::{
    Shape,
    guess::Exclusions,
    logistic::{LearningRate, LogisticModel},
    pixel_context::PixelContext,
};
use crate::codec::modeling::{
    context::{fine_len, hash, pack},
    pixel::Pixel,
    range_coder::Coder,
};

/// Two to the left, two above, and two to the right of the one above.
const FARTHER: u32 = 1 << 2 | 1 << 20 | 1 << 14;
/// The flags that a pick may take on average. More keeps the palette on noisier images, where it is slow.
const FLAG_BUDGET: u32 = 64;
/// The overrun at which the palette is dropped. More rides out longer noisy patches, at a cost in time.
const MAX_OVERRUN: u32 = 1 << 16;
/// A strip needs this many pixels for each palette entry, or its colours repeat too seldom to be learnt.
const MIN_PIXELS_PER_COLOR: usize = 32;
/// Room for every index, since the value of an index predicts little.
const MAX_INDICES: usize = 256;
/// Low, because a grey literal is a single residual and so is cheap.
const MAX_GRAYS: usize = 64;
/// More suits richer artwork, but a pick takes time in proportion.
const MAX_COLORS: usize = 512;
/// In a delta frame, where old colours come back from frame to frame. More is a little smaller, and slower.
const MAX_DELTA_COLORS: usize = 1024;
/// How many of them a delta frame starts with. Fewer leave more room for its own.
const KEPT_DELTA_COLORS: usize = 768;
/// Context bits of the `known` flag. More mean fewer collisions between values of W, and more cache misses.
const KNOWN_BITS: u32 = 10;
/// The same for the `pick` flags, which hash pairs of colours and so need more.
const PICK_BITS: u32 = 13;
/// High and quick to decay: new colours come in bursts, most of them early.
const KNOWN_RATE: LearningRate = LearningRate::new(1000, 2000, 6);
/// High: each pair of colours is seen seldom, so a quick start counts for more than precision.
const PICK_RATE: LearningRate = LearningRate::new(1000, 1000, 11);

pub(super) struct Palette<P> {
    /// In move-to-front order.
    colors: Vec<P>,
    /// With more colours than this the palette is dropped.
    max_colors: usize,
    /// The past `known` flags, the latest in the lowest bit.
    history: u32,
    /// The flags spent past the budget.
    overrun: u32,
    known: LogisticModel<2, { 1 << KNOWN_BITS }>,
    picks: LogisticModel<6, { 1 << PICK_BITS }>,
}

impl<P: Pixel> Palette<P> {
    pub fn new(shape: Shape) -> Self {
        let known = LogisticModel::new(KNOWN_RATE);
        let picks = LogisticModel::new(PICK_RATE);
        Self { colors: Vec::new(), max_colors: max_colors(shape), history: 0, overrun: 0, known, picks }
    }

    /// For another picture: the colours go, and the weights stay.
    pub fn restart(&mut self, shape: Shape) {
        self.colors.clear();
        self.max_colors = max_colors(shape);
        self.overrun = 0;
    }

    /// For a delta frame: the colours that were used last stay, and the palette is tried again if it was dropped.
    pub fn renew(&mut self) {
        self.max_colors = MAX_DELTA_COLORS;
        self.colors.truncate(KEPT_DELTA_COLORS);
        self.overrun = 0;
    }

    #[inline(always)]
    pub fn is_in_use(&self) -> bool {
        self.colors.len() <= self.max_colors && self.overrun < MAX_OVERRUN
    }

    /// Returns the colour if it is in the palette.
    #[inline(always)]
    pub fn code<S: Simd, C: Coder>(
        &mut self,
        simd: S,
        coder: &mut C,
        context: PixelContext<'_, P>,
        exclusions: &Exclusions<P>,
    ) -> Option<P> {
        let PixelContext { window, actual, .. } = context;
        // Find the last candidate. If the colour is in the palette and is none of the others, it needs no flag.
        let mut last = self.colors.len().checked_sub(1)?;
        while exclusions.contains(simd, self.colors[last]) {
            last = last.checked_sub(1)?;
        }
        let [w, n, _, ne] = window.nearest();
        let is_known = self.known.code(
            coder,
            [self.history & 15, hash(KNOWN_BITS, [w])],
            C::ENCODES && self.colors.contains(&actual),
        );
        self.history = self.history << 1 | u32::from(is_known);
        if !is_known {
            return None;
        }
        let mut picked = last;
        let mut rank = 0;
        for (index, &color) in self.colors[..last].iter().enumerate() {
            if exclusions.contains(simd, color) {
                continue;
            }
            let equal = window.equal_to(simd, color);
            let contexts = [
                hash(PICK_BITS, [fine_len(rank), equal.count_ones().min(3), equal & FARTHER]),
                hash(PICK_BITS, [color, w]),
                hash(PICK_BITS, [color, n]),
                hash(PICK_BITS, [color, ne]),
                hash(PICK_BITS, [color, w, n]),
                pack![color_distance(color, w), color_distance(color, n); 5],
            ];
            if self.picks.code(coder, contexts, color == actual) {
                picked = index;
                break;
            }
            rank += 1;
        }
        // Cheap picks pay off the overrun of costly ones. Moving the colour to the front keeps frequent ones cheap.
        self.overrun = (self.overrun + rank).saturating_sub(FLAG_BUDGET);
        self.colors[..=picked].rotate_right(1);
        Some(self.colors[0])
    }

    /// Adds a colour that was coded as a literal.
    pub fn add(&mut self, color: P) {
        self.colors.insert(0, color);
    }
}

/// The distance between two colours, quantised to 0 to 19.
#[inline(always)]
fn color_distance<P: Pixel>(one: P, other: P) -> u32 {
    let sum: u32 = one.samples().into_iter().zip(other.samples()).map(|(one, other)| one.abs_diff(other)).sum();
    fine_len(sum >> (P::LANE_BITS - 8))
}

/// The most colours that a picture with several channels keeps in its palette, for its number of `pixels`.
pub(crate) fn max_palette_colors(pixels: usize) -> usize {
    (pixels / MIN_PIXELS_PER_COLOR).min(MAX_COLORS)
}

fn max_colors(shape: Shape) -> usize {
    let pixels = shape.width * shape.rows;
    match shape.pixel_type {
        indexed if indexed.is_indexed() => MAX_INDICES,
        gray if gray.channels() == 1 => max_palette_colors(pixels).min(MAX_GRAYS),
        _ => max_palette_colors(pixels),
    }
}
