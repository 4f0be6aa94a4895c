//! The images that `encode` takes, and the names that the output gives them.

use std::{
    collections::HashSet,
    io,
    path::{Path, PathBuf},
};

use rle_studio::{
    Error,
    files::{FileError, printable},
    formats,
};
use walkdir::{DirEntry, WalkDir};

use crate::input;

#[derive(Default)]
pub struct Images {
    pub paths: Vec<PathBuf>,
    /// The file name, with the subfolders that it has in a folder that was given.
    short_names: Vec<String>,
    pub has_folder: bool,
    /// The files in those folders that are no images by their extension.
    pub skipped: Vec<PathBuf>,
}

impl Images {
    pub fn find(inputs: &[PathBuf]) -> Result<Self, FileError> {
        let mut images = Self::default();
        for path in inputs {
            if path.is_dir() && !input::is_dash(path) {
                images.add_folder(path)?;
            } else {
                images.short_names.push(printable(input::name(path).file_name().unwrap_or(path.as_os_str())));
                images.paths.push(path.clone());
            }
        }
        Ok(images)
    }

    /// The short names, or the paths as given if two images have the same.
    pub fn names(&self) -> Vec<String> {
        if self.short_names.iter().collect::<HashSet<_>>().len() == self.paths.len() {
            return self.short_names.clone();
        }
        self.paths.iter().map(printable).collect()
    }

    /// Hidden files and folders are passed over: notebooks and macOS keep copies and sidecars there.
    fn add_folder(&mut self, folder: &Path) -> Result<(), FileError> {
        let count_before = self.paths.len();
        let is_shown = |entry: &DirEntry| !entry.file_name().as_encoded_bytes().starts_with(b".");
        for entry in WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter().filter_entry(is_shown) {
            let entry = entry.map_err(|error| {
                let path = error.path().unwrap_or(folder).to_owned();
                FileError::new(path, error.into_io_error().unwrap_or_else(|| io::Error::other("it is a loop of links")))
            })?;
            if entry.file_type().is_dir() {
                continue;
            }
            let path = entry.into_path();
            if is_image(&path) {
                let parts: Vec<_> = path.strip_prefix(folder).unwrap_or(&path).iter().map(printable).collect();
                self.short_names.push(parts.join("/"));
                self.paths.push(path);
            } else {
                self.skipped.push(path);
            }
        }
        self.has_folder = true;
        if self.paths.len() == count_before {
            return Err(FileError::new(folder, Error::InvalidArgument("the folder holds no images".to_owned())));
        }
        Ok(())
    }
}

/// A link that leads nowhere counts, so that it is reported. A pipe does not, since opening it would wait for ever.
fn is_image(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    formats::EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)) && (path.is_file() || !path.exists())
}
