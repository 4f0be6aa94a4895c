//! Streams of bytes in tabled asymmetric numeral systems (tANS), with four interleaved states.

use fearless_simd::Level;

use super::{
    bits::{BitReader, BitWriter, low_bits},
    table::{Histogram, MAX_TABLE_BYTES, SYMBOLS, Table, Weights},
};
use crate::{Result, sys::simd::dispatch};

/// Symbols take turns among this many states, so that a CPU can work on all at once.
const LANES: usize = 4;
const MAX_STATE_BITS: u32 = 11;
const MAX_STATES: usize = 1 << MAX_STATE_BITS;
const STATE_BITS_FIELD: u32 = 4;
/// A stream has about the square root of this times its length in states. More states fit the frequencies better,
/// but take longer to set up.
const STATES_SQUARED_PER_SYMBOL: usize = 32;
/// A stream whose symbols occur fewer times than this on average is left plain: a table would cost more than it saves.
const MIN_USES_FOR_TABLE: usize = 2;
/// Residuals that occur fewer times than this on average get a grouped table, which is shorter but less exact.
const MIN_USES_FOR_OWN_LEVEL: usize = 10;
/// With no more symbols than this, a full table is as short as a grouped one.
const FEW_SYMBOLS: usize = 8;
/// From this length on, a histogram is counted in parts. That is faster for each symbol, but slower to start.
const MIN_LEN_FOR_PARTS: usize = 2048;

/// What a stream holds, as far as that guides the choice of a table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    /// Neighbouring symbols are about as likely as each other.
    Residuals,
    Other,
}

/// How a symbol changes the encoder's state.
#[derive(Clone, Copy, Default)]
struct Transition {
    /// Added to the state, it gives the number of bits to write in the upper half.
    bits_bias: u32,
    /// Added to what is left of the state, it gives the index of the next state.
    index_bias: u32,
}

pub(super) struct Encoder {
    level: Level,
    spread: Spread,
    transitions: [Transition; SYMBOLS],
    next_states: [u16; MAX_STATES],
    /// The stream's bits. They are made last to first, so this fills from its end.
    reversed: Vec<u8>,
}

impl Encoder {
    pub fn new(level: Level) -> Self {
        let transitions = [Transition::default(); _];
        Self { level, spread: Spread::new(), transitions, next_states: [0; _], reversed: Vec::new() }
    }

    pub fn write(&mut self, symbols: &[u8], content: Content, writer: &mut BitWriter) -> Result<()> {
        if symbols.is_empty() {
            return Ok(());
        }
        dispatch!(self.level, _ => self.write_some(symbols, content, writer))
    }

    #[inline(always)]
    fn write_some(&mut self, symbols: &[u8], content: Content, writer: &mut BitWriter) -> Result<()> {
        let counts = count(symbols);
        let distinct = counts.iter().map(|&count| u32::from(count > 0)).sum::<u32>() as usize;
        let is_plain = symbols.len() < MIN_USES_FOR_TABLE * distinct + LANES;
        let max_coded_bytes = (symbols.len() + LANES) * MAX_STATE_BITS as usize / 8;
        if is_plain {
            return writer.append(symbols.len() + 1, |sink| {
                sink.write(1, 1);
                for &symbol in symbols {
                    sink.write(symbol.into(), 8);
                }
            });
        }
        let is_sparse = distinct > FEW_SYMBOLS && symbols.len() < MIN_USES_FOR_OWN_LEVEL * distinct;
        let table =
            if content == Content::Residuals && is_sparse { Table::grouped(&counts) } else { Table::new(&counts) };
        let mut weights = table.weights();
        let state_bits = choose_state_bits(symbols.len(), weights.len());
        writer.append(
            MAX_TABLE_BYTES + 1,
            #[inline(always)]
            |sink| {
                sink.write(0, 1);
                table.write(sink);
                sink.write(state_bits.into(), STATE_BITS_FIELD);
            },
        )?;
        // With a single symbol, the table says it all.
        if state_bits == 0 {
            return Ok(());
        }
        self.build(&mut weights, state_bits);
        self.reversed.resize(self.reversed.len().max(max_coded_bytes + 2 * size_of::<u64>()), 0);
        let bits = dispatch!(self.level, _ => self.encode(symbols, state_bits));
        writer.append(
            bits.remaining() / 8 + 1,
            #[inline(always)]
            |sink| sink.write_rest(bits),
        )
    }

