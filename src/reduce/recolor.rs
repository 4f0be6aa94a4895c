//! Passes that give each pixel a new colour, on all cores, and the arithmetic that they share.

use super::dither::Dithered;
use crate::{Bitmap, PixelType, Progress, Result, bitmap::convert};

/// An unindexed bitmap with every colour changed. A grey `target` takes the red sample.
pub(crate) fn each_pixel(
    bitmap: &Bitmap,
    target: PixelType,
    progress: &Progress,
    change: impl Fn([u16; 4]) -> [u16; 4] + Sync,
) -> Result<Bitmap> {
    let colors = with_progress(bitmap, progress, |y| convert::row_rgba16(bitmap, y).into_iter().map(&change).collect());
    finish(convert::from_colors(bitmap, target, colors)?, bitmap, progress)
}

/// An unindexed bitmap with the dithered colours of `bitmap`.
pub(super) fn from_dithered(
    bitmap: &Bitmap,
    target: PixelType,
    dithered: &Dithered,
    progress: &Progress,
) -> Result<Bitmap> {
    finish(convert::from_colors(bitmap, target, |y| dithered.row(y).to_vec())?, bitmap, progress)
}

/// An indexed bitmap, from the indices of each row.
pub(super) fn to_palette(
    bitmap: &Bitmap,
    palette: Vec<[u8; 4]>,
    progress: &Progress,
    indices: impl Fn(u32) -> Vec<u8> + Sync,
) -> Result<Bitmap> {
    let target = convert::indexed_for(palette.len());
    finish(convert::from_indices(bitmap, target, palette, with_progress(bitmap, progress, indices))?, bitmap, progress)
}

/// Reports progress for each row, and returns empty rows once the work is cancelled.
fn with_progress<T>(bitmap: &Bitmap, progress: &Progress, row: impl Fn(u32) -> Vec<T>) -> impl Fn(u32) -> Vec<T> {
    progress.expect(bitmap.height().into());
    move |y| progress.advance(1).map_or_else(|_| Vec::new(), |()| row(y))
}

/// Fails if the work was cancelled, and drops a colour profile that was made for other channels.
pub(super) fn finish(result: Bitmap, source: &Bitmap, progress: &Progress) -> Result<Bitmap> {
    progress.advance(0)?;
    let mut metadata = source.metadata().clone();
    if convert::has_color(&result) != convert::has_color(source) {
        metadata.icc_profile = None;
    }
    // These are in terms of the old samples or the old palette.
    metadata.png_chunks.retain(|chunk| !matches!(&chunk.kind, b"bKGD" | b"sBIT" | b"hIST"));
    Ok(result.with_metadata(metadata))
}

/// A colour's BT.601 luma as a grey, with the colour's alpha.
pub(crate) fn to_gray([red, green, blue, alpha]: [u16; 4]) -> [u16; 4] {
    let luma = ((299 * u32::from(red) + 587 * u32::from(green) + 114 * u32::from(blue) + 500) / 1000) as u16;
    [luma, luma, luma, alpha]
}

/// Composites a colour over a grey.
pub(crate) fn over([red, green, blue, alpha]: [u16; 4], backdrop: u16) -> [u16; 4] {
    let full = u32::from(u16::MAX);
    let alpha = u32::from(alpha);
    let behind = u32::from(backdrop) * (full - alpha) + full / 2;
    let [red, green, blue] = [red, green, blue].map(|sample| ((u32::from(sample) * alpha + behind) / full) as u16);
    [red, green, blue, u16::MAX]
}

/// A sample rounded to 8 bits.
pub(crate) fn to_byte(sample: u16) -> u8 {
    convert::rescale(sample.into(), u16::MAX.into(), u8::MAX.into()) as u8
}
