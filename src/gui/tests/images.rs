//! Test images, and their files.

use std::{ops::Range, path::Path};

use rle_studio::{
    Bitmap, Choice, Encoder, Filter, Layout, Limits, PixelType, Progress, Recipe,
    files::{self, Opened},
    formats::{self, ImageFormat},
    variant::Variant,
};

pub const RED: [u8; 3] = [200, 30, 40];

/// 64 x 32. Each row is 40 red pixels and then 24 of noise.
pub fn flag() -> Bitmap {
    red_with_noise(40..64)
}

/// 64 x 32, with noise in these columns.
pub fn red_with_noise(columns: Range<usize>) -> Bitmap {
    let mut noise = noise();
    let data = (0..64 * 32 * 3).map(|at| if columns.contains(&(at / 3 % 64)) { noise() } else { RED[at % 3] });
    Bitmap::new(64, 32, PixelType::Rgb8, data.collect()).unwrap()
}

/// 64 x 32, in four grey bars.
pub fn bars() -> Bitmap {
    Bitmap::new(64, 32, PixelType::Gray8, (0..64 * 32).map(|at| (at % 64 / 16 * 70) as u8).collect()).unwrap()
}

pub fn grain(width: u32, height: u32, pixel_type: PixelType) -> Bitmap {
    let data = std::iter::repeat_with(noise()).take(pixel_type.row_bytes(width) * height as usize);
    Bitmap::new(width, height, pixel_type, data.collect()).unwrap()
}

fn noise() -> impl FnMut() -> u8 {
    let mut state = 1_u64;
    move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 56) as u8
    }
}

pub fn png(bitmap: &Bitmap) -> Vec<u8> {
    formats::write(bitmap, ImageFormat::Png).unwrap().bytes
}

pub fn rle(bitmap: &Bitmap, choice: impl Into<Choice>) -> Vec<u8> {
    Encoder::new(bitmap).encode(choice).unwrap().bytes
}

/// In scanlines, with no filter.
pub fn plain(variant: Variant) -> Recipe {
    Recipe::classic(variant, Layout::Scanlines, Filter::None).unwrap()
}

pub fn open(path: &Path) -> Opened {
    files::open(path, Limits::default(), &Progress::new()).unwrap()
}

/// For formats that change the pixel type.
pub fn colors(bitmap: &Bitmap) -> Vec<Vec<[u8; 4]>> {
    (0..bitmap.height()).map(|y| bitmap.row_rgba8(y)).collect()
}

/// As the window formats it.
pub fn size(bytes: &[u8]) -> String {
    files::human_bytes(bytes.len() as u64)
}
