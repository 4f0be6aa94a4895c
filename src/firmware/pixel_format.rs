//! The pixel formats of displays.

use std::{fmt, str::FromStr};

use crate::{Bitmap, Error, Result, error::find_named};

/// The pixel layout that a display or its graphics library expects.
///
/// Rows run from the top, and each starts on a byte. Pixels of several bytes are little-endian numbers, and those
/// below 8 bits are packed with the leftmost in the top bits, unless the format's name says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PixelFormat {
    /// Black is 0 and white is 1.
    Mono,
    /// As [`Mono`](Self::Mono), with the leftmost pixel in the lowest bit.
    MonoLsb,
    /// An index into 2 colours.
    I1,
    /// An index into 4 colours.
    I2,
    /// An index into 16 colours.
    I4,
    /// Brightness alone.
    L8,
    /// Alpha alone. The colour counts as black.
    A8,
    /// An index into 256 colours.
    I8,
    /// The top 5, 6 and 5 bits of red, green and blue.
    Rgb565,
    /// As [`Rgb565`](Self::Rgb565), but big-endian.
    Rgb565Swapped,
    /// `0xRRGGBB`, so the bytes are blue, green, red.
    Rgb888,
    /// All the colours as [`Rgb565`](Self::Rgb565), and then all the alphas.
    Rgb565A8,
    /// `0xAARRGGBB`, so the bytes are blue, green, red, alpha.
    Argb8888,
    /// As [`Mono`](Self::Mono), for the SSD1306 and SH1106: a byte is 8 pixels of one column with the top one in the
    /// lowest bit, and a page of 8 rows takes the place of a row. The last page is filled up with black.
    MonoPages,
}

use PixelFormat::*;

impl PixelFormat {
    /// Every format, the narrowest first.
    pub const ALL: &[Self] =
        &[Mono, MonoLsb, MonoPages, I1, I2, I4, L8, A8, I8, Rgb565, Rgb565Swapped, Rgb888, Rgb565A8, Argb8888];

    /// The formats of [`export_c`](super::export_c), the narrowest first.
    pub const FOR_C: &[Self] =
        &[Mono, MonoLsb, MonoPages, I1, I2, I4, L8, A8, I8, Rgb565, Rgb565Swapped, Rgb888, Argb8888];

    /// The formats of [`export_lvgl`](super::export_lvgl), the narrowest first.
    pub const FOR_LVGL: &[Self] = &[I1, I2, I4, L8, A8, I8, Rgb565, Rgb565Swapped, Rgb888, Rgb565A8, Argb8888];

    /// The name on the command line, such as `rgb565-swapped`.
    pub fn name(self) -> &'static str {
        self.properties().0
    }

    /// Bits in a pixel.
    pub fn bits_per_pixel(self) -> usize {
        self.properties().1
    }

    /// What it holds and in which order, in one plain line.
    pub fn summary(self) -> &'static str {
        self.properties().2
    }

    fn properties(self) -> (&'static str, usize, &'static str) {
        match self {
            Mono => ("mono", 1, "1 bit, set for white; the leftmost pixel is a byte's top bit"),
            MonoLsb => ("mono-lsb", 1, "1 bit, set for white; the leftmost pixel is a byte's lowest bit"),
            MonoPages => {
                ("mono-pages", 1, "1 bit, set for white; a byte is 8 pixels of a column, its lowest bit on top")
            }
            I1 => ("i1", 1, "1 bit, an index into 2 colours; the leftmost pixel is a byte's top bit"),
            I2 => ("i2", 2, "2 bits, an index into 4 colours; the leftmost pixel is in a byte's top bits"),
            I4 => ("i4", 4, "4 bits, an index into 16 colours; the leftmost pixel is in a byte's top bits"),
            L8 => ("l8", 8, "1 byte of brightness, 0 for black"),
            A8 => ("a8", 8, "1 byte of alpha, 0 for transparent, and no colour"),
            I8 => ("i8", 8, "1 byte, an index into 256 colours"),
            Rgb565 => ("rgb565", 16, "2 bytes, the low one first: gggbbbbb rrrrrggg"),
            Rgb565Swapped => {
                ("rgb565-swapped", 16, "2 bytes, the high one first, as SPI displays take: rrrrrggg gggbbbbb")
            }
            Rgb888 => ("rgb888", 24, "3 bytes: blue, green, red"),
            Rgb565A8 => ("rgb565a8", 24, "The whole image as rgb565, and then 1 byte of alpha for each pixel"),
            Argb8888 => ("argb8888", 32, "4 bytes: blue, green, red, alpha"),
        }
    }

    /// The capacity of its palette: 0 unless it is indexed.
    pub(super) fn palette_len(self) -> usize {
        if matches!(self, I1 | I2 | I4 | I8) { 1 << self.bits_per_pixel() } else { 0 }
    }

    /// The bytes that repeat in a run: a pixel, or a byte of packed ones.
    pub(super) fn symbol_size(self) -> usize {
        if self == Rgb565A8 { 2 } else { self.bits_per_pixel().div_ceil(8) }
    }

    /// Bytes in a row or a page, not counting a separate plane of alpha.
    pub(super) fn row_bytes(self, width: u32) -> usize {
        let column_bits = if self == MonoPages { 8 } else { self.bits_per_pixel().min(8 * self.symbol_size()) };
        (width as usize * column_bits).div_ceil(8)
    }

    /// The rows or pages of an image.
    pub(super) fn row_count(self, height: u32) -> u32 {
        if self == MonoPages { height.div_ceil(8) } else { height }
    }

    /// Bytes in all rows or pages, not counting a separate plane of alpha.
    pub(super) fn image_bytes(self, bitmap: &Bitmap) -> u64 {
        self.row_bytes(bitmap.width()) as u64 * u64::from(self.row_count(bitmap.height()))
    }

    /// Rejects a format that is not among the `formats` that `output` supports.
    pub(super) fn check_among(self, formats: &[Self], output: &str) -> Result<()> {
        if formats.contains(&self) {
            return Ok(());
        }
        let names: Vec<_> = formats.iter().map(|format| format.name()).collect();
        Err(Error::invalid(format!("{output} has no pixel format {self}; choose from {}", names.join(", "))))
    }
}

impl fmt::Display for PixelFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Finds a format by its [name](PixelFormat::name), in any case, since LVGL writes them in capitals.
impl FromStr for PixelFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().replace('_', "-").as_str() {
            "mono-msb" => Ok(Mono),
            name => find_named("pixel format", name, Self::ALL, Self::name),
        }
    }
}
