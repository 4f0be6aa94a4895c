//! The difference between a sample and its prediction.
//!
//! Its sign and size are a path through a tree of 16 flags. A context has the weights of all 16 side by side, so that
//! one vector operation adds them up or teaches them.

use fearless_simd::{i16x16, prelude::*};

use super::{
    context::{bit_len, hash, table},
    odds::{Odds, Rate, code_at},
    range_coder::Coder,
};

const CONTEXTS: usize = 6;
/// A context has 10 bits. The few more trees keep the tables apart in the cache.
const TREES: usize = (1 << 10) + 10;
/// The tree tells sizes apart up to this one.
const LARGEST_SIZE: u32 = 7;

/// The weights of the 16 flags, in steps of 1/2048 bit.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Tree([i16; 16]);

/// What is known of a sample before it is coded.
pub(super) struct Outlook {
    pub contexts: [u32; CONTEXTS],
    /// Bits in the sample.
    pub depth: u32,
    pub prediction: i32,
    /// A context for the bits below the residual's first.
    pub detail: u32,
    /// A context for the sizes past the tree's.
    pub activity: u32,
}

pub(super) struct Residuals {
    trees: Box<[Tree; CONTEXTS * TREES]>,
    rate: Rate,
    details: Odds<2, 4096>,
}

/// A walk down the summed tree, and the step that each weight has earned on it.
struct Path<S: Simd> {
    odds: [i16; 16],
    steps: i16x16<S>,
    rate: i32,
}

impl<S: Simd> Path<S> {
    #[inline(always)]
    fn code(&mut self, simd: S, coder: &mut impl Coder, node: usize, flag: bool) -> bool {
        let (flag, miss) = code_at(coder, i32::from(self.odds[node % 16] >> 4), flag);
        let step = i16x16::splat(simd, ((miss * self.rate + (1 << 16)) >> 17) as i16);
        self.steps = i16x16::from_fn(simd, |node| node as i16).simd_eq(node as i16).select(step, self.steps);
        flag
    }
}

impl Residuals {
    pub fn new() -> Self {
        Self { trees: table(), rate: Rate::new(350, 2400, 13), details: Odds::new(Rate::new(700, 500, 11)) }
    }

    #[inline(always)]
    pub fn code<S: Simd>(&mut self, simd: S, coder: &mut impl Coder, outlook: &Outlook, residual: i32) -> i32 {
        let (trees, zeros) = (self.trees.as_chunks_mut::<TREES>().0, i16x16::splat(simd, 0));
        let mut sum = zeros;
        for (trees, context) in trees.iter().zip(outlook.contexts) {
            sum = sum.saturating_add(i16x16::load_array_ref(simd, &trees[context as usize % 1024].0));
        }
        let mut path = Path { odds: sum.to_array(), steps: zeros, rate: self.rate.next() };
        let excess = residual.unsigned_abs().wrapping_sub(1);
        let mut leaf = 0;
        if path.code(simd, coder, 0, residual != 0) {
            leaf = 2 + usize::from(path.code(simd, coder, 1, residual < 0));
            let size = bit_len(excess).min(LARGEST_SIZE);
            for bit in (0..3).rev() {
                leaf = 2 * leaf + usize::from(path.code(simd, coder, leaf, size >> bit & 1 != 0));
            }
        }
        for (trees, context) in trees.iter_mut().zip(outlook.contexts) {
            let weights = &mut trees[context as usize % 1024].0;
            i16x16::load_array_ref(simd, weights).saturating_add(path.steps).store_array(weights);
        }
        if leaf == 0 { 0 } else { self.code_details(coder, outlook, leaf >= 24, leaf as u32 % 8, excess) }
    }

    /// The rest of a residual that is 1 + `excess` away from zero, where `excess` has at least `size` bits.
    #[inline(always)]
    fn code_details(
        &mut self,
        coder: &mut impl Coder,
        outlook: &Outlook,
        is_negative: bool,
        mut size: u32,
        excess: u32,
    ) -> i32 {
        while (LARGEST_SIZE..outlook.depth - 1).contains(&size)
            && self.details.code(coder, [hash(12, [size, outlook.activity]), size], bit_len(excess) > size)
        {
            size += 1;
        }
        let (mut value, sign) = (size.min(1), if is_negative { -1 } else { 1 });
        for bit in (0..size.saturating_sub(1)).rev() {
            let border = outlook.prediction + sign * ((value << 1 | 1) << bit) as i32;
            let contexts = [
                hash(12, [border as u32, bit, is_negative.into()]),
                hash(12, [value.min(7), size, is_negative.into(), outlook.detail]),
            ];
            value = value << 1 | u32::from(self.details.code(coder, contexts, excess >> bit & 1 != 0));
        }
        sign * (1 + value as i32)
    }
}
