//! How much of a source goes into an export: all of an animation that is small enough, and else its first image.

use std::ffi::OsStr;

use super::{Content, NAME, Previewed, export};
use crate::{Bitmap, Choice, Error, FrameSource, Progress, Result, bitmap::frames, firmware::PixelFormat};

/// The most pixels in all frames of an animation, which are in memory at once, four times over.
const MAX_ANIMATION_PIXELS: u64 = 1 << 27;

/// How much of a source an export takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    AllFrames,
    /// Of a still image or of pages.
    FirstImage,
    /// Of an animation that is too large.
    FirstFrame,
}

impl Extent {
    pub fn of(source: &dyn FrameSource) -> Result<Self> {
        if source.animation().is_none() || source.frame_count() == 1 {
            return Ok(Self::FirstImage);
        }
        Ok(if is_too_large(source)? { Self::FirstFrame } else { Self::AllFrames })
    }

    pub fn export(
        self,
        source: &dyn FrameSource,
        stem: &OsStr,
        pixel: Option<PixelFormat>,
        choice: Choice,
        progress: &Progress,
    ) -> Result<Previewed> {
        let mut images = Vec::new();
        let count = if self == Self::AllFrames { source.frame_count() } else { 1 };
        for image in frames::frames_at(source, 0..count) {
            progress.advance(0)?;
            images.push(image?);
        }
        let bitmaps: Vec<&Bitmap> = images.iter().map(|image| &**image).collect();
        let mut content = Content::Still;
        if self == Self::AllFrames
            && let Some(animation) = source.animation()
        {
            frames::check_animation(animation, &bitmaps)?;
            content = Content::Animation(animation);
        }
        let mut previewed = export(&bitmaps, content, stem, pixel, choice, progress)?;
        if self == Self::FirstFrame {
            previewed.export.why_first_only = Some(too_large().to_string());
        }
        Ok(previewed)
    }
}

pub(super) fn is_too_large(animation: &dyn FrameSource) -> Result<bool> {
    Ok(frames::first_frame(animation)?.pixel_count() * animation.frame_count() as u64 > MAX_ANIMATION_PIXELS)
}

pub(super) fn too_large() -> Error {
    let reason = format!("its frames have more than {MAX_ANIMATION_PIXELS} pixels in all");
    Error::unfit(NAME, reason, "make the animation smaller or shorter")
}
