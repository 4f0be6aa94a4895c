//! Animations and documents of several pages.

use std::{
    borrow::{Borrow, Cow},
    iter,
    ops::Range,
    slice,
};

use crate::{Bitmap, Error, Limits, Result};

/// How long a frame is shown: a fraction of a second, kept as the source had it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Delay {
    numerator: u32,
    denominator: u32,
}

impl Delay {
    /// `numerator / denominator` seconds. Fails if the denominator is zero.
    pub fn new(numerator: u32, denominator: u32) -> Result<Self> {
        if denominator == 0 {
            return Err(Error::invalid("a frame's duration cannot have a denominator of 0"));
        }
        Ok(Self { numerator, denominator })
    }

    /// A delay of `millis` milliseconds.
    pub const fn from_millis(millis: u32) -> Self {
        Self { numerator: millis, denominator: 1000 }
    }

    /// The numerator and the denominator, in seconds.
    pub fn fraction(self) -> (u32, u32) {
        (self.numerator, self.denominator)
    }

    /// In milliseconds.
    pub fn as_millis(self) -> f64 {
        f64::from(self.numerator) * 1000.0 / f64::from(self.denominator)
    }
}

/// How frames are played.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Animation {
    /// One for each frame.
    pub delays: Vec<Delay>,
    /// How many times it plays in all; 0 for ever.
    pub loop_count: u32,
}

impl Animation {
    /// An animation that plays `loop_count` times, or for ever if that is 0.
    pub fn new(delays: Vec<Delay>, loop_count: u32) -> Self {
        Self { delays, loop_count }
    }
}

/// Frames in order. It ends after the first error.
pub type FrameIter<'a> = Box<dyn Iterator<Item = Result<Bitmap>> + Send + 'a>;

/// As [`FrameIter`], but a frame that is in memory already is borrowed.
pub type LentFrames<'a> = Box<dyn Iterator<Item = Result<Cow<'a, Bitmap>>> + Send + 'a>;

/// One or more frames or pages, which can be read any number of times without all being in memory. A [`Bitmap`] is a
/// source of one frame, so whatever takes a source takes a still image too.
///
/// The frames of an animation are whole pictures of one size, as they are shown. Pages may differ in every way.
pub trait FrameSource: Sync {
    /// How many there are: at least one.
    fn frame_count(&self) -> usize;

    /// How they are played; `None` for pages and for a single image.
    fn animation(&self) -> Option<&Animation>;

    /// The frames from index `first` on.
    fn frames_from(&self, first: usize) -> FrameIter<'_>;

    /// The frame at `index`, from 0.
    fn frame(&self, index: usize) -> Result<Bitmap> {
        self.frames_from(index).next().unwrap_or_else(|| Err(no_such_frame(index, self.frame_count())))
    }

    /// As [`frames_from`](Self::frames_from), without copying the frames that the source holds in memory. The library
    /// reads every source in this way.
    fn lend_frames_from(&self, first: usize) -> LentFrames<'_> {
        Box::new(self.frames_from(first).map(|frame| frame.map(Cow::Owned)))
    }
}

pub(crate) fn no_such_frame(index: usize, count: usize) -> Error {
    let has = if count == 1 { "one frame".to_owned() } else { format!("{count} frames") };
    Error::invalid(format!("there is no frame {}: it has {has}", index.saturating_add(1)))
}

/// The frames at `indices`, each from a call of `next`, up to the first error.
pub(crate) fn until_error<'a, T>(
    indices: Range<usize>,
    mut next: impl FnMut(usize) -> Result<T> + Send + 'a,
) -> Box<dyn Iterator<Item = Result<T>> + Send + 'a> {
    let mut has_failed = false;
    Box::new(indices.map_while(move |index| {
        if has_failed {
            return None;
        }
        let frame = next(index);
        has_failed = frame.is_err();
        Some(frame)
    }))
}

/// Frames or pages in memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sequence {
    frames: Vec<Bitmap>,
    animation: Option<Animation>,
}

