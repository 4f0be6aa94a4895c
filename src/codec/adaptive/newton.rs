//! A [logistic model](super::logistic) in which each weight has a learning rate of its own, by Newton's method.
//!
//! A context that is seen seldom learns fast, and one that is seen often settles. It takes a division for each weight.

use super::logistic::{WEIGHT_SHIFT, code_with_logit};
use crate::codec::modeling::range_coder::{Coder, PROBABILITY_ONE};

/// Scales every step. Higher adapts sooner, and settles less precisely.
const GAIN: i32 = 6000;
/// Added to the evidence. Lower makes the first steps of a weight larger.
const PRIOR_EVIDENCE: i32 = 1000;
/// Higher settles more precisely, and follows change more slowly.
const MAX_EVIDENCE: u16 = 12_000;

/// A weight, and its evidence: the sum of the variances of the flags that it has seen, in steps of 1/512.
type Slot = (i16, u16);

/// The weights for one kind of flag, which has `N` contexts with `SLOTS` values each.
pub(super) struct NewtonModel<const N: usize, const SLOTS: usize>(Box<[[Slot; SLOTS]; N]>);

impl<const N: usize, const SLOTS: usize> NewtonModel<N, SLOTS> {
    pub fn new() -> Self {
        Self(bytemuck::zeroed_box())
    }

    /// Codes a flag, and learns from it.
    #[inline(always)]
    pub fn code(&mut self, coder: &mut impl Coder, contexts: [u32; N], flag: bool) -> bool {
        let mut sum = 0;
        for (slots, context) in self.0.iter().zip(contexts) {
            sum += i32::from(slots[context as usize % SLOTS].0);
        }
        let (flag, error) = code_with_logit(coder, sum >> WEIGHT_SHIFT, flag);
        // p * (1 - p) is the second derivative of the flag's cost, by whose sum Newton's method divides each step.
        let variance = ((error.abs() * (PROBABILITY_ONE - error.abs()) + (1 << 22)) >> 23) as u16;
        for (slots, context) in self.0.iter_mut().zip(contexts) {
            let (weight, evidence) = &mut slots[context as usize % SLOTS];
            *evidence = MAX_EVIDENCE.min(*evidence + variance);
            let step = (error * GAIN / (i32::from(*evidence) + PRIOR_EVIDENCE) + 64) >> 7;
            *weight = weight.saturating_add(step as i16);
        }
        flag
    }
}
