//! Colour reduction, C export and LVGL files.

#[path = "../common/mod.rs"]
mod common;

mod boards;
mod c_export;
mod c_programs;
mod dither;
mod lvgl;
mod pixel_formats;
mod project;
mod reduce;
mod show;

use rle_studio::{
    Bitmap, Choice, PixelType, Progress,
    firmware::{self, CExport, PixelFormat},
};

/// One row of these colours.
fn row_of(colors: &[[u8; 4]]) -> Bitmap {
    Bitmap::new(colors.len() as u32, 1, PixelType::Rgba8, colors.concat()).unwrap()
}

fn colors_of(bitmap: &Bitmap) -> Vec<[u8; 4]> {
    (0..bitmap.height()).flat_map(|y| bitmap.row_rgba8(y)).collect()
}

fn export_c(bitmap: &Bitmap, stem: &str, pixel: Option<PixelFormat>, choice: impl Into<Choice>) -> CExport {
    firmware::export_c(bitmap, stem.as_ref(), pixel, choice, &Progress::new()).unwrap()
}

/// The numbers in the C array whose name ends in `suffix`.
fn array(source: &str, suffix: &str) -> Vec<u32> {
    let (_, rest) = source.rsplit_once(&format!("{suffix}[")).unwrap();
    let numbers = rest.split(['{', '}']).nth(1).unwrap().split_whitespace();
    numbers
        .map(|number| u32::from_str_radix(number.trim_start_matches("0x").trim_end_matches(','), 16).unwrap())
        .collect()
}
