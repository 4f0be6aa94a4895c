//! GIF. The `gif` crate refuses stray bytes, unknown extensions and a missing trailer, so we read the blocks and
//! leave only the LZW to a crate.

mod blocks;
mod read;

pub(super) use read::read;

pub(super) fn matches(file: &[u8]) -> bool {
    file.starts_with(b"GIF87a") || file.starts_with(b"GIF89a")
}
