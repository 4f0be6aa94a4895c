//! `keep`: runs, literals, and symbols that stay as they are in the row above. docs/spec/keep.md specifies it.
//!
//! A packet is a copy and then a literal. The copy is a run of the symbol before it, or keeps those a row before it:
//!
//! ```text
//!   7    6    3 2       0
//! [keep | copy | literal ]  [more copy]  [more literal]  [literal symbols]
//! ```

mod matcher;
mod optimal;
mod read;

use fearless_simd::Level;

use self::matcher::Matcher;
use super::{Definition, Packet, PacketKind, StreamError, codec::Codec, scan::Scan};
use crate::sys::{leb128, simd::dispatch};

pub(super) const DEFINITION: Definition = Definition {
    name: "keep",
    summary: "Runs, literals and stretches that keep the row above: small, with one row of memory",
    parameters: &[],
    codec: |variant| Box::new(Keep { row_len: variant.row_len }),
};

const KEEP_BIT: u8 = 0x80;
/// Where the copy field lies in a head.
const COPY_SHIFT: u32 = 3;
/// A copy field of all ones is followed by a LEB128 number to add to it.
const LONG_COPY: usize = 15;
/// A literal field of all ones is followed by bytes to add to it, up to the first that is not [`FULL_BYTE`].
const LONG_LITERAL: usize = 7;
const FULL_BYTE: usize = 255;
/// With 7 bits each, more than any buffer needs.
const MAX_NUMBER_BYTES: usize = 8;

pub(crate) struct Keep {
    /// The symbols in a row.
    pub row_len: usize,
}

impl Keep {
    /// Encodes the data from byte `start` on, for a decoder that has what comes before.
    pub fn encode_from(&self, scan: &Scan<'_>, start: usize, out: &mut Vec<u8>) {
        let mut steps = Vec::new();
        let mut matcher = self.matcher(scan);
        let mut at = start;
        dispatch!(scan.level, simd => {
            optimal::search(simd, self.matcher(scan), start, |step| steps.push(step));
            out.reserve(steps.len());
            for planned in optimal::packets(&mut steps, scan.size) {
                // The search keeps only each packet's cost, so the copy is measured again. A run wins a tie.
                let (run, kept) = matcher.lens(simd, at);
                let copy = (run.max(kept) / scan.size).min(planned.max_copy);
                let is_keep = copy * scan.size > run;
                let literal = &scan.data[at + copy * scan.size..][..planned.literal * scan.size];
                write_counts(is_keep, copy, planned.literal, out);
                out.extend_from_slice(literal);
                at += copy * scan.size + literal.len();
            }
        });
    }

    /// The length of what [`encode_from`](Self::encode_from) writes.
    pub fn encoded_len_from(&self, scan: &Scan<'_>, start: usize) -> usize {
        let mut len = 0;
        dispatch!(scan.level, simd => optimal::search(simd, self.matcher(scan), start, |_| len += 1));
        len
    }

    fn matcher<'a>(&self, scan: &Scan<'a>) -> Matcher<'a> {
        Matcher::new(scan.data, scan.size, self.row_len.saturating_mul(scan.size))
    }
}

impl Codec for Keep {
    fn encode(&self, scan: &Scan<'_>, out: &mut Vec<u8>) {
        self.encode_from(scan, 0, out);
    }

    fn encoded_len(&self, scan: &Scan<'_>) -> usize {
        self.encoded_len_from(scan, 0)
    }

    fn min_encoded_len(&self, scan: &Scan<'_>, _: usize) -> usize {
        dispatch!(scan.level, simd => self.matcher(scan).min_encoded_len(simd))
    }

    fn decode(&self, _: Level, input: &[u8], size: usize, out: &mut [u8]) -> Result<(), StreamError> {
        read::expand(input, size, self.row_len, out)
    }

    fn visit_packets(&self, input: &[u8], size: usize, visit: &mut dyn FnMut(Packet)) -> Result<(), StreamError> {
        read::report(input, size, self.row_len, visit)
    }

    /// In rows of one symbol, a keep is a run like any other.
    fn is_kept(&self, input: &[u8], packet: &Packet) -> bool {
        let head = input.get(packet.encoded_bytes().start);
        self.row_len > 1 && packet.kind == PacketKind::Run && head.is_some_and(|head| head & KEEP_BIT != 0)
    }

    fn best_escape(&self, _: &Scan<'_>) -> Option<u8> {
        None
    }
}

fn write_counts(is_keep: bool, copy: usize, literal: usize, out: &mut Vec<u8>) {
    let fields = (copy.min(LONG_COPY) << COPY_SHIFT | literal.min(LONG_LITERAL)) as u8;
    out.push(if is_keep { KEEP_BIT | fields } else { fields });
    if let Some(more) = copy.checked_sub(LONG_COPY) {
        leb128::write(more as u64, |byte| out.push(byte));
    }
    if let Some(more) = literal.checked_sub(LONG_LITERAL) {
        out.resize(out.len() + more / FULL_BYTE, FULL_BYTE as u8);
        out.push((more % FULL_BYTE) as u8);
    }
}
