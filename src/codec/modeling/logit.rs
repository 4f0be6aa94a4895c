//! Logits: the form in which models add up what they know of a flag.

use super::range_coder::PROBABILITY_ONE;

/// Logits run from minus this to one below it, in steps of 1/128 bit. Probabilities of 16 bits can use no more.
pub(crate) const MAX_LOGIT: i32 = 2048;

/// The probability for each logit: the logistic function, from integers alone.
static PROBABILITIES: [u16; 2 * MAX_LOGIT as usize] = {
    /// 2 to the power of -1/128, with 32 bits of fraction.
    const STEP: u64 = 0xfe9e_115c;
    let mut probabilities = [1; 2 * MAX_LOGIT as usize];
    let mut exponential = 1 << 32;
    let mut logit = 0;
    while logit < MAX_LOGIT as usize {
        // 1 / (1 + 2^(-logit / 128)), in 16 bits. The curve is symmetric, so this gives the negative logit too.
        let probability = (1 << 48) / ((1 << 32) + exponential);
        probabilities[MAX_LOGIT as usize + logit] = probability as u16;
        probabilities[MAX_LOGIT as usize - logit] = (PROBABILITY_ONE as u64 - probability) as u16;
        exponential = (exponential * STEP) >> 32;
        logit += 1;
    }
    probabilities
};

/// The logistic function.
#[inline(always)]
pub(crate) fn squash(logit: i32) -> u16 {
    PROBABILITIES[(logit.clamp(-MAX_LOGIT, MAX_LOGIT - 1) + MAX_LOGIT) as usize]
}
