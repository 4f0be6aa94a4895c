//! `bit-runs`: the lengths of the alternating runs of zero and one bits. Both directions work 64 bits at a time.

use fearless_simd::Level;

use super::{Definition, Packet, PacketKind, Parameter, StreamError, codec::Codec, output::Output, scan::Scan};
use crate::sys::simd::dispatch;

pub(super) const DEFINITION: Definition = Definition {
    name: "bit-runs",
    summary: "Only the lengths of the alternating runs of 0 and 1 bits, as in a fax",
    parameters: &[(Parameter::CountBits, Some(8))],
    codec: |variant| Box::new(BitRuns { count_bits: variant.value(Parameter::CountBits).into() }),
};

#[derive(Clone, Copy)]
struct BitRuns {
    count_bits: u32,
}

impl BitRuns {
    fn longest(self) -> u64 {
        (1 << self.count_bits) - 1
    }

    /// The counts that a run takes beyond its first.
    #[inline(always)]
    fn further_counts(self, run: u64) -> u64 {
        if run > self.longest() { (run - 1) / self.longest() * 2 } else { 0 }
    }

    /// Hands each count to `visit` with its place in bits, and checks how the stream ends. Returns the counts' sum.
    #[inline(always)]
    fn parse(
        self,
        input: &[u8],
        mut visit: impl FnMut(u64, u64) -> Result<(), StreamError>,
    ) -> Result<u64, StreamError> {
        let width = u64::from(self.count_bits);
        let input_bits = input.len() as u64 * 8;
        let mut at = 0;
        let mut sum = 0;
        while at + width <= input_bits {
            let count = word_at(input, (at / 8) as usize) << (at % 8) >> (64 - width);
            visit(at, count)?;
            sum += count;
            at += width;
        }
        // What is left must be the padding of the last byte, which is zeros.
        if input_bits - at >= 8 || word_at(input, (at / 8) as usize) << (at % 8) != 0 {
            return Err(StreamError::Truncated { offset: (at / 8) as usize });
        }
        if sum.is_multiple_of(8) { Ok(sum) } else { Err(StreamError::PartialByte { offset: input.len() }) }
    }
}

impl Codec for BitRuns {
    fn encode(&self, scan: &Scan<'_>, out: &mut Vec<u8>) {
        let mut counts = BitWriter { out, pending: 0, pending_bits: 0 };
        let mut start = 0;
        dispatch!(scan.level, _ => visit_changes(scan.data, #[inline(always)] |base, mut changes| {
            while changes != 0 {
                let end = base + u64::from(changes.trailing_zeros());
                changes &= changes - 1;
                let mut run = end - std::mem::replace(&mut start, end);
                while run > self.longest() {
                    // The largest count and then a 0, for no bits of the other kind, in one write.
                    counts.push(self.longest() << self.count_bits, 2 * self.count_bits);
                    run -= self.longest();
                }
                counts.push(run, self.count_bits);
            }
        }));
        counts.finish();
    }

    fn encoded_len(&self, scan: &Scan<'_>) -> usize {
        let mut start = 0;
        let mut counts = 0;
        dispatch!(scan.level, _ => visit_changes(scan.data, #[inline(always)] |base, mut changes| {
            counts += u64::from(changes.count_ones());
            while changes != 0 {
                let end = base + u64::from(changes.trailing_zeros());
                counts += self.further_counts(end - std::mem::replace(&mut start, end));
                if self.longest() >= 63 {
                    // No run within one word can be too long for its count.
                    start = base + u64::from(changes.ilog2());
                    break;
                }
                changes &= changes - 1;
            }
        }));
        (counts * u64::from(self.count_bits)).div_ceil(8) as usize
    }

    fn min_encoded_len(&self, scan: &Scan<'_>, _: usize) -> usize {
        self.encoded_len(scan)
    }

    fn decode(&self, level: Level, input: &[u8], _: usize, out: &mut [u8]) -> Result<(), StreamError> {
        // Marks where the bits change, and then turns the marks into bits: neither step has a branch to mispredict.
        out.fill(0);
        let out_bits = out.len() as u64 * 8;
        dispatch!(level, _ => {
            let mut filled = 0;
            let bits = self.parse(input, #[inline(always)] |at, count| {
                filled += count;
                match out.get_mut((filled / 8) as usize) {
                    Some(byte) => *byte ^= 0x80 >> (filled % 8),
                    None if filled == out_bits => {}
                    None => return Err(StreamError::TooLong { offset: (at / 8) as usize }),
                }
                Ok(())
            })?;
            if bits < out_bits {
                return Err(StreamError::TooShort { expected: out.len(), found: (bits / 8) as usize });
            }
            changes_to_bits(out);
            Ok(())
        })
    }

    fn visit_packets(&self, input: &[u8], _: usize, visit: &mut dyn FnMut(Packet)) -> Result<(), StreamError> {
        let last_byte = (input.len() as u64).saturating_sub(1) * 8;
        let mut decoded = 0;
        self.parse(input, |at, count| {
            // Narrow counts can fit in the padding of the last byte, where they read as runs of 0.
            let is_padding = at > last_byte && word_at(input, input.len() - 1) << (at % 8) == 0;
            if !is_padding {
                let encoded_bits = at..at + u64::from(self.count_bits);
                visit(Packet { kind: PacketKind::Run, count, encoded_bits, decoded_bits: decoded..decoded + count });
            }
            decoded += count;
            Ok(())
        })
        .map(drop)
    }

    fn best_escape(&self, _: &Scan<'_>) -> Option<u8> {
        None
    }
}

