//! A reduction of every frame.

use super::{Difference, Reduction, colors, palette::Palette};
use crate::{Animation, Bitmap, FrameIter, FrameSource, PixelType, Progress, Result, bitmap::colors::ColorSet, frames};

/// About the most pixels that an animation's palette is made from. More catches rarer colours, and takes longer.
const MAX_SAMPLE_PIXELS: u64 = 1 << 20;

/// A source whose frames are reduced as they are read. An animation gets one palette for all, so that it does not
/// flicker.
pub struct ReducedFrames<S> {
    source: S,
    step: Step,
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
                shared_palette(&*source, count.into(), progress)?
            }
            other => Step::EachFrame(other),
        };
        Ok(Self { source, step })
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
            Step::EachFrame(reduction) => reduction.apply(&frame, &Progress::new()),
            Step::SharedPalette(palette) => colors::to_nearest(&frame, palette, &Progress::new()),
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

fn shared_palette(source: &(impl FrameSource + ?Sized), max_colors: usize, progress: &Progress) -> Result<Step> {
    let mut set = ColorSet::new();
    let mut distinct = 0;
    let mut is_transparent = false;
    let mut sample: Vec<[u8; 4]> = Vec::new();
    for (index, frame) in source.frames_from(0).enumerate() {
        let frame = frame?;
        // An odd step does not keep to the same columns.
        let step = (frame.pixel_count() * source.frame_count() as u64 / MAX_SAMPLE_PIXELS) as usize | 1;
        let pixels = (0..frame.height()).flat_map(|y| frame.row_rgba8(y));
        for (color, nth) in pixels.zip(index..) {
            let is_new = distinct <= max_colors && set.index_of(&color) == distinct;
            if is_new || nth % step == 0 || color[3] == 0 && !is_transparent {
                sample.push(color);
            }
            distinct += usize::from(is_new);
            is_transparent |= color[3] == 0;
        }
        progress.advance(0)?;
    }
    if distinct <= max_colors {
        return Ok(Step::Nothing);
    }
    let sample = Bitmap::new(sample.len() as u32, 1, PixelType::Rgba8, sample.into_flattened())?;
    Ok(Step::SharedPalette(Box::new(Palette::for_image(&sample, max_colors))))
}
