//! The probability of one kind of flag: many opinions, weighed by two layers of mixers and then corrected.
//!
//! Sums wrap: a hostile strip can drive the weights anywhere, and every logit is clamped in the end.

use fearless_simd::{Level, i32x16, prelude::*};

use super::{
    counters::{Counter, Counters, STATES},
    prior::{Prior, Section},
};
use crate::{
    Result,
    codec::modeling::{
        context::GOLDEN,
        logit::{MAX_LOGIT, squash},
        range_coder::{Coder, PROBABILITY_ONE},
    },
    sys::{prefetch::prefetch, simd::dispatch},
};

const LANES: usize = 16;
const MAX_INPUTS: usize = 8 * LANES;
const MAX_CELLS: usize = 48;
const MAX_HASHED: usize = 28;
const MAX_MIXERS: usize = 8;
/// A constant input, of one bit.
const BIAS: i32 = 128;
/// Cells have this many more bits of fraction than logits.
const CELL_SHIFT: u32 = 7;
/// Cells stay within what the prior can hold.
const MAX_CELL: i32 = 250_000;
/// Below this error only the counters learn. Higher saves more time on flags that were all but certain.
const MIN_ERROR: i32 = 128;
// Learning rates. Higher follows the picture sooner, and settles less precisely.
const CORRECTION_RATE: i32 = 40;
const CELL_RATE: i32 = 32;
/// A weight set starts at [`Layout::rate`] times the sum of these, and the second part fades.
const SET_RATES: [i32; 2] = [24, 32];
/// That part has halved after this many uses.
const SET_HALF_LIFE: i32 = 512;

/// The range coder, whichever way it goes.
pub(super) struct Flags<'a> {
    coder: &'a mut dyn AnyCoder,
    /// Whether the values passed in are the true ones.
    pub encodes: bool,
}

trait AnyCoder {
    fn code_any(&mut self, probability: u16, flag: bool) -> bool;
}

impl<C: Coder> AnyCoder for C {
    fn code_any(&mut self, probability: u16, flag: bool) -> bool {
        self.code(probability, flag)
    }
}

impl<'a> Flags<'a> {
    pub fn new<C: Coder>(coder: &'a mut C) -> Self {
        Self { coder, encodes: C::ENCODES }
    }
}

/// How many opinions of each sort a kind of flag has.
pub(super) struct Layout {
    pub section: Section,
    /// The number of inputs that the caller works out itself.
    pub logits: usize,
    /// The number of values of each small context.
    pub tables: &'static [usize],
    /// The number of large contexts, which have counters.
    pub hashed: usize,
    /// The number of weight sets of each mixer.
    pub mixers: &'static [usize],
    /// Higher follows the picture sooner, and settles less precisely.
    pub rate: i32,
    /// The hash table has 2 to the power of this many slots for each pixel, up to `max_table_bits` in all.
    pub slot_bits_per_pixel: u32,
    pub max_table_bits: u32,
}

/// What is known of one flag, as its [`Layout`] lists it.
pub(super) struct Opinions<'a> {
    pub logits: &'a [i32],
    pub tabled: &'a [u32],
    pub hashed: &'a [u32],
    /// Joined to each hashed context.
    pub salt: u32,
    /// The weight set that each mixer is to use.
    pub selectors: &'a [u32],
}

impl Layout {
    fn input_count(&self) -> usize {
        self.logits + self.tables.len() + 2 * self.hashed + 1
    }

    fn stride(&self) -> usize {
        self.input_count().next_multiple_of(LANES)
    }

    fn cell_count(&self) -> usize {
        self.tables.iter().sum::<usize>() + self.hashed * STATES
    }

    fn set_count(&self) -> usize {
        self.mixers.iter().sum()
    }

    /// Cells, then the first layer's weight sets, then the second's, which the first mixer's selector picks from.
    pub fn parameter_count(&self) -> usize {
        self.cell_count() + self.set_count() * self.stride() + self.mixers[0] * MAX_MIXERS
    }

