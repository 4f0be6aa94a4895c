//! A reduction of every frame. A still image is reduced here too, as a source of one frame.

use std::{borrow::Cow, fmt, ops::Deref};

use super::{Difference, Dither, Reduction, colors, palette::Palette, shared_palette::ColorSample, tones};
use crate::{Animation, Bitmap, FrameIter, FrameSource, LentFrames, Progress, Result, bitmap::frames};

/// A source whose frames are reduced as they are read. [`Reduction::apply_to_frames`] makes one.
///
/// An animation gets one palette for all its frames, so that it does not flicker.
pub struct ReducedFrames<S> {
    source: S,
    step: Step,
    dither: Option<Dither>,
    /// The result for a source of one frame. It is kept, since reducing takes longer than most uses of it.
    only_frame: Option<Bitmap>,
}

enum Step {
    /// The animation has few enough colours already.
    Nothing,
    EachFrame(Reduction),
    SharedPalette(Box<Palette>),
}

impl<S: Deref<Target: FrameSource> + Sync> ReducedFrames<S> {
    /// `source` is a reference or a pointer to the frames. Finding a palette reads them all once.
    pub fn new(source: S, reduction: Reduction, progress: &Progress) -> Result<Self> {
        let step = match reduction.checked()? {
            Reduction::Colors(count) if source.animation().is_some() && source.frame_count() > 1 => {
                let mut sample = ColorSample::new(count.into());
                for frame in source.lend_frames_from(0) {
                    let frame = frame?;
                    sample.add(&frame, frame.pixel_count() * source.frame_count() as u64);
                    progress.advance(0)?;
                }
                match sample.palette()? {
                    Some(palette) => Step::SharedPalette(Box::new(palette)),
                    None => Step::Nothing,
                }
            }
            other => Step::EachFrame(other),
        };
        Ok(Self { source, step, dither: None, only_frame: None })
    }

    /// Sets how each frame is dithered. By default none is.
    #[must_use]
    pub fn with_dither(self, dither: Option<Dither>) -> Self {
        Self { dither, only_frame: None, ..self }
    }

    /// How far the reduction takes all frames together. It reads them all.
    pub fn difference(&self, progress: &Progress) -> Result<Difference> {
        self.difference_of_first(self.frame_count(), progress)
    }

    /// As [`difference`](Self::difference), for the first `count` frames.
    pub(crate) fn difference_of_first(&self, count: usize, progress: &Progress) -> Result<Difference> {
        if count == 0 {
            return Err(frames::no_such_frame(0, 0));
        }
        let mut total = Difference::NONE;
        for original in self.source.lend_frames_from(0).take(count) {
            let original = original?;
            let reduced = self.reduce(Cow::Borrowed(&original), &progress.child())?;
            total = total.plus(Difference::between(&original, &reduced)?);
            progress.advance(0)?;
        }
        Ok(total)
    }

    /// Reduces a single frame now, and keeps it.
    pub(super) fn holding_only_frame(mut self, progress: &Progress) -> Result<Self> {
        if self.frame_count() == 1 {
            self.only_frame = Some(self.reduce_first(progress)?);
        }
        Ok(self)
    }

    /// The first frame. For a source of one frame this makes no copy.
    pub fn into_first_frame(self) -> Result<Bitmap> {
        match self.only_frame {
            Some(frame) => Ok(frame),
            None => self.reduce_first(&Progress::new()),
        }
    }

    fn reduce_first(&self, progress: &Progress) -> Result<Bitmap> {
        Bitmap::try_from_cow(self.reduce(frames::first_frame(&*self.source)?, progress)?)
    }

    fn reduce<'a>(&'a self, frame: Cow<'a, Bitmap>, progress: &Progress) -> Result<Cow<'a, Bitmap>> {
        if let Some(reduced) = &self.only_frame {
            return Ok(Cow::Borrowed(reduced));
        }
        let dither = self.dither;
        let reduced = match self.step {
            Step::Nothing => return Ok(frame),
            Step::SharedPalette(ref palette) => colors::to_nearest(&frame, palette, dither, progress),
            Step::EachFrame(Reduction::Colors(count)) => colors::limit(&frame, count.into(), dither, progress),
            Step::EachFrame(Reduction::Gray) => tones::gray(&frame, progress),
            Step::EachFrame(Reduction::Bilevel(threshold)) => tones::bilevel(&frame, threshold, dither, progress),
            Step::EachFrame(Reduction::Bits(bits)) => tones::top_bits(&frame, bits.into(), dither, progress),
        };
        reduced.map(Cow::Owned)
    }
}

impl<S: Deref<Target: FrameSource> + Sync> FrameSource for ReducedFrames<S> {
    fn frame_count(&self) -> usize {
        self.source.frame_count()
    }

    fn animation(&self) -> Option<&Animation> {
        self.source.animation()
    }

    fn frames_from(&self, first: usize) -> FrameIter<'_> {
        frames::into_owned(self.lend_frames_from(first))
    }

    fn lend_frames_from(&self, first: usize) -> LentFrames<'_> {
        if let Some(reduced) = &self.only_frame {
            return reduced.lend_frames_from(first);
        }
        Box::new(self.source.lend_frames_from(first).map(|frame| self.reduce(frame?, &Progress::new())))
    }
}

impl<S> fmt::Debug for ReducedFrames<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReducedFrames").finish_non_exhaustive()
    }
}
