//! Windows and OS/2 bitmaps. The `image` crate paints skipped pixels black, drops the profile and the resolution, and
//! writes no RLE, so both directions are ours.

mod cheapest;
mod header;
mod read;
mod rle;
mod write;

pub(super) use read::{icon_size_and_bits, read, read_headless, read_icon};
pub(super) use write::{write, write_rle};

const FILE_HEADER_LEN: usize = 14;

pub(super) fn matches(file: &[u8]) -> bool {
    // Text can start with "BM" too, but does not go on with the small length of a header.
    file.starts_with(b"BM") && file.get(15..18).is_none_or(|high_bytes| high_bytes == [0; 3])
}

/// Whether it is a bitmap without its file header, as the clipboard and resources hold them.
pub(super) fn matches_headless(file: &[u8]) -> bool {
    match file {
        // The oldest header: its length, two sides of 16 bits, one plane, and the bits in a pixel.
        [12, 0, 0, 0, _, _, _, _, 1, 0, bits, 0, ..] => matches!(bits, 1 | 4 | 8 | 24),
        // The later ones have sides of 32 bits, and no believable width needs the top byte.
        [len, 0, 0, 0, _, _, _, 0, _, _, _, _, 1, 0, bits, 0, ..] => {
            matches!(len, 40 | 52 | 56 | 64 | 108 | 124) && matches!(bits, 1 | 2 | 4 | 8 | 16 | 24 | 32)
        }
        _ => false,
    }
}
