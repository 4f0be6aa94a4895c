//! The ways into a [`MaskFile`]: bytes, a stream or a path, each plain or as a ZIP file.

use std::{
    fs::File,
    io::{Cursor, Read, Seek},
    path::Path,
};

use super::{Collector, read_text, zip};
use crate::{
    Error, Limits, Progress, Result,
    files::{self, FileError},
    mask::MaskFile,
};

/// What could be read, and why each of the other rows or annotations could not.
type Salvaged = (MaskFile, Vec<Error>);

impl MaskFile {
    /// Reads a file's bytes or a pasted string, in any of the formats.
    pub fn parse(bytes: &[u8], limits: Limits) -> Result<Self> {
        Self::read(bytes, limits, &Progress::new())
    }

    /// As [`parse`](Self::parse), for a file. It is streamed, and takes less memory than it does disk.
    pub fn open(path: &Path, limits: Limits, progress: &Progress) -> Result<Self, FileError> {
        let opened = read_file(path, Collector::strict(limits), progress);
        opened.map(|(file, _)| file).map_err(|error| FileError::new(path, error))
    }

    /// As [`open`](Self::open), for a source of unknown length. `progress` serves only to cancel.
    pub fn read(mut source: impl Read, limits: Limits, progress: &Progress) -> Result<Self> {
        read_stream(&mut source, Collector::strict(limits), &progress.child()).map(|(file, _)| file)
    }

    /// As [`open`](Self::open), but goes on after a bad row or annotation. Each is left out, and has an error.
    pub fn salvage(path: &Path, limits: Limits, progress: &Progress) -> Result<(Self, Vec<Error>), FileError> {
        read_file(path, Collector::lenient(limits), progress).map_err(|error| FileError::new(path, error))
    }

    /// As [`salvage`](Self::salvage), for a source of unknown length.
    pub fn salvage_stream(mut source: impl Read, limits: Limits, progress: &Progress) -> Result<(Self, Vec<Error>)> {
        read_stream(&mut source, Collector::lenient(limits), &progress.child())
    }
}

fn read_file(path: &Path, into: Collector, progress: &Progress) -> Result<Salvaged> {
    let metadata = path.metadata()?;
    if metadata.is_dir() {
        return Err(Error::IsFolder);
    }
    let mut file = File::open(path)?;
    if !metadata.is_file() {
        return read_stream(&mut file, into, &progress.child());
    }
    if first_bytes(&mut file)? == zip::SIGNATURE {
        return read_zip(&mut file, into, progress);
    }
    file.rewind()?;
    progress.expect(into.limits.check_bytes(metadata.len())? as u64);
    read_text(&mut file, into, progress)
}

fn read_stream(input: &mut dyn Read, into: Collector, progress: &Progress) -> Result<Salvaged> {
    let start = first_bytes(input)?;
    let mut whole = start.as_slice().chain(input);
    if start != zip::SIGNATURE {
        return read_text(&mut whole, into, progress);
    }
    // A ZIP file has its directory at the end.
    let bytes = files::read_stream(whole, into.limits)?;
    read_zip(&mut Cursor::new(bytes), into, progress)
}

fn read_zip(input: &mut dyn zip::Seekable, into: Collector, progress: &Progress) -> Result<Salvaged> {
    zip::read_annotations(input, |text, len| {
        progress.expect(into.limits.check_bytes(len)? as u64);
        read_text(text, into, progress)
    })
}

fn first_bytes(input: &mut dyn Read) -> Result<Vec<u8>> {
    let mut start = Vec::new();
    input.take(zip::SIGNATURE.len() as u64).read_to_end(&mut start)?;
    Ok(start)
}