    #[inline(always)]
    fn build(&mut self, weights: &mut Weights, state_bits: u32) {
        let spread = self.spread.deal(weights, state_bits);
        let mut ends = [0u32; SYMBOLS];
        let mut first = 0u32;
        for (symbol, frequency) in weights.iter() {
            // A symbol takes `max_bits` from the states at or above `frequency << max_bits`, and one bit less from the
            // others. The bias makes that comparison a borrow from the upper half of a sum.
            let max_bits = bits_for(frequency, state_bits);
            self.transitions[usize::from(symbol)] = Transition {
                bits_bias: (max_bits << 16).wrapping_sub(frequency << max_bits),
                index_bias: first.wrapping_sub(frequency),
            };
            ends[usize::from(symbol)] = first;
            first += frequency;
        }
        for (&symbol, state) in spread.iter().zip(spread.len()..) {
            let end = &mut ends[usize::from(symbol)];
            self.next_states[*end as usize % MAX_STATES] = state as u16;
            *end += 1;
        }
    }

    #[inline(always)]
    fn encode(&mut self, symbols: &[u8], state_bits: u32) -> BitReader<'_> {
        let mut output = ReverseWriter { start: self.reversed.len(), bytes: &mut self.reversed, pending: 0, count: 0 };
        let mut states = [1u32 << state_bits; LANES];
        let step = |state: &mut u32, symbol: u8, output: &mut ReverseWriter<'_>| {
            let transition = self.transitions[usize::from(symbol)];
            let bits = state.wrapping_add(transition.bits_bias) >> 16;
            output.prepend(*state, bits);
            *state =
                self.next_states[(*state >> bits).wrapping_add(transition.index_bias) as usize % MAX_STATES].into();
        };
        // ANS is last in, first out. So the symbols are coded backwards, and a decoder reads them forwards.
        let (groups, rest) = symbols.as_chunks::<LANES>();
        for lane in (0..LANES).rev() {
            if let Some(&symbol) = rest.get(lane) {
                step(&mut states[lane], symbol, &mut output);
            }
        }
        output.flush();
        for group in groups.iter().rev() {
            for lane in (0..LANES).rev() {
                step(&mut states[lane], group[lane], &mut output);
            }
            output.flush();
        }
        for lane in (0..LANES).rev() {
            output.prepend(states[lane], state_bits);
        }
        output.finish()
    }
}

#[inline(always)]
fn count(symbols: &[u8]) -> Histogram {
    let mut total = [0; SYMBOLS];
    let mut rest = symbols;
    if symbols.len() >= MIN_LEN_FOR_PARTS {
        // Separate counts keep a repeated symbol from waiting for its own last count.
        let mut parts = [[0; SYMBOLS]; LANES];
        let groups;
        (groups, rest) = symbols.as_chunks::<LANES>();
        for group in groups {
            for (counts, &symbol) in parts.iter_mut().zip(group) {
                counts[usize::from(symbol)] += 1;
            }
        }
        for part in &parts {
            for (total, count) in total.iter_mut().zip(part) {
                *total += count;
            }
        }
    }
    for &symbol in rest {
        total[usize::from(symbol)] += 1;
    }
    total
}

fn choose_state_bits(len: usize, distinct: usize) -> u32 {
    if distinct == 1 {
        return 0;
    }
    let wanted = ((STATES_SQUARED_PER_SYMBOL * len).ilog2() / 2).min(len.ilog2().saturating_sub(2));
    wanted.max((2 * distinct).next_power_of_two().ilog2())
}

/// The bits that shift `value` up into the range of the states. `ilog2` would compile to a slower instruction.
#[inline(always)]
fn bits_for(value: u32, state_bits: u32) -> u32 {
    value.leading_zeros() + state_bits - 31
}

/// The symbol of each state.
struct Spread {
    sorted: [u8; MAX_STATES + Self::FILL],
    symbols: [u8; MAX_STATES],
}

impl Spread {
    /// Filling this many at once avoids a loop for most symbols, whose end would be mispredicted.
    const FILL: usize = 32;

    fn new() -> Self {
        Self { sorted: [0; _], symbols: [0; _] }
    }

    /// Normalises the weights, and deals the states out to the symbols.
    #[inline(always)]
    fn deal(&mut self, weights: &mut Weights, state_bits: u32) -> &[u8] {
        let states = 1 << state_bits;
        weights.normalize(states);
        let mut end = 0;
        for (symbol, frequency) in weights.iter() {
            let mut start = end;
            end += frequency as usize;
            while start < end {
                self.sorted[start % MAX_STATES..][..Self::FILL].fill(symbol);
                start += Self::FILL;
            }
        }
        // An odd step visits every state once, and scatters each symbol's states over the whole table.
        let step = (states / 2 + states / 8 + 3) | 1;
        for (index, &symbol) in self.sorted[..states].iter().enumerate() {
            self.symbols[(index * step) & ((states - 1) % MAX_STATES)] = symbol;
        }
        &self.symbols[..states]
    }
}

