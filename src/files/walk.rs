//! Finds the inputs in a folder and its subfolders.

use std::{
    fs::File,
    io::{self, Read},
    iter,
    path::{Path, PathBuf},
};

use walkdir::{DirEntry, WalkDir};

use super::{Exclusions, FileError};
use crate::{RleFile, formats, sys::parallel};

/// Enough of a file to tell its format by.
const START_BYTES: u64 = 256;
/// Files that one thread looks into at a time. Fewer share out better, but each share has to be handed over.
const FILES_IN_SHARE: usize = 128;

/// Which files are inputs.
#[derive(Clone, Copy, Debug)]
pub(super) enum Wanted {
    RleFiles,
    OtherImages,
    Both,
}

/// A file or folder that a walk came across.
pub(super) enum Found {
    Input(PathBuf),
    Other(PathBuf),
    Unreadable(PathBuf, io::Error),
}

/// Everything under `folder`, in order of name. Links to folders are not followed, so none can form a loop.
pub(super) fn walk(folder: &Path, wanted: Wanted, exclusions: &Exclusions) -> impl Iterator<Item = Found> + use<> {
    // Entries of one folder differ only in their names, and whole paths compare faster than names are found.
    let entries = WalkDir::new(folder).sort_by(|a, b| a.path().as_os_str().cmp(b.path().as_os_str())).into_iter();
    let entries = entries.filter_entry(|entry| entry.depth() == 0 || !exclusions.cover(entry.path(), folder));
    let mut entries =
        entries.filter(|entry| !entry.as_ref().is_ok_and(|it| it.depth() == 0 || it.file_type().is_dir()));
    let shares = iter::repeat_with(|| entries.by_ref().take(FILES_IN_SHARE).collect::<Vec<_>>());
    let found = parallel::map(shares.take_while(|share| !share.is_empty()), |share| {
        let look_into = |entry: walkdir::Result<DirEntry>| match entry {
            Ok(entry) => classify(entry, wanted),
            Err(error) => Found::Unreadable(error.path().unwrap_or(folder).to_owned(), cause(error)),
        };
        share.into_iter().map(look_into).collect::<Vec<_>>()
    });
    found.into_iter().flatten()
}

/// The crate's own message would repeat the path.
fn cause(error: walkdir::Error) -> io::Error {
    error.into_io_error().unwrap_or_else(|| io::Error::other("it is a loop of links"))
}

fn classify(entry: DirEntry, wanted: Wanted) -> Found {
    let file_type =
        if entry.path_is_symlink() { entry.path().metadata().map(|it| it.file_type()) } else { Ok(entry.file_type()) };
    let path = entry.into_path();
    match file_type {
        Ok(file_type) if file_type.is_file() => {}
        Err(error) if is_input(&path, &[], wanted) => return Found::Unreadable(path, error),
        // Opening a pipe would wait for ever.
        _ => return Found::Other(path),
    }
    let mut start = Vec::with_capacity(START_BYTES as usize);
    match File::open(&path).and_then(|file| file.take(START_BYTES).read_to_end(&mut start)) {
        Err(error) => Found::Unreadable(path, error),
        Ok(_) if is_input(&path, &start, wanted) => Found::Input(path),
        Ok(_) => Found::Other(path),
    }
}

/// A file that is only named like an input counts too, so that one with a damaged start is reported.
fn is_input(path: &Path, start: &[u8], wanted: Wanted) -> bool {
    // macOS keeps a file's attributes in a sidecar with the same extension, on disks that have no place for them.
    let is_sidecar = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"._"));
    let extension = match path.extension() {
        Some(extension) if !is_sidecar => extension.to_string_lossy().to_ascii_lowercase(),
        _ => String::new(),
    };
    let is_ours = RleFile::matches(start);
    // Other programs use these extensions for other things.
    let is_named_like_image =
        !matches!(&*extension, "rle" | "bin" | "hdr" | "ff") && formats::EXTENSIONS.contains(&&*extension);
    match wanted {
        Wanted::RleFiles => is_ours || extension == "rle",
        Wanted::OtherImages => !is_ours && (formats::recognizes(start) || is_named_like_image),
        Wanted::Both => is_ours || formats::recognizes(start) || is_named_like_image,
    }
}

/// The `.rle` files in a folder and its subfolders, in order of name, and whatever could not be read there.
pub fn find_rle_files(folder: &Path) -> impl Iterator<Item = Result<PathBuf, FileError>> {
    walk(folder, Wanted::RleFiles, &Exclusions::default()).filter_map(|found| match found {
        Found::Input(path) => Some(Ok(path)),
        Found::Unreadable(path, error) => Some(Err(FileError::new(path, error))),
        Found::Other(_) => None,
    })
}
