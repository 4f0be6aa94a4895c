//! A frame's strips to its pixels.

use std::{mem, ops::Range};

use super::{
    CHECKSUM_LEN, checksum,
    header::Header,
    lane::{FrameStrip, Lane},
    malformed,
    picture::{FrameKind, Picture, StripEntry},
};
use crate::{
    Bitmap, Error, Progress, Result, bitmap,
    sys::{memory, parallel},
};

/// One frame of a file. A still image is a file's only frame.
#[derive(Clone, Copy)]
pub(crate) struct Frame<'a> {
    pub(super) header: &'a Header,
    pub(super) body: &'a [u8],
    pub index: usize,
}

/// What decoding has learnt so far. The default is the state before the first frame.
#[derive(Default)]
pub(super) struct Position {
    /// The frame that the lanes are ready for.
    next_frame: usize,
    lanes: Vec<Lane>,
}

/// A strip with its bytes.
#[derive(Clone, Copy)]
pub(crate) struct StripData<'a> {
    /// Its place in the frame, from the top.
    pub number: usize,
    pub strip: FrameStrip<'a>,
    /// The payload and the checksum; `None` if the file ends too early.
    bytes: Option<&'a [u8]>,
}

impl<'a> StripData<'a> {
    pub fn payload(self) -> &'a [u8] {
        self.bytes.map_or(&[], |bytes| &bytes[..self.strip.entry.len])
    }

    pub fn rows(self) -> Range<u32> {
        self.strip.entry.rows.clone()
    }

    pub(super) fn is_whole(self) -> bool {
        self.strip.entry.coded.is_empty()
            || self.bytes.and_then(<[u8]>::last_chunk::<CHECKSUM_LEN>) == Some(&checksum(self.payload()))
    }
}

impl<'a> Frame<'a> {
    pub fn picture(self) -> &'a Picture {
        &self.header.frames[self.index].picture
    }

    pub fn strips(self) -> impl Iterator<Item = StripData<'a>> {
        let frame = &self.header.frames[self.index];
        let mut offset = self.header.offsets[self.index];
        frame.strips.iter().enumerate().map(move |(number, entry): (_, &StripEntry)| {
            let start = offset;
            offset += entry.file_len();
            let bytes = (offset <= self.body.len() as u64).then(|| &self.body[start as usize..offset as usize]);
            let strip = FrameStrip { recipe: self.header.recipe, picture: &frame.picture, kind: frame.kind, entry };
            StripData { number, strip, bytes }
        })
    }

    /// The strips that hold any of these rows. Fails with the rows of those that are missing or fail their checksum.
    pub fn whole_strips(self, rows: &Range<u32>) -> Result<Vec<StripData<'a>>> {
        let strips: Vec<_> =
            self.strips().filter(|it| it.rows().start < rows.end && rows.start < it.rows().end).collect();
        check_whole(&strips).map_err(|error| error.in_frame(self.index))?;
        Ok(strips)
    }

    /// The lane of a strip as it is just before this frame: all frames since the last key frame are decoded.
    pub fn lane_before(self, number: usize, progress: &Progress) -> Result<Lane> {
        self.resume_lane(number, None, progress)
    }

    /// As [`lane_before`](Self::lane_before), going on from `earlier` where that saves work: the strip's lane just
    /// before the frame with that index.
    pub fn resume_lane(self, number: usize, earlier: Option<(usize, Lane)>, progress: &Progress) -> Result<Lane> {
        let (mut first, mut lane) = match earlier {
            Some((next_frame, lane)) if next_frame <= self.index => (next_frame, lane),
            _ => (0, self.new_lane(number)),
        };
        if let Some(key) = (first..=self.index).rfind(|&index| self.header.frames[index].kind == FrameKind::Key) {
            (first, lane) = (key, self.new_lane(number));
        }
        for index in first..self.index {
            let Some(data) = Self { index, ..self }.strips().nth(number) else {
                lane = self.new_lane(number);
                continue;
            };
            check_whole(&[data]).map_err(|error| error.in_frame(index))?;
            let decoded = lane.decode(data.strip, data.payload(), &progress.child());
            decoded.map_err(undecodable(data.rows())).map_err(|error| error.in_frame(index))?;
        }
        Ok(lane)
    }

    pub(super) fn new_lane(self, number: usize) -> Lane {
        Lane::new(self.header.recipe, number, self.header.frames.len())
    }

    /// With a `position`, which needs all rows, it goes on from there if that saves work, and moves it past this frame.
    pub(super) fn decode(
        self,
        rows: Range<u32>,
        position: Option<&mut Position>,
        progress: &Progress,
    ) -> Result<Bitmap> {
        let picture = self.picture();
        let strips = self.whole_strips(&rows)?;
        let mut data = memory::zeroed(picture.row_bytes() * rows.len())?;
        self.decode_strips(&strips, &rows, position, &mut data, progress)?;
        let bitmap =
            picture.bitmap(picture.width, rows.len() as u32, data).map_err(|error| error.in_frame(self.index))?;
        Ok(bitmap.with_metadata((*picture.metadata).clone()))
    }

    pub(super) fn decode_into(self, pixels: &mut [u8], progress: &Progress) -> Result<()> {
        let Picture { width, height, narrowing, palette, .. } = self.picture();
        self.decode_strips(&self.whole_strips(&(0..*height))?, &(0..*height), None, pixels, progress)?;
        bitmap::normalize_rows(*width, narrowing.original, palette.len(), pixels).map_err(malformed)
    }

    fn decode_strips(
        self,
        strips: &[StripData<'a>],
        rows: &Range<u32>,
        mut position: Option<&mut Position>,
        mut pixels: &mut [u8],
        progress: &Progress,
    ) -> Result<()> {
        let keeps_lanes = position.is_some() && self.index + 1 < self.header.frames.len();
        // The position stays at the start unless all goes well, since a failure leaves the lanes in no known state.
        let Position { next_frame, lanes } = position.as_deref_mut().map(mem::take).unwrap_or_default();
        let mut earlier_lanes = lanes.into_iter();
        let mut tasks = Vec::new();
        for &data in strips {
            progress.expect(data.strip.entry.coded.len() as u64);
            let wanted = data.rows().start.max(rows.start)..data.rows().end.min(rows.end);
            let out = pixels.split_off_mut(..wanted.len() * self.picture().row_bytes()).unwrap_or_default();
            let earlier = earlier_lanes.next().unwrap_or_else(|| self.new_lane(data.number));
            tasks.push((data, earlier, wanted, out));
        }
        // The outer error is about an earlier frame, and the inner one about this frame.
        let results = parallel::try_map(tasks, |(data, earlier, wanted, out)| {
            let mut lane = self.resume_lane(data.number, Some((next_frame, earlier)), progress)?;
            Ok(match decode_strip(&mut lane, data, keeps_lanes, wanted, out, progress) {
                Ok(()) => Ok(keeps_lanes.then_some(lane)),
                Err(error) => Err(undecodable(data.rows())(error)),
            })
        })?;
        let lanes = all_or_lost_rows(results).map_err(|error| error.in_frame(self.index))?;
        if keeps_lanes && let Some(position) = position {
            *position = Position { next_frame: self.index + 1, lanes: lanes.into_iter().flatten().collect() };
        }
        Ok(())
    }
}

