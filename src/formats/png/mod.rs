//! PNG. The `png` crate inflates and unfilters the pixels. The chunks are ours, since it refuses sloppy framing and
//! drops the chunks that it does not know.

mod animation;
mod chunks;
mod metadata;
mod pixels;
mod read;
mod text;
mod write;

pub(super) use animation::open_frames;
pub(super) use read::{read, size_and_bits};
pub(super) use write::write;

const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";

pub(super) fn matches(file: &[u8]) -> bool {
    file.starts_with(&SIGNATURE[..4])
}
