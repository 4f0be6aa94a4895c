//! ZSoft PCX. A line is its planes one after the other, each padded on its own.
//!
//! The `pcx` crate reads no alpha plane and writes only 8-bit samples, so both directions are ours.

mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;

const HEADER_LEN: usize = 128;
/// A byte from here up is a count, in its low six bits.
const RUN: u8 = 0xc0;
const LONGEST_RUN: usize = 63;
/// Comes before the 256 colours at the end of a file.
const PALETTE_MARK: u8 = 0x0c;

pub(super) fn matches(file: &[u8]) -> bool {
    matches!(file, [0x0a, 0 | 2..=5, 0 | 1, 1 | 2 | 4 | 8, ..])
}
