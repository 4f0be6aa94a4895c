//! A picture of how a file codes its pixels.

use rayon::prelude::*;

use super::{
    Mark, StripTrace,
    stretches::{self, BLANK, Geometry},
};
use crate::{
    Bitmap, Error, PixelType, Progress, Result, RleFile,
    bitmap::packing,
    container::{check_whole, strip::Strip},
    limits,
};

/// Draws a picture of the image's size, in which each pixel has the `palette` entry that `choose` gives its [`Mark`].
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
    let colors = palette.len();
    let depth = [1, 2, 4, 8].into_iter().find(|depth| (1..=1 << depth).contains(&colors));
    let pixel_type = depth.and_then(PixelType::indexed);
    let pixel_type = pixel_type.ok_or_else(|| Error::invalid(format!("a palette cannot have {colors} colours")))?;

    let strips = file.strips();
    check_whole(&strips)?;
    let row_bytes = pixel_type.row_bytes(file.width());
    let mut data = limits::zeroed(row_bytes * file.height() as usize)?;
    let mut rest = &mut data[..];
    let outputs: Vec<_> = strips.iter().flat_map(|strip| rest.split_off_mut(..strip.rows.len() * row_bytes)).collect();

    progress.expect(file.height().into());
    strips.par_iter().zip(outputs).with_max_len(1).try_for_each(|(strip, output)| {
        let (mut rows, mut highest) = (output.chunks_exact_mut(row_bytes), 0);
        let mut indices = Vec::new();
        visit_rows(file, strip, progress, |marks| {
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

/// Hands over the marks of each row of a strip, from the top.
fn visit_rows(file: &RleFile<'_>, strip: &Strip<'_>, progress: &Progress, mut each: impl FnMut(&[Mark])) -> Result<()> {
    let geometry = Geometry::of(file.strip_coder(), strip)?;
    let mut marks = vec![BLANK; file.width() as usize];
    if geometry.parts > 1 {
        // A row's parts lie far apart in the stream.
        let trace = StripTrace::of(file, strip, progress)?;
        for y in strip.rows.clone() {
            marks.fill(BLANK);
            trace.mark_row(y, &mut marks);
            each(&marks);
        }
        return Ok(());
    }
    let (mut start, mut y) = (0, 0);
    stretches::visit(file, strip, progress, |stretch, _| {
        while geometry.row(0, y).start < stretch.end {
            let row = geometry.row(0, y);
            stretch.mark(start, &row, &geometry, &mut marks);
            if stretch.end < row.end {
                break;
            }
            each(&marks);
            marks.fill(BLANK);
            y += 1;
        }
        start = stretch.end;
    })
}
