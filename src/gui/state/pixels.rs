//! What is compressed and exported: one picture, or all the frames of a file.

use std::{path::Path, sync::Arc};

use rle_studio::{
    Bitmap, Choice, Encoded, Encoder, FrameSource, Progress, Recipe, Result, Row, SequenceEncoder,
    files::{self, Converted, Format, FormatRow},
    formats::ImageFormat,
    reduce::{Difference, Dither, ReducedFrames, Reduction},
};

/// A still image goes to the library's functions for one bitmap, since those for frames would copy it.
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
        let Some(frames) = self.frames.clone() else {
            let bitmap = reduction.apply_dithered(&self.first, dither, progress)?;
            let difference = Difference::between(&self.first, &bitmap)?;
            return Ok((Self::still(bitmap), difference));
        };
        let reduced = ReducedFrames::new(frames, reduction, progress)?.with_dither(dither);
        let difference = reduced.difference(progress)?;
        Ok((Self { first: Arc::new(reduced.frame(0)?), frames: Some(Arc::new(reduced)) }, difference))
    }

    pub fn encode(&self, choice: Choice, keep_metadata: bool, progress: &Progress) -> Result<Encoded> {
        let progress = progress.clone();
        match &self.frames {
            Some(frames) => {
                SequenceEncoder::new(&**frames).with_progress(progress).with_metadata(keep_metadata).encode(choice)
            }
            None => Encoder::new(&self.first).with_progress(progress).with_metadata(keep_metadata).encode(choice),
        }
    }

    pub fn measure(
        &self,
        recipes: &[Recipe],
        keep_metadata: bool,
        progress: &Progress,
        on_row: &(dyn Fn(&Row) + Sync),
    ) -> Result<Vec<Row>> {
        let progress = progress.clone();
        match &self.frames {
            Some(frames) => SequenceEncoder::new(&**frames)
                .with_progress(progress)
                .with_metadata(keep_metadata)
                .measure(recipes, on_row),
            None => {
                Encoder::new(&self.first).with_progress(progress).with_metadata(keep_metadata).measure(recipes, on_row)
            }
        }
    }

    pub fn measure_formats(&self, keep_metadata: bool, progress: &Progress) -> Result<Vec<FormatRow>> {
        match &self.frames {
            Some(frames) => files::measure_formats_of_frames(&**frames, !keep_metadata, progress),
            None => Ok(files::measure_formats(&self.first, !keep_metadata)),
        }
    }

    pub fn convert(&self, settings: &files::Settings, path: &Path, progress: &Progress) -> Result<Converted> {
        // Only `convert_frames` reduces the colours for GIF.
        if self.frames.is_some() || settings.format == Format::Image(ImageFormat::Gif) {
            files::convert_frames(self.source(), settings, path, progress)
        } else {
            files::convert(&self.first, settings, path, progress)
        }
    }
}
