//! Streams of bits, the lowest bit of each byte first.

use crate::{Result, sys::memory};

/// The most bits that one read or write can move: a word, less the bits of a byte that is partly used.
pub(super) const MAX_BITS: u32 = 56;

#[derive(Default)]
pub(super) struct BitWriter {
    bytes: Vec<u8>,
    tail: Tail,
}

/// Where writing goes on.
#[derive(Clone, Copy, Default)]
struct Tail {
    len: usize,
    pending: u64,
    pending_bits: u32,
}

impl BitWriter {
    /// Calls `write`, which may add up to `max_bytes`.
    #[inline(always)]
    pub fn append(&mut self, max_bytes: usize, write: impl FnOnce(&mut BitSink<'_>)) -> Result<()> {
        let needed = self.tail.len + max_bytes + size_of::<u64>();
        if let Some(more) = needed.checked_sub(self.bytes.len()) {
            memory::reserve(&mut self.bytes, more)?;
            self.bytes.resize(needed, 0);
        }
        let mut sink = BitSink { bytes: &mut self.bytes, tail: self.tail };
        write(&mut sink);
        self.tail = sink.tail;
        Ok(())
    }

    pub fn finish(mut self) -> Vec<u8> {
        self.bytes.truncate(self.tail.len + usize::from(self.tail.pending_bits > 0));
        self.bytes
    }
}

/// A writer with room set aside, whose state can stay in registers.
pub(super) struct BitSink<'a> {
    bytes: &'a mut [u8],
    tail: Tail,
}

impl BitSink<'_> {
    /// `value` must fit in `count` bits.
    #[inline(always)]
    pub fn write(&mut self, value: u64, count: u32) {
        let Tail { len, pending, pending_bits } = self.tail;
        let word = pending | value << pending_bits;
        let total = pending_bits + count;
        // Storing a whole word takes no branch. Only its complete bytes count, and the next write covers the rest.
        self.bytes[len..len + 8].copy_from_slice(&word.to_le_bytes());
        self.tail = Tail { len: len + total as usize / 8, pending: word >> (total & !7), pending_bits: total % 8 };
    }

    /// Writes an exponential-Golomb code whose shortest form has `order` bits after its 1.
    #[inline(always)]
    pub fn write_golomb(&mut self, value: u32, order: u32) {
        let biased = u64::from(value) + (1 << order);
        let size = biased.ilog2();
        let zeros = size - order;
        self.write(((biased - (1 << size)) << 1 | 1) << zeros, zeros + 1 + size);
    }

    /// Writes all that is left in `reader`.
    #[inline(always)]
    pub fn write_rest(&mut self, mut reader: BitReader<'_>) {
        while reader.remaining() > 0 {
            let count = reader.remaining().min(MAX_BITS as usize) as u32;
            self.write(reader.read(count), count);
        }
    }
}

/// Reads zeros past the end, so that loops need not check: [`is_overrun`](Self::is_overrun) tells afterwards.
#[derive(Clone, Copy)]
pub(super) struct BitReader<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> BitReader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    pub fn position(&self) -> usize {
        self.position
    }

    pub fn remaining(&self) -> usize {
        (8 * self.bytes.len()).saturating_sub(self.position)
    }

    pub fn is_overrun(&self) -> bool {
        self.position > 8 * self.bytes.len()
    }

    /// At least the next [`MAX_BITS`].
    #[inline(always)]
    pub fn peek(&self) -> u64 {
        load_word(self.bytes, self.position / 8) >> (self.position % 8)
    }

    #[inline(always)]
    pub fn skip(&mut self, count: u32) {
        self.position += count as usize;
    }

    #[inline(always)]
    pub fn read(&mut self, count: u32) -> u64 {
        let value = low_bits(self.peek(), count);
        self.skip(count);
        value
    }

    /// Returns `None` if the value is above `max`.
    #[inline(always)]
    pub fn read_golomb(&mut self, order: u32, max: u32) -> Option<u32> {
        // No valid code has this many zeros, and one that has still fits in a peek.
        const MAX_ZEROS: u32 = 24;

        let word = self.peek();
        let zeros = word.trailing_zeros().min(MAX_ZEROS);
        let size = zeros + order;
        self.skip(zeros + 1 + size);
        let value = (1 << size | low_bits(word >> (zeros + 1), size)) - (1 << order);
        (value <= max.into()).then_some(value as u32)
    }
}

#[inline(always)]
pub(super) fn low_bits(word: u64, count: u32) -> u64 {
    word & ((1 << count) - 1)
}

/// The 8 bytes from `at` on, little-endian, with zeros for those past the end.
#[inline(always)]
pub(super) fn load_word(bytes: &[u8], at: usize) -> u64 {
    #[cold]
    #[inline(never)]
    fn load_tail(bytes: &[u8], at: usize) -> u64 {
        bytes.get(at..).unwrap_or_default().iter().rfold(0, |word, &byte| word << 8 | u64::from(byte))
    }

    match bytes.get(at..at + 8).and_then(<[u8]>::as_array) {
        Some(word) => u64::from_le_bytes(*word),
        None => load_tail(bytes, at),
    }
}

/// Maps 0, -1, 1, -2 and so on to 0, 1, 2, 3.
#[inline(always)]
pub(super) fn zigzag(value: i32) -> u32 {
    (value << 1 ^ value >> 31) as u32
}

#[inline(always)]
pub(super) fn unzigzag(code: u32) -> i32 {
    (code >> 1) as i32 ^ -((code & 1) as i32)
}

/// Sorts values into buckets, two for each power of two. Returns the bucket and the number of bits that it leaves open.
#[inline(always)]
pub(super) const fn bucket(value: u32) -> (u32, u32) {
    let extra_bits = (value | 2).ilog2() - 1;
    (2 * extra_bits + (value >> extra_bits), extra_bits)
}

/// The first value of a [`bucket`], and the number of bits that it leaves open.
#[inline(always)]
pub(super) const fn bucket_start(bucket: u32) -> (u32, u32) {
    let extra_bits = (bucket / 2).saturating_sub(1);
    ((bucket - 2 * extra_bits) << extra_bits, extra_bits)
}
