//! What there is to say of one input and its output.

use std::path::PathBuf;

use super::{Opened, Summary};
use crate::formats::Loss;

/// What became of one input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The name of the input's format.
    pub source_format: &'static str,
    /// The size of the input.
    pub source_bytes: u64,
    /// The size of its raw pixels.
    pub raw_bytes: u64,
    /// The output. Its losses and notes start with those of reading the input.
    pub summary: Summary,
    /// Whether nothing was written, because the output was [no smaller](super::Settings::only_smaller) or is up to date.
    pub is_skipped: bool,
    /// Whether the output was there already, and was [checked and left alone](super::Batch::with_skip_existing).
    pub is_up_to_date: bool,
    /// The files that stand in place of the output, if [each frame](super::Batch::with_file_per_frame) has its own.
    pub frame_files: Vec<PathBuf>,
    /// Whether the input is a lossy file, and the output is larger. The notes then [say why](Self::LOSSY_SOURCE_GROWS).
    pub has_grown_lossy_source: bool,
}

impl Report {
    /// Joins what is known of an input and of its output.
    pub fn new(input: &Opened, mut summary: Summary) -> Self {
        summary.losses.retain(|loss| !input.losses.contains(loss));
        summary.losses.splice(..0, input.losses.iter().cloned());
        summary.notes.splice(..0, input.notes.iter().cloned());
        let has_grown_lossy_source = input.is_lossy && summary.bytes > input.source_bytes;
        if has_grown_lossy_source {
            summary.notes.push(Self::LOSSY_SOURCE_GROWS.to_owned());
        }
        let raw_bytes = input.raw_bytes();
        Self {
            source_format: input.format,
            source_bytes: input.source_bytes,
            raw_bytes,
            summary,
            is_skipped: false,
            is_up_to_date: false,
            frame_files: Vec::new(),
            has_grown_lossy_source,
        }
    }

    /// Why the exact pixels of a JPEG, or of another lossy file, take more room than that file.
    pub const LOSSY_SOURCE_GROWS: &str =
        "a lossy file is small because it discards detail; storing its decoded pixels exactly takes more room";

    /// The losses that make the output no substitute for the input. With any, a smaller size is no saving.
    pub fn content_losses(&self) -> impl Iterator<Item = &Loss> {
        self.summary.losses.iter().filter(|loss| loss.affects_content())
    }
}
