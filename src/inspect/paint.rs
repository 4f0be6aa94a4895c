//! A picture of how a file codes its pixels.

use std::fmt;

use super::{
    Mark, StripTrace,
    lanes::KeptLanes,
    spans::{self, BLANK, Band, Geometry, StoredRows},
};
use crate::{
    Bitmap, Error, PixelType, Progress, Result, RleFile,
    bitmap::packing,
    sys::{memory, parallel},
};

/// Draws a picture of the image's size, in which each pixel has the `palette` entry that `choose` returns for its
/// [`Mark`].
///
/// The picture is indexed, with as few bits a pixel as the palette allows. It is an error if the palette has no
/// colours or more than 256, or if `choose` goes past its end.
///
/// ```
/// use rle_studio::inspect::{self, Coding};
/// use rle_studio::{Bitmap, Encoder, Limits, PixelType, Progress, RleFile, variant::Variant};
///
/// let encoded = Encoder::new(&Bitmap::new(64, 64, PixelType::Gray1, vec![0; 512])?).encode(Variant::PACKBITS)?;
/// let file = RleFile::parse(&encoded.bytes, Limits::default())?;
///
/// let (red, blue) = ([255, 0, 0, 255], [0, 0, 255, 255]);
/// let runs = inspect::paint(&file, vec![red, blue], |mark| u8::from(mark.coding == Coding::Run), &Progress::new())?;
/// assert_eq!(runs.rgba8(10, 10), blue);
/// # Ok::<(), rle_studio::Error>(())
/// ```
pub fn paint(
    file: &RleFile<'_>,
    palette: Vec<[u8; 4]>,
    choose: impl Fn(Mark) -> u8 + Sync,
    progress: &Progress,
) -> Result<Bitmap> {
    paint_with(file, StoredRows::AsStored, None, palette, &choose, progress)
}

/// As [`paint`], for one frame after another. It keeps its decoders, so a later frame is not decoded from its key frame
/// again.
pub struct FramePainter<'a> {
    file: RleFile<'a>,
    stored: StoredRows,
    lanes: KeptLanes,
}

impl<'a> FramePainter<'a> {
    /// A painter for any of the file's frames.
    pub fn new(file: &RleFile<'a>) -> Self {
        Self::with(file, StoredRows::AsStored)
    }

    pub(super) fn with(file: &RleFile<'a>, stored: StoredRows) -> Self {
        Self { file: file.clone(), stored, lanes: KeptLanes::default() }
    }

    /// Draws the frame at `index`, from 0.
    pub fn paint(
        &mut self,
        index: usize,
        palette: Vec<[u8; 4]>,
        choose: impl Fn(Mark) -> u8 + Sync,
        progress: &Progress,
    ) -> Result<Bitmap> {
        paint_with(&self.file.at_frame(index)?, self.stored, Some(&self.lanes), palette, &choose, progress)
    }
}

impl fmt::Debug for FramePainter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FramePainter").field("file", &self.file).finish_non_exhaustive()
    }
}

pub(super) fn paint_with(
    file: &RleFile<'_>,
    stored: StoredRows,
    lanes: Option<&KeptLanes>,
    palette: Vec<[u8; 4]>,
    choose: &(dyn Fn(Mark) -> u8 + Sync),
    progress: &Progress,
) -> Result<Bitmap> {
    let colors = palette.len();
    let depth = [1, 2, 4, 8].into_iter().find(|depth| (1..=1 << depth).contains(&colors));
    let pixel_type = depth.and_then(PixelType::indexed);
    let pixel_type = pixel_type.ok_or_else(|| Error::invalid(format!("a palette cannot have {colors} colours")))?;

    let bands: Vec<_> =
        spans::bands(file, stored, 0..file.height())?.into_iter().map(|band| Band { lanes, ..band }).collect();
    let row_bytes = pixel_type.row_bytes(file.width());
    let mut data = memory::zeroed(row_bytes * file.height() as usize)?;
    let mut rest = &mut data[..];
    let outputs: Vec<_> = bands.iter().flat_map(|band| rest.split_off_mut(..band.rows.len() * row_bytes)).collect();

    progress.expect(file.height().into());
    parallel::try_map(bands.iter().zip(outputs), |(band, output)| {
        let mut rows = output.chunks_exact_mut(row_bytes);
        let mut highest = 0;
        let mut indices = Vec::new();
        visit_rows(file, band, progress, &mut |marks| {
            indices.clear();
            for same in marks.chunk_by(Mark::eq) {
                let index = choose(same[0]);
                highest = highest.max(index);
                indices.resize(indices.len() + same.len(), index);
            }
            if let Some(row) = rows.next() {
                packing::pack(&indices, pixel_type.depth(), row);
            }
        })?;
        if usize::from(highest) >= colors {
            return Err(Error::invalid(format!("a pixel has index {highest}, but the palette has {colors} colours")));
        }
        Ok(())
    })?;
    Bitmap::with_palette(file.width(), file.height(), pixel_type, data, palette)
}

/// Hands over the marks of each row of a band, from the top.
fn visit_rows(file: &RleFile<'_>, band: &Band<'_>, progress: &Progress, each: &mut dyn FnMut(&[Mark])) -> Result<()> {
    let geometry = Geometry::of(band)?;
    let mut marks = vec![BLANK; file.width() as usize];
    if geometry.parts > 1 {
        // A row's parts lie far apart in the stream.
        let trace = StripTrace::of(file, band, progress)?;
        for y in band.rows.clone() {
            marks.fill(BLANK);
            trace.mark_row(y, &mut marks);
            each(&marks);
        }
        return Ok(());
    }
    let mut start = 0;
    let mut y = 0;
    spans::visit(file, band, progress, &mut |span| {
        while geometry.row(0, y).start < span.end {
            let row = geometry.row(0, y);
            span.mark(start, &row, &geometry, &mut marks);
            if span.end < row.end {
                break;
            }
            each(&marks);
            marks.fill(BLANK);
            y += 1;
        }
        start = span.end;
    })?;
    Ok(())
}
