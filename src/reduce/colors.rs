//! `colors=N`: the pixels as indices into a small palette.

use std::iter;

use super::{
    Dither,
    dither::Quantizer,
    palette::Palette,
    recolor::{self, to_byte},
};
use crate::{Bitmap, Progress, Result, bitmap::convert, sys::memory};

/// What choosing a palette may take, for its sample and its histograms.
const QUANTIZER_BYTES: u64 = 32 << 20;

/// A bitmap with a [colour table](convert::color_table) of up to `max_colors` entries. One with such a table is left
/// as it is, and one with few enough colours keeps them all.
pub(super) fn limit(bitmap: &Bitmap, max_colors: usize, dither: Option<Dither>, progress: &Progress) -> Result<Bitmap> {
    if convert::color_table(bitmap).is_some_and(|table| table.len() <= max_colors) {
        return bitmap.try_clone();
    }
    if let Some(indexed) = convert::to_indexed(bitmap, max_colors)? {
        return recolor::finish(indexed, bitmap, progress);
    }
    memory::check_spare(QUANTIZER_BYTES)?;
    to_nearest(bitmap, &Palette::for_image(bitmap, max_colors), dither, progress)
}

/// Each pixel as the index of the entry of `palette` that is nearest to it, after any dithering.
pub(super) fn to_nearest(
    bitmap: &Bitmap,
    palette: &Palette,
    dither: Option<Dither>,
    progress: &Progress,
) -> Result<Bitmap> {
    let nearest = |color: [u16; 4]| {
        palette.colors()[usize::from(palette.index_of(color.map(to_byte)))].map(|sample| u16::from(sample) * 257)
    };
    let quantizer = || Quantizer { target: &|color| color, nearest: &nearest, spacing: spacing(palette.colors()) };
    let dithered = dither.map(|dither| quantizer().dither(bitmap, dither, progress)).transpose()?;
    recolor::to_palette(bitmap, palette.colors().to_vec(), progress, |y| {
        let colors = match &dithered {
            Some(dithered) => dithered.row(y).iter().map(|color| color.map(to_byte)).collect(),
            None => bitmap.row_rgba8(y),
        };
        colors.chunk_by(PartialEq::eq).flat_map(|run| iter::repeat_n(palette.index_of(run[0]), run.len())).collect()
    })
}

/// How far a visible colour is from the next on average, in the sample that differs most and at 16 bits.
fn spacing(colors: &[[u8; 4]]) -> u16 {
    let visible = || colors.iter().filter(|color| color[3] != 0);
    let distance = |a: &[u8; 4], b: &[u8; 4]| (0..3).map(|it| usize::from(a[it].abs_diff(b[it]))).max();
    let to_next = |color| visible().filter_map(|other| distance(color, other)).filter(|&it| it > 0).min();
    (257 * visible().filter_map(to_next).sum::<usize>() / visible().count().max(1)) as u16
}