/// The results of all strips, or else the first error, with the rows of every strip that does not decode.
fn all_or_lost_rows<T>(results: Vec<Result<T>>) -> Result<Vec<T>> {
    let mut values = Vec::new();
    let mut failure = None;
    for result in results {
        match (result, &mut failure) {
            (Ok(value), _) => values.push(value),
            (Err(error), None) => failure = Some(error),
            (Err(Error::UndecodableRows { rows: more, .. }), Some(Error::UndecodableRows { rows, .. })) => {
                for range in more {
                    push_joined(rows, range);
                }
            }
            (Err(_), Some(_)) => {}
        }
    }
    match failure {
        Some(error) => Err(error),
        None => Ok(values),
    }
}

/// Fills `out` with the `wanted` rows of a strip.
pub(super) fn decode_strip(
    lane: &mut Lane,
    data: StripData<'_>,
    keeps_rows: bool,
    wanted: Range<u32>,
    out: &mut [u8],
    progress: &Progress,
) -> Result<()> {
    let FrameStrip { picture, kind, entry, .. } = data.strip;
    if picture.narrowing.is_identity() && kind != FrameKind::Delta && wanted == entry.rows && !keeps_rows {
        return lane.decode_into(data.strip, data.payload(), out, progress);
    }
    lane.decode(data.strip, data.payload(), progress)?;
    let stored =
        &lane.rows[picture.shape(&(entry.rows.start..wanted.start)).bytes()..][..picture.shape(&wanted).bytes()];
    picture.narrowing.widen(picture.width, stored, out).ok_or_else(|| malformed("an index is past the colour table"))
}

/// Says which rows a coder's error is about, unless it is no fault of the file's.
pub(crate) fn undecodable(rows: Range<u32>) -> impl FnOnce(Error) -> Error {
    |error| match error {
        Error::Cancelled | Error::OutOfMemory(_) => error,
        cause => Error::UndecodableRows { rows: vec![rows], cause: Box::new(cause) },
    }
}

fn check_whole(strips: &[StripData<'_>]) -> Result<()> {
    let mut rows = Vec::new();
    for strip in strips.iter().filter(|strip| !strip.is_whole()) {
        push_joined(&mut rows, strip.rows());
    }
    let cut_short = strips.iter().any(|strip| strip.bytes.is_none());
    if rows.is_empty() { Ok(()) } else { Err(Error::DamagedRows { rows, cut_short }) }
}

pub(super) fn push_joined(ranges: &mut Vec<Range<u32>>, rows: Range<u32>) {
    match ranges.last_mut() {
        Some(last) if last.end == rows.start => last.end = rows.end,
        _ => ranges.push(rows),
    }
}
