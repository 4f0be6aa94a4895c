//! adaptive-frames.md: "Newton flags".

use super::flags::{RangeCoder, Table, logit};

/// The model for one kind of Newton flag.
pub struct NewtonModel<const CONTEXTS: usize> {
    weights: [Table; CONTEXTS],
    evidence: [Table; CONTEXTS],
}

impl<const CONTEXTS: usize> NewtonModel<CONTEXTS> {
    pub fn new() -> Self {
        let tables = || std::array::from_fn(|_| Table::default());
        Self { weights: tables(), evidence: tables() }
    }

    pub fn decode(&mut self, coder: &mut RangeCoder, contexts: [i64; CONTEXTS]) -> bool {
        let (flag, error) = coder.read(logit(&self.weights, contexts));
        let new_evidence = (error.abs() * (65_536 - error.abs()) + (1 << 22)) >> 23;
        for ((weights, evidence), at) in self.weights.iter_mut().zip(&mut self.evidence).zip(contexts) {
            evidence.add(at, new_evidence.min(12_000 - i64::from(evidence.get(at))));
            weights.add(at, (error * 6000 / (i64::from(evidence.get(at)) + 1000) + 64) >> 7);
        }
        flag
    }
}
