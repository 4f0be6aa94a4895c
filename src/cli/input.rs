//! An input that is either a path or `-`.

use std::{io, path::Path};

use rle_studio::{
    Limits, Progress,
    files::{self, FileError, Opened},
};

pub const STANDARD_INPUT: &str = "standard input";

pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call the input.
pub fn name(path: &Path) -> &Path {
    if is_dash(path) { Path::new(STANDARD_INPUT) } else { path }
}

pub fn open(path: &Path, limits: Limits, progress: &Progress) -> Result<Opened, FileError> {
    if !is_dash(path) {
        return files::open_whole(path, limits, progress);
    }
    files::open_whole_stream(io::stdin().lock(), limits, progress)
        .map_err(|error| FileError::new(STANDARD_INPUT, error))
}

/// As [`open`], and reads every frame, so that all damage and every loss is known.
pub fn open_checked(path: &Path, limits: Limits, progress: &Progress) -> Result<Opened, FileError> {
    let mut opened = open(path, limits, progress)?;
    if let Some(frames) = &opened.frames {
        frames.check(progress).map_err(|error| FileError::new(name(path), error))?;
    }
    opened.update_losses();
    Ok(opened)
}
