//! What a method makes of rows that the file stores as they are.

use std::borrow::Cow;

use super::{FramePainter, Mark, RunLengths, StripTrace, paint, run_lengths, spans::StoredRows};
use crate::{
    Bitmap, FrameSource, Progress, Result, RleFile, bitmap,
    codec::method::coder::{Previous, Span, Strip},
    container::{FrameKind, Lane, StripData},
};

/// A file as if it stored no rows as they are.
///
/// An encoder stores a strip whose packets would be larger than its pixels, so the file has no packets to show for it.
/// Here such a strip is coded again with the file's recipe. All other strips are read from the file, as ever. A method
/// that learns from frame to frame starts afresh for a stored strip.
///
/// ```
/// use rle_studio::inspect::{Coding, StripTrace, Unstored};
/// use rle_studio::{Bitmap, Encoder, Filter, Layout, Limits, PixelType, Progress, Recipe, RleFile, variant::Variant};
///
/// let ramp = Bitmap::new(200, 1, PixelType::Gray8, (0..200).collect())?;
/// let encoded = Encoder::new(&ramp).encode(Recipe::classic(Variant::PAIRS, Layout::Scanlines, Filter::None)?)?;
/// let file = RleFile::parse(&encoded.bytes, Limits::default())?;
///
/// assert_eq!(StripTrace::new(&file, 0, &Progress::new())?.mark(50, 0).coding, Coding::Stored);
/// assert_eq!(Unstored::new(&file).trace(0, &Progress::new())?.packets(50, 0)[0].bytes, [1, 50]);
/// # Ok::<(), rle_studio::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Unstored<'a> {
    file: RleFile<'a>,
}

impl<'a> Unstored<'a> {
    /// Of the file's selected frame.
    pub fn new(file: &RleFile<'a>) -> Self {
        Self { file: file.clone() }
    }

    /// As [`paint`](super::paint()).
    pub fn paint(
        &self,
        palette: Vec<[u8; 4]>,
        choose: impl Fn(Mark) -> u8 + Sync,
        progress: &Progress,
    ) -> Result<Bitmap> {
        paint::paint_with(&self.file, StoredRows::Coded, None, palette, &choose, progress)
    }

    /// As [`FramePainter::new`].
    pub fn frame_painter(&self) -> FramePainter<'a> {
        FramePainter::with(&self.file, StoredRows::Coded)
    }

    /// As [`run_lengths`](super::run_lengths()).
    pub fn run_lengths(&self, progress: &Progress) -> Result<RunLengths> {
        run_lengths::count(&self.file, StoredRows::Coded, progress)
    }

    /// As [`StripTrace::new`].
    pub fn trace(&self, y: u32, progress: &Progress) -> Result<StripTrace> {
        StripTrace::with(&self.file, StoredRows::Coded, y, progress)
    }
}

/// Hands over the spans of a strip's coded rows, and returns the payload that they are of: the file's own, or for a
/// stored strip a new one. The lane's coder moves on to the next frame.
pub(super) fn trace_strip<'a>(
    file: &RleFile<'_>,
    lane: &mut Lane,
    data: StripData<'a>,
    progress: &Progress,
    on_span: &mut dyn FnMut(Span),
) -> Result<Cow<'a, [u8]>> {
    if !data.strip.entry.is_stored {
        lane.trace(data.strip, data.payload(), progress, on_span)?;
        return Ok(data.payload().into());
    }
    let (picture, entry) = (data.strip.picture, data.strip.entry);
    let mut before = if data.strip.kind == FrameKind::Delta { Some(lane.rows.clone()) } else { None };
    // This also checks that the payload has the length of its rows.
    lane.decode(data.strip, data.payload(), &progress.child())?;
    let mut rows = data.payload().to_vec();

    // An encoder expects clear padding and indices within the palette, which a file need not have.
    let shape = picture.shape(&entry.coded);
    let palette = picture.stored_palette();
    let has_color_table = shape.pixel_type.is_indexed() && palette.is_empty();
    let colors = if has_color_table { 1 << shape.pixel_type.depth() } else { palette.len() };
    for rows in before.iter_mut().chain([&mut rows]) {
        bitmap::normalize_rows(picture.width, shape.pixel_type, colors, rows)?;
    }

    let top = (entry.coded.start - entry.rows.start) as usize;
    let strip = Strip { shape, palette, previous: before.as_deref().map(|rows| Previous { rows, top }) };
    let new_coder = || file.recipe().new_coder(shape.pixel_type, file.frame_count() > 1);
    let payload = new_coder().encode(strip, &rows, &progress.child())?;
    new_coder().trace(strip, &payload, progress, on_span)?;
    Ok(payload.into())
}
