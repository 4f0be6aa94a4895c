//! Reads a file of any kind that we know into a bitmap.

use std::{
    fs::File,
    io::{self, Read},
    mem,
    path::Path,
};

use super::{FileError, Format, file_error::About};
use crate::{
    Bitmap, Encoded, Error, Limits, Progress, Result, RleFile,
    formats::{self, BinaryHeader, Loaded, Loss},
    memory,
};

/// Enough for the header of a PNM file that has no long comments.
const START_BYTES: u64 = 512;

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
    /// What is irregular about the file without costing a pixel, in sentences.
    pub notes: Vec<String>,
    /// Whether the file's own compression discards detail, as JPEG's does.
    pub is_lossy: bool,
    /// The size of the file.
    pub source_bytes: u64,
    /// The file itself and its recipe, if it is one of ours.
    pub rle: Option<Encoded>,
}

impl Opened {
    fn foreign(Loaded { bitmap, format, losses, notes, is_lossy }: Loaded, source_bytes: usize) -> Self {
        Self { bitmap, format, losses, notes, is_lossy, source_bytes: source_bytes as u64, rle: None }
    }
}

/// Opens one of our `.rle` files, or an image in any known format. Its name plays no part.
///
/// A file that is larger than any image within the limits needs is refused unread.
pub fn open(path: &Path, limits: Limits, progress: &Progress) -> Result<Opened, FileError> {
    open_file(path, limits, progress).about(path)
}

fn open_file(path: &Path, limits: Limits, progress: &Progress) -> Result<Opened> {
    let metadata = path.metadata()?;
    if metadata.is_dir() {
        return Err(Error::IsFolder);
    }
    let (mut file, len) = (File::open(path)?, check_len(metadata.len(), limits)?);
    let (header, mut bytes) = read_start(&mut file)?;
    let (start_len, header_len) = (bytes.len(), header.as_ref().map_or(0, |header| header.len));
    if len > header_len + start_len {
        let start = mem::replace(&mut bytes, memory::zeroed(len - header_len)?);
        bytes[..start_len].copy_from_slice(&start);
        fill(&mut file, &mut bytes[start_len..])?;
    }
    open_rest(header, bytes, file, limits, progress)
}

/// As [`open`], for a source of unknown length such as standard input.
pub fn open_stream(mut source: impl Read, limits: Limits, progress: &Progress) -> Result<Opened> {
    let (header, bytes) = read_start(&mut source)?;
    open_rest(header, bytes, source, limits, progress)
}

/// As [`open`], for a file in memory.
pub fn open_bytes(bytes: Vec<u8>, limits: Limits, progress: &Progress) -> Result<Opened> {
    if !RleFile::matches(&bytes) {
        return Ok(Opened::foreign(formats::read(&bytes, limits)?, bytes.len()));
    }
    let file = RleFile::parse(&bytes, limits)?;
    let (bitmap, recipe, source_bytes) = (file.decode(progress)?, file.recipe(), bytes.len() as u64);
    let rle = Some(Encoded { bytes, recipe });
    Ok(Opened {
        bitmap,
        format: Format::Rle.name(),
        losses: Vec::new(),
        notes: Vec::new(),
        is_lossy: false,
        source_bytes,
        rle,
    })
}

/// The first bytes, with the header of a binary PNM file split off so that its pixels start their buffer.
fn read_start(source: impl Read) -> Result<(Option<BinaryHeader>, Vec<u8>)> {
    let mut start = Vec::with_capacity(START_BYTES as usize);
    source.take(START_BYTES).read_to_end(&mut start)?;
    let header = BinaryHeader::at_start_of(&start);
    start.drain(..header.as_ref().map_or(0, |header| header.len));
    Ok((header, start))
}

fn open_rest(
    header: Option<BinaryHeader>,
    mut bytes: Vec<u8>,
    source: impl Read,
    limits: Limits,
    progress: &Progress,
) -> Result<Opened> {
    read_rest(source, &mut bytes, max_file_bytes(limits))?;
    check_len(bytes.len() as u64, limits)?;
    let Some(header) = header else { return open_bytes(bytes, limits, progress) };
    let source_bytes = header.len + bytes.len();
    Ok(Opened::foreign(formats::read_binary_pnm(header, bytes, limits)?, source_bytes))
}

/// Reads a bare stream to its end, unless it is longer than the limits allow.
pub fn read_stream(source: impl Read, limits: Limits) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    read_rest(source, &mut bytes, limits.max_bytes())?;
    limits.check_bytes(bytes.len() as u64)?;
    Ok(bytes)
}

/// Reads to the end, or until there are more than `max_len` bytes. `read_to_end` alone could take twice that memory.
fn read_rest(mut source: impl Read, bytes: &mut Vec<u8>, max_len: u64) -> Result<()> {
    loop {
        // A file that is read already must not make the buffer grow.
        let mut next = Vec::new();
        if bytes.len() as u64 > max_len || source.by_ref().take(1).read_to_end(&mut next)? == 0 {
            return Ok(());
        }
        let room = (max_len - bytes.len() as u64).min(START_BYTES.max(bytes.len() as u64));
        bytes.try_reserve_exact(1 + room as usize).map_err(|_| Error::OutOfMemory(bytes.len() as u64 + room))?;
        bytes.extend(next);
        source.by_ref().take(room).read_to_end(bytes)?;
    }
}

/// Headers, profiles and the padding of rows make a file somewhat larger than its pixels.
fn max_file_bytes(limits: Limits) -> u64 {
    limits.max_bytes().saturating_add(limits.max_bytes() / 16).saturating_add(16 << 20)
}

fn check_len(len: u64, limits: Limits) -> Result<usize> {
    limits.with_max_bytes(max_file_bytes(limits)).check_bytes(len).or_else(|_| limits.check_bytes(len))
}

/// Reads on until `bytes` is full. Filling fresh memory takes longer than compressing it, so all cores share the work.
fn fill(file: &mut File, bytes: &mut [u8]) -> io::Result<()> {
    #[cfg(unix)]
    if bytes.len() > 1 << 20 {
        use std::{io::Seek, os::unix::fs::FileExt};

        use rayon::prelude::*;

        const CHUNK_BYTES: usize = 256 << 10;
        let start = file.stream_position()?;
        let chunks = bytes.par_chunks_mut(CHUNK_BYTES).enumerate();
        chunks.try_for_each(|(nth, chunk)| file.read_exact_at(chunk, start + (nth * CHUNK_BYTES) as u64))?;
        return file.seek_relative(bytes.len() as i64);
    }
    file.read_exact(bytes)
}