    /// The parameters from which training starts.
    #[cfg(feature = "training")]
    pub fn untrained(&self) -> Vec<i32> {
        let share = |count: usize| (1 << 16) / count as i32;
        let first =
            (0..self.stride()).map(|input| if input < self.input_count() { share(self.input_count()) } else { 0 });
        let second = (0..MAX_MIXERS).map(|mixer| if mixer < self.mixers.len() { share(self.mixers.len()) } else { 0 });
        let layers =
            [first.collect::<Vec<_>>().repeat(self.set_count()), second.collect::<Vec<_>>().repeat(self.mixers[0])];
        [vec![0; self.cell_count()], layers.concat()].concat()
    }
}

pub(super) struct FlagModel {
    level: Level,
    layout: &'static Layout,
    /// A cell is a logit for one value of a small context, or for one state of a hashed context's counter. Weights
    /// have 16 bits of fraction.
    pub parameters: Vec<i32>,
    cell_count: usize,
    /// How often each weight set of the first layer has learnt, up to 65,535.
    set_uses: Vec<u16>,
    counters: Counters,
    /// Kept from flag to flag only to save clearing it.
    lookup: Lookup,
}

/// What was looked up for one flag, and is to learn from it.
struct Lookup {
    inputs: [i32; MAX_INPUTS],
    cells: [usize; MAX_CELLS],
    counters: [(usize, Counter); MAX_HASHED],
}

impl FlagModel {
    pub fn new(level: Level, layout: &'static Layout, prior: &Prior, pixels: usize) -> Result<Self> {
        let bits = (pixels.ilog2() + layout.slot_bits_per_pixel).clamp(12, layout.max_table_bits);
        Ok(Self {
            level,
            layout,
            parameters: prior.section(layout.section),
            cell_count: layout.cell_count(),
            set_uses: vec![0; layout.set_count()],
            counters: Counters::new(bits)?,
            lookup: Lookup {
                inputs: [0; MAX_INPUTS],
                cells: [0; MAX_CELLS],
                counters: [(0, Counter::EMPTY); MAX_HASHED],
            },
        })
    }

    /// Codes a flag, and learns from it.
    #[inline(never)]
    pub fn code(&mut self, flags: &mut Flags<'_>, opinions: &Opinions<'_>, flag: bool) -> bool {
        dispatch!(self.level, simd => self.code_with(simd, flags, opinions, flag))
    }

    #[inline(always)]
    fn code_with<S: Simd>(&mut self, simd: S, flags: &mut Flags<'_>, opinions: &Opinions<'_>, flag: bool) -> bool {
        let layout = self.layout;
        self.look_up(simd, opinions);
        let lookup = &self.lookup;
        let inputs = lookup.inputs[..layout.stride()].as_chunks::<LANES>().0;
        let (cells, weights) = self.parameters.split_at_mut(self.cell_count);
        let (weights, finals) = weights.split_at_mut(self.set_uses.len() * layout.stride());
        let weights = weights.as_chunks_mut::<LANES>().0;
        let finals = &mut finals.as_chunks_mut::<MAX_MIXERS>().0[opinions.selectors[0] as usize];

        // First layer: each mixer weighs all inputs, with the weight set that its selector picks.
        let mut sets = [0; MAX_MIXERS];
        let mut outputs = [0; MAX_MIXERS];
        let mut first_set = 0;
        for (mixer, (&selector, &count)) in opinions.selectors.iter().zip(layout.mixers).enumerate() {
            debug_assert!((selector as usize) < count);
            sets[mixer] = first_set + selector as usize;
            first_set += count;
            let mut sum = i32x16::splat(simd, 0);
            for (weights, inputs) in weights[sets[mixer] * inputs.len()..].iter().zip(inputs) {
                sum += (i32x16::load_array_ref(simd, weights) * i32x16::load_array_ref(simd, inputs)) >> 8;
            }
            outputs[mixer] = clamp(sum.reduce_sum() >> 8);
        }
        // Second layer: weigh the mixers' outputs, and add what each context has learnt to correct.
        let mixed =
            clamp(outputs.iter().zip(&*finals).map(|(it, weight)| it.wrapping_mul(*weight) >> 8).sum::<i32>() >> 8);
        let counters = &lookup.counters[..layout.hashed];
        let correction = counters.iter().map(|(_, counter)| counter.correction()).sum::<i32>() >> 4;
        let probability = squash(mixed + correction);
        let flag = flags.coder.code_any(probability, flag);

        let error_of = |probability: u16| i32::from(flag) * PROBABILITY_ONE - i32::from(probability);
        let error = error_of(probability);
        // Now learn from the flag. The counters always do.
        let correction_step = (error * CORRECTION_RATE + (1 << 15)) >> 16;
        for &(slot, counter) in counters {
            self.counters.store(slot, counter.after(flag, correction_step));
        }
        if error.abs() < MIN_ERROR {
            return flag;
        }
        // The second layer, each mixer and each cell learn from their own error, as if each had predicted alone.
        let final_step = error_of(squash(mixed)) >> 1;
        for (weight, output) in finals.iter_mut().zip(outputs) {
            *weight = weight.wrapping_add((output * final_step + (1 << 15)) >> 16);
        }
        for (&set, output) in sets.iter().zip(outputs).take(layout.mixers.len()) {
            let uses = &mut self.set_uses[set];
            let rate = layout.rate * (SET_RATES[0] + SET_RATES[1] * SET_HALF_LIFE / (i32::from(*uses) + SET_HALF_LIFE));
            *uses = uses.saturating_add(1);
            let step = (error_of(squash(output)) * rate) >> 8;
            for (weights, inputs) in weights[set * inputs.len()..].iter_mut().zip(inputs) {
                let steps = (i32x16::load_array_ref(simd, inputs) * step + (1 << 15)) >> 16;
                (i32x16::load_array_ref(simd, weights) + steps).store_array(weights);
            }
        }
        for &cell in &lookup.cells[..layout.tables.len() + layout.hashed] {
            let step = (error_of(squash(cells[cell] >> CELL_SHIFT)) * CELL_RATE + (1 << 9)) >> 10;
            cells[cell] = (cells[cell] + step).clamp(-MAX_CELL, MAX_CELL);
        }
        flag
    }

