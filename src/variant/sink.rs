//! Where a parser's packets go: expanded into a buffer, or reported. One strict parser serves both.

use std::ops::Range;

use fearless_simd::{prelude::*, u8x16, u8x64};

use super::{Packet, PacketKind, StreamError};
use crate::sys::prefetch::prefetch;

/// How far ahead of what is written memory is asked for, in bytes.
const WRITE_AHEAD: usize = 4096;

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
    /// Repeats a vector's first symbol across it.
    spread: u8x64<S>,
    /// The bytes of as many whole symbols as fit in a vector.
    step: usize,
}

impl<'a, S: Simd> Expander<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, out: &'a mut [u8], size: usize) -> Self {
        let spread: [u8; 64] = std::array::from_fn(|index| (index % size) as u8);
        Self { simd, out, filled: 0, size, spread: u8x64::from_slice(simd, &spread), step: 64 - 64 % size }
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
            // The loop below may write up to two vectors past the run's end.
            Some(symbol) if room.len() >= len.saturating_add(128) => {
                let pattern =
                    u8x64::block_splat(u8x16::from_slice(self.simd, symbol)).swizzle_dyn_within_blocks(self.spread);
                prefetch(self.simd, room, WRITE_AHEAD);
                pattern.store_slice(&mut room[..64]);
                let mut at = self.step;
                while at < len {
                    let block = &mut room[at..at + 128];
                    prefetch(self.simd, block, WRITE_AHEAD);
                    prefetch(self.simd, block, WRITE_AHEAD + 64);
                    pattern.store_slice(&mut block[..64]);
                    pattern.store_slice(&mut block[self.step.min(64)..][..64]);
                    at += 2 * self.step;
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
