//! What is compressed and exported: all the frames of a file. A still image is one frame.

use std::{path::Path, sync::Arc};

use rle_studio::{
    Bitmap, Choice, Encoded, Encoder, FrameSource, Progress, Recipe, Result, Row,
    files::{self, Converted, FormatRow},
    mask,
    reduce::{Difference, Dither, Reduction},
};

#[derive(Clone)]
pub struct Pixels {
    /// The first frame, which is always in memory.
    pub first: Arc<Bitmap>,
    frames: Arc<dyn FrameSource + Send>,
}

impl Pixels {
    /// `frames` are all the frames or pages, if there are more than `first`. They are decoded as they are read.
    pub fn new(first: Bitmap, frames: Option<Arc<dyn FrameSource + Send>>) -> Self {
        let first = Arc::new(first);
        Self { frames: frames.unwrap_or_else(|| first.clone()), first }
    }

    pub fn source(&self) -> &dyn FrameSource {
        &*self.frames
    }

    pub fn has_several_frames(&self) -> bool {
        self.frames.frame_count() > 1
    }

    /// How many masks the picture holds, if it is a single one that looks like a mask or a label image.
    pub fn label_count(&self) -> Option<usize> {
        if self.has_several_frames() { None } else { mask::label_count(&self.first) }
    }

    pub fn is_animation(&self) -> bool {
        self.source().animation().is_some()
    }

    /// What one of several is called.
    pub fn noun(&self) -> &'static str {
        if self.is_animation() { "frame" } else { "page" }
    }

    pub fn reduce(
        &self,
        reduction: Reduction,
        dither: Option<Dither>,
        progress: &Progress,
    ) -> Result<(Self, Difference)> {
        let reduced = reduction.apply_to_frames(self.frames.clone(), dither, progress)?;
        let difference = reduced.difference(progress)?;
        // A single frame is taken out, so that neither it nor its original is held twice.
        let pixels = if reduced.frame_count() == 1 {
            Self::new(reduced.into_first_frame()?, None)
        } else {
            Self::new(reduced.frame(0)?, Some(Arc::new(reduced)))
        };
        Ok((pixels, difference))
    }

    pub fn encode(&self, choice: Choice, keep_metadata: bool, progress: &Progress) -> Result<Encoded> {
        self.encoder(keep_metadata, progress).encode(choice)
    }

    pub fn measure(
        &self,
        recipes: &[Recipe],
        keep_metadata: bool,
        progress: &Progress,
        on_row: &(dyn Fn(&Row) + Sync),
    ) -> Result<Vec<Row>> {
        self.encoder(keep_metadata, progress).measure(recipes, on_row)
    }

    pub fn measure_formats(&self, keep_metadata: bool, progress: &Progress) -> Result<Vec<FormatRow>> {
        files::measure_formats_of_frames(self.source(), !keep_metadata, progress)
    }

    pub fn convert(&self, settings: &files::Settings, path: &Path, progress: &Progress) -> Result<Converted> {
        files::convert_frames(self.source(), settings, path, progress)
    }

    fn encoder(&self, keep_metadata: bool, progress: &Progress) -> Encoder<'_> {
        Encoder::for_frames(self.source()).with_progress(progress.clone()).with_metadata(keep_metadata)
    }
}
