//! The `.rle` file: a header, then independent strips of rows, each under its own checksum. `docs/format.md`
//! specifies it.

mod chunks;
mod fields;
mod file;
mod header;
pub(crate) mod strip;

pub use file::RleFile;
pub(crate) use file::check_whole;
pub(crate) use header::{Header, StripEntry};

use crate::Error;

/// The most pixels in a strip. It bounds the memory that decoding takes besides the image's own.
pub(crate) const MOST_STRIP_PIXELS: u64 = 1 << 24;
/// The most rows in a strip, for the same reason.
pub(crate) const MOST_STRIP_ROWS: u32 = 1 << 16;

const FORMAT: &str = ".rle";
const CHECKSUM_LEN: usize = 4;

fn malformed(reason: impl ToString) -> Error {
    Error::malformed(FORMAT, reason)
}

fn checksum(bytes: &[u8]) -> [u8; CHECKSUM_LEN] {
    crc32fast::hash(bytes).to_le_bytes()
}
