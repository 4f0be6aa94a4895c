//! WebP: any file is read, and lossless ones are written.

mod read;
mod write;

pub(super) use read::{open_frames, read};
pub(super) use write::write;

/// A flag of the extended header.
const HAS_ALPHA: u8 = 0x10;
// The flags of a frame.
const DISPOSES: u8 = 1;
const NO_BLENDING: u8 = 2;

pub(super) fn matches(file: &[u8]) -> bool {
    file.starts_with(b"RIFF") && file.get(8..12) == Some(b"WEBP")
}

fn write_chunk(kind: &[u8; 4], data: &[u8], out: &mut Vec<u8>) {
    out.extend(kind);
    out.extend((data.len() as u32).to_le_bytes());
    out.extend_from_slice(data);
    out.resize(out.len().next_multiple_of(2), 0);
}
