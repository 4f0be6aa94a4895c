//! adaptive.md: "Range coder" and "Learning".

use std::sync::LazyLock;

/// The probabilities for the logits from 0 to 2047.
static PROBABILITIES: LazyLock<Vec<i64>> = LazyLock::new(|| {
    let e = std::iter::successors(Some(1_u64 << 32), |e| Some((e * 0xfe9e_115c) >> 32));
    e.take(2048).map(|e| ((1 << 48) / ((1 << 32) + e)) as i64).collect()
});

pub fn probability(logit: i64) -> i64 {
    match logit.clamp(-2048, 2047) {
        -2048 => 1,
        z @ ..0 => 65_536 - PROBABILITIES[-z as usize],
        z => PROBABILITIES[z as usize],
    }
}

pub struct RangeCoder<'a> {
    payload: &'a [u8],
    bytes_read: usize,
    offset: u64,
    range: u64,
}

impl<'a> RangeCoder<'a> {
    pub fn new(payload: &'a [u8]) -> Self {
        let mut coder = Self { payload, bytes_read: 0, offset: 0, range: u64::MAX };
        coder.shift_in(8);
        coder
    }

    fn shift_in(&mut self, bytes: usize) {
        for _ in 0..bytes {
            self.offset = self.offset << 8 | u64::from(*self.payload.get(self.bytes_read).unwrap_or(&0));
            self.bytes_read += 1;
        }
    }

    /// Returns the flag and the prediction error.
    pub fn read(&mut self, logit: i64) -> (bool, i64) {
        let p = probability(logit);
        let split = (self.range >> 16) * p as u64;
        let flag = self.offset < split;
        if flag {
            self.range = split;
        } else {
            self.range -= split;
            self.offset -= split;
        }
        if self.range < 1 << 32 {
            self.range <<= 32;
            self.shift_in(4);
        }
        (flag, 65_536 * i64::from(flag) - p)
    }

    pub fn is_at_the_end(&self) -> bool {
        (self.payload.len() + 4..=self.payload.len() + 8).contains(&self.bytes_read)
    }
}

pub struct LearningRate {
    floor: i64,
    t: i64,
    decay: i64,
}

impl LearningRate {
    pub fn new(floor: i64, excess: i64, decay: i64) -> Self {
        Self { floor, t: excess << 16, decay }
    }

    pub fn use_once(&mut self) -> i64 {
        self.t -= self.t >> self.decay;
        self.floor + (self.t >> 16)
    }
}

/// Signed 16-bit entries by their context's value. It grows to the largest value that occurs.
#[derive(Default)]
pub struct Table(Vec<i16>);

impl Table {
    pub fn get(&self, at: i64) -> i16 {
        self.0.get(at as usize).copied().unwrap_or(0)
    }

    pub fn add(&mut self, at: i64, change: i64) {
        let at = at as usize;
        if at >= self.0.len() {
            self.0.resize(at + 1, 0);
        }
        self.0[at] = self.0[at].saturating_add(change as i16);
    }
}

pub fn logit<const CONTEXTS: usize>(weights: &[Table; CONTEXTS], contexts: [i64; CONTEXTS]) -> i64 {
    weights.iter().zip(contexts).map(|(table, at)| i64::from(table.get(at))).sum::<i64>() >> 5
}

/// The model for one kind of flag.
pub struct LogisticModel<const CONTEXTS: usize> {
    rate: LearningRate,
    tables: [Table; CONTEXTS],
}

impl<const CONTEXTS: usize> LogisticModel<CONTEXTS> {
    pub fn new(floor: i64, excess: i64, decay: i64) -> Self {
        Self { rate: LearningRate::new(floor, excess, decay), tables: std::array::from_fn(|_| Table::default()) }
    }

    pub fn decode(&mut self, coder: &mut RangeCoder, contexts: [i64; CONTEXTS]) -> bool {
        let (flag, error) = coder.read(logit(&self.tables, contexts));
        let change = (error * self.rate.use_once() + (1 << 15)) >> 16;
        for (table, at) in self.tables.iter_mut().zip(contexts) {
            table.add(at, change);
        }
        flag
    }
}