/// Writes bits from the end of a buffer towards its start.
struct ReverseWriter<'a> {
    bytes: &'a mut [u8],
    start: usize,
    pending: u64,
    count: u32,
}

impl<'a> ReverseWriter<'a> {
    #[inline(always)]
    fn prepend(&mut self, value: u32, count: u32) {
        self.pending = self.pending << count | low_bits(value.into(), count);
        self.count += count;
    }

    #[inline(always)]
    fn flush(&mut self) {
        self.bytes[self.start - 8..self.start].copy_from_slice(&self.pending.rotate_right(self.count).to_le_bytes());
        self.start -= self.count as usize / 8;
        self.count %= 8;
    }

    #[inline(always)]
    fn finish(mut self) -> BitReader<'a> {
        self.flush();
        let mut reader = BitReader::new(&self.bytes[self.start - 1..]);
        reader.skip(8 - self.count);
        reader
    }
}

/// What the decoder does in one state: the number of bits to read, the symbol, and in the upper half what the bits are
/// added to for the next state. One load is faster than three.
type Entry = u32;

pub(super) struct Decoder {
    level: Level,
    spread: Spread,
    entries: [Entry; MAX_STATES],
}

impl Decoder {
    pub fn new(level: Level) -> Self {
        Self { level, spread: Spread::new(), entries: [0; _] }
    }

    /// Replaces `symbols` with the next `len`. Returns `None` if the table is invalid.
    pub fn read(&mut self, reader: &mut BitReader<'_>, len: usize, symbols: &mut Vec<u8>) -> Option<()> {
        symbols.resize(len, 0);
        let mut local = *reader;
        let outcome = dispatch!(self.level, _ => self.fill(&mut local, symbols));
        *reader = local;
        outcome
    }

    #[inline(always)]
    fn fill(&mut self, reader: &mut BitReader<'_>, symbols: &mut [u8]) -> Option<()> {
        if symbols.is_empty() || reader.read(1) == 1 {
            symbols.fill_with(|| reader.read(8) as u8);
            return Some(());
        }
        let mut weights = Table::read(reader)?.weights();
        let state_bits = reader.read(STATE_BITS_FIELD) as u32;
        if state_bits > MAX_STATE_BITS || weights.len() > 1 << state_bits {
            return None;
        }
        self.build(&mut weights, state_bits);
        if state_bits == 0 {
            symbols.fill((self.entries[0] >> 8) as u8);
        } else {
            *reader = self.decode(*reader, state_bits, symbols);
        }
        Some(())
    }

    #[inline(always)]
    fn build(&mut self, weights: &mut Weights, state_bits: u32) {
        let spread = self.spread.deal(weights, state_bits);
        let mut ranks = [0; SYMBOLS];
        for (symbol, frequency) in weights.iter() {
            ranks[usize::from(symbol)] = frequency;
        }
        for (entry, &symbol) in self.entries.iter_mut().zip(spread) {
            let rank = ranks[usize::from(symbol)];
            ranks[usize::from(symbol)] += 1;
            let bits = bits_for(rank, state_bits);
            *entry = bits | u32::from(symbol) << 8 | ((rank << bits) - (1 << state_bits)) << 16;
        }
    }

    #[inline(always)]
    fn decode<'a>(&self, mut reader: BitReader<'a>, state_bits: u32, symbols: &mut [u8]) -> BitReader<'a> {
        let mut states = [0; LANES];
        states.fill_with(|| reader.read(state_bits) as usize);
        let (groups, rest) = symbols.as_chunks_mut::<LANES>();
        for group in groups {
            // One peek has the bits for all four lanes. An entry's lowest byte is its number of bits, so the whole
            // entry serves as a shift count, and the lowest byte of the entries' sum is the bits that were used.
            let mut word = reader.peek();
            let mut sum = 0u32;
            for (state, symbol) in states.iter_mut().zip(group) {
                let entry = self.entries[*state % MAX_STATES];
                *symbol = (entry >> 8) as u8;
                *state = (entry >> 16) as usize + low_bits(word, entry % 64) as usize;
                word = word.wrapping_shr(entry);
                sum = sum.wrapping_add(entry);
            }
            reader.skip(sum % 256);
        }
        for (state, symbol) in states.into_iter().zip(rest) {
            let entry = self.entries[state % MAX_STATES];
            *symbol = (entry >> 8) as u8;
            reader.skip(entry % 256);
        }
        reader
    }
}
