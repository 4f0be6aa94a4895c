//! Reading the frames of a file in any order.

use std::fmt;

use super::{RleFile, decode::Position};
use crate::{Bitmap, Progress, Result};

/// Decodes the frames of a file in any order, as a player does.
///
/// It remembers what the last frame taught its coders, so the next frame costs only itself. To reach any other, it goes
/// on from where it is or starts again at a key frame, whichever is less work.
///
/// ```
/// use rle_studio::{Bitmap, Choice, Encoder, FrameCursor, Limits, PixelType, Progress, RleFile, Sequence};
///
/// let pages = [10, 20, 30].map(|gray| Bitmap::new(2, 1, PixelType::Gray8, vec![gray; 2]));
/// let pages = Sequence::new(pages.into_iter().collect::<Result<_, _>>()?, None)?;
/// let bytes = Encoder::for_frames(&pages).encode(Choice::AUTO)?.bytes;
///
/// let mut cursor = FrameCursor::new(RleFile::parse(&bytes, Limits::default())?);
/// assert_eq!(cursor.read(2, &Progress::new())?.data(), [30, 30]);
/// assert_eq!(cursor.read(0, &Progress::new())?.data(), [10, 10]);
/// # Ok::<(), rle_studio::Error>(())
/// ```
pub struct FrameCursor<'a> {
    file: RleFile<'a>,
    position: Position,
}

impl<'a> FrameCursor<'a> {
    /// A cursor before the first frame.
    pub fn new(file: RleFile<'a>) -> Self {
        Self { file, position: Position::default() }
    }

    /// The file that it reads.
    pub fn file(&self) -> &RleFile<'a> {
        &self.file
    }

    /// Decodes the frame at `index`, from 0. After an error the cursor can still read the frames that are whole.
    pub fn read(&mut self, index: usize, progress: &Progress) -> Result<Bitmap> {
        let file = self.file.at_frame(index)?;
        file.selected().decode(0..file.height(), Some(&mut self.position), progress)
    }
}

impl fmt::Debug for FrameCursor<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FrameCursor").field("file", &self.file).finish_non_exhaustive()
    }
}
