//! Learning the probability of a flag. Each of its contexts has a weight, and their sum is the flag's logit.

use crate::codec::modeling::{
    logit::squash,
    range_coder::{Coder, PROBABILITY_ONE},
};

/// Weights have this many more bits of fraction than logits: finer updates, but a smaller range.
pub(super) const WEIGHT_SHIFT: u32 = 5;

/// Codes a flag with this logit. Returns the flag and the prediction error.
#[inline(always)]
pub(super) fn code_with_logit(coder: &mut impl Coder, logit: i32, flag: bool) -> (bool, i32) {
    let probability = squash(logit);
    let flag = coder.code(probability, flag);
    (flag, i32::from(flag) * PROBABILITY_ONE - i32::from(probability))
}

/// How far a prediction error moves a weight. A high rate adapts sooner and a low one settles more precisely, so it
/// starts high and decays towards its floor.
pub(super) struct LearningRate {
    floor: i32,
    /// The part above the floor, with 16 bits of fraction.
    excess: i32,
    decay: u32,
}

impl LearningRate {
    /// The excess loses one part in 2 to the power of `decay` at each use.
    pub const fn new(floor: i32, excess: i32, decay: u32) -> Self {
        Self { floor, excess: excess << 16, decay }
    }

    #[inline(always)]
    pub fn next(&mut self) -> i32 {
        self.excess -= self.excess >> self.decay;
        self.floor + (self.excess >> 16)
    }
}

/// The weights for one kind of flag, which has `N` contexts with `SLOTS` values each.
pub(super) struct LogisticModel<const N: usize, const SLOTS: usize> {
    /// In steps of 1/4096 bit.
    weights: Box<[[i16; SLOTS]; N]>,
    rate: LearningRate,
}

impl<const N: usize, const SLOTS: usize> LogisticModel<N, SLOTS> {
    pub fn new(rate: LearningRate) -> Self {
        Self { weights: bytemuck::zeroed_box(), rate }
    }

    /// Codes a flag, and learns from it.
    #[inline(always)]
    pub fn code(&mut self, coder: &mut impl Coder, contexts: [u32; N], flag: bool) -> bool {
        let mut weights = [0; N];
        let mut sum = 0;
        for index in 0..N {
            weights[index] = self.weights[index][contexts[index] as usize % SLOTS];
            sum += i32::from(weights[index]);
        }
        let (flag, error) = code_with_logit(coder, sum >> WEIGHT_SHIFT, flag);
        // One step of gradient descent on the flag's cost in bits, rounded to the nearest.
        let step = ((error * self.rate.next() + (1 << 15)) >> 16) as i16;
        for index in 0..N {
            self.weights[index][contexts[index] as usize % SLOTS] = weights[index].saturating_add(step);
        }
        flag
    }
}
