//! Learning the chance of a flag. Each of its contexts has a weight, and their sum is the flag's log-odds.

use super::range_coder::{CERTAIN, Coder};

/// Log-odds run from minus this to one below it, in steps of 1/128 bit.
const MOST_ODDS: i32 = 2048;

/// The chance for each log-odds: the logistic function, from integers alone.
static CHANCES: [u16; 2 * MOST_ODDS as usize] = {
    /// 2 to the power of -1/128, with 32 bits of fraction.
    const STEP: u64 = 0xfe9e_115c;
    let (mut chances, mut against, mut odds) = ([1; 2 * MOST_ODDS as usize], 1 << 32, 0);
    while odds < MOST_ODDS as usize {
        let chance = (1 << 48) / ((1 << 32) + against);
        chances[MOST_ODDS as usize + odds] = chance as u16;
        chances[MOST_ODDS as usize - odds] = (CERTAIN as u64 - chance) as u16;
        (against, odds) = ((against * STEP) >> 32, odds + 1);
    }
    chances
};

/// Codes a flag that has these log-odds. Gives it, and by how much the chance missed it.
#[inline(always)]
pub(super) fn code_at(coder: &mut impl Coder, odds: i32, flag: bool) -> (bool, i32) {
    let chance = CHANCES[(odds.clamp(-MOST_ODDS, MOST_ODDS - 1) + MOST_ODDS) as usize];
    let flag = coder.code(chance, flag);
    (flag, i32::from(flag) * CERTAIN - i32::from(chance))
}

/// How far a miss moves a weight. It starts high, and sinks with each use towards its floor.
pub(super) struct Rate {
    floor: i32,
    /// What is left of the start, with 16 bits of fraction.
    excess: i32,
    decay: u32,
}

impl Rate {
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
pub(super) struct Odds<const N: usize, const SLOTS: usize> {
    /// In steps of 1/4096 bit.
    weights: Box<[[i16; SLOTS]; N]>,
    rate: Rate,
}

impl<const N: usize, const SLOTS: usize> Odds<N, SLOTS> {
    pub fn new(rate: Rate) -> Self {
        Self { weights: Box::new([[0; SLOTS]; N]), rate }
    }

    /// Codes a flag, and learns from it.
    #[inline(always)]
    pub fn code(&mut self, coder: &mut impl Coder, contexts: [u32; N], flag: bool) -> bool {
        let (mut weights, mut sum) = ([0; N], 0);
        for index in 0..N {
            weights[index] = self.weights[index][contexts[index] as usize % SLOTS];
            sum += i32::from(weights[index]);
        }
        let (flag, miss) = code_at(coder, sum >> 5, flag);
        let step = ((miss * self.rate.next() + (1 << 15)) >> 16) as i16;
        for index in 0..N {
            self.weights[index][contexts[index] as usize % SLOTS] = weights[index].saturating_add(step);
        }
        flag
    }
}
