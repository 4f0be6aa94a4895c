//! The difference between a sample and its prediction.
//!
//! Its sign and size are a path through a tree of 16 flags. A context has the weights of all 16 side by side, so that
//! one vector operation sums or updates them.

use fearless_simd::{i16x16, prelude::*};

use super::logistic::{LearningRate, LogisticModel, code_with_logit};
use crate::codec::modeling::{
    context::{bit_len, hash, table},
    range_coder::Coder,
};

const CONTEXTS: usize = 6;
/// The values of a context. More would model finer detail, but learn later and take more cache.
const CONTEXT_VALUES: usize = 1 << 10;
/// The trees in each context's table. The spare ones keep the tables out of each other's cache sets.
const TREES: usize = CONTEXT_VALUES + 10;
/// The largest size that the tree codes. It covers 8-bit samples and keeps a tree within one vector.
const MAX_TREE_SIZE: u32 = 7;
/// Tree weights have this many more bits of fraction than logits: finer updates, but their 16-bit sum saturates sooner.
const WEIGHT_SHIFT: u32 = 4;
/// Starts high, for small images, and ends low, for precision on large photos.
const TREE_RATE: LearningRate = LearningRate::new(350, 2400, 13);
/// Context bits of the flags after the tree. More mean fewer collisions, and more cache misses.
const EXTRA_BITS: u32 = 12;
/// Moderate: low bits are mostly noise, which a higher rate would chase.
const EXTRA_RATE: LearningRate = LearningRate::new(700, 500, 11);

/// The weights of the 16 flags, in steps of 1/2048 bit.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Tree([i16; 16]);

/// What is known of a sample before it is coded.
pub(super) struct ResidualContext {
    pub contexts: [u32; CONTEXTS],
    /// Bits in the sample.
    pub depth: u32,
    pub prediction: i32,
    /// A context for the bits below the residual's leading one.
    pub west_delta: u32,
    /// A context for the sizes past the tree's.
    pub activity: u32,
}

pub(super) struct Residuals {
    trees: Box<[Tree; CONTEXTS * TREES]>,
    rate: LearningRate,
    extra: LogisticModel<2, { 1 << EXTRA_BITS }>,
}

/// A path down the summed tree, and the update for each weight on it.
struct Path<S: Simd> {
    logits: [i16; 16],
    steps: i16x16<S>,
    rate: i32,
}

impl<S: Simd> Path<S> {
    #[inline(always)]
    fn code(&mut self, simd: S, coder: &mut impl Coder, node: usize, flag: bool) -> bool {
        let (flag, error) = code_with_logit(coder, i32::from(self.logits[node % 16] >> WEIGHT_SHIFT), flag);
        let step = i16x16::splat(simd, ((error * self.rate + (1 << 16)) >> 17) as i16);
        // Only this node's lane takes the step. The weights are updated all at once when the path is complete.
        self.steps = i16x16::from_fn(simd, |node| node as i16).simd_eq(node as i16).select(step, self.steps);
        flag
    }
}

impl Residuals {
    pub fn new() -> Self {
        Self { trees: table(), rate: TREE_RATE, extra: LogisticModel::new(EXTRA_RATE) }
    }

    #[inline(always)]
    pub fn code<S: Simd>(&mut self, simd: S, coder: &mut impl Coder, context: &ResidualContext, residual: i32) -> i32 {
        let trees = self.trees.as_chunks_mut::<TREES>().0;
        let zeros = i16x16::splat(simd, 0);
        let mut sum = zeros;
        for (trees, slot) in trees.iter().zip(context.contexts) {
            sum = sum.saturating_add(i16x16::load_array_ref(simd, &trees[slot as usize % CONTEXT_VALUES].0));
        }
        let mut path = Path { logits: sum.to_array(), steps: zeros, rate: self.rate.next() };
        let excess = residual.unsigned_abs().wrapping_sub(1);
        // Node 0 says whether there is a residual, and node 1 its sign. From there on, node n has the children 2n and
        // 2n + 1, and three flags give the bit length of `excess`.
        let mut leaf = 0;
        if path.code(simd, coder, 0, residual != 0) {
            leaf = 2 + usize::from(path.code(simd, coder, 1, residual < 0));
            let size = bit_len(excess).min(MAX_TREE_SIZE);
            for bit in (0..3).rev() {
                leaf = 2 * leaf + usize::from(path.code(simd, coder, leaf, size >> bit & 1 != 0));
            }
        }
        for (trees, slot) in trees.iter_mut().zip(context.contexts) {
            let weights = &mut trees[slot as usize % CONTEXT_VALUES].0;
            i16x16::load_array_ref(simd, weights).saturating_add(path.steps).store_array(weights);
        }
        if leaf == 0 {
            return 0;
        }
        // The leaves from 16 to 23 are the sizes of positive residuals, and those from 24 to 31 of negative ones.
        let (is_negative, size) = (leaf >= 24, leaf as u32 % 8);
        self.code_extra(coder, context, is_negative, size, excess)
    }

    /// The rest of a residual that is 1 + `excess` away from zero, where `excess` has at least `size` bits.
    #[inline(always)]
    fn code_extra(
        &mut self,
        coder: &mut impl Coder,
        context: &ResidualContext,
        is_negative: bool,
        mut size: u32,
        excess: u32,
    ) -> i32 {
        // Only samples of 16 bits have sizes beyond the tree's. Those go on in unary.
        while (MAX_TREE_SIZE..context.depth - 1).contains(&size)
            && self.extra.code(coder, [hash(EXTRA_BITS, [size, context.activity]), size], bit_len(excess) > size)
        {
            size += 1;
        }
        let mut value = size.min(1);
        let sign = if is_negative { -1 } else { 1 };
        for bit in (0..size.saturating_sub(1)).rev() {
            // The sample at which this bit changes: as a context, it learns which values the picture uses.
            let threshold = context.prediction + sign * ((value << 1 | 1) << bit) as i32;
            let contexts = [
                hash(EXTRA_BITS, [threshold as u32, bit, is_negative.into()]),
                hash(EXTRA_BITS, [value.min(7), size, is_negative.into(), context.west_delta]),
            ];
            value = value << 1 | u32::from(self.extra.code(coder, contexts, excess >> bit & 1 != 0));
        }
        sign * (1 + value as i32)
    }
}
