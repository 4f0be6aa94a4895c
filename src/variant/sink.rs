//! Where a parser's packets go: expanded into a buffer, or reported. One strict parser serves both.

use std::ops::Range;

use fearless_simd::{prelude::*, u8x16, u8x64};

use super::{Packet, PacketKind, StreamError};
use crate::prefetch::prefetch;

/// How far ahead of what is written memory is asked for, in bytes.
const WRITE_AHEAD: usize = 2048;

/// For each offset into a run, which byte of the symbol it has.
type Phases = [u8; 256];

/// For symbols of 1 to 8 bytes.
static PHASES: [Phases; 8] = {
    let (mut phases, mut index) = ([[0; 256]; 8], 0);
    while index < 8 * 256 {
        phases[index / 256][index % 256] = (index % 256 % (index / 256 + 1)) as u8;
        index += 1;
    }
    phases
};

/// Takes packets. `packet` is where one lies in the stream, and `source` is the stream from its symbols on.
/// `len` is what it decodes to, in bytes.
pub(crate) trait Sink {
    fn run(&mut self, packet: Range<usize>, source: &[u8], len: usize) -> Result<(), StreamError>;
    fn literal(&mut self, packet: Range<usize>, source: &[u8], len: usize) -> Result<(), StreamError>;

    /// Whether no more is wanted. Only parsers of embedded streams, which have no length of their own, ask.
    #[inline(always)]
    fn is_full(&self) -> bool {
        false
    }
}

/// The packet of `len` bytes at `offset`, if the stream holds all of it.
#[inline(always)]
pub(super) fn packet_at(input: &[u8], offset: usize, len: usize) -> Result<Range<usize>, StreamError> {
    if len <= input.len() - offset { Ok(offset..offset + len) } else { Err(StreamError::Truncated { offset }) }
}

/// Passes on the rest of the stream, which must be whole symbols, as they are.
#[inline(always)]
pub(super) fn last_literal(input: &[u8], at: usize, size: usize, sink: &mut impl Sink) -> Result<(), StreamError> {
    match (input.len() - at) % size {
        0 => sink.literal(at..input.len(), &input[at..], input.len() - at),
        partial => Err(StreamError::Truncated { offset: input.len() - partial }),
    }
}

/// Expands packets into a buffer. While there is room it writes whole vectors, past the packet's end;
/// the next packet overwrites the excess.
pub(crate) struct Expander<'a, S: Simd> {
    simd: S,
    out: &'a mut [u8],
    filled: usize,
    size: usize,
    phases: &'static Phases,
    /// The bytes of as many whole symbols as fit in a vector.
    step: usize,
}

impl<'a, S: Simd> Expander<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, out: &'a mut [u8], size: usize) -> Self {
        Self { simd, out, filled: 0, size, phases: &PHASES[size - 1], step: 64 - 64 % size }
    }

    /// Fails unless the buffer is full.
    #[inline(always)]
    pub fn finish(self) -> Result<(), StreamError> {
        if self.is_full() {
            Ok(())
        } else {
            Err(StreamError::TooShort { expected: self.out.len(), found: self.filled })
        }
    }
}

impl<S: Simd> Sink for Expander<'_, S> {
    #[inline(always)]
    fn run(&mut self, packet: Range<usize>, source: &[u8], len: usize) -> Result<(), StreamError> {
        let room = &mut self.out[self.filled..];
        match source.first_chunk::<16>() {
            Some(symbol) if room.len() >= len.saturating_add(192) => {
                let symbol = u8x64::block_splat(u8x16::from_slice(self.simd, symbol));
                let pattern = spread(symbol, self.phases, 0);
                prefetch(self.simd, room, WRITE_AHEAD);
                prefetch(self.simd, room, WRITE_AHEAD + 64);
                pattern.store_slice(&mut room[..64]);
                pattern.store_slice(&mut room[self.step.min(64)..][..64]);
                if len > 2 * self.step {
                    continue_run(symbol, self.phases, room, len);
                }
            }
            _ => fill_exactly(
                room.get_mut(..len).ok_or(StreamError::TooLong { offset: packet.start })?,
                &source[..self.size],
            ),
        }
        self.filled += len;
        Ok(())
    }

    #[inline(always)]
    fn literal(&mut self, packet: Range<usize>, source: &[u8], len: usize) -> Result<(), StreamError> {
        let room = &mut self.out[self.filled..];
        match (source.first_chunk::<64>(), room.first_chunk_mut()) {
            (Some(source), Some(block)) if len <= 64 => *block = *source,
            _ => room
                .get_mut(..len)
                .ok_or(StreamError::TooLong { offset: packet.start })?
                .copy_from_slice(&source[..len]),
        }
        self.filled += len;
        Ok(())
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        self.filled == self.out.len()
    }
}

/// The vector that starts so far into a run. Each block of `symbol` starts with the run's symbol.
#[inline(always)]
fn spread<S: Simd>(symbol: u8x64<S>, phases: &Phases, offset: usize) -> u8x64<S> {
    symbol.swizzle_dyn_within_blocks(u8x64::from_slice(symbol.simd, &phases[offset..][..64]))
}

/// Carries on a run whose first two vectors are written, in whole cache lines. Any symbol repeats within three.
#[inline(always)]
fn continue_run<S: Simd>(symbol: u8x64<S>, phases: &Phases, room: &mut [u8], len: usize) {
    let start = 64 - room.as_ptr().addr() % 64;
    let lines =
        [spread(symbol, phases, start), spread(symbol, phases, start + 64), spread(symbol, phases, start + 128)];
    for block in room[start..len + 191].as_chunks_mut::<192>().0 {
        for (index, line) in lines.iter().enumerate() {
            line.store_slice(&mut block[64 * index..][..64]);
        }
    }
}

/// Doubles what is filled until all is.
#[cold]
fn fill_exactly(out: &mut [u8], symbol: &[u8]) {
    let Some(first) = out.get_mut(..symbol.len()) else { return };
    first.copy_from_slice(symbol);
    let mut filled = symbol.len();
    while filled < out.len() {
        let more = filled.min(out.len() - filled);
        out.copy_within(..more, filled);
        filled += more;
    }
}

/// Describes each packet to a function.
pub(super) struct Reporter<'a> {
    size: u64,
    decoded_bits: u64,
    visit: &'a mut dyn FnMut(Packet),
}

impl<'a> Reporter<'a> {
    pub fn new(size: usize, visit: &'a mut dyn FnMut(Packet)) -> Self {
        Self { size: size as u64, decoded_bits: 0, visit }
    }

    fn report(&mut self, kind: PacketKind, packet: Range<usize>, len: usize) -> Result<(), StreamError> {
        let start = self.decoded_bits;
        let end = (len as u64).checked_mul(8).and_then(|bits| start.checked_add(bits));
        self.decoded_bits = end.ok_or(StreamError::TooLong { offset: packet.start })?;
        if !packet.is_empty() {
            let encoded_bits = packet.start as u64 * 8..packet.end as u64 * 8;
            (self.visit)(Packet {
                kind,
                count: len as u64 / self.size,
                encoded_bits,
                decoded_bits: start..self.decoded_bits,
            });
        }
        Ok(())
    }
}

impl Sink for Reporter<'_> {
    fn run(&mut self, packet: Range<usize>, _: &[u8], len: usize) -> Result<(), StreamError> {
        self.report(PacketKind::Run, packet, len)
    }

    fn literal(&mut self, packet: Range<usize>, _: &[u8], len: usize) -> Result<(), StreamError> {
        self.report(PacketKind::Literal, packet, len)
    }
}
