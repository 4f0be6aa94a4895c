//! The `.rle` file: a header, then strips of rows, each under its own checksum. `docs/spec/format.md` specifies it.

mod chunks;
mod cursor;
mod decode;
mod fields;
mod file;
mod frame_table;
mod header;
mod lane;
mod metadata;
pub(crate) mod parts;
mod picture;
mod salvage;
mod write;

pub use cursor::FrameCursor;
pub(crate) use decode::{StripData, undecodable};
pub use file::RleFile;
pub(crate) use lane::{Lane, NextFrame, changed_rows};
pub(crate) use picture::{FrameKind, StripEntry};
pub(crate) use salvage::Salvager;
pub(crate) use write::{FileWriter, FrameRecord, PackedMetadata, PictureFields};

use crate::Error;

pub(crate) const MAGIC: &[u8] = b"\x89RLS";
const VERSION: u8 = 1;
const FORMAT: &str = ".rle";
const CHECKSUM_LEN: usize = 4;

fn malformed(reason: impl ToString) -> Error {
    Error::malformed(FORMAT, reason)
}

fn checksum(bytes: &[u8]) -> [u8; CHECKSUM_LEN] {
    crc32fast::hash(bytes).to_le_bytes()
}
