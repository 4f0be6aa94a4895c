//! What is compressed and exported: one picture, or all the frames of a file.

use std::{path::Path, sync::Arc};

use rle_studio::{
    Bitmap, Choice, Encoded, Encoder, FrameSource, Progress, Recipe, Result, Row,
    files::{self, Converted, FormatRow},
    reduce::{Difference, Dither, Reduction},
};

#[derive(Clone)]
pub struct Pixels {
    /// The picture, or the first of the frames.
    pub first: Arc<Bitmap>,
    /// All frames or pages, if there are several. They are decoded as they are read.
    pub frames: Option<Arc<dyn FrameSource + Send>>,
}

impl Pixels {
    pub fn still(bitmap: Bitmap) -> Self {
        Self { first: Arc::new(bitmap), frames: None }
    }

    pub fn source(&self) -> &dyn FrameSource {
        match &self.frames {
            Some(frames) => &**frames,
            None => &*self.first,
        }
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
        let source = self.frames.clone().unwrap_or_else(|| self.first.clone());
        let reduced = reduction.apply_to_frames(source, dither, progress)?;
        let difference = reduced.difference(progress)?;
        // A single frame is taken out, so that neither it nor its original is held twice.
        let pixels = if reduced.frame_count() == 1 {
            Self::still(reduced.into_first_frame()?)
        } else {
            Self { first: Arc::new(reduced.frame(0)?), frames: Some(Arc::new(reduced)) }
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
