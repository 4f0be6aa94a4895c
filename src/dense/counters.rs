//! What has followed each hashed context: a hash table of flag statistics.

use super::log2::stretch;
use crate::{Result, memory};

/// The values of [`Counter::state`].
pub(super) const STATES: usize = 96;
/// Up to this count the state is the flags themselves.
const MAX_SHORT_COUNT: u8 = 4;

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

#[derive(Clone, Copy)]
pub(super) struct Counter {
    check: u16,
    /// The mean of the flags so far, in 16 bits.
    mean: u16,
    /// The latest flags, the last in the lowest bit.
    history: u8,
    /// 0 if the slot is empty.
    pub count: u8,
    /// Added to the mixers' logit, in steps of 1/2048 bit: what they have kept getting wrong in this context.
    pub correction: i16,
}

impl Counter {
    pub const EMPTY: Self = Self { check: 0, mean: 0, history: 0, count: 0, correction: 0 };

    #[inline(always)]
    pub fn logit(self) -> i32 {
        stretch(self.mean)
    }

    /// The flags so far while they are few; then the last two, and the mean.
    #[inline(always)]
    pub fn state(self) -> usize {
        let few = (1 << self.count.min(MAX_SHORT_COUNT) | self.history) as usize;
        let many = 32 + 4 * ((self.logit().clamp(-1024, 1023) + 1024) >> 7) as usize + usize::from(self.history & 3);
        std::hint::select_unpredictable(self.count <= MAX_SHORT_COUNT, few, many)
    }

    #[inline(always)]
    pub fn learn(&mut self, flag: bool, correction_step: i32) {
        let share = i32::from(SHARES[usize::from(self.count)]);
        let target = i32::from(flag) * i32::from(u16::MAX);
        self.mean = (i32::from(self.mean) + ((((target - i32::from(self.mean)) >> 1) * share) >> 15)).max(0) as u16;
        self.history = self.history << 1 | u8::from(flag);
        self.count = self.count.saturating_add(1);
        self.correction = self.correction.saturating_add(correction_step as i16);
    }

    #[inline(always)]
    fn unpack(bits: u64) -> Self {
        Self {
            check: bits as u16,
            mean: (bits >> 16) as u16,
            history: (bits >> 32) as u8,
            count: (bits >> 40) as u8,
            correction: (bits >> 48) as i16,
        }
    }

    #[inline(always)]
    fn pack(self) -> u64 {
        u64::from(self.check)
            | u64::from(self.mean) << 16
            | u64::from(self.history) << 32
            | u64::from(self.count) << 40
            | u64::from(self.correction as u16) << 48
    }
}

pub(super) struct Counters {
    /// Packed, so that a fresh table is zeroed memory.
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
        use std::hint::select_unpredictable as select;

        let check = (key >> 24) as u16 | 1;
        let home = self.home(key);
        let [first, second] = [self.slots[home], self.slots[home ^ 1]];
        let count = |bits: u64| Counter::unpack(bits).count;
        let is_second = (first as u16 != check) & ((second as u16 == check) | (count(second) < count(first)));
        let bits = select(is_second, second, first);
        let fresh = Counter { check, mean: 1 << 15, ..Counter::EMPTY }.pack();
        (home ^ usize::from(is_second), Counter::unpack(select(bits as u16 == check, bits, fresh)))
    }

    #[inline(always)]
    pub fn store(&mut self, slot: usize, counter: Counter) {
        self.slots[slot] = counter.pack();
    }
}
