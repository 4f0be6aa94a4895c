//! The one strict parser of `keep`, whose packets are expanded into a buffer or reported.

use std::ops::Range;

use super::{COPY_SHIFT, FULL_BYTE, KEEP_BIT, LONG_COPY, LONG_LITERAL, MAX_NUMBER_BYTES};
use crate::{
    sys::leb128,
    variant::{Packet, PacketKind, StreamError, sink::packet_at},
};

/// Up to this number of bytes are moved as one block, past a packet's end; the next packet overwrites the excess.
const BLOCK: usize = 32;
/// A stream that decodes to more has a length in bits that overflows.
const MAX_DECODED_BYTES: u64 = u64::MAX / 8;

/// Where a packet lies, in bytes.
struct Parsed {
    is_keep: bool,
    /// In the stream: the head and `more copy`.
    head: Range<usize>,
    /// In the stream: the literal's symbols.
    symbols: Range<usize>,
    /// In the decoded data. The literal follows it.
    copy: Range<u64>,
}

#[inline(always)]
fn parse(
    input: &[u8],
    size: usize,
    row_len: usize,
    mut take: impl FnMut(Parsed) -> Result<(), StreamError>,
) -> Result<u64, StreamError> {
    let row_bytes = row_len.saturating_mul(size);
    let mut decoded = 0;
    let mut at = 0;
    while let Some(&head) = input.get(at) {
        let offset = at;
        at += 1;
        let is_keep = head & KEEP_BIT != 0;
        let mut copy = u64::from(head >> COPY_SHIFT) & LONG_COPY as u64;
        if copy == LONG_COPY as u64 {
            copy += leb128::read(input, &mut at, MAX_NUMBER_BYTES).map_err(|invalid| match invalid {
                leb128::Invalid::Truncated => StreamError::Truncated { offset },
                leb128::Invalid::TooLong => StreamError::BadCount { offset: offset + 1 },
            })?;
        }
        let distance = if is_keep { row_bytes } else { size };
        if copy > 0 && decoded < distance as u64 {
            return Err(StreamError::NothingToCopy { offset });
        }
        let head_end = at;
        let mut literal = usize::from(head) & LONG_LITERAL;
        let mut has_more = literal == LONG_LITERAL;
        while has_more {
            let more = usize::from(*input.get(at).ok_or(StreamError::Truncated { offset })?);
            at += 1;
            literal = literal.saturating_add(more);
            has_more = more == FULL_BYTE;
        }
        let symbols = at..packet_at(input, offset, literal.saturating_mul(size).saturating_add(at - offset))?.end;
        let copy = decoded..decoded + copy * size as u64;
        decoded = copy.end + symbols.len() as u64;
        if decoded > MAX_DECODED_BYTES {
            return Err(StreamError::TooLong { offset });
        }
        at = symbols.end;
        take(Parsed { is_keep, head: offset..head_end, symbols, copy })?;
    }
    Ok(decoded)
}

/// Fails unless `input` decodes to exactly the length of `out`.
pub(super) fn expand(input: &[u8], size: usize, row_len: usize, out: &mut [u8]) -> Result<(), StreamError> {
    let found = parse(input, size, row_len, |Parsed { is_keep, head, symbols, copy }| {
        if copy.end + symbols.len() as u64 > out.len() as u64 {
            return Err(StreamError::TooLong { offset: head.start });
        }
        let copy = copy.start as usize..copy.end as usize;
        if !copy.is_empty() {
            copy_earlier(out, copy.clone(), if is_keep { row_len * size } else { size });
        }
        match (input[symbols.start..].first_chunk::<BLOCK>(), out[copy.end..].first_chunk_mut()) {
            (Some(source), Some(block)) if symbols.len() <= BLOCK => *block = *source,
            _ => out[copy.end..][..symbols.len()].copy_from_slice(&input[symbols]),
        }
        Ok(())
    })? as usize;
    if found == out.len() { Ok(()) } else { Err(StreamError::TooShort { expected: out.len(), found }) }
}

/// Makes each byte of `target` equal the one `distance` before it. What can be copied at once doubles each time.
#[inline(always)]
fn copy_earlier(out: &mut [u8], target: Range<usize>, distance: usize) {
    let source = target.start - distance;
    let mut at = target.start;
    while at < target.end {
        let len = (at - source).min(target.end - at);
        if len <= BLOCK && at + BLOCK <= out.len() {
            out.copy_within(source..source + BLOCK, at);
        } else {
            out.copy_within(source..source + len, at);
        }
        at += len;
    }
}

/// Reports a packet as its copy and its literal. The head goes with the copy, if there is one.
pub(super) fn report(
    input: &[u8],
    size: usize,
    row_len: usize,
    visit: &mut dyn FnMut(Packet),
) -> Result<(), StreamError> {
    let mut report = |kind, encoded: Range<usize>, decoded: Range<u64>| {
        if !encoded.is_empty() {
            visit(Packet {
                kind,
                count: (decoded.end - decoded.start) / size as u64,
                encoded_bits: encoded.start as u64 * 8..encoded.end as u64 * 8,
                decoded_bits: decoded.start * 8..decoded.end * 8,
            });
        }
    };
    let parsed = parse(input, size, row_len, |Parsed { head, symbols, copy, .. }| {
        let literal_start = if copy.is_empty() { head.start } else { head.end };
        let literal = copy.end..copy.end + symbols.len() as u64;
        report(PacketKind::Run, head.start..literal_start, copy);
        report(PacketKind::Literal, literal_start..symbols.end, literal);
        Ok(())
    });
    parsed.map(drop)
}
