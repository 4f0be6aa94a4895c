//! Deflate streams, through `miniz_oxide`.

use miniz_oxide::{
    DataFormat, MZError, MZFlush, MZStatus,
    inflate::{
        self, TINFLStatus,
        core::{DecompressorOxide, decompress, inflate_flags},
        stream::InflateState,
    },
};

use super::input::{Fault, Parsed};

/// The most bytes that one byte of a stream stands for.
pub(super) const EXPANSION: u64 = 1032;

/// Profiles and text past this size are taken for an attack on memory.
const MAX_METADATA_BYTES: usize = 64 << 20;

/// Inflates a zlib stream until it ends or `out` is full, and returns the bytes written.
pub(super) fn fill(stream: &[u8], out: &mut [u8]) -> Parsed<usize> {
    let flags = inflate_flags::TINFL_FLAG_PARSE_ZLIB_HEADER | inflate_flags::TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF;
    match decompress(&mut DecompressorOxide::new(), stream, out, 0, flags) {
        (TINFLStatus::Done | TINFLStatus::HasMoreOutput | TINFLStatus::FailedCannotMakeProgress, _, len) => Ok(len),
        _ => Err(Fault::damaged("its Deflate data is invalid")),
    }
}

/// Whether the stream that the `pieces` make up is sound as far as it goes, but holds fewer than `len` bytes.
pub(super) fn is_shorter_than(pieces: &[&[u8]], format: DataFormat, len: u64) -> bool {
    let mut state = InflateState::new_boxed(format);
    let mut scratch = vec![0; 64 << 10];
    let mut inflated = 0;
    for mut rest in pieces.iter().copied() {
        loop {
            let step = inflate::stream::inflate(&mut state, rest, &mut scratch, MZFlush::None);
            rest = &rest[step.bytes_consumed..];
            inflated += step.bytes_written as u64;
            if inflated >= len {
                return false;
            }
            match step.status {
                Ok(MZStatus::StreamEnd) => return true,
                Ok(_) => {}
                // This piece is used up.
                Err(MZError::Buf) => break,
                Err(_) => return false,
            }
        }
    }
    true
}

/// A whole zlib stream of metadata, unless it is damaged or too large.
pub(super) fn metadata(stream: &[u8]) -> Option<Vec<u8>> {
    inflate::decompress_to_vec_zlib_with_limit(stream, MAX_METADATA_BYTES).ok()
}
