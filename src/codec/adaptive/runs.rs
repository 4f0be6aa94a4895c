//! The model for the length of a run.

use super::logistic::{LearningRate, LogisticModel};
use crate::codec::modeling::{
    context::{bit_len, hash, pack},
    range_coder::Coder,
    runs::{RunCandidate, code_interrupted_len},
};

/// More bits mean fewer collisions between hashed contexts, and more cache misses. The packed ones need all 11.
const CONTEXT_BITS: u32 = 11;
/// High: whether runs complete changes from one region to the next.
const COMPLETE_RATE: LearningRate = LearningRate::new(1200, 1000, 9);
/// Lower: lengths are noisy, and a high rate would chase the noise.
const LENGTH_RATE: LearningRate = LearningRate::new(600, 800, 10);

pub(super) struct Runs {
    completions: LogisticModel<4, { 1 << CONTEXT_BITS }>,
    lengths: LogisticModel<3, { 1 << CONTEXT_BITS }>,
    /// Whether each flat run, and each copy, was complete, the latest in the lowest bit.
    histories: [u32; 2],
    last_interrupted_len: u32,
}

impl Runs {
    pub fn new() -> Self {
        Self {
            completions: LogisticModel::new(COMPLETE_RATE),
            lengths: LogisticModel::new(LENGTH_RATE),
            histories: [0; 2],
            last_interrupted_len: 0,
        }
    }

    #[inline(always)]
    pub fn code(&mut self, coder: &mut impl Coder, run: RunCandidate, len: usize) -> usize {
        let RunCandidate { is_copy, max_len, hint, key } = run;
        let history = &mut self.histories[usize::from(is_copy)];
        let size = bit_len(max_len as u32);
        // Most runs are as long as the rows above suggest, and then this one flag is all that they cost.
        let contexts = [
            pack![is_copy, size; 4, *history & 7; 3],
            pack![is_copy, size; 4, hint; 6],
            pack![is_copy, *history & 15; 4, hint; 6],
            pack![is_copy, key; 8, hint & 3; 2],
        ];
        let is_complete = self.completions.code(coder, contexts, len == max_len);
        *history = *history << 1 | u32::from(is_complete);
        if is_complete { max_len } else { self.code_interrupted(coder, run, len as u32) as usize }
    }

    #[inline(never)]
    fn code_interrupted(&mut self, coder: &mut impl Coder, run: RunCandidate, len: u32) -> u32 {
        let max_len = run.max_len as u32;
        let last_len = self.last_interrupted_len;
        let code_flag = |node: u32, flag| {
            let node = pack![node, run.is_copy; 1];
            self.lengths.code(
                coder,
                [node, hash(CONTEXT_BITS, [node, bit_len(max_len)]), hash(CONTEXT_BITS, [node, last_len])],
                flag,
            )
        };
        self.last_interrupted_len = code_interrupted_len(max_len, len, code_flag);
        self.last_interrupted_len
    }
}
