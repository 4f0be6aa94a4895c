//! The frames of an opened file, whatever its format.

use std::{
    fmt,
    sync::{Mutex, MutexGuard, PoisonError},
};

use crate::{
    Animation, FrameIter, FrameSource, Limits, Progress, Result, RleFile, bitmap::frames, container::Salvager,
    formats::FrameFile,
};

/// All frames or pages of a file that has several. It holds the file, and decodes them as they are read.
pub struct Frames {
    pub(super) file: File,
    count: usize,
    animation: Option<Animation>,
    seen: Mutex<Vec<Seen>>,
}

/// What is known of a frame once it has been read.
#[derive(Clone, Copy, Default)]
struct Seen {
    raw_bytes: u64,
    has_gps_position: bool,
}

pub(super) enum File {
    Own(Vec<u8>, Limits),
    /// One of ours, whose lost rows are left blank.
    Damaged(Vec<u8>, Limits),
    Foreign(Box<FrameFile>),
}

impl Frames {
    pub(super) fn new(file: File, count: usize, animation: Option<Animation>) -> Self {
        Self { file, count, animation, seen: Mutex::new(vec![Seen::default(); count]) }
    }

    /// Reads every frame, and so finds any damage and every loss.
    pub fn check(&self, progress: &Progress) -> Result<()> {
        progress.expect(self.count as u64);
        for frame in self.frames_from(0) {
            frame?;
            progress.advance(1)?;
        }
        Ok(())
    }

    /// The size of the raw pixels of the frames that have been read so far.
    pub fn raw_bytes(&self) -> u64 {
        self.seen().iter().map(|frame| frame.raw_bytes).sum()
    }

    pub(super) fn has_gps_position(&self) -> bool {
        self.seen().iter().any(|frame| frame.has_gps_position)
    }

    fn seen(&self) -> MutexGuard<'_, Vec<Seen>> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl FrameSource for Frames {
    fn frame_count(&self) -> usize {
        self.count
    }

    fn animation(&self) -> Option<&Animation> {
        self.animation.as_ref()
    }

    fn frames_from(&self, first: usize) -> FrameIter<'_> {
        let frames = match &self.file {
            File::Foreign(file) => file.frames_from(first),
            File::Own(bytes, limits) => match RleFile::parse(bytes, *limits) {
                Ok(file) => file.into_frames(first),
                Err(error) => Box::new([Err(error)].into_iter()),
            },
            File::Damaged(bytes, limits) => match RleFile::parse(bytes, *limits).map(Salvager::new) {
                Ok(mut salvager) => {
                    let mut read = 0;
                    frames::until_error(first..self.count, move |index| {
                        loop {
                            let (frame, _) = salvager.next_frame(&Progress::new())?;
                            read += 1;
                            if read > index {
                                return Ok(frame);
                            }
                        }
                    })
                }
                Err(error) => Box::new([Err(error)].into_iter()),
            },
        };
        Box::new(frames.zip(first..).map(|(frame, index)| {
            frame.inspect(|it| {
                self.seen()[index] =
                    Seen { raw_bytes: it.data().len() as u64, has_gps_position: it.metadata().has_gps_position() }
            })
        }))
    }
}

impl fmt::Debug for Frames {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Frames").field("count", &self.count).finish_non_exhaustive()
    }
}
