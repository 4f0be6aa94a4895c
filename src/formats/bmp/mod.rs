//! Windows and OS/2 bitmaps. The `image` crate paints skipped pixels black, drops the profile and the resolution, and
//! writes no RLE, so both directions are ours.

mod cheapest;
mod header;
mod read;
mod rle;
mod write;

pub(super) use read::{read, read_icon};
pub(super) use write::{write, write_rle};

const FILE_HEADER_LEN: usize = 14;

pub(super) fn matches(file: &[u8]) -> bool {
    // Text can start with "BM" too, but does not go on with the small length of a header.
    file.starts_with(b"BM") && file.get(15..18).is_none_or(|high_bytes| high_bytes == [0; 3])
}
