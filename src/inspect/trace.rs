//! The packets of one strip, kept so that any pixel can be looked up at once.

use std::{fmt, ops::Range};

use super::{
    Coding, Mark,
    spans::{self, BLANK, Band, Geometry, StoredRows},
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

/// A packet as it stands in a strip's stream.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StreamPacket<'a> {
    /// The channel or plane in which it starts, if the layout has more than one.
    pub part: Option<&'a str>,
    /// How it codes what it holds.
    pub coding: Coding,
    /// How many of `unit` it stands for.
    pub count: u64,
    /// `pixel`, `byte` or `bit`.
    pub unit: &'static str,
    /// The column and the row at which it starts. The column is past the last if it starts in a row's padding.
    pub start: [u32; 2],
    /// The pixels that it touches, each numbered as `y * width + x`. There is a second range if it reaches into the next
    /// channel or plane.
    pub pixels: Vec<Range<u64>>,
    /// The bytes of the payload that it touches. There are none for a whole-image method, nor for stored rows.
    pub bytes: &'a [u8],
    /// The bits of the first of those bytes that belong to the packet before.
    pub skipped_bits: u8,
    /// What it takes. An empty packet counts as a part of the next one.
    pub bits: f64,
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
        Self::with(file, StoredRows::AsStored, y, progress)
    }

    pub(super) fn with(file: &RleFile<'_>, stored: StoredRows, y: u32, progress: &Progress) -> Result<Self> {
        if y >= file.height() {
            return Err(Error::invalid(format!("row {y} is outside an image {} high", file.height())));
        }
        let band = &spans::bands(file, stored, y..y + 1)?[0];
        progress.expect(band.rows.len() as u64);
        Self::of(file, band, progress)
    }

    pub(super) fn of(file: &RleFile<'_>, band: &Band<'_>, progress: &Progress) -> Result<Self> {
        let geometry = Geometry::of(band)?;
        let mut spans = Vec::new();
        let payload = spans::visit(file, band, progress, &mut |span| spans.push(span))?;
        Ok(Self {
            rows: band.rows.clone(),
            width: file.width(),
            part_names: geometry.part_names(file),
            payload: if geometry.is_classic { payload.into_owned() } else { Vec::new() },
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
                packets.push(PixelPacket {
                    part: self.part_names.get(part as usize).map(String::as_str),
                    coding: span.coding,
                    count: (span.end - start) / unit_bits,
                    unit: self.geometry.unit(),
                    columns: first as u32..end as u32,
                    bytes: self.bytes_of(index),
                    bits: span.bits,
                });
            }
        }
        packets
    }

    /// The [index](Self::packet) of a pixel's first packet in each channel or plane. Panics if the pixel is outside the
    /// strip.
    pub fn indices(&self, x: u32, y: u32) -> Vec<usize> {
        (0..self.geometry.parts).map(|part| self.index_at(self.locate(part, x, y).1.start)).collect()
    }

    /// How many packets the stream has.
    pub fn packet_count(&self) -> usize {
        self.spans.len()
    }

    /// The packet at `index` in the stream, from 0. Panics if there is none.
    pub fn packet(&self, index: usize) -> StreamPacket<'_> {
        let Geometry { part_bits, row_bits, pixel_bits, unit_bits, .. } = self.geometry;
        let span = self.spans[index];
        let start = self.start_of(index);
        let in_part = start % part_bits;
        let place = self.place_in_payload(index);
        StreamPacket {
            part: self.part_names.get((start / part_bits) as usize).map(String::as_str),
            coding: span.coding,
            count: (span.end - start) / unit_bits,
            unit: self.geometry.unit(),
            start: [(in_part % row_bits / pixel_bits) as u32, self.rows.start + (in_part / row_bits) as u32],
            pixels: self.pixels_in(in_part..in_part + span.end - start),
            bytes: self.bytes_of(index),
            skipped_bits: place.as_ref().map_or(0, |bits| (bits.start % 8) as u8),
            bits: place.map_or(span.bits.into(), |bits| (bits.end - bits.start) as f64),
        }
    }

    /// The pixels that some bits of the stream touch. The bits are counted from the start of the part that has the first.
    fn pixels_in(&self, bits: Range<u64>) -> Vec<Range<u64>> {
        let Geometry { part_bits, row_bits, pixel_bits, .. } = self.geometry;
        let width = u64::from(self.width);
        let (top, bottom) = (u64::from(self.rows.start), u64::from(self.rows.end));
        let number = |bit: u64, column: u64| ((top + bit / row_bits) * width + column.min(width)).min(bottom * width);
        let first = |bit: u64| number(bit, bit % row_bits / pixel_bits);
        let end = |bit: u64| number(bit, (bit % row_bits).div_ceil(pixel_bits));

        let mut ranges = Vec::new();
        if bits.end - bits.start >= part_bits {
            ranges.push(top * width..bottom * width);
        } else {
            ranges.push(first(bits.start)..end(bits.end));
            if bits.end > part_bits {
                ranges.push(top * width..end(bits.end - part_bits));
            }
        }
        ranges.retain(|range| !range.is_empty());
        ranges
    }

    /// The bits of the payload that a classic variant's packet takes.
    fn place_in_payload(&self, index: usize) -> Option<Range<u64>> {
        let start = match index.checked_sub(1) {
            Some(before) => self.spans[before].packet_end?,
            None if self.geometry.has_escape_byte => 8,
            None => 0,
        };
        Some(start..self.spans[index].packet_end?)
    }

    fn bytes_of(&self, index: usize) -> &[u8] {
        let Some(bits) = self.place_in_payload(index) else { return &[] };
        &self.payload[(bits.start / 8) as usize..bits.end.div_ceil(8) as usize]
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
        let all =
            (self.index_at(bits.start)..self.spans.len()).map(|index| (index, self.start_of(index), self.spans[index]));
        all.take_while(move |&(_, start, _)| start < bits.end)
    }

    /// The index of the span that holds a bit of the stream.
    fn index_at(&self, bit: u64) -> usize {
        self.spans.partition_point(|span| span.end <= bit)
    }

    fn start_of(&self, index: usize) -> u64 {
        index.checked_sub(1).map_or(0, |before| self.spans[before].end)
    }
}

impl fmt::Debug for StripTrace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StripTrace").field("width", &self.width).field("rows", &self.rows).finish_non_exhaustive()
    }
}
