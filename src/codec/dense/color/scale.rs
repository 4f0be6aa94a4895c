//! The error to expect of a prediction: a sum of clues, with weights that are learnt by exponentiated gradient.

pub(super) const CLUES: usize = 8;
/// A weight changes by at most a few parts in 2 to the power of this at each pixel. More is steadier.
const SCALE_RATE_BITS: u32 = 6;

/// Weights have 16 bits of fraction.
#[inline(always)]
pub(super) fn estimate(weights: &[i32; CLUES], clues: &[i32; CLUES], max: i32) -> i32 {
    let mut sum = 0;
    for (&clue, &weight) in clues.iter().zip(weights) {
        sum += i64::from(clue) * i64::from(weight);
    }
    (sum >> 16).clamp(2, max.into()) as i32
}

/// A weight grows or shrinks by its share in the `scale`, so that all stay positive.
#[inline(always)]
pub(super) fn learn(weights: &mut [i32; CLUES], clues: &[i32; CLUES], scale: i32, error: i32) {
    let inverse = (1 << 24) / i64::from(scale);
    // The error over the scale, less 1, with 8 bits of fraction. The cap keeps one outlier from upsetting the weights.
    let surprise = ((i64::from(error.abs()) * inverse) >> 16).min(4 << 8) - (1 << 8);
    let gain = surprise * inverse;
    for (weight, &clue) in weights.iter_mut().zip(clues) {
        let share = (((i64::from(*weight) * i64::from(clue)) >> 12) * gain) >> 24;
        let step = (i64::from(*weight) * share + (1 << (11 + SCALE_RATE_BITS))) >> (12 + SCALE_RATE_BITS);
        *weight = (*weight + step as i32).clamp(1 << 9, 1 << 17);
    }
}
