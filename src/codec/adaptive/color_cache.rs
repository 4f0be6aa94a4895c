//! The last literal for each value of the first sample. In antialiased text, green alone often identifies the colour.

use super::{
    logistic::{LearningRate, LogisticModel},
    pixel_context::PixelContext,
};
use crate::codec::modeling::{
    context::{bit_len, hash, pack},
    pixel::Pixel,
    range_coder::Coder,
};

/// One entry for each value of a sample's top 8 bits. More would help 16-bit images only.
const ENTRIES: usize = 256;
/// More bits mean fewer collisions between colours, and more cache misses. The packed contexts need all 10.
const CONTEXT_BITS: u32 = 10;
/// Fairly high, to follow changes between text, where the cache hits, and photos, where it does not.
const RATE: LearningRate = LearningRate::new(800, 1000, 9);

#[derive(Clone, Copy, Default)]
struct Entry<P> {
    color: P,
    /// Whether each lookup of this entry was a hit, the latest in the lowest bit.
    history: u8,
}

pub(super) struct ColorCache<P> {
    entries: Box<[Entry<P>; ENTRIES]>,
    /// The same history, over all entries.
    history: u8,
    model: LogisticModel<4, { 1 << CONTEXT_BITS }>,
}

impl<P: Pixel> ColorCache<P> {
    pub fn new() -> Self {
        Self { entries: Box::new([Entry::default(); _]), history: 0, model: LogisticModel::new(RATE) }
    }

    /// Returns the colour if it is the one that last had this `sample` in its first `lane`.
    #[inline(always)]
    pub fn code(
        &mut self,
        coder: &mut impl Coder,
        context: PixelContext<'_, P>,
        lane: usize,
        sample: i32,
        residual: i32,
    ) -> Option<P> {
        let PixelContext { window, matched, classes, actual, .. } = context;
        let Entry { color, history } = *self.entry(sample);
        if color.samples()[lane] != sample {
            return None;
        }
        // The hits so far, the likeness to W and N, how the neighbours were coded, and the colour itself.
        let (w, n) = (window.at(-1, 0), window.at(0, 1));
        let contexts = [
            pack![self.history & 15, history & 7; 3],
            pack![
                chroma_distance(color, w),
                chroma_distance(color, n); 3,
                bit_len(residual.unsigned_abs()).min(7); 3,
                color == w || color == n; 1
            ],
            pack![classes, history & 1; 1, color == matched.color; 1],
            hash(CONTEXT_BITS, [color]),
        ];
        self.model.code(coder, contexts, color == actual).then_some(color)
    }

    #[inline(always)]
    pub fn learn(&mut self, sample: i32, color: P) {
        let entry = self.entry(sample);
        let was_hit = u8::from(entry.color == color);
        *entry = Entry { color, history: entry.history << 1 | was_hit };
        self.history = self.history << 1 | was_hit;
    }

    #[inline(always)]
    fn entry(&mut self, sample: i32) -> &mut Entry<P> {
        &mut self.entries[(sample >> (P::LANE_BITS - 8)) as usize % ENTRIES]
    }
}

/// The distance between two colours, ignoring brightness, quantised to 0 to 7.
#[inline(always)]
fn chroma_distance<P: Pixel>(one: P, other: P) -> u32 {
    let (one, other) = (one.samples(), other.samples());
    let delta = |lane: usize| one[lane] - other[lane];
    bit_len(delta(0).abs_diff(delta(1)) + delta(2).abs_diff(delta(1)) + delta(3).unsigned_abs()).min(7)
}
