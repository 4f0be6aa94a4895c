//! The run scanner that every encoder shares.
//!
//! A vector pass notes, in a bit for each symbol, whether the next symbol is the same. Runs of any minimum length are
//! then read off those bits, 64 symbols at a time. The pass stays just ahead of the encoder, which so finds the data
//! still in the cache; or it is [cached](Scan::cached), to serve many variants.

use std::ops::Range;

use fearless_simd::Level;

use crate::{bitmap::equality::find_equal, sys::simd::dispatch_wide};

/// The sizes that a symbol can have, in bytes: those of the pixel types.
pub(crate) const SYMBOL_SIZES: [usize; 6] = [1, 2, 3, 4, 6, 8];

/// The words of repeat bits that are looked at together.
const GROUP: usize = 64;

/// A stream of symbols, and where they repeat.
pub(crate) struct Scan<'a> {
    pub data: &'a [u8],
    /// Bytes in a symbol.
    pub size: usize,
    pub level: Level,
    /// Bit `i` is set if symbol `i + 1` equals symbol `i`. It is empty unless the scan is cached.
    repeats: Vec<u64>,
}

impl<'a> Scan<'a> {
    /// `size` is one of [`SYMBOL_SIZES`], and divides the length of `data`.
    pub fn new(data: &'a [u8], size: usize) -> Self {
        Self::with_level(Level::new(), data, size)
    }

    pub fn with_level(level: Level, data: &'a [u8], size: usize) -> Self {
        Self { data, size, level, repeats: Vec::new() }
    }

    /// Does the whole pass now, so that [`runs`](Self::runs) need not read the data each time.
    pub fn cached(self) -> Self {
        let mut repeats = vec![0; self.word_count() + GROUP];
        self.find_repeats(0, &mut repeats);
        Self { repeats, ..self }
    }

    #[inline(always)]
    pub fn symbols(&self) -> Symbols<'_> {
        Symbols { scan: self, data: self.data, size: self.size }
    }

    /// The whole runs of at least `min_len` symbols, which is 2, 3 or 4.
    #[inline(always)]
    pub fn runs(&self, min_len: usize) -> Runs<'_> {
        debug_assert!((2..=4).contains(&min_len));
        Runs { finder: EdgeFinder { scan: self, min_len, word: 0, carry: 0, edges: Vec::new() }, next: 0, found: 0 }
    }

    /// How many runs a [cached](Self::cached) scan found, single symbols included.
    pub fn run_count(&self) -> usize {
        debug_assert!(!self.repeats.is_empty());
        self.symbols().count() - self.repeats.iter().map(|word| word.count_ones() as usize).sum::<usize>()
    }

    /// The words of repeat bits that there are. The last ends in a zero.
    fn word_count(&self) -> usize {
        self.symbols().count().div_ceil(64)
    }

    /// Fills `words` with the repeat bits from word `first` on, and with zeros past the end.
    fn find_repeats(&self, first: usize, words: &mut [u64]) {
        let data = &self.data[first * 64 * self.size..];
        find_equal(self.level, self.size, data, data.get(self.size..).unwrap_or_default(), words);
    }
}

/// A [`Scan`] as a writer sees it. It is passed by value, so that a constant `size` reaches the writer's loops.
#[derive(Clone, Copy)]
pub(crate) struct Symbols<'a> {
    pub scan: &'a Scan<'a>,
    pub data: &'a [u8],
    pub size: usize,
}

impl<'a> Symbols<'a> {
    #[inline(always)]
    pub fn count(self) -> usize {
        self.data.len() / self.size
    }

    /// The data from the symbol at `index` on.
    #[inline(always)]
    pub fn tail(self, index: usize) -> &'a [u8] {
        &self.data[index * self.size..]
    }

    /// The symbol at `index`, as a number to compare.
    #[inline(always)]
    pub fn value(self, index: usize) -> u64 {
        first_symbol(self.tail(index), self.size)
    }

    /// Whether the symbol after `index` is the same.
    #[inline(always)]
    pub fn repeats(self, index: usize) -> bool {
        self.tail(index).len() > self.size && self.value(index) == self.value(index + 1)
    }
}

/// The symbol that `source` starts with, as a number to compare.
#[inline(always)]
pub(super) fn first_symbol(source: &[u8], size: usize) -> u64 {
    // Loading eight bytes and masking off the rest is faster than a load of variable length.
    match source.first_chunk() {
        Some(&bytes) => u64::from_le_bytes(bytes) & u64::MAX >> (64 - 8 * size),
        None => source[..size].iter().rfold(0, |symbol, &byte| symbol << 8 | u64::from(byte)),
    }
}

/// The runs of a [`Scan`], as ranges of symbols.
pub(crate) struct Runs<'a> {
    finder: EdgeFinder<'a>,
    next: usize,
    found: usize,
}

impl Runs<'_> {
    /// Where the run after the last one that was returned starts.
    #[inline(always)]
    pub fn next_start(&self) -> Option<usize> {
        self.finder.edges[..self.found].get(self.next).copied()
    }
}

impl Iterator for Runs<'_> {
    type Item = Range<usize>;

    #[inline(always)]
    fn next(&mut self) -> Option<Range<usize>> {
        // A run takes two edges, and `next_start` looks at a third.
        if self.next + 3 > self.found {
            self.found = self.finder.refill(self.next..self.found)?;
            self.next = 0;
        }
        let edges = &self.finder.edges[self.next..self.next + 2];
        self.next += 2;
        // The second edge is the first symbol from which fewer than `min_len` are left of the run.
        Some(edges[0]..edges[1] + self.finder.min_len - 1)
    }
}

