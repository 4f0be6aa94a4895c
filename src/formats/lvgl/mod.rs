//! The `.bin` images of LVGL 9: a header, and a payload that is plain or in packets.
//!
//! The payload is a whole palette if the format is indexed, the rows, and for RGB565A8 a plane of alpha.

mod read;
pub(crate) mod rgb565;
mod write;

pub(super) use read::{matches, read};
pub(crate) use write::write;

use crate::variant::control::{ControlScheme, Counts};

pub(crate) const NAME: &str = "LVGL";

const MAGIC: u8 = 0x19;
const PREMULTIPLIED: u16 = 0x01;
const COMPRESSED: u16 = 0x08;
const RLE: u32 = 1;
const LZ4: u32 = 2;
const LITERAL: u8 = 0x80;
const SCHEME: ControlScheme = ControlScheme::new(Counts::rising(1, 1, 127), Counts::rising(LITERAL + 1, 1, 127));

/// The colour formats that LVGL's converter writes, with their codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ColorFormat {
    L8 = 0x06,
    I1 = 0x07,
    I2 = 0x08,
    I4 = 0x09,
    I8 = 0x0a,
    A1 = 0x0b,
    A2 = 0x0c,
    A4 = 0x0d,
    A8 = 0x0e,
    Rgb888 = 0x0f,
    Argb8888 = 0x10,
    Xrgb8888 = 0x11,
    Rgb565 = 0x12,
    Argb8565 = 0x13,
    Rgb565A8 = 0x14,
    Al88 = 0x15,
    Argb8888Premultiplied = 0x1a,
    Rgb565Swapped = 0x1b,
}

use ColorFormat::*;

impl ColorFormat {
    #[rustfmt::skip]
    const ALL: &[Self] = &[
        L8, I1, I2, I4, I8, A1, A2, A4, A8, Rgb888, Argb8888, Xrgb8888, Rgb565, Argb8565, Rgb565A8, Al88,
        Argb8888Premultiplied, Rgb565Swapped,
    ];

    /// Bits in a pixel, not counting a separate plane of alpha.
    fn bits(self) -> usize {
        match self {
            I1 | A1 => 1,
            I2 | A2 => 2,
            I4 | A4 => 4,
            L8 | I8 | A8 => 8,
            Rgb565 | Rgb565Swapped | Rgb565A8 | Al88 => 16,
            Rgb888 | Argb8565 => 24,
            Argb8888 | Xrgb8888 | Argb8888Premultiplied => 32,
        }
    }

    /// The bytes that a packet counts as one.
    fn block_size(self) -> usize {
        self.bits().div_ceil(8)
    }

    fn palette_bytes(self) -> usize {
        if matches!(self, I1 | I2 | I4 | I8) { 4 << self.bits() } else { 0 }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Header {
    pub color_format: ColorFormat,
    pub width: u16,
    pub height: u16,
    /// Bytes from one row to the next. A plane of alpha has half as many.
    pub stride: u16,
}
