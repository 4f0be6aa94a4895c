//! Reads a file or a stream into memory, within the limits.

use std::{
    fs::File,
    io::{self, Read},
    mem,
    path::Path,
};

use crate::{Error, Limits, Result, formats::BinaryHeader, sys::memory};

/// Enough for the header of a PNM file that has no long comments.
const START_BYTES: u64 = 512;

/// A whole file. The header of a binary PNM file is split off, so that its pixels start their buffer.
pub(super) struct FileBytes {
    pub pnm_header: Option<BinaryHeader>,
    pub rest: Vec<u8>,
}

impl FileBytes {
    pub fn of_path(path: &Path, limits: Limits) -> Result<Self> {
        let metadata = path.metadata()?;
        if metadata.is_dir() {
            return Err(Error::IsFolder);
        }
        let mut file = File::open(path)?;
        let len = check_len(metadata.len(), limits)?;
        let mut bytes = Self::start_of(&mut file)?;
        let start_len = bytes.rest.len();
        let header_len = bytes.pnm_header.as_ref().map_or(0, |header| header.len);
        if len > header_len + start_len {
            let start = mem::replace(&mut bytes.rest, memory::zeroed(len - header_len)?);
            bytes.rest[..start_len].copy_from_slice(&start);
            fill(&mut file, &mut bytes.rest[start_len..])?;
        }
        bytes.with_rest_of(file, limits)
    }

    pub fn of_stream(mut source: impl Read, limits: Limits) -> Result<Self> {
        Self::start_of(&mut source)?.with_rest_of(source, limits)
    }

    fn start_of(source: impl Read) -> Result<Self> {
        let mut rest = Vec::with_capacity(START_BYTES as usize);
        source.take(START_BYTES).read_to_end(&mut rest)?;
        let pnm_header = BinaryHeader::at_start_of(&rest);
        rest.drain(..pnm_header.as_ref().map_or(0, |header| header.len));
        Ok(Self { pnm_header, rest })
    }

    fn with_rest_of(mut self, source: impl Read, limits: Limits) -> Result<Self> {
        read_rest(source, &mut self.rest, max_file_bytes(limits))?;
        check_len(self.rest.len() as u64, limits).map(|_| self)
    }
}

impl From<Vec<u8>> for FileBytes {
    fn from(rest: Vec<u8>) -> Self {
        Self { pnm_header: None, rest }
    }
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

        const CHUNK_BYTES: usize = 256 << 10;
        let start = file.stream_position()?;
        let chunks = bytes.chunks_mut(CHUNK_BYTES).zip((start..).step_by(CHUNK_BYTES));
        crate::sys::parallel::map(chunks, |(chunk, at)| file.read_exact_at(chunk, at))
            .into_iter()
            .collect::<io::Result<()>>()?;
        return file.seek_relative(bytes.len() as i64);
    }
    file.read_exact(bytes)
}
