//! `colors=N`: the pixels as indices into a small palette.

use std::iter;

use super::{palette::Palette, recolor};
use crate::{Bitmap, Progress, Result, formats::convert, memory};

/// What choosing a palette may take, for its sample and its histograms.
const QUANTIZER_BYTES: u64 = 32 << 20;

/// A bitmap with a [colour table](convert::color_table) of up to `max_colors` entries. One with such a table is left
/// as it is, and one with few enough colours keeps them all.
pub(super) fn limit(bitmap: &Bitmap, max_colors: usize, progress: &Progress) -> Result<Bitmap> {
    if convert::color_table(bitmap).is_some_and(|table| table.len() <= max_colors) {
        return bitmap.try_clone();
    }
    if let Some(indexed) = convert::to_indexed(bitmap, max_colors)? {
        return recolor::finish(indexed, bitmap, progress);
    }
    memory::check_spare(QUANTIZER_BYTES)?;
    to_nearest(bitmap, &Palette::for_image(bitmap, max_colors), progress)
}

/// Each pixel as the index of the entry of `palette` that is nearest to it.
pub(super) fn to_nearest(bitmap: &Bitmap, palette: &Palette, progress: &Progress) -> Result<Bitmap> {
    recolor::to_palette(bitmap, palette.colors().to_vec(), progress, |y| {
        let colors = bitmap.row_rgba8(y);
        colors.chunk_by(PartialEq::eq).flat_map(|run| iter::repeat_n(palette.index_of(run[0]), run.len())).collect()
    })
}
