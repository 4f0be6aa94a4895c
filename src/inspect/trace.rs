//! The packets of one strip, kept so that any pixel can be looked up at once.

use std::{fmt, ops::Range};

use super::{
    Coding, Mark,
    spans::{self, BLANK, Band, Geometry},
};
use crate::{Error, Progress, Result, RleFile, codec::method::coder::Span};

/// A packet that holds a pixel, or a part of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PixelPacket<'a> {
    /// The channel or plane, such as `green` or `red bit 7`, if the layout has more than one.
    pub part: Option<&'a str>,
    /// How it codes what it holds.
    pub coding: Coding,
    /// How many of `unit` it stands for.
    pub count: u64,
    /// `pixel`, `byte` or `bit`.
    pub unit: &'static str,
    /// The pixels that it touches in the row that was asked about.
    pub columns: Range<u32>,
    /// The bytes of the file that it touches. There are none for a whole-image method, whose bits do not lie in any one
    /// place, nor for stored rows.
    pub bytes: &'a [u8],
    /// What it takes in the file.
    pub bits: f32,
}

/// How each pixel of one strip is coded. Making it takes about as long as decoding the strip.
pub struct StripTrace {
    rows: Range<u32>,
    width: u32,
    geometry: Geometry,
    part_names: Vec<String>,
    spans: Vec<Span>,
    /// For a classic variant only.
    payload: Vec<u8>,
}

impl StripTrace {
    /// Traces the strip that holds row `y`. In a delta frame, its changed rows and the others are traced apart.
    pub fn new(file: &RleFile<'_>, y: u32, progress: &Progress) -> Result<Self> {
        if y >= file.height() {
            return Err(Error::invalid(format!("row {y} is outside an image {} high", file.height())));
        }
        let band = &spans::bands(file, y..y + 1)?[0];
        progress.expect(band.rows.len() as u64);
        Self::of(file, band, progress)
    }

    pub(super) fn of(file: &RleFile<'_>, band: &Band<'_>, progress: &Progress) -> Result<Self> {
        let geometry = Geometry::of(band)?;
        let mut spans = Vec::new();
        spans::visit(file, band, progress, &mut |span| spans.push(span))?;
        Ok(Self {
            rows: band.rows.clone(),
            width: file.width(),
            part_names: geometry.part_names(file),
            payload: if geometry.is_classic { band.data.payload().to_vec() } else { Vec::new() },
            geometry,
            spans,
        })
    }

    /// The rows of the image that it covers.
    pub fn rows(&self) -> Range<u32> {
        self.rows.clone()
    }

    /// The packets that hold a pixel: at least one for each channel or plane that the layout keeps apart.
    /// Panics if the pixel is outside the strip.
    pub fn packets(&self, x: u32, y: u32) -> Vec<PixelPacket<'_>> {
        let Geometry { pixel_bits, unit_bits, .. } = self.geometry;
        let mut packets = Vec::new();
        for part in 0..self.geometry.parts {
            let (row, pixel) = self.locate(part, x, y);
            for (index, start, span) in self.overlapping(pixel.start..pixel.start + pixel_bits) {
                let first = start.saturating_sub(row.start) / pixel_bits;
                let end = (span.end - row.start).div_ceil(pixel_bits).min(self.width.into());
                let bytes = span.packet_end.map_or(&[][..], |end| {
                    let before = index.checked_sub(1).and_then(|before| self.spans[before].packet_end);
                    let start = before.unwrap_or(end.saturating_sub(span.bits as u64));
                    &self.payload[(start / 8) as usize..end.div_ceil(8) as usize]
                });
                packets.push(PixelPacket {
                    part: self.part_names.get(part as usize).map(String::as_str),
                    coding: span.coding,
                    count: (span.end - start) / unit_bits,
                    unit: self.geometry.unit(),
                    columns: first as u32..end as u32,
                    bytes,
                    bits: span.bits,
                });
            }
        }
        packets
    }

    /// What the file does with a pixel. Panics if the pixel is outside the strip.
    pub fn mark(&self, x: u32, y: u32) -> Mark {
        let mut mark = [BLANK];
        for part in 0..self.geometry.parts {
            self.mark_within(self.locate(part, x, y).1, &mut mark);
        }
        mark[0]
    }

    /// Marks a whole row, whose `marks` must be blank.
    pub(super) fn mark_row(&self, y: u32, marks: &mut [Mark]) {
        for part in 0..self.geometry.parts {
            self.mark_within(self.geometry.row(part, y - self.rows.start), marks);
        }
    }

    fn mark_within(&self, bits: Range<u64>, marks: &mut [Mark]) {
        for (_, start, span) in self.overlapping(bits.clone()) {
            span.mark(start, &bits, &self.geometry, marks);
        }
    }

    /// The bits of a pixel's row in a part, and those that the pixel pays for.
    fn locate(&self, part: u64, x: u32, y: u32) -> (Range<u64>, Range<u64>) {
        assert!(x < self.width && self.rows.contains(&y), "pixel {x}, {y} is outside {self:?}");
        let row = self.geometry.row(part, y - self.rows.start);
        let start = row.start + u64::from(x) * self.geometry.pixel_bits;
        let end = if x + 1 == self.width { row.end } else { start + self.geometry.pixel_bits };
        (row, start..end)
    }

    /// The spans that touch these bits of the stream, each with its index and its start.
    fn overlapping(&self, bits: Range<u64>) -> impl Iterator<Item = (usize, u64, Span)> {
        let first = self.spans.partition_point(|span| span.end <= bits.start);
        let start_of = |index: usize| index.checked_sub(1).map_or(0, |before| self.spans[before].end);
        let all = (first..self.spans.len()).map(move |index| (index, start_of(index), self.spans[index]));
        all.take_while(move |&(_, start, _)| start < bits.end)
    }
}

impl fmt::Debug for StripTrace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StripTrace").field("width", &self.width).field("rows", &self.rows).finish_non_exhaustive()
    }
}
