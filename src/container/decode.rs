//! A frame's strips to its pixels.

use std::ops::Range;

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
        let key = (0..=self.index).rfind(|&index| self.header.frames[index].kind == FrameKind::Key).unwrap_or(0);
        let earlier = earlier.filter(|(next, _)| (key..=self.index).contains(next));
        let (first, mut lane) = earlier.unwrap_or_else(|| (key, self.new_lane(number)));
        for index in first..self.index {
            let Some(data) = Self { index, ..self }.strips().nth(number) else {
                lane = self.new_lane(number);
                continue;
            };
            let decode =
                |()| lane.decode(data.strip, data.payload(), &progress.child()).map_err(undecodable(data.rows()));
            check_whole(&[data]).and_then(decode).map_err(|error| error.in_frame(index))?;
        }
        Ok(lane)
    }

    pub(super) fn new_lane(self, number: usize) -> Lane {
        Lane::new(self.header.recipe, number, self.header.frames.len())
    }

    /// `lanes`, if given, are those of the frame before or none at all, and become those of this frame.
    pub(super) fn decode(self, rows: Range<u32>, lanes: Option<&mut Vec<Lane>>, progress: &Progress) -> Result<Bitmap> {
        let picture = self.picture();
        let strips = self.whole_strips(&rows)?;
        let mut data = memory::zeroed(picture.row_bytes() * rows.len())?;
        self.decode_strips(&strips, &rows, lanes, &mut data, progress)?;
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
        mut lanes: Option<&mut Vec<Lane>>,
        mut pixels: &mut [u8],
        progress: &Progress,
    ) -> Result<()> {
        let keeps_lanes = lanes.is_some();
        let is_resumed = lanes.as_ref().is_some_and(|lanes| !lanes.is_empty());
        let mut resumed = lanes.as_deref_mut().map(std::mem::take).unwrap_or_default().into_iter();
        let tasks = strips.iter().map(|&data| {
            progress.expect(data.strip.entry.coded.len() as u64);
            let wanted = data.rows().start.max(rows.start)..data.rows().end.min(rows.end);
            let out = pixels.split_off_mut(..wanted.len() * self.picture().row_bytes()).unwrap_or_default();
            (data, is_resumed.then(|| resumed.next().unwrap_or_else(|| self.new_lane(data.number))), wanted, out)
        });
        let results = parallel::map(tasks, |(data, lane, wanted, out)| {
            let mut lane = lane.map_or_else(|| self.lane_before(data.number, progress), Ok)?;
            let decoded =
                decode_strip(&mut lane, data, keeps_lanes, wanted, out, progress).map_err(undecodable(data.rows()));
            Ok::<_, Error>(decoded.map(|()| keeps_lanes.then_some(lane)))
        });
        let mut failure = None;
        for result in results {
            match (result?, &mut failure) {
                (Ok(lane), _) => lanes.iter_mut().zip(lane).for_each(|(lanes, lane)| lanes.push(lane)),
                (Err(Error::UndecodableRows { rows: more, .. }), Some(Error::UndecodableRows { rows, .. })) => {
                    more.into_iter().for_each(|more| push_joined(rows, more));
                }
                (Err(error), _) => failure = failure.or(Some(error)),
            }
        }
        failure.map_or(Ok(()), |error| Err(error.in_frame(self.index)))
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
    strips.iter().filter(|strip| !strip.is_whole()).for_each(|strip| push_joined(&mut rows, strip.rows()));
    let cut_short = strips.iter().any(|strip| strip.bytes.is_none());
    if rows.is_empty() { Ok(()) } else { Err(Error::DamagedRows { rows, cut_short }) }
}

pub(super) fn push_joined(ranges: &mut Vec<Range<u32>>, rows: Range<u32>) {
    match ranges.last_mut() {
        Some(last) if last.end == rows.start => last.end = rows.end,
        _ => ranges.push(rows),
    }
}
