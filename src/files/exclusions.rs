//! Patterns for the files and folders that are left out.

use std::path::{Component, Path, PathBuf};

use glob::{MatchOptions, Pattern};

use crate::{Error, Result};

/// `*` stays within a name, as in a shell.
const OPTIONS: MatchOptions =
    MatchOptions { case_sensitive: true, require_literal_separator: true, require_literal_leading_dot: false };

/// Glob patterns for what is left out. A folder that matches is left out with all that is in it.
///
/// A pattern with no slash matches a name at any depth. One with a slash matches a path, either from the folder that
/// was given or with that folder in front. `*`, `?` and `[a-z]` are as in a shell, and `**` is any number of folders.
///
/// ```
/// use rle_studio::files::Exclusions;
///
/// let exclusions = Exclusions::new(["*.jpg", "old/drafts"])?;
/// let is_excluded = |path: &str| exclusions.cover(path.as_ref(), "art".as_ref());
/// assert!(is_excluded("art/2024/cat.jpg") && is_excluded("art/old/drafts"));
/// assert!(!is_excluded("art/new/drafts"));
/// # Ok::<(), rle_studio::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Exclusions {
    names: Vec<Pattern>,
    paths: Vec<Pattern>,
}

impl Exclusions {
    /// Fails if one of the patterns is not valid.
    pub fn new(patterns: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self> {
        let mut exclusions = Self::default();
        for text in patterns {
            let text = text.as_ref();
            // A shell completes the name of a folder with a slash.
            let trimmed = text.trim_end_matches('/');
            let pattern = Pattern::new(trimmed.trim_start_matches("./"))
                .map_err(|error| Error::invalid(format!("{text:?} is no valid pattern: {}", error.msg)))?;
            if trimmed.contains('/') {
                exclusions.paths.push(pattern);
            } else {
                exclusions.names.push(pattern);
            }
        }
        Ok(exclusions)
    }

    /// Whether a pattern matches `path`, which was found under `folder`. Its parents are not looked at.
    pub fn cover(&self, path: &Path, folder: &Path) -> bool {
        let matches = |patterns: &[Pattern], path: &Path| {
            // A name that is not Unicode can still match by its other characters.
            patterns.iter().any(|pattern| pattern.matches_with(&path.to_string_lossy(), OPTIONS))
        };
        if matches(&self.names, path.file_name().unwrap_or_default().as_ref()) {
            return true;
        }
        if self.paths.is_empty() {
            return false;
        }
        let as_given: PathBuf = path.components().filter(|&part| part != Component::CurDir).collect();
        matches(&self.paths, &as_given) || path.strip_prefix(folder).is_ok_and(|within| matches(&self.paths, within))
    }
}
