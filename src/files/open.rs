//! Reads a file of any kind that we know into a bitmap.

use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

use super::{FileError, Format, file_error::About};
use crate::{
    Bitmap, Encoded, Error, Limits, Progress, Result, RleFile,
    formats::{self, Loss},
    limits,
};

/// An image, and what is known of the file that it came from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Opened {
    /// The image, upright and at its own depth.
    pub bitmap: Bitmap,
    /// The name of the file's format, such as `PNG`.
    pub format: &'static str,
    /// What the file has and the bitmap has not.
    pub losses: Vec<Loss>,
    /// The size of the file.
    pub source_bytes: u64,
    /// The file itself and its recipe, if it is one of ours.
    pub rle: Option<Encoded>,
}

/// Opens one of our `.rle` files, or an image in any known format. Its name plays no part.
pub fn open(path: &Path, limits: Limits, progress: &Progress) -> Result<Opened, FileError> {
    open_bytes(read(path, limits)?, limits, progress).about(path)
}

/// As [`open`], for a file in memory.
pub fn open_bytes(bytes: Vec<u8>, limits: Limits, progress: &Progress) -> Result<Opened> {
    let source_bytes = bytes.len() as u64;
    if !RleFile::matches(&bytes) {
        let formats::Loaded { bitmap, format, losses } = formats::read_owned(bytes, limits)?;
        return Ok(Opened { bitmap, format, losses, source_bytes, rle: None });
    }
    let file = RleFile::parse(&bytes, limits)?;
    let (bitmap, recipe) = (file.decode(progress)?, file.recipe());
    let rle = Some(Encoded { bytes, recipe });
    Ok(Opened { bitmap, format: Format::Rle.name(), losses: Vec::new(), source_bytes, rle })
}

/// Reads a whole image file, unless it is larger than any image within the limits needs.
pub fn read(path: &Path, limits: Limits) -> Result<Vec<u8>, FileError> {
    let metadata = path.metadata().about(path)?;
    if metadata.is_dir() {
        return Err(FileError::new(path, Error::IsFolder));
    }
    let mut file = File::open(path).about(path)?;
    let start = read_in_parallel(&mut file, check_len(metadata.len(), limits).about(path)?).about(path)?;
    read_rest(start, file, limits).about(path)
}

/// As [`read`], for a source of unknown length such as standard input.
pub fn read_stream(source: impl Read, limits: Limits) -> Result<Vec<u8>> {
    read_rest(Vec::new(), source, limits)
}

/// Headers, profiles and the padding of rows make a file somewhat larger than its pixels.
fn most_file_bytes(limits: Limits) -> u64 {
    limits.max_bytes().saturating_add(limits.max_bytes() / 16).saturating_add(16 << 20)
}

fn check_len(len: u64, limits: Limits) -> Result<usize> {
    limits.with_max_bytes(most_file_bytes(limits)).check_bytes(len).or_else(|_| limits.check_bytes(len))
}

fn read_rest(mut bytes: Vec<u8>, source: impl Read, limits: Limits) -> Result<Vec<u8>> {
    let room = most_file_bytes(limits).saturating_add(1) - bytes.len() as u64;
    source.take(room).read_to_end(&mut bytes).map_err(|error| match error.kind() {
        io::ErrorKind::OutOfMemory => Error::OutOfMemory(2 * bytes.len() as u64),
        _ => error.into(),
    })?;
    check_len(bytes.len() as u64, limits)?;
    Ok(bytes)
}

/// Reads the first `len` bytes. Filling fresh memory takes longer than compressing it, so all cores share the work.
fn read_in_parallel(file: &mut File, len: usize) -> Result<Vec<u8>> {
    let mut bytes = limits::zeroed(len)?;
    #[cfg(unix)]
    if len > 1 << 20 {
        use std::{io::Seek, os::unix::fs::FileExt};

        use rayon::prelude::*;

        const CHUNK_BYTES: usize = 256 << 10;
        let chunks = bytes.par_chunks_mut(CHUNK_BYTES).enumerate();
        chunks.try_for_each(|(nth, chunk)| file.read_exact_at(chunk, (nth * CHUNK_BYTES) as u64))?;
        file.seek(io::SeekFrom::Start(len as u64))?;
        return Ok(bytes);
    }
    file.read_exact(&mut bytes)?;
    Ok(bytes)
}
