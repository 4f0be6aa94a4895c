//! Decodes what is left of a damaged file. Only strips that pass their checksums are used.

use std::ops::Range;

use super::{
    RleFile,
    decode::{Frame, decode_strip, push_joined},
    lane::Lane,
    picture::FrameKind,
};
use crate::{
    Bitmap, Error, FrameSource, Progress, Result,
    sys::{memory, parallel},
};

/// Goes through the frames in order, since a lost strip takes the same rows of later frames with it, up to the next
/// key frame.
pub(crate) struct Salvager<'a> {
    file: RleFile<'a>,
    next_frame: usize,
    /// `None` for a strip that is lost.
    lanes: Vec<Option<Lane>>,
}

impl<'a> Salvager<'a> {
    pub fn new(file: RleFile<'a>) -> Self {
        Self { file, next_frame: 0, lanes: Vec::new() }
    }

    /// Returns the next frame, and its lost rows. Those are filled with zeros.
    pub fn next_frame(&mut self, progress: &Progress) -> Result<(Bitmap, Vec<Range<u32>>)> {
        let frame = Frame { index: self.next_frame, ..self.file.selected() };
        let picture = frame.picture();
        self.next_frame += 1;
        let has_later_frames = self.next_frame < self.file.frame_count();
        let mut data = memory::zeroed(picture.row_bytes() * picture.height as usize)?;
        let mut rest = &mut data[..];
        let mut earlier = std::mem::take(&mut self.lanes).into_iter();
        let tasks = frame.strips().map(|strip| {
            let lane = match earlier.next() {
                Some(lane) if strip.strip.kind != FrameKind::Key => lane,
                _ => Some(frame.new_lane(strip.number)),
            };
            let out = rest.split_off_mut(..strip.rows().len() * picture.row_bytes()).unwrap_or_default();
            (strip, lane, out)
        });
        self.lanes = parallel::try_map(tasks, |(strip, lane, out)| {
            let Some(mut lane) = lane else { return Ok(None) };
            if !strip.is_whole() {
                return Ok(None);
            }
            match decode_strip(&mut lane, strip, has_later_frames, strip.rows(), out, &progress.child()) {
                Ok(()) => Ok(Some(lane)),
                Err(error @ (Error::Cancelled | Error::OutOfMemory(_))) => Err(error),
                Err(_) => {
                    out.fill(0);
                    Ok(None)
                }
            }
        })?;
        let mut lost = Vec::new();
        for (strip, _) in frame.strips().zip(&self.lanes).filter(|(_, lane)| lane.is_none()) {
            push_joined(&mut lost, strip.rows());
        }
        let bitmap =
            picture.bitmap(picture.width, picture.height, data).map_err(|error| error.in_frame(frame.index))?;
        Ok((bitmap.with_metadata((*picture.metadata).clone()), lost))
    }
}
