use std::path::{Path, PathBuf};

use super::printable;
use crate::Error;

/// An error and the file that it is about. It displays as `path: cause`, free of control codes.
#[derive(Debug, thiserror::Error)]
#[error("{}: {}", printable(.path), printable(.error.to_string()))]
#[non_exhaustive]
pub struct FileError {
    /// The file that could not be read, converted or written.
    pub path: PathBuf,
    /// The cause.
    pub error: Error,
}

impl FileError {
    /// Puts a name to an error.
    pub fn new(path: impl Into<PathBuf>, error: impl Into<Error>) -> Self {
        Self { path: path.into(), error: error.into() }
    }
}

/// Lets a result say which file it is about.
pub(super) trait About<T> {
    fn about(self, path: &Path) -> Result<T, FileError>;
}

impl<T, E: Into<Error>> About<T> for Result<T, E> {
    fn about(self, path: &Path) -> Result<T, FileError> {
        self.map_err(|error| FileError::new(path, error))
    }
}