    #[inline(always)]
    fn look_up<S: Simd>(&mut self, simd: S, opinions: &Opinions<'_>) {
        let lookup = &mut self.lookup;
        let layout = self.layout;
        debug_assert_eq!(
            [opinions.logits.len(), opinions.tabled.len(), opinions.hashed.len(), opinions.selectors.len()],
            [layout.logits, layout.tables.len(), layout.hashed, layout.mixers.len()]
        );
        // Ask for all counters first, so that their cache misses overlap with each other and with the work below.
        let mut keys = [0; MAX_HASHED];
        for (index, (key, &context)) in keys.iter_mut().zip(opinions.hashed).enumerate() {
            let joined =
                (u64::from(opinions.salt) << 37 | (index as u64) << 32 | u64::from(context)).wrapping_mul(GOLDEN);
            *key = (joined ^ joined >> 32).wrapping_mul(GOLDEN);
            prefetch(simd, &self.counters.slots, self.counters.home(*key));
        }
        let (logits, rest) = lookup.inputs.split_at_mut(layout.logits);
        let (tabled, rest) = rest.split_at_mut(layout.tables.len());
        let (hashed, rest) = rest.split_at_mut(2 * layout.hashed);
        rest[0] = BIAS;
        for (input, &logit) in logits.iter_mut().zip(opinions.logits) {
            *input = clamp(logit);
        }
        let (table_cells, state_cells) = lookup.cells.split_at_mut(layout.tables.len());
        let mut first_cell = 0;
        for ((input, cell), (&context, &size)) in
            tabled.iter_mut().zip(table_cells).zip(opinions.tabled.iter().zip(layout.tables))
        {
            debug_assert!((context as usize) < size);
            *cell = first_cell + context as usize;
            *input = self.parameters[*cell] >> CELL_SHIFT;
            first_cell += size;
        }
        for ((inputs, cell), (found, key)) in
            hashed.as_chunks_mut().0.iter_mut().zip(state_cells).zip(lookup.counters.iter_mut().zip(keys))
        {
            *found = self.counters.find(key);
            *cell = first_cell + found.1.state();
            *inputs = [self.parameters[*cell] >> CELL_SHIFT, found.1.logit()];
            first_cell += STATES;
        }
    }
}

#[inline(always)]
fn clamp(logit: i32) -> i32 {
    logit.clamp(1 - MAX_LOGIT, MAX_LOGIT - 1)
}
