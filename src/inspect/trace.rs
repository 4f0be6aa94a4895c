//! The packets of one strip, kept so that any pixel can be looked up at once.

use std::{fmt, ops::Range};

use super::{
    Coding, Mark,
    stretches::{self, BLANK, Geometry, Stretch},
};
use crate::{
    Error, Progress, Result, RleFile,
    container::{check_whole, strip::Strip},
};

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
    /// The bytes of the file that it touches. There are none for `adaptive`, whose bits do not lie in any one place,
    /// nor for stored rows.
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
    stretches: Vec<Stretch>,
    /// For a classic variant: the payload, and the bit of it at which each stretch ends.
    payload: Vec<u8>,
    payload_ends: Vec<u64>,
}

impl StripTrace {
    /// Traces the strip that holds row `y`.
    pub fn new(file: &RleFile<'_>, y: u32, progress: &Progress) -> Result<Self> {
        let strip = file.strips().into_iter().find(|strip| strip.rows.contains(&y));
        let strip =
            strip.ok_or_else(|| Error::invalid(format!("row {y} is outside an image {} high", file.height())))?;
        check_whole(std::slice::from_ref(&strip))?;
        progress.expect(strip.rows.len() as u64);
        Self::of(file, &strip, progress)
    }

    pub(super) fn of(file: &RleFile<'_>, strip: &Strip<'_>, progress: &Progress) -> Result<Self> {
        let geometry = Geometry::of(file.strip_coder(), strip)?;
        let (mut stretches, mut payload_ends) = (Vec::new(), Vec::new());
        stretches::visit(file, strip, progress, |stretch, payload_end| {
            stretches.push(stretch);
            payload_ends.extend(payload_end);
        })?;
        let name = |part| Some(stretches::part_name(file.stored_pixel_type(), file.recipe().layout()?, part));
        Ok(Self {
            rows: strip.rows.clone(),
            width: file.width(),
            part_names: (0..geometry.parts as usize).filter(|_| geometry.parts > 1).filter_map(name).collect(),
            payload: strip.payload.filter(|_| geometry.is_classic).unwrap_or_default().to_vec(),
            geometry,
            stretches,
            payload_ends,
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
            for (index, start, stretch) in self.overlapping(pixel.start..pixel.start + pixel_bits) {
                let first = start.saturating_sub(row.start) / pixel_bits;
                let end = (stretch.end - row.start).div_ceil(pixel_bits).min(self.width.into());
                let bytes = self.payload_ends.get(index).map_or(&[][..], |&end| {
                    let start = index
                        .checked_sub(1)
                        .map_or(end.saturating_sub(stretch.bits as u64), |before| self.payload_ends[before]);
                    &self.payload[(start / 8) as usize..end.div_ceil(8) as usize]
                });
                packets.push(PixelPacket {
                    part: self.part_names.get(part as usize).map(String::as_str),
                    coding: stretch.coding,
                    count: (stretch.end - start) / unit_bits,
                    unit: self.geometry.unit(),
                    columns: first as u32..end as u32,
                    bytes,
                    bits: stretch.bits,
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
        for (_, start, stretch) in self.overlapping(bits.clone()) {
            stretch.mark(start, &bits, &self.geometry, marks);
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

    /// The stretches that touch these bits of the stream, each with its index and its start.
    fn overlapping(&self, bits: Range<u64>) -> impl Iterator<Item = (usize, u64, Stretch)> {
        let first = self.stretches.partition_point(|stretch| stretch.end <= bits.start);
        let start_of = |index: usize| index.checked_sub(1).map_or(0, |before| self.stretches[before].end);
        let all = (first..self.stretches.len()).map(move |index| (index, start_of(index), self.stretches[index]));
        all.take_while(move |&(_, start, _)| start < bits.end)
    }
}

impl fmt::Debug for StripTrace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StripTrace").field("width", &self.width).field("rows", &self.rows).finish_non_exhaustive()
    }
}
