//! Where a frame's spans lie among its pixels.

use std::{borrow::Cow, ops::Range};

use super::{Coding, Mark, lanes::KeptLanes, unstored};
use crate::{
    Layout, PixelType, Progress, Result, RleFile,
    codec::method::coder::Span,
    container::{StripData, undecodable},
    variant::Variant,
};

/// How to show the rows that a file stores as they are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StoredRows {
    AsStored,
    /// As the file's recipe codes them.
    Coded,
}

/// Rows that are coded alike: a strip, or in a delta frame its changed rows and those above and below them.
#[derive(Clone)]
pub(super) struct Band<'a> {
    pub rows: Range<u32>,
    pub data: StripData<'a>,
    /// How all its pixels are coded, if no method codes them.
    pub bypass: Option<Coding>,
    /// Without them, tracing decodes from the last key frame.
    pub lanes: Option<&'a KeptLanes>,
}

/// The bands that hold any of these rows, from the top. Fails if their strips are not whole.
pub(super) fn bands<'a>(file: &'a RleFile<'_>, stored: StoredRows, wanted: Range<u32>) -> Result<Vec<Band<'a>>> {
    let mut bands = Vec::new();
    for data in file.selected().whole_strips(&wanted)? {
        let entry = data.strip.entry;
        let parts = [
            (entry.rows.start..entry.coded.start, Some(Coding::Unchanged)),
            (entry.coded.clone(), (entry.is_stored && stored == StoredRows::AsStored).then_some(Coding::Stored)),
            (entry.coded.end..entry.rows.end, Some(Coding::Unchanged)),
        ];
        let overlaps = |rows: &Range<u32>| rows.start.max(wanted.start) < rows.end.min(wanted.end);
        bands.extend(parts.into_iter().filter(|(rows, _)| overlaps(rows)).map(|(rows, bypass)| Band {
            rows,
            data,
            bypass,
            lanes: None,
        }));
    }
    Ok(bands)
}

impl Span {
    fn is_packet(self, is_classic: bool) -> bool {
        match self.coding {
            Coding::Run | Coding::Copy => true,
            Coding::Literal | Coding::Unchanged => is_classic,
            _ => false,
        }
    }

    /// Adds the span's share to the marks of one row, which takes up the bits `row` of the stream.
    pub(super) fn mark(self, start: u64, row: &Range<u64>, geometry: &Geometry, marks: &mut [Mark]) {
        let (from, to) = (start.max(row.start) - row.start, self.end.min(row.end) - row.start);
        let pixel_bits = geometry.pixel_bits;
        let last = marks.len() - 1;
        let rate = self.bits / (self.end - start) as f32;
        let first = (from / pixel_bits) as usize;
        for x in first..to.div_ceil(pixel_bits) as usize {
            let overlap = to.min((x as u64 + 1) * pixel_bits) - from.max(x as u64 * pixel_bits);
            let mark = &mut marks[x.min(last)];
            if x <= last {
                mark.coding = if mark.bits > 0.0 && mark.coding != self.coding { Coding::Mixed } else { self.coding };
            }
            mark.bits += rate * overlap as f32;
        }
        if start >= row.start && first <= last && self.is_packet(geometry.is_classic) {
            marks[first].starts_packet = true;
        }
    }
}

/// A pixel that no span has marked yet.
pub(super) const BLANK: Mark = Mark { coding: Coding::Stored, starts_packet: false, bits: 0.0 };

/// Where the pixels of a band lie in its stream.
pub(super) struct Geometry {
    pub parts: u64,
    pub part_bits: u64,
    pub row_bits: u64,
    /// The bits that each part has of a pixel.
    pub pixel_bits: u64,
    /// The bits of what a packet counts.
    pub unit_bits: u64,
    pub is_classic: bool,
    /// Whether the payload starts with the escape that its packets use.
    pub has_escape_byte: bool,
}

impl Geometry {
    pub fn of(band: &Band<'_>) -> Result<Self> {
        let shape = band.data.strip.picture.shape(&band.rows);
        let rows = shape.rows;
        let (Some(classic), None) = (band.data.strip.recipe.as_classic(), band.bypass) else {
            let pixel_bits = shape.pixel_type.bits_per_pixel() as u64;
            let row_bits = shape.width as u64 * pixel_bits;
            let part_bits = row_bits * rows as u64;
            return Ok(Self {
                parts: 1,
                part_bits,
                row_bits,
                pixel_bits,
                unit_bits: pixel_bits,
                is_classic: false,
                has_escape_byte: false,
            });
        };
        let arrangement = classic.arrangement(shape)?;
        let counts_bits = classic.variant.name() == Variant::BIT_RUNS.name();
        Ok(Self {
            parts: arrangement.part_count() as u64,
            part_bits: arrangement.part_len(rows) as u64 * 8,
            row_bits: (arrangement.padded_width() * arrangement.bits_in_part()) as u64,
            pixel_bits: arrangement.bits_in_part() as u64,
            unit_bits: if counts_bits { 1 } else { arrangement.symbol_size() as u64 * 8 },
            is_classic: true,
            has_escape_byte: classic.variant.has_unset_escape(),
        })
    }

    /// The bits of a row, counted from the top of the band, in one part.
    pub fn row(&self, part: u64, y: u32) -> Range<u64> {
        let start = part * self.part_bits + u64::from(y) * self.row_bits;
        start..start + self.row_bits
    }

    /// The names of the channels or planes. A stream of one part has none.
    pub fn part_names(&self, file: &RleFile<'_>) -> Vec<String> {
        match file.recipe().layout() {
            Some(layout) if self.parts > 1 => {
                (0..self.parts as usize).map(|part| part_name(file.stored_pixel_type(), layout, part)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// What a packet counts.
    pub fn unit(&self) -> &'static str {
        match self.unit_bits {
            bits if bits == self.pixel_bits && self.parts == 1 => "pixel",
            1 => "bit",
            _ => "byte",
        }
    }
}

/// The name of a channel, a channel's byte or a bit-plane, such as `green bit 7`.
pub(super) fn part_name(pixel_type: PixelType, layout: Layout, part: usize) -> String {
    let names = pixel_type.channel_names();
    let depth = pixel_type.depth();
    match layout {
        Layout::BitPlanes => format!("{} bit {}", names[part / depth], depth - 1 - part % depth),
        _ if depth == 16 => format!("{} {} byte", names[part / 2], ["high", "low"][part % 2]),
        _ => names[part].to_owned(),
    }
}

/// Hands over a band's spans in order. They cover its stream exactly, and none is empty. Returns the payload that they
/// are of, which is empty if no method codes them.
pub(super) fn visit<'a>(
    file: &RleFile<'_>,
    band: &Band<'a>,
    progress: &Progress,
    on_span: &mut dyn FnMut(Span),
) -> Result<Cow<'a, [u8]>> {
    let data = band.data;
    if let Some(coding) = band.bypass {
        let shape = data.strip.picture.shape(&band.rows);
        let bits = if coding == Coding::Stored { data.payload().len() as f32 * 8.0 } else { 0.0 };
        on_span(Span::of_pixels(shape, shape.width * shape.rows, coding, bits));
        progress.advance(shape.rows as u64)?;
        return Ok(Cow::default());
    }
    if let Some(lanes) = band.lanes {
        return lanes.trace(file, data, progress, on_span);
    }
    let mut lane = file.selected().lane_before(data.number, progress)?;
    unstored::trace_strip(file, &mut lane, data, progress, on_span)
        .map_err(|error| undecodable(data.rows())(error).without_cause())
}
