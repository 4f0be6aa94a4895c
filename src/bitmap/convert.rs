//! Changes of pixel type, and the questions that decide which type can hold a bitmap.

use std::{borrow::Cow, cmp::Reverse, iter};

use crate::{
    Bitmap, PixelType, Result,
    bitmap::{colors::ColorSet, packing},
    sys::{memory, parallel},
};

/// The greys of that depth, from black to white, as a palette.
pub(crate) fn gray_scale(depth: usize) -> Vec<[u8; 4]> {
    let max = u8::MAX >> (8 - depth);
    (0..=max).map(|level| level * (u8::MAX / max)).map(|gray| [gray, gray, gray, u8::MAX]).collect()
}

/// A palette from red, green and blue bytes.
pub(crate) fn opaque_palette(rgb: &[u8]) -> Vec<[u8; 4]> {
    rgb.as_chunks().0.iter().map(|&[red, green, blue]| [red, green, blue, u8::MAX]).collect()
}

/// The narrowest indexed type with room for that many colours, 256 at most.
pub(crate) fn indexed_for(colors: usize) -> PixelType {
    match colors {
        0..=2 => PixelType::Indexed1,
        3..=4 => PixelType::Indexed2,
        5..=16 => PixelType::Indexed4,
        _ => PixelType::Indexed8,
    }
}

/// Puts a sample of 1 to 8 bits into a packed row where that sample is still zero.
pub(crate) fn set_sample(packed: &mut [u8], depth: usize, index: usize, sample: u8) {
    packed[index * depth / 8] |= sample << (8 - depth - index * depth % 8);
}

/// Scales a sample that runs to `max` into one that runs to `new_max`.
pub(crate) fn rescale(sample: u32, max: u32, new_max: u32) -> u32 {
    ((u64::from(sample) * u64::from(new_max) + u64::from(max / 2)) / u64::from(max)) as u32
}

/// Turns blue, green, red into red, green, blue and back, in pixels of `size` bytes.
pub(crate) fn swap_red_and_blue(pixels: &mut [u8], size: usize) {
    for pixel in pixels.chunks_exact_mut(size) {
        pixel.swap(0, 2);
    }
}

/// The colour that each value of a pixel stands for, if a pixel is one sample of at most 8 bits.
pub(crate) fn color_table(bitmap: &Bitmap) -> Option<Vec<[u8; 4]>> {
    let pixel_type = bitmap.pixel_type();
    if pixel_type.is_indexed() {
        return Some(bitmap.palette().to_vec());
    }
    (pixel_type.bits_per_pixel() <= 8).then(|| {
        let mut table = gray_scale(pixel_type.depth());
        if let Some([key, ..]) = bitmap.color_key() {
            table[usize::from(key)][3] = 0;
        }
        table
    })
}

/// One byte for each pixel of a row of a bitmap that has a [`color_table`].
pub(crate) fn row_indices(bitmap: &Bitmap, row: &[u8]) -> Vec<u8> {
    let mut indices = vec![0; bitmap.width() as usize];
    packing::unpack(row, bitmap.pixel_type().depth(), &mut indices);
    indices
}

/// Whether the channels, the palette or a colour key can make a pixel transparent.
pub(crate) fn can_be_transparent(bitmap: &Bitmap) -> bool {
    bitmap.pixel_type().has_alpha()
        || bitmap.color_key().is_some()
        || bitmap.palette().iter().any(|color| color[3] != u8::MAX)
}

/// The colours of a row at 16 bits.
pub(crate) fn row_rgba16(bitmap: &Bitmap, y: u32) -> Vec<[u16; 4]> {
    if bitmap.pixel_type().depth() == 16 {
        return (0..bitmap.width()).map(|x| bitmap.rgba16(x, y)).collect();
    }
    bitmap.row_rgba8(y).into_iter().map(|color| color.map(|sample| u16::from(sample) * 257)).collect()
}

fn all_pixels(bitmap: &Bitmap, holds: impl Fn([u16; 4]) -> bool) -> bool {
    (0..bitmap.height()).all(|y| row_rgba16(bitmap, y).into_iter().all(&holds))
}

pub(crate) fn is_opaque(bitmap: &Bitmap) -> bool {
    if bitmap.pixel_type() == PixelType::Rgba8 {
        return bitmap.data().as_chunks().0.iter().all(|&[_, _, _, alpha]| alpha == u8::MAX);
    }
    !can_be_transparent(bitmap) || all_pixels(bitmap, |color| color[3] == u16::MAX)
}

pub(crate) fn is_gray(bitmap: &Bitmap) -> bool {
    let pixel_type = bitmap.pixel_type();
    (pixel_type.channels() < 3 && !pixel_type.is_indexed())
        || all_pixels(bitmap, |[red, green, blue, _]| red == green && green == blue)
}

/// Whether every pixel is black or white, however transparent.
pub(crate) fn is_bilevel(bitmap: &Bitmap) -> bool {
    bitmap.pixel_type() == PixelType::Gray1
        || all_pixels(bitmap, |color| matches!(color, [0, 0, 0, _] | [u16::MAX, u16::MAX, u16::MAX, _]))
}

pub(crate) fn fits_8_bits(bitmap: &Bitmap) -> bool {
    bitmap.pixel_type().depth() < 16 || bitmap.data().as_chunks().0.iter().all(|[high, low]| high == low)
}

/// The unindexed type of 8 or 16 bits with those channels.
pub(crate) fn direct_type(color: bool, alpha: bool, deep: bool) -> PixelType {
    use PixelType::*;
    let types = [[[Gray8, Gray16], [GrayAlpha8, GrayAlpha16]], [[Rgb8, Rgb16], [Rgba8, Rgba16]]];
    types[usize::from(color)][usize::from(alpha)][usize::from(deep)]
}

