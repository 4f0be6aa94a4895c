//! Cuts a PNG file into its chunks.

use super::SIGNATURE;
use crate::formats::{
    Findings,
    input::{Fault, Input, Parsed},
    loss, trailer,
};

/// A length, a kind and a checksum.
pub(super) const FRAMING_BYTES: usize = 12;

#[derive(Clone, Copy)]
pub(super) struct Chunk<'a> {
    pub kind: [u8; 4],
    pub data: &'a [u8],
    /// Whether it is whole and its checksum holds.
    pub is_intact: bool,
}

impl Chunk<'_> {
    pub fn is_critical(self) -> bool {
        self.kind[0].is_ascii_uppercase()
    }

    pub fn name(self) -> impl std::fmt::Display {
        self.kind.escape_ascii().to_string()
    }
}

/// The chunks before the end marker, and whether there is one. The last may be cut short; whether they hold all the
/// pixels shows later.
pub(super) fn read<'a>(file: &'a [u8], findings: &mut Findings) -> Parsed<(Vec<Chunk<'a>>, bool)> {
    let mut input = Input(file);
    if input.take(SIGNATURE.len())? != SIGNATURE {
        return Err(Fault::damaged("its signature was changed, as by a transfer in text mode"));
    }
    let mut chunks = Vec::new();
    while let Some((len, kind)) = read_head(&mut input) {
        let data = input.take_at_most(len);
        let stated = input.take_at_most(4_u8);
        if &kind == b"IEND" {
            trailer::report(input.0, findings);
            return Ok((chunks, true));
        }
        let chunk = Chunk { kind, data, is_intact: stated == checksum(&kind, &[data]) };
        if !chunk.is_intact && stated.len() == 4 {
            if chunk.is_critical() || matches!(&kind, b"acTL" | b"fcTL" | b"fdAT") {
                return Err(Fault::damaged(format!("its {} chunk fails its checksum", chunk.name())));
            }
            findings.note(format!("the optional {} chunk fails its checksum, and was skipped", chunk.name()));
        }
        chunks.push(chunk);
    }
    findings.note(loss::NO_END_MARKER);
    trailer::report(input.0, findings);
    Ok((chunks, false))
}

/// Takes a chunk's length and kind, if that is what comes next.
fn read_head(input: &mut Input) -> Option<(u32, [u8; 4])> {
    let mut rest = *input;
    let len = rest.u32_be().ok()?;
    let kind = rest.array().ok()?;
    if !kind.iter().all(u8::is_ascii_alphabetic) {
        return None;
    }
    *input = rest;
    Some((len, kind))
}

/// Appends a chunk whose data is all the `parts`.
pub(super) fn write(kind: &[u8; 4], parts: &[&[u8]], out: &mut Vec<u8>) {
    out.extend((parts.iter().map(|part| part.len()).sum::<usize>() as u32).to_be_bytes());
    out.extend(kind);
    for part in parts {
        out.extend_from_slice(part);
    }
    out.extend(checksum(kind, parts));
}

fn checksum(kind: &[u8; 4], parts: &[&[u8]]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(kind);
    for part in parts {
        hasher.update(part);
    }
    hasher.finalize().to_be_bytes()
}
