//! What has followed each hashed context: a hash table of flag statistics.

use std::hint::select_unpredictable as select;

use super::log2::stretch;
use crate::{Result, sys::memory};

/// The values of [`Counter::state`].
pub(super) const STATES: usize = 96;
/// Up to this count the state is the flags themselves.
const MAX_SHORT_COUNT: u8 = 4;
/// The mean with which a new counter starts.
const EVEN_ODDS: u64 = 1 << 15;

/// 2^16 over 1.5 more than each count: the share of a new flag in the mean.
static SHARES: [u16; 256] = {
    let mut shares = [0; 256];
    let mut count = 0;
    while count < 256 {
        shares[count] = ((2 << 16) / (2 * count + 3)) as u16;
        count += 1;
    }
    shares
};

/// From the lowest bits up: a check of 16 bits, the mean of the flags in 16, the last 8 flags, their count in 8 bits,
/// and a correction of 16. All zeros is an empty slot.
#[derive(Clone, Copy)]
pub(super) struct Counter(u64);

impl Counter {
    pub const EMPTY: Self = Self(0);

    #[inline(always)]
    pub fn logit(self) -> i32 {
        stretch(self.mean())
    }

    /// Added to the mixers' logit, in steps of 1/2048 bit: what they have kept getting wrong in this context.
    #[inline(always)]
    pub fn correction(self) -> i32 {
        (self.0.cast_signed() >> 48) as i32
    }

    /// The flags so far while they are few; then the last two, and the mean.
    #[inline(always)]
    pub fn state(self) -> usize {
        // A leading 1 marks how many flags there are, which gives the states below 32. The other 64 are 16 levels of
        // the mean, each with the last two flags.
        let few = usize::from(1 << self.count().min(MAX_SHORT_COUNT) | self.history());
        let many = 32 + 4 * ((self.logit().clamp(-1024, 1023) + 1024) >> 7) as usize + usize::from(self.history() & 3);
        select(self.count() <= MAX_SHORT_COUNT, few, many)
    }

    /// The counter once it has learnt from a flag.
    #[inline(always)]
    pub fn after(self, flag: bool, correction_step: i32) -> Self {
        let share = i32::from(SHARES[usize::from(self.count())]);
        let target = i32::from(flag) * i32::from(u16::MAX);
        let mean = (i32::from(self.mean()) + ((((target - i32::from(self.mean())) >> 1) * share) >> 15)).max(0);
        let correction = (self.correction() + correction_step).clamp(i16::MIN.into(), i16::MAX.into());
        Self(
            u64::from(self.check())
                | (mean as u64) << 16
                | u64::from(self.history() << 1 | u8::from(flag)) << 32
                | u64::from(self.count().saturating_add(1)) << 40
                | (correction as u64) << 48,
        )
    }

    #[inline(always)]
    fn check(self) -> u16 {
        self.0 as u16
    }

    #[inline(always)]
    fn mean(self) -> u16 {
        (self.0 >> 16) as u16
    }

    /// The last flag is in the lowest bit.
    #[inline(always)]
    fn history(self) -> u8 {
        (self.0 >> 32) as u8
    }

    #[inline(always)]
    fn count(self) -> u8 {
        (self.0 >> 40) as u8
    }
}

pub(super) struct Counters {
    pub slots: Vec<u64>,
    bits: u32,
}

impl Counters {
    pub fn new(bits: u32) -> Result<Self> {
        Ok(Self { slots: memory::zeroed(1 << bits)?, bits })
    }

    /// The first of the two slots in which a key may be.
    #[inline(always)]
    pub fn home(&self, key: u64) -> usize {
        (key >> (64 - self.bits)) as usize
    }

    /// The slot for a key, and its counter. A key that is not there takes the slot with the lower count.
    #[inline(always)]
    pub fn find(&self, key: u64) -> (usize, Counter) {
        // A check is never 0, so that no key finds itself in an empty slot.
        let check = (key >> 24) as u16 | 1;
        let home = self.home(key);
        let [first, second] = [Counter(self.slots[home]), Counter(self.slots[home ^ 1])];
        let is_second = (first.check() != check) & ((second.check() == check) | (second.count() < first.count()));
        let found = select(is_second, second, first);
        let fresh = Counter(u64::from(check) | EVEN_ODDS << 16);
        (home ^ usize::from(is_second), select(found.check() == check, found, fresh))
    }

    #[inline(always)]
    pub fn store(&mut self, slot: usize, counter: Counter) {
        self.slots[slot] = counter.0;
    }
}
