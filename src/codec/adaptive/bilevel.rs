//! A pixel of one bit: a single flag.

use fearless_simd::Simd;

use super::{
    logistic::{LearningRate, LogisticModel},
    pixel_context::PixelContext,
};
use crate::codec::modeling::{
    canvas::near,
    context::{hash, pack},
    pixel::Pixel,
    range_coder::Coder,
};

/// More bits mean fewer collisions between neighbourhoods, and more cache misses.
const CONTEXT_BITS: u32 = 14;
/// Low and slow to decay: a scan has many pixels and steady statistics.
const RATE: LearningRate = LearningRate::new(400, 800, 16);

pub(super) struct Bilevel(LogisticModel<5, { 1 << CONTEXT_BITS }>);

impl Bilevel {
    pub fn new() -> Self {
        Self(LogisticModel::new(RATE))
    }

    #[inline(always)]
    pub fn code<S: Simd, P: Pixel>(&mut self, simd: S, coder: &mut impl Coder, context: PixelContext<'_, P>) -> P {
        let PixelContext { window, matched, actual, .. } = context;
        let one = P::truncate(1);
        let set_neighbors = window.equal_to(simd, one);
        let match_predicts_one = matched.color == one;
        let contexts = [
            hash(CONTEXT_BITS, [set_neighbors & near::TEN]),
            hash(CONTEXT_BITS, [set_neighbors & near::NINETEEN]),
            hash(CONTEXT_BITS, [set_neighbors]),
            hash(
                CONTEXT_BITS,
                [set_neighbors & near::FOUR, matched.differences & near::FOUR, match_predicts_one.into()],
            ),
            pack![
                matched.streak_bucket,
                matched.mismatch; 3,
                match_predicts_one; 1,
                near::west(set_neighbors); 1,
                near::three_above(set_neighbors); 3
            ],
        ];
        P::truncate(self.0.code(coder, contexts, actual == one).into())
    }
}
