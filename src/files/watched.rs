//! Frames for a writer that knows nothing of progress or of stripping.

use std::borrow::Cow;

use crate::{Animation, Bitmap, FrameIter, FrameSource, LentFrames, Metadata, Progress, Result, bitmap::frames};

/// Reports each frame that is read, stops after a cancel, and may leave the metadata out.
pub(super) struct Watched<'a> {
    pub source: &'a dyn FrameSource,
    pub strip: bool,
    pub progress: &'a Progress,
}

impl FrameSource for Watched<'_> {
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
        Box::new(self.source.lend_frames_from(first).enumerate().map(move |(nth, frame)| {
            // A writer may look at the first frame alone, so the pass is announced only once it goes on.
            if nth == 1 {
                self.progress.expect((self.frame_count() - first - 1) as u64);
            }
            self.progress.advance(if nth == 0 { 0 } else { 1 })?;
            if self.strip { stripped(frame?) } else { frame }
        }))
    }
}

fn stripped(bitmap: Cow<'_, Bitmap>) -> Result<Cow<'_, Bitmap>> {
    if *bitmap.metadata() == Metadata::default() {
        return Ok(bitmap);
    }
    Ok(Cow::Owned(Bitmap::try_from_cow(bitmap)?.with_metadata(Metadata::default())))
}