/// The 64 bits from `offset` on, big-endian, with zeros past the end.
#[inline(always)]
fn word_at(data: &[u8], offset: usize) -> u64 {
    match data[offset..].first_chunk() {
        Some(&bytes) => u64::from_be_bytes(bytes),
        None => data[offset..].iter().zip(1..).fold(0, |word, (&byte, nth)| word | u64::from(byte) << (64 - 8 * nth)),
    }
}

/// Calls `visit` with the places where a run or the data ends, as a base in bits and a set of offsets from it.
#[inline(always)]
fn visit_changes(data: &[u8], mut visit: impl FnMut(u64, u64)) {
    let (words, rest) = data.as_chunks();
    let mut previous = 0;
    for (&word, base) in words.iter().zip((0..).step_by(64)) {
        let word = u64::from_be_bytes(word);
        // Compares each bit with the one before it, which for the first is the last of the previous word.
        let changes = word ^ (word >> 1 | previous << 63);
        previous = word;
        if changes != 0 {
            visit(base, changes.reverse_bits());
        }
    }
    if !data.is_empty() {
        let word = word_at(rest, 0);
        // The end of the data ends the last run, so it counts as a change.
        let end = 1 << (8 * rest.len());
        visit(words.len() as u64 * 64, (word ^ (word >> 1 | previous << 63)).reverse_bits() & (end - 1) | end);
    }
}

/// Replaces each bit by the parity of the bits up to it.
#[inline(always)]
fn changes_to_bits(data: &mut [u8]) {
    let mut carry = 0;
    let mut convert = |changes: u64| {
        // Each step doubles the number of earlier bits that a bit has taken in.
        let parities = [1, 2, 4, 8, 16, 32].into_iter().fold(changes, |bits, shift| bits ^ bits >> shift);
        let bits = parities ^ carry;
        carry ^= (parities & 1).wrapping_neg();
        bits.to_be_bytes()
    };
    let (words, rest) = data.as_chunks_mut();
    for word in words {
        *word = convert(u64::from_be_bytes(*word));
    }
    rest.copy_from_slice(&convert(word_at(rest, 0))[..rest.len()]);
}

struct BitWriter<'a> {
    out: &'a mut Vec<u8>,
    pending: u64,
    pending_bits: u32,
}

impl BitWriter<'_> {
    /// Writes the low `bits` of `value`, at most 32.
    #[inline(always)]
    fn push(&mut self, value: u64, bits: u32) {
        self.pending = self.pending << bits | value;
        self.pending_bits += bits;
        if self.pending_bits >= 32 {
            self.pending_bits -= 32;
            self.out.bytes(((self.pending >> self.pending_bits) as u32).to_be_bytes());
        }
    }

    fn finish(self) {
        let padded = (self.pending << (32 - self.pending_bits)) as u32;
        self.out.extend_from_slice(&padded.to_be_bytes()[..self.pending_bits.div_ceil(8) as usize]);
    }
}
