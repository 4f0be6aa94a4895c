//! Generated pictures, for the tests of `dense` and of narrowing.

use rle_studio::{Bitmap, PixelType};

use crate::{
    common::{Random, sample_bitmap},
    pixels::Type,
};

pub fn type_of(pixel_type: PixelType) -> Type {
    Type { channels: pixel_type.channels(), depth: pixel_type.depth(), is_index: pixel_type.is_indexed() }
}

/// `sample` takes a column, a row and a channel, and its values wrap. Indices get the palette of [`sample_bitmap`].
pub fn drawn(
    pixel_type: PixelType,
    [width, height]: [usize; 2],
    mut sample: impl FnMut(usize, usize, usize) -> usize,
) -> Bitmap {
    let pixel = |at: usize| std::array::from_fn(|channel| sample(at % width, at / width, channel) as u16);
    let data = type_of(pixel_type).rows_of_pixels(&(0..width * height).map(pixel).collect::<Vec<_>>(), width);
    let palette = sample_bitmap(pixel_type, 1, 1, 0).palette().to_vec();
    Bitmap::with_palette(width as u32, height as u32, pixel_type, data, palette).unwrap()
}

/// From the top: a flat band, a tile that repeats, a noisy slope, and runs and noise over the whole range.
pub fn varied(pixel_type: PixelType) -> Bitmap {
    let runs = sample_bitmap(pixel_type, 70, 18, 1);
    let mut random = Random(1);
    let scale = if pixel_type.depth() == 16 { 200 } else { 1 };
    drawn(pixel_type, [70, 18], |x, y, channel| match y {
        ..3 => usize::from(x > 50 + y),
        3..12 => runs.samples(x as u32 % 7, y as u32 % 2)[channel].into(),
        12..15 => (x * (channel + 1) + 5 * y) * scale + random.below(3 * scale),
        _ => runs.samples(x as u32, y as u32)[channel].into(),
    })
}

/// A palette with alpha, in which each colour has four entries.
pub fn twins(has_color: bool) -> Bitmap {
    let entry = |shade: u8| [40 * shade, if has_color { 200 - shade } else { 40 * shade }, 40 * shade, 255 - shade / 2];
    let palette = (0..16).map(|index| entry(index / 4)).collect();
    let data = sample_bitmap(PixelType::Indexed4, 40, 16, 1).into_data();
    Bitmap::with_palette(40, 16, PixelType::Indexed4, data, palette).unwrap()
}

/// Lines of four letters of different heights, one of them frequent, with flaws along the edges of two.
pub fn letters(width: usize, ink: usize, seed: u64) -> Bitmap {
    const CELL: [usize; 2] = [11, 18];
    let mut random = Random(seed);
    let letters: Vec<_> = (0..width).map(|_| random.below(7)).collect();
    drawn(PixelType::Gray1, [width, 4 * CELL[1]], |x, y, _| {
        let [column, row] = [x % CELL[0], y % CELL[1]];
        let is_ink = match letters[(x / CELL[0] + y / CELL[1] * (width / CELL[0])) % width] {
            0 => (3..5).contains(&column) && (2..15).contains(&row) || column == 5 && row == 8,
            1 => (2..9).contains(&column) && (5..12).contains(&row) && (column + row) % 7 != 0,
            2 => false,
            _ => (2..9).contains(&column) && (3..12).contains(&row) && (column < 4 || row > 9 + random.below(20) / 19),
        };
        usize::from(is_ink) ^ ink ^ 1
    })
}

/// A noisy slope whose samples are multiples of `gap`.
pub fn gapped(pixel_type: PixelType, gap: usize) -> Bitmap {
    let mut random = Random(1);
    drawn(pixel_type, [40, 20], |x, y, channel| (x + y * (1 + channel % 2) / 2 + random.below(4)) * gap)
}

/// A slope on which no pixel is like its neighbours.
pub fn gradient(pixel_type: PixelType) -> Bitmap {
    let scale = if pixel_type.depth() == 16 { 251 } else { 1 };
    drawn(pixel_type, [96, 24], |x, y, channel| (x * (5 + 2 * channel) * scale) / 4 + y * (3 - channel) * scale)
}
