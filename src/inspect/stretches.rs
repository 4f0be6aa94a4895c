//! One description for the packets of the classic variants, the spans of `adaptive` and stored rows.

use std::ops::Range;

use super::{Coding, Mark};
use crate::{
    Error, Layout, PixelType, Progress, Result, RleFile,
    adaptive::{self, SpanKind},
    container::strip::{Strip, StripCoder, split_payload},
    variant::{PacketKind, Variant},
};

/// A piece of a strip's stream that is coded as one. It starts where the one before it ends.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    /// In the stream, in bits.
    pub end: u64,
    /// What it takes in the file.
    pub bits: f32,
    pub coding: Coding,
}

impl Stretch {
    fn is_packet(self, is_classic: bool) -> bool {
        matches!(self.coding, Coding::Run | Coding::Copy) || is_classic && self.coding == Coding::Literal
    }

    /// Adds the stretch's share to the marks of one row, which takes up the bits `row` of the stream.
    pub fn mark(self, start: u64, row: &Range<u64>, geometry: &Geometry, marks: &mut [Mark]) {
        let (from, to) = (start.max(row.start) - row.start, self.end.min(row.end) - row.start);
        let (pixel_bits, last) = (geometry.pixel_bits, marks.len() - 1);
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

/// A pixel that no stretch has marked yet.
pub(super) const BLANK: Mark = Mark { coding: Coding::Stored, starts_packet: false, bits: 0.0 };

/// Where the pixels of a strip lie in its stream.
pub(super) struct Geometry {
    pub parts: u64,
    pub part_bits: u64,
    pub row_bits: u64,
    /// The bits that each part has of a pixel.
    pub pixel_bits: u64,
    /// The bits of what a packet counts.
    pub unit_bits: u64,
    pub is_classic: bool,
}

impl Geometry {
    pub fn of(coder: StripCoder, strip: &Strip<'_>) -> Result<Self> {
        let rows = strip.rows.len();
        let Some(classic) = coder.recipe.as_classic().filter(|_| !strip.is_stored) else {
            let pixel_bits = coder.pixel_type.bits_per_pixel() as u64;
            let row_bits = u64::from(coder.width) * pixel_bits;
            let part_bits = row_bits * rows as u64;
            return Ok(Self { parts: 1, part_bits, row_bits, pixel_bits, unit_bits: pixel_bits, is_classic: false });
        };
        let arrangement = coder.arrangement(classic)?;
        let counts_bits = classic.variant.name() == Variant::BIT_RUNS.name();
        Ok(Self {
            parts: arrangement.part_count() as u64,
            part_bits: arrangement.part_len(rows) as u64 * 8,
            row_bits: (arrangement.padded_width() * arrangement.bits_in_part()) as u64,
            pixel_bits: arrangement.bits_in_part() as u64,
            unit_bits: if counts_bits { 1 } else { arrangement.symbol_size() as u64 * 8 },
            is_classic: true,
        })
    }

    /// The bits of a row, counted from the top of the strip, in one part.
    pub fn row(&self, part: u64, y: u32) -> Range<u64> {
        let start = part * self.part_bits + u64::from(y) * self.row_bits;
        start..start + self.row_bits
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
    let (names, depth) = (pixel_type.channel_names(), pixel_type.depth());
    match layout {
        Layout::BitPlanes => format!("{} bit {}", names[part / depth], depth - 1 - part % depth),
        _ if depth == 16 => format!("{} {} byte", names[part / 2], ["high", "low"][part % 2]),
        _ => names[part].to_owned(),
    }
}

pub(super) fn damaged(strip: &Strip<'_>) -> Error {
    Error::DamagedRows { rows: vec![strip.rows.clone()], cut_short: false }
}

/// Hands over a strip's stretches in order, each with the bit of the payload at which its packet ends, if it has one.
/// They cover the stream exactly, and none is empty.
pub(super) fn visit(
    file: &RleFile<'_>,
    strip: &Strip<'_>,
    progress: &Progress,
    mut each: impl FnMut(Stretch, Option<u64>),
) -> Result<()> {
    let (coder, payload) = (file.strip_coder(), strip.payload.unwrap_or_default());
    let geometry = Geometry::of(coder, strip)?;
    let stream_bits = geometry.parts * geometry.part_bits;
    if strip.is_stored {
        each(Stretch { end: stream_bits, bits: payload.len() as f32 * 8.0, coding: Coding::Stored }, None);
        return progress.advance(strip.rows.len() as u64);
    }
    let Some(classic) = coder.recipe.as_classic() else {
        return adaptive::trace(coder.shape(strip.rows.len() as u32), payload, progress, &mut |span| {
            let coding = match span.kind {
                SpanKind::Run => Coding::Run,
                SpanKind::Copy => Coding::Copy,
                SpanKind::Guessed => Coding::Guessed,
                SpanKind::Spelled => Coding::Literal,
            };
            let end = span.y as u64 * geometry.row_bits + (span.x + span.len) as u64 * geometry.pixel_bits;
            each(Stretch { end, bits: span.bits, coding }, None);
        });
    };

    let (variant, stream) = split_payload(classic.variant, payload).map_err(|_| damaged(strip))?;
    let skipped_bits = (payload.len() - stream.len()) as u64 * 8;
    let (mut decoded_end, mut encoded_end) = (0, 0);
    let parser = variant.coder().with_symbol_size(coder.arrangement(classic)?.symbol_size())?;
    let parsed = parser.visit_packets(stream, |packet| {
        decoded_end = packet.decoded_bits.end;
        // An empty packet is part of the price of the next one.
        if !packet.decoded_bits.is_empty() && decoded_end <= stream_bits {
            let bits = (packet.encoded_bits.end - encoded_end) as f32;
            let coding = if packet.kind == PacketKind::Run { Coding::Run } else { Coding::Literal };
            encoded_end = packet.encoded_bits.end;
            each(Stretch { end: decoded_end, bits, coding }, Some(skipped_bits + encoded_end));
        }
    });
    if parsed.is_err() || decoded_end != stream_bits {
        return Err(damaged(strip));
    }
    progress.advance(strip.rows.len() as u64)
}