/// Lists in batches where runs start and stop, so that the encoders' loops have no search to mispredict.
struct EdgeFinder<'a> {
    scan: &'a Scan<'a>,
    min_len: usize,
    word: usize,
    carry: u64,
    edges: Vec<usize>,
}

impl EdgeFinder<'_> {
    const BATCH: usize = 512;
    /// A batch also ends after this number of words, while their symbols are in the cache.
    const MAX_WORDS: usize = 8 * GROUP;

    /// Starts a new batch with the `unused` edges of the last. Returns its length.
    #[inline(never)]
    fn refill(&mut self, unused: Range<usize>) -> Option<usize> {
        self.edges.resize(Self::BATCH + 64 * GROUP + 8, 0);
        self.edges.copy_within(unused.clone(), 0);
        let found = dispatch_wide!(self.scan.level, _ => self.find_edges(unused.len()));
        (found >= 2).then_some(found)
    }

    #[inline(always)]
    fn find_edges(&mut self, mut found: usize) -> usize {
        let ignore_second = if self.min_len < 3 { u64::MAX } else { 0 };
        let ignore_third = if self.min_len < 4 { u64::MAX } else { 0 };
        let mut changes = [0; GROUP];
        let mut fresh = [0; GROUP + 1];
        let end = self.word + Self::MAX_WORDS;
        while self.word < self.scan.word_count() && (found < 3 || found < Self::BATCH && self.word < end) {
            let words = self.scan.repeats.get(self.word..).and_then(<[_]>::first_chunk).unwrap_or_else(|| {
                self.scan.find_repeats(self.word, &mut fresh);
                &fresh
            });
            // A bit of `inside` is set where `min_len` equal symbols start. Word 0 holds the last group's last bit.
            let mut inside = [self.carry << 63; GROUP + 1];
            for (inside, (&here, &next)) in inside[1..].iter_mut().zip(words.iter().zip(&words[1..])) {
                *inside = here & (here >> 1 | next << 63 | ignore_second) & (here >> 2 | next << 62 | ignore_third);
            }
            self.carry = inside[GROUP] >> 63;
            // An edge is where `inside` differs from the bit before. Most words have none, and are skipped below.
            let mut changed_words = 0;
            for (index, change) in changes.iter_mut().enumerate() {
                *change = inside[index + 1] ^ (inside[index + 1] << 1 | inside[index] >> 63);
                changed_words |= u64::from(*change != 0) << index;
            }
            while changed_words != 0 {
                let index = changed_words.trailing_zeros() as usize;
                changed_words &= changed_words - 1;
                found += list_bits(changes[index], (self.word + index) * 64, &mut self.edges[found..]);
            }
            self.word += GROUP;
        }
        found
    }
}

/// Writes the places of the set bits, and returns their number. It writes eight at a time, so some more than needed.
#[inline(always)]
fn list_bits(mut bits: u64, base: usize, places: &mut [usize]) -> usize {
    let count = bits.count_ones() as usize;
    for group in places.as_chunks_mut::<8>().0 {
        for place in group {
            *place = base + bits.trailing_zeros() as usize;
            bits &= bits.wrapping_sub(1);
        }
        if bits == 0 {
            break;
        }
    }
    count
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sys::simd::available_levels;

    fn naive_runs(data: &[u8], size: usize, min_len: usize) -> Vec<Range<usize>> {
        let symbols: Vec<_> = data.chunks(size).collect();
        let mut start = 0;
        let runs = symbols.chunk_by(|a, b| a == b).map(|run| {
            start += run.len();
            start - run.len()..start
        });
        runs.filter(|run| run.len() >= min_len).collect()
    }

    fn assert_agrees(data: &[u8], size: usize) {
        for min_len in 2..=4 {
            let expected = naive_runs(data, size, min_len);
            for level in available_levels() {
                for scan in [Scan::with_level(level, data, size), Scan::with_level(level, data, size).cached()] {
                    let found: Vec<_> = scan.runs(min_len).collect();
                    assert_eq!(found, expected, "{level:?}, {} bytes in symbols of {size}", data.len());
                }
            }
        }
    }

    #[test]
    fn finds_one_odd_byte_at_every_length_and_offset() {
        for size in SYMBOL_SIZES {
            for symbols in (0..6).chain(62..68).chain(127..131) {
                assert_agrees(&vec![7; symbols * size], size);
                for odd in 0..symbols * size {
                    let mut data = vec![7; symbols * size];
                    data[odd] = 8;
                    assert_agrees(&data, size);
                }
            }
        }
    }

    #[test]
    fn agrees_with_a_naive_scanner_across_batches() {
        for size in SYMBOL_SIZES {
            for longest in [2, 5, 300, 9000] {
                let mut data = Vec::new();
                for step in 0..200_000 / (longest + 10) {
                    let mut symbol = vec![0; size];
                    symbol[step * 7 % size] = step as u8;
                    data.extend(symbol.repeat(1 + (step * step * 31 + step / 3) % longest));
                }
                assert_agrees(&data, size);
            }
        }
    }
}
