//! Numbered outputs, and which outputs of a batch would be the same file.

use std::{
    collections::HashSet,
    path::{Path, PathBuf},
};

/// Gives every path to one file the same key. Names that differ only in case get the same key too, since many file
/// systems take them for one.
#[derive(Default)]
pub(super) struct Keys {
    /// The latest folder, as it was written and as it resolves. Neighbouring outputs mostly share theirs.
    folder: Option<(PathBuf, PathBuf)>,
}

impl Keys {
    pub fn of(&mut self, output: &Path) -> String {
        let folder = output.parent().unwrap_or(output);
        self.folder.take_if(|(written, _)| written.as_os_str() != folder.as_os_str());
        let (_, resolved) = self.folder.get_or_insert_with(|| {
            (folder.to_owned(), Path::new(".").join(folder).canonicalize().unwrap_or_else(|_| folder.to_owned()))
        });
        resolved.join(output.file_name().unwrap_or_default()).to_string_lossy().to_lowercase()
    }
}

/// Adds the lowest free number to each name that a file, or an earlier one of `outputs`, has already.
pub(super) fn number_taken<'a>(outputs: impl Iterator<Item = &'a mut PathBuf>) {
    let mut keys = Keys::default();
    let mut claimed = HashSet::new();
    let mut claim = |path: &Path| path.symlink_metadata().is_err() && claimed.insert(keys.of(path));
    // All free names are claimed first, so that `a-2.png` keeps `a-2.rle`.
    let taken: Vec<_> = outputs.filter(|output| !claim(output)).collect();
    for output in taken {
        if let Some(free) = (2_u64..).map(|number| with_suffix(output, &number.to_string())).find(|path| claim(path)) {
            *output = free;
        }
    }
}

/// The file for one of `count` frames. All numbers have the same width, so that the names sort in their order.
pub(super) fn of_frame(output: &Path, index: usize, count: usize) -> PathBuf {
    with_suffix(output, &format!("{:0width$}", index + 1, width = count.to_string().len()))
}

/// `logo.rle` becomes `logo-SUFFIX.rle`.
fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{suffix}"));
    path.with_file_name(name).with_added_extension(path.extension().unwrap_or_default())
}
