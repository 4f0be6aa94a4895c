//! Another name for [`Encoder::for_frames`].

use super::{Encoded, Encoder, Row};
use crate::{Choice, FrameSource, Progress, Recipe, Result};

/// The same as an [`Encoder`] that was made by [`Encoder::for_frames`], which new code should call.
#[derive(Debug)]
pub struct SequenceEncoder<'a>(Encoder<'a>);

impl<'a> SequenceEncoder<'a> {
    /// See [`Encoder::for_frames`].
    pub fn new(source: &'a dyn FrameSource) -> Self {
        Self(Encoder::for_frames(source))
    }

    /// See [`Encoder::with_progress`].
    #[must_use]
    pub fn with_progress(self, progress: Progress) -> Self {
        Self(self.0.with_progress(progress))
    }

    /// See [`Encoder::with_metadata`].
    #[must_use]
    pub fn with_metadata(self, keeps_metadata: bool) -> Self {
        Self(self.0.with_metadata(keeps_metadata))
    }

    /// See [`Encoder::encode`].
    pub fn encode(&self, choice: impl Into<Choice>) -> Result<Encoded> {
        self.0.encode(choice)
    }

    /// See [`Encoder::measure`].
    pub fn measure(&self, recipes: &[Recipe], on_row: impl Fn(&Row) + Sync) -> Result<Vec<Row>> {
        self.0.measure(recipes, on_row)
    }

    /// See [`Encoder::raw_bytes`].
    pub fn raw_bytes(&self) -> Result<u64> {
        self.0.raw_bytes()
    }
}
