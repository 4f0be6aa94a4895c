use std::fmt;

/// How a pixel is stored. Samples of 16 bits are big-endian; pixels below 8 bits are packed, leftmost in the top bits.
/// Alpha is straight, never premultiplied, and grey 0 is black.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PixelType {
    /// Black or white.
    Gray1 = 0,
    /// 4 greys.
    Gray2 = 1,
    /// 16 greys.
    Gray4 = 2,
    /// 256 greys.
    Gray8 = 3,
    /// 65,536 greys.
    Gray16 = 4,
    /// Grey and alpha, 8 bits each.
    GrayAlpha8 = 5,
    /// Grey and alpha, 16 bits each.
    GrayAlpha16 = 6,
    /// Red, green and blue, 8 bits each.
    Rgb8 = 7,
    /// Red, green and blue, 16 bits each.
    Rgb16 = 8,
    /// Red, green, blue and alpha, 8 bits each.
    Rgba8 = 9,
    /// Red, green, blue and alpha, 16 bits each.
    Rgba16 = 10,
    /// An index into a palette of up to 2 colours.
    Indexed1 = 11,
    /// An index into a palette of up to 4 colours.
    Indexed2 = 12,
    /// An index into a palette of up to 16 colours.
    Indexed4 = 13,
    /// An index into a palette of up to 256 colours.
    Indexed8 = 14,
}

use PixelType::*;

impl PixelType {
    /// Every pixel type.
    #[rustfmt::skip]
    pub const ALL: &[Self] = &[
        Gray1, Gray2, Gray4, Gray8, Gray16, GrayAlpha8, GrayAlpha16, Rgb8, Rgb16, Rgba8, Rgba16,
        Indexed1, Indexed2, Indexed4, Indexed8,
    ];

    /// The unindexed type with 1 to 4 channels of that depth, if there is one.
    pub fn direct(channels: usize, depth: usize) -> Option<Self> {
        Self::ALL.iter().copied().find(|it| !it.is_indexed() && it.channels() == channels && it.depth() == depth)
    }

    /// The indexed type of that depth, if there is one.
    pub fn indexed(depth: usize) -> Option<Self> {
        Self::ALL.iter().copied().find(|it| it.is_indexed() && it.depth() == depth)
    }

    /// Samples in a pixel. An index is one sample.
    pub const fn channels(self) -> usize {
        match self {
            GrayAlpha8 | GrayAlpha16 => 2,
            Rgb8 | Rgb16 => 3,
            Rgba8 | Rgba16 => 4,
            _ => 1,
        }
    }

    /// Bits in a sample.
    pub const fn depth(self) -> usize {
        match self {
            Gray1 | Indexed1 => 1,
            Gray2 | Indexed2 => 2,
            Gray4 | Indexed4 => 4,
            Gray8 | GrayAlpha8 | Rgb8 | Rgba8 | Indexed8 => 8,
            Gray16 | GrayAlpha16 | Rgb16 | Rgba16 => 16,
        }
    }

    /// Bits in a pixel.
    pub const fn bits_per_pixel(self) -> usize {
        self.channels() * self.depth()
    }

    /// Bytes in a pixel, rounded up.
    pub const fn bytes_per_pixel(self) -> usize {
        self.bits_per_pixel().div_ceil(8)
    }

    /// Bytes in a row of `width` pixels. Every row starts on a byte.
    pub const fn row_bytes(self, width: u32) -> usize {
        (width as u64 * self.bits_per_pixel() as u64).div_ceil(8) as usize
    }

    /// Whether pixels are indices into a palette.
    pub const fn is_indexed(self) -> bool {
        matches!(self, Indexed1 | Indexed2 | Indexed4 | Indexed8)
    }

    /// Whether the last channel is alpha. A palette or a colour key can make other types transparent too.
    pub const fn has_alpha(self) -> bool {
        matches!(self.channels(), 2 | 4)
    }

    /// Whether it has samples of 8 or 16 bits that are no indices.
    pub(crate) const fn has_whole_samples(self) -> bool {
        !self.is_indexed() && self.depth() >= 8
    }

    /// The channels' names, in the order in which they are stored.
    pub const fn channel_names(self) -> &'static [&'static str] {
        match self.channels() {
            _ if self.is_indexed() => &["index"],
            1 => &["grey"],
            2 => &["grey", "alpha"],
            3 => &["red", "green", "blue"],
            _ => &["red", "green", "blue", "alpha"],
        }
    }
}

/// The short name, such as `rgba8`, `gray-alpha16` or `indexed4`.
impl fmt::Display for PixelType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let model =
            if self.is_indexed() { "indexed" } else { ["gray", "gray-alpha", "rgb", "rgba"][self.channels() - 1] };
        f.pad(&format!("{model}{}", self.depth()))
    }
}

/// Compiles `$body` once for each number of bytes that a pixel can have, as the constant `$name`, and runs the one
/// for `$size`.
macro_rules! for_pixel_size {
    ($size:expr, $name:ident => $body:expr) => {
        for_pixel_size!($size, $name in [1, 2, 3, 4, 6, 8] => $body)
    };
    ($size:expr, $name:ident in [$($each:literal),*] => $body:expr) => {
        match $size {
            $($each => {
                const $name: usize = $each;
                $body
            })*
            size => unreachable!("no pixel type has {size} bytes"),
        }
    };
}
pub(crate) use for_pixel_size;