/// Whether the pixel type can hold other colours than grey.
pub(crate) fn has_color(bitmap: &Bitmap) -> bool {
    bitmap.pixel_type().channels() >= 3 || bitmap.pixel_type().is_indexed()
}

/// The same colours as an unindexed type, with no colour key. Grey is taken from red: the caller has checked that
/// the image has no more colours, or greys below 8 bits, than `target`.
pub(crate) fn to_direct(bitmap: &Bitmap, target: PixelType) -> Result<Cow<'_, Bitmap>> {
    if bitmap.pixel_type() == target && bitmap.color_key().is_none() {
        return Ok(Cow::Borrowed(bitmap));
    }
    build(bitmap, target, Vec::new(), |y, row| row.copy_from_slice(&direct_row(bitmap, y, target))).map(Cow::Owned)
}

/// One row of what [`to_direct`] returns.
pub(crate) fn direct_row(bitmap: &Bitmap, y: u32, target: PixelType) -> Vec<u8> {
    match (bitmap.pixel_type(), target) {
        (own, _) if own == target => bitmap.row(y).to_vec(),
        (own @ (PixelType::Gray1 | PixelType::Gray2 | PixelType::Gray4), PixelType::Gray8) => {
            let scale = u8::MAX / (u8::MAX >> (8 - own.depth()));
            row_indices(bitmap, bitmap.row(y)).into_iter().map(|gray| gray * scale).collect()
        }
        (_, PixelType::Rgb8) => {
            let colors = bitmap.row_rgba8(y).into_iter().map(|[red, green, blue, _]| [red, green, blue]);
            colors.collect::<Vec<_>>().into_flattened()
        }
        (_, PixelType::Rgba8) => bitmap.row_rgba8(y).into_flattened(),
        _ => {
            let mut row = vec![0; target.row_bytes(bitmap.width())];
            store_colors(&row_rgba16(bitmap, y), target, &mut row);
            row
        }
    }
}

/// An unindexed bitmap with the size and metadata of `like`, from the colours of each row. Grey is taken from red.
pub(crate) fn from_colors(
    like: &Bitmap,
    target: PixelType,
    colors: impl Fn(u32) -> Vec<[u16; 4]> + Sync,
) -> Result<Bitmap> {
    build(like, target, Vec::new(), |y, row| store_colors(&colors(y), target, row))
}

/// Fills a row of zeros.
fn store_colors(colors: &[[u16; 4]], target: PixelType, row: &mut [u8]) {
    let channels: &[usize] = [&[0][..], &[0, 3], &[0, 1, 2], &[0, 1, 2, 3]][target.channels() - 1];
    let depth = target.depth();
    let mut index = 0;
    for color in colors {
        for &channel in channels {
            let sample = color[channel];
            match depth {
                16 => row[2 * index..][..2].copy_from_slice(&sample.to_be_bytes()),
                8 => row[index] = ((u32::from(sample) + 128) / 257) as u8,
                _ => set_sample(row, depth, index, rescale(sample.into(), u16::MAX.into(), (1 << depth) - 1) as u8),
            }
            index += 1;
        }
    }
}

/// The same colours at 8 bits as indices, unless there are more than `max_colors`. The commonest colour comes first.
pub(crate) fn to_indexed(bitmap: &Bitmap, max_colors: usize) -> Result<Option<Bitmap>> {
    let mut met = ColorSet::new();
    let mut run_counts = Vec::<([u8; 4], u64)>::new();
    for y in 0..bitmap.height() {
        for run in bitmap.row_rgba8(y).chunk_by(PartialEq::eq) {
            match run_counts.get_mut(met.index_of(&run[0])) {
                Some((_, count)) => *count += 1,
                None => run_counts.push((run[0], 1)),
            }
            if run_counts.len() > max_colors {
                return Ok(None);
            }
        }
    }
    run_counts.sort_by_key(|&(color, count)| (Reverse(count), color));
    let palette: Vec<_> = run_counts.into_iter().map(|(color, _)| color).collect();
    let numbered = ColorSet::of(palette.iter().map(|color| &color[..]));
    let indices = |y| {
        let mut numbered = numbered.clone();
        let mut indices = Vec::with_capacity(bitmap.width() as usize);
        for run in bitmap.row_rgba8(y).chunk_by(PartialEq::eq) {
            indices.extend(iter::repeat_n(numbered.index_of(&run[0]) as u8, run.len()));
        }
        indices
    };
    from_indices(bitmap, indexed_for(palette.len()), palette, indices).map(Some)
}

/// An indexed bitmap with the size and metadata of `like`, from the indices of each row.
pub(crate) fn from_indices(
    like: &Bitmap,
    target: PixelType,
    palette: Vec<[u8; 4]>,
    indices: impl Fn(u32) -> Vec<u8> + Sync,
) -> Result<Bitmap> {
    build(like, target, palette, |y, row| packing::pack(&indices(y), target.depth(), row))
}

fn build(
    like: &Bitmap,
    target: PixelType,
    palette: Vec<[u8; 4]>,
    fill: impl Fn(u32, &mut [u8]) + Sync,
) -> Result<Bitmap> {
    let row_bytes = target.row_bytes(like.width());
    let mut data = memory::zeroed(row_bytes * like.height() as usize)?;
    parallel::for_each_row(&mut data, row_bytes, &|y, row| fill(y as u32, row));
    Ok(Bitmap::with_palette(like.width(), like.height(), target, data, palette)?.with_metadata(like.metadata().clone()))
}
