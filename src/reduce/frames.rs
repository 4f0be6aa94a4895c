//! A reduction of every frame.

use super::{Difference, Dither, Reduction, colors, palette::Palette, shared_palette::ColorSample};
use crate::{Animation, Bitmap, FrameIter, FrameSource, Progress, Result, bitmap::frames};

/// A source whose frames are reduced as they are read. An animation gets one palette for all, so that it does not
/// flicker.
pub struct ReducedFrames<S> {
    source: S,
    step: Step,
    dither: Option<Dither>,
}

enum Step {
    /// The animation has few enough colours already.
    Nothing,
    EachFrame(Reduction),
    SharedPalette(Box<Palette>),
}

impl<S: std::ops::Deref<Target: FrameSource> + Sync> ReducedFrames<S> {
    /// `source` is a reference or a pointer to the frames. Finding a palette reads them all once.
    pub fn new(source: S, reduction: Reduction, progress: &Progress) -> Result<Self> {
        let step = match reduction.checked()? {
            Reduction::Colors(count) if source.animation().is_some() => {
                let mut sample = ColorSample::new(count.into());
                for frame in source.frames_from(0) {
                    let frame = frame?;
                    sample.add(&frame, frame.pixel_count() * source.frame_count() as u64);
                    progress.advance(0)?;
                }
                sample.palette()?.map_or(Step::Nothing, |palette| Step::SharedPalette(Box::new(palette)))
            }
            other => Step::EachFrame(other),
        };
        Ok(Self { source, step, dither: None })
    }

    /// Sets how each frame is dithered. By default none is.
    #[must_use]
    pub fn with_dither(self, dither: Option<Dither>) -> Self {
        Self { dither, ..self }
    }

    /// How far the reduction takes all frames together. It reads them all.
    pub fn difference(&self, progress: &Progress) -> Result<Difference> {
        let mut total = None;
        for frame in self.source.frames_from(0) {
            let frame = frame?;
            let difference = Difference::between(&frame, &self.reduce(frame.try_clone()?)?)?;
            total = Some(total.map_or(difference, |total| difference.plus(total)));
            progress.advance(0)?;
        }
        total.ok_or_else(|| frames::no_such_frame(0, 0))
    }

    fn reduce(&self, frame: Bitmap) -> Result<Bitmap> {
        match &self.step {
            Step::Nothing => Ok(frame),
            Step::EachFrame(reduction) => reduction.apply_dithered(&frame, self.dither, &Progress::new()),
            Step::SharedPalette(palette) => colors::to_nearest(&frame, palette, self.dither, &Progress::new()),
        }
    }
}

impl<S: std::ops::Deref<Target: FrameSource> + Sync> FrameSource for ReducedFrames<S> {
    fn frame_count(&self) -> usize {
        self.source.frame_count()
    }

    fn animation(&self) -> Option<&Animation> {
        self.source.animation()
    }

    fn frames_from(&self, first: usize) -> FrameIter<'_> {
        Box::new(self.source.frames_from(first).map(|frame| self.reduce(frame?)))
    }
}

impl<S> std::fmt::Debug for ReducedFrames<S> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ReducedFrames").finish_non_exhaustive()
    }
}
