//! dense.md: "Mixing" and "The prior".

use std::collections::HashMap;

use super::notation::{fields, i32_of, len, limit, log, squash};
use crate::adaptive::flags::RangeCoder;

const PRIOR: &[u8] = include_bytes!("../../../src/codec/dense/prior.bin");

/// The parameters from an offset on.
pub fn prior(offset: usize) -> impl Iterator<Item = i64> {
    PRIOR[offset..].iter().map(|byte| i64::from(byte.cast_signed())).map(|b| 16 * b * b.abs())
}

/// Where flags come from: the range decoder, or a test that makes up a payload.
pub trait Flags {
    fn next(&mut self, logit: i64) -> bool;
}

impl Flags for RangeCoder<'_> {
    fn next(&mut self, logit: i64) -> bool {
        self.read(logit).0
    }
}

/// A line of the table of kinds, and where its parameters are in the prior.
pub struct Kind {
    pub offset: usize,
    pub logits: usize,
    pub sizes: &'static [usize],
    pub hashed: usize,
    pub sets: &'static [usize],
    pub rate: i64,
    pub extra: i64,
    pub most: i64,
}

pub struct Contexts<'a> {
    pub logits: &'a [i64],
    pub small: &'a [i64],
    pub hashed: &'a [i64],
    pub salt: i64,
    pub selectors: &'a [i64],
}

#[derive(Clone, Copy, Default)]
struct Counter {
    check: u64,
    mean: i64,
    history: i64,
    n: i64,
    correction: i64,
}

impl Counter {
    fn opinion(&self) -> i64 {
        log(2 * (self.mean >> 6) + 1) - log(2047 - 2 * (self.mean >> 6))
    }

    fn state(&self) -> i64 {
        match self.n {
            ..=4 => 1 << self.n | self.history,
            _ => 32 + 4 * ((self.opinion().clamp(-1024, 1023) + 1024) >> 7) + (self.history & 3),
        }
    }

    fn updated(self, flag: i64, miss: i64) -> Self {
        Self {
            check: self.check,
            mean: (self.mean + ((((65_535 * flag - self.mean) >> 1) * (131_072 / (2 * self.n + 3))) >> 15)).max(0),
            history: (self.history << 1 | flag) & 255,
            n: (self.n + 1).min(255),
            correction: (self.correction + ((40 * miss + (1 << 15)) >> 16)).clamp(-32_768, 32_767),
        }
    }
}

struct WeightSet {
    weights: Vec<i64>,
    uses: i64,
}

impl WeightSet {
    fn output(&self, inputs: &[i64]) -> i64 {
        limit(self.weights.iter().zip(inputs).map(|(weight, input)| i32_of(weight * input) >> 8).sum::<i64>() >> 8)
    }

    fn learn(&mut self, inputs: &[i64], step: i64) {
        for (weight, input) in self.weights.iter_mut().zip(inputs) {
            *weight = i32_of(*weight + ((input * step + (1 << 15)) >> 16));
        }
        self.uses += 1;
    }
}

pub struct Model {
    rate: i64,
    bits: i64,
    slots: HashMap<u64, Counter>,
    /// A table for each small context, and then for each hashed one.
    cells: Vec<Vec<i64>>,
    mixers: Vec<Vec<WeightSet>>,
    final_sets: Vec<WeightSet>,
}

impl Model {
    pub fn new(kind: &Kind, room: i64) -> Self {
        let mut parameters = prior(kind.offset);
        let mut take = |count: usize| parameters.by_ref().take(count).collect::<Vec<_>>();
        let cells = [kind.sizes, &vec![96; kind.hashed]].concat().into_iter().map(&mut take).collect();
        let inputs = kind.logits + kind.sizes.len() + 2 * kind.hashed + 1;
        let mut sets = |count, padded| (0..count).map(|_| WeightSet { weights: take(padded), uses: 0 }).collect();
        let mixers = kind.sets.iter().map(|&count| sets(count, inputs.next_multiple_of(16))).collect();
        let final_sets = sets(kind.sets[0], 8);
        let bits = (len(room) - 1 + kind.extra).clamp(12, kind.most);
        Self { rate: kind.rate, bits, slots: HashMap::new(), cells, mixers, final_sets }
    }

    /// The slot for a hashed context, and the copy of its counter.
    fn counter(&self, salt: i64, i: i64, v: i64) -> (u64, Counter) {
        const G: u64 = 0x9e37_79b9_7f4a_7c15;
        let joined = (fields![salt, i => 5, v => 32] as u64).wrapping_mul(G);
        let key = (joined ^ (joined >> 32)).wrapping_mul(G);
        let home = key >> (64 - self.bits);
        let check = key >> 24 & 0xffff | 1;
        let [first, second] = [home, home ^ 1].map(|slot| self.slots.get(&slot).copied().unwrap_or_default());
        let is_second = first.check != check && (second.check == check || second.n < first.n);
        let (slot, found) = if is_second { (home ^ 1, second) } else { (home, first) };
        (slot, if found.check == check { found } else { Counter { check, mean: 32_768, ..Counter::default() } })
    }

    pub fn decode(&mut self, coder: &mut dyn Flags, contexts: Contexts) -> bool {
        let Contexts { logits, small, hashed, salt, selectors } = contexts;
        let counters: Vec<_> = hashed.iter().zip(0..).map(|(&v, i)| self.counter(salt, i, v)).collect();
        let selected = small.iter().copied().chain(counters.iter().map(|(_, counter)| counter.state()));
        let cells: Vec<_> = self.cells.iter_mut().zip(selected).map(|(table, at)| &mut table[at as usize]).collect();

        let mut inputs: Vec<_> = logits.iter().map(|&logit| limit(logit)).collect();
        inputs.extend(cells[..small.len()].iter().map(|cell| **cell >> 7));
        for (cell, (_, counter)) in cells[small.len()..].iter().zip(&counters) {
            inputs.extend([**cell >> 7, counter.opinion()]);
        }
        inputs.push(128);

        let sets: Vec<_> = self.mixers.iter_mut().zip(selectors).map(|(sets, &at)| &mut sets[at as usize]).collect();
        let final_set = &mut self.final_sets[selectors[0] as usize];
        let outputs: Vec<_> = sets.iter().map(|set| set.output(&inputs)).collect();
        let mixed = final_set.output(&outputs);
        let logit = mixed + (counters.iter().map(|(_, counter)| counter.correction).sum::<i64>() >> 4);
        let flag = coder.next(logit);
        let miss = |z: i64| 65_536 * i64::from(flag) - squash(z);

        for (slot, counter) in counters {
            self.slots.insert(slot, counter.updated(flag.into(), miss(logit)));
        }
        if miss(logit).abs() >= 128 {
            final_set.learn(&outputs, miss(mixed) >> 1);
            for (set, output) in sets.into_iter().zip(outputs) {
                set.learn(&inputs, (miss(output) * self.rate * (24 + 16_384 / (set.uses + 512))) >> 8);
            }
            for cell in cells {
                *cell = (*cell + ((miss(*cell >> 7) + 16) >> 5)).clamp(-250_000, 250_000);
            }
        }
        flag
    }
}

#[test]
fn the_prior_is_the_one_that_the_page_names() {
    assert_eq!(crc32fast::hash(PRIOR), 0x15d5_66ec);
}
