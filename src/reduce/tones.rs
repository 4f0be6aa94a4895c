//! The reductions that need no palette: `gray`, `bilevel` and `bits`.

use super::{
    Dither,
    dither::Quantizer,
    recolor::{self, over, to_byte, to_gray},
};
use crate::{Bitmap, PixelType, Progress, Result, bitmap::convert, sys::parallel};

pub(super) fn gray(bitmap: &Bitmap, progress: &Progress) -> Result<Bitmap> {
    if !convert::has_color(bitmap) {
        return bitmap.try_clone();
    }
    let target = convert::direct_type(false, !convert::is_opaque(bitmap), bitmap.pixel_type().depth() == 16);
    recolor::each_pixel(bitmap, target, progress, to_gray)
}

pub(super) fn bilevel(bitmap: &Bitmap, threshold: u8, dither: Option<Dither>, progress: &Progress) -> Result<Bitmap> {
    let level = |color| if to_byte(to_gray(color)[0]) >= threshold { u16::MAX } else { 0 };
    // On the wrong backdrop, an icon of one colour would vanish.
    let is_light = convert::can_be_transparent(bitmap) && is_mostly_white(bitmap, level);
    let backdrop = if is_light { 0 } else { u16::MAX };
    let Some(dither) = dither else {
        return recolor::each_pixel(bitmap, PixelType::Gray1, progress, |color| [level(over(color, backdrop)); 4]);
    };
    let opaque = |luma| [luma, luma, luma, u16::MAX];
    let quantizer = Quantizer {
        target: &|color| opaque(centered(to_gray(over(color, backdrop))[0], threshold)),
        nearest: &|[luma, ..]| opaque(if luma > u16::MAX / 2 { u16::MAX } else { 0 }),
        spacing: u16::MAX,
    };
    recolor::from_dithered(bitmap, PixelType::Gray1, &quantizer.dither(bitmap, dither, progress)?, progress)
}

/// A luma on a scale that has the threshold in its middle, and black and white where they were.
fn centered(luma: u16, threshold: u8) -> u16 {
    const MIDDLE: u32 = 1 << 15;
    // The least luma that rounds to the threshold.
    let pivot = (u32::from(threshold) * 257).saturating_sub(128).max(1);
    let max = u32::from(u16::MAX);
    match u32::from(luma).checked_sub(pivot) {
        Some(above) => (MIDDLE + above * (max - MIDDLE) / (max - pivot)) as u16,
        None => (u32::from(luma) * MIDDLE / pivot) as u16,
    }
}

/// Each pixel's vote is weighted by its alpha.
fn is_mostly_white(bitmap: &Bitmap, level: impl Fn([u16; 4]) -> u16 + Sync) -> bool {
    let vote = |color: [u16; 4]| i128::from(color[3]) * if level(color) == 0 { -1 } else { 1 };
    let row_votes = |y| convert::row_rgba16(bitmap, y).into_iter().map(vote).sum::<i128>();
    parallel::map_bands(bitmap.height(), bitmap.row_bytes(), |rows| rows.map(row_votes).sum::<i128>())
        .iter()
        .sum::<i128>()
        > 0
}

pub(super) fn top_bits(bitmap: &Bitmap, bits: usize, dither: Option<Dither>, progress: &Progress) -> Result<Bitmap> {
    let source = bitmap.pixel_type();
    let depth = if source.is_indexed() { 8 } else { source.depth() };
    if bits >= depth {
        return bitmap.try_clone();
    }
    // A colour key would match more colours afterwards, so it becomes alpha.
    let target = if depth < 8 && bitmap.color_key().is_none() {
        source
    } else {
        convert::direct_type(convert::has_color(bitmap), convert::can_be_transparent(bitmap), bits > 8)
    };
    let unused_bits = 16 - target.depth();
    let keep = |sample: u16| ((sample & !(u16::MAX >> bits)) >> unused_bits) * (u16::MAX / (u16::MAX >> unused_bits));
    let reduced = match dither {
        None => recolor::each_pixel(bitmap, target, progress, |color| each_sample(color, keep))?,
        Some(dither) => {
            let spacing = keep(1 << (16 - bits));
            let brightest = keep(u16::MAX);
            let round = |sample: u16| sample.saturating_add(spacing / 2).min(brightest) / spacing * spacing;
            let quantizer = Quantizer {
                target: &|color| each_sample(color, |sample| sample.min(brightest)),
                nearest: &|color| each_sample(color, round),
                spacing,
            };
            recolor::from_dithered(bitmap, target, &quantizer.dither(bitmap, dither, progress)?, progress)?
        }
    };
    let indexed = if source.is_indexed() { convert::to_indexed(&reduced, bitmap.palette().len())? } else { None };
    Ok(indexed.unwrap_or(reduced))
}

fn each_sample([red, green, blue, alpha]: [u16; 4], change: impl Fn(u16) -> u16) -> [u16; 4] {
    [change(red), change(green), change(blue), alpha]
}