impl Sequence {
    /// Fails if there are no frames or too many, or if an animation's frames differ in size or lack a delay each.
    pub fn new(frames: Vec<Bitmap>, animation: Option<Animation>) -> Result<Self> {
        Limits::default().check_frames(frames.len(), 0)?;
        if frames.is_empty() {
            return Err(Error::invalid("there are no frames"));
        }
        if let Some(animation) = &animation {
            check_animation(animation, &frames)?;
        }
        Ok(Self { frames, animation })
    }

    /// Reads all of a source into memory.
    pub fn read(source: &dyn FrameSource) -> Result<Self> {
        Self::new(source.frames_from(0).collect::<Result<_>>()?, source.animation().cloned())
    }

    /// The frames.
    pub fn frames(&self) -> &[Bitmap] {
        &self.frames
    }
}

/// A still image is its own only frame.
impl FrameSource for Bitmap {
    fn frame_count(&self) -> usize {
        1
    }

    fn animation(&self) -> Option<&Animation> {
        None
    }

    fn frames_from(&self, first: usize) -> FrameIter<'_> {
        Box::new(iter::once(self).skip(first).map(Bitmap::try_clone))
    }

    fn lend_frames_from(&self, first: usize) -> LentFrames<'_> {
        lend(slice::from_ref(self), first)
    }
}

impl FrameSource for Sequence {
    fn frame_count(&self) -> usize {
        self.frames.len()
    }

    fn animation(&self) -> Option<&Animation> {
        self.animation.as_ref()
    }

    fn frames_from(&self, first: usize) -> FrameIter<'_> {
        Box::new(self.frames.iter().skip(first).map(Bitmap::try_clone))
    }

    fn lend_frames_from(&self, first: usize) -> LentFrames<'_> {
        lend(&self.frames, first)
    }
}

fn lend(frames: &[Bitmap], first: usize) -> LentFrames<'_> {
    Box::new(frames.iter().skip(first).map(|frame| Ok(Cow::Borrowed(frame))))
}

/// Copies the frames that are only borrowed.
pub(crate) fn into_owned(frames: LentFrames<'_>) -> FrameIter<'_> {
    Box::new(frames.map(|frame| Bitmap::try_from_cow(frame?)))
}

/// Fails unless the frames have one size, and a delay each.
pub(crate) fn check_animation(animation: &Animation, frames: &[impl Borrow<Bitmap>]) -> Result<()> {
    check_delays(animation, frames.len())?;
    for pair in frames.windows(2) {
        check_same_size(pair[0].borrow(), pair[1].borrow())?;
    }
    Ok(())
}

pub(crate) fn check_delays(animation: &Animation, frame_count: usize) -> Result<()> {
    match animation.delays.len() {
        count if count == frame_count => Ok(()),
        count => Err(Error::invalid(format!("{frame_count} frames cannot have {count} durations"))),
    }
}

pub(crate) fn check_same_size(one: &Bitmap, other: &Bitmap) -> Result<()> {
    if (one.width(), one.height()) == (other.width(), other.height()) {
        Ok(())
    } else {
        Err(Error::invalid("the frames of an animation must have one size"))
    }
}

/// The frames at `indices`. It is an error if the source ends before them.
pub(crate) fn frames_at(source: &dyn FrameSource, indices: Range<usize>) -> LentFrames<'_> {
    let mut frames = source.lend_frames_from(indices.start);
    until_error(indices, move |index| frames.next().unwrap_or_else(|| Err(no_such_frame(index, index))))
}

/// Every frame of a source. It is an error if the source has fewer than it says.
pub(crate) fn all_frames(source: &dyn FrameSource) -> LentFrames<'_> {
    frames_at(source, 0..source.frame_count())
}

pub(crate) fn first_frame(source: &(impl FrameSource + ?Sized)) -> Result<Cow<'_, Bitmap>> {
    source.lend_frames_from(0).next().unwrap_or_else(|| Err(no_such_frame(0, 0)))
}
