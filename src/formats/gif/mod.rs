//! GIF. The `gif` crate refuses stray bytes, unknown extensions and a missing trailer, so the blocks are ours and we
//! leave only the LZW to a crate.

mod blocks;
mod patch;
mod read;
mod write;

pub(super) use read::{open_frames, read};
pub(super) use write::write;

pub(super) fn matches(file: &[u8]) -> bool {
    file.starts_with(b"GIF87a") || file.starts_with(b"GIF89a")
}
