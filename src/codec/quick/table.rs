//! The frequencies of a stream's symbols: how they are written, and how they fill a table of states.

use super::bits::{BitReader, BitSink, bucket, bucket_start, unzigzag, zigzag};

pub(super) const SYMBOLS: usize = 256;
/// The most bytes that [`Table::write`] takes.
pub(super) const MAX_TABLE_BYTES: usize = 2 * SYMBOLS + 8;
/// The level of the largest count that a block can have.
const MAX_LEVEL: u32 = 32;
/// A grouped table has a level for each [`bucket`] of symbols.
const GROUPS: usize = bucket(SYMBOLS as u32 - 1).0 as usize + 1;
const MAX_GROUP_BITS: u32 = bucket(SYMBOLS as u32 - 1).1;

pub(super) type Histogram = [u32; SYMBOLS];

/// Counts of symbols, rounded to two levels for each power of two.
#[derive(Clone)]
pub(super) struct Table {
    levels: [u8; SYMBOLS],
    len: usize,
    /// Whether neighbouring symbols share a level. That is shorter to write, and suits a few residuals.
    is_grouped: bool,
}

impl Table {
    /// At least one count must be above 0.
    #[inline(always)]
    pub fn new(counts: &[u32]) -> Self {
        let len = counts.iter().rposition(|&count| count > 0).map_or(1, |last| last + 1);
        let mut levels = [0; SYMBOLS];
        for (level, &count) in levels.iter_mut().zip(&counts[..len]) {
            // Buckets round down; this makes them round to about the nearest.
            *level = bucket(count + count / 6).0 as u8;
        }
        Self { levels, len, is_grouped: false }
    }

    pub fn grouped(counts: &Histogram) -> Self {
        let sums: [u32; GROUPS] = std::array::from_fn(|group| {
            let (first, bits) = bucket_start(group as u32);
            counts[first as usize..][..1 << bits].iter().sum()
        });
        Self { is_grouped: true, ..Self::new(&sums) }
    }

    #[inline(always)]
    pub fn write(&self, sink: &mut BitSink<'_>) {
        sink.write(self.is_grouped.into(), 1);
        sink.write(self.len as u64 - 1, Self::len_bits(self.is_grouped));
        let mut rest = &self.levels[..self.len];
        let mut previous = 0;
        while let [level, after @ ..] = rest {
            rest = after;
            sink.write_golomb(zigzag(i32::from(*level) - previous), 1);
            previous = (*level).into();
            if *level == 0 {
                let zeros = rest.iter().take_while(|&&level| level == 0).count();
                sink.write_golomb(zeros as u32, 0);
                rest = &rest[zeros..];
            }
        }
    }

    #[inline(always)]
    pub fn read(reader: &mut BitReader<'_>) -> Option<Self> {
        let is_grouped = reader.read(1) == 1;
        let len = reader.read(Self::len_bits(is_grouped)) as usize + 1;
        let mut levels = [0; SYMBOLS];
        let mut level = 0u32;
        let mut index = 0;
        while index < len {
            let step = unzigzag(reader.read_golomb(1, 2 * MAX_LEVEL)?);
            level = level.checked_add_signed(step).filter(|&level| level <= MAX_LEVEL)?;
            levels[index] = level as u8;
            index += 1;
            if level == 0 {
                index += reader.read_golomb(0, SYMBOLS as u32)? as usize;
            }
        }
        (level > 0).then_some(Self { levels, len, is_grouped })
    }

    fn len_bits(is_grouped: bool) -> u32 {
        if is_grouped { GROUPS.ilog2() } else { SYMBOLS.ilog2() }
    }

    /// The symbols that can occur.
    #[inline(always)]
    pub fn weights(&self) -> Weights {
        let mut weights = Weights { symbols: [0; SYMBOLS], values: [0; SYMBOLS], len: 0 };
        for (index, &level) in self.levels[..self.len].iter().enumerate() {
            let weight = bucket_start(level.into()).0;
            if self.is_grouped {
                let (first, bits) = bucket_start(index as u32);
                for symbol in first..first + (1 << bits) {
                    weights.push(symbol, weight << (MAX_GROUP_BITS - bits));
                }
            } else {
                weights.push(index as u32, weight);
            }
        }
        weights
    }
}

/// The symbols that can occur, in order, and how often each does.
pub(super) struct Weights {
    symbols: [u8; SYMBOLS],
    values: [u32; SYMBOLS],
    len: usize,
}

impl Weights {
    #[inline(always)]
    fn push(&mut self, symbol: u32, weight: u32) {
        self.symbols[self.len] = symbol as u8;
        self.values[self.len] = weight;
        // A symbol without weight is overwritten by the next.
        self.len += usize::from(weight > 0);
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = (u8, u32)> {
        self.symbols[..self.len].iter().copied().zip(self.values)
    }

    /// Scales the weights to add up to `states`, with at least 1 each. There must be no fewer states than symbols.
    #[inline(always)]
    pub fn normalize(&mut self, states: usize) {
        let values = &mut self.values[..self.len];
        let total: u64 = values.iter().copied().map(u64::from).sum();
        // What a symbol deserves beyond its first state.
        let excess = |weight: u32| (u64::from(weight) * states as u64).saturating_sub(total);
        let total_excess = values.iter().copied().map(excess).sum::<u64>().max(1);
        let spare = (states - values.len()) as u64;
        // Rounding the running total, and not each share, makes the shares add up exactly.
        let mut running_excess = 0;
        let mut given = 0;
        for value in values {
            running_excess += excess(*value);
            let due = running_excess * spare / total_excess;
            *value = (1 + due - given) as u32;
            given = due;
        }
    }
}
