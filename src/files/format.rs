//! Every format that can be written, and the names of its files.

use std::path::{Path, PathBuf};

use crate::formats::{ImageFormat, RleFormat};

/// What an image is written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Our own `.rle` file.
    Rle,
    /// A run-length format that other programs read.
    Standard(RleFormat),
    /// A plain image file.
    Image(ImageFormat),
    /// A run-length `.bin` image for LVGL 9.
    Lvgl,
    /// C source, with a header and a decoder beside it.
    C,
}

impl Format {
    /// The run-length formats.
    pub const COMPRESSED: &[Self] = &[
        Self::Rle,
        Self::Standard(RleFormat::Bmp),
        Self::Standard(RleFormat::Tga),
        Self::Standard(RleFormat::Pcx),
        Self::Standard(RleFormat::Tiff),
        Self::Lvgl,
        Self::C,
    ];

    /// The name to show, such as `TIFF PackBits`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rle => "RLE Studio",
            Self::Standard(format) => format.name(),
            Self::Image(format) => format.name(),
            Self::Lvgl => "LVGL",
            Self::C => "C source",
        }
    }

    /// The usual extension, without its dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Rle => "rle",
            Self::Standard(format) => format.extensions()[0],
            Self::Image(format) => format.extensions()[0],
            Self::Lvgl => "bin",
            Self::C => "c",
        }
    }

    /// Whether a file can hold several frames. Some can only if the frames have one size, or are few.
    pub(super) fn holds_frames(self) -> bool {
        match self {
            Self::Rle | Self::C => true,
            Self::Standard(format) => format.image_format().holds_frames(),
            Self::Image(format) => format.holds_frames(),
            Self::Lvgl => false,
        }
    }

    /// The run-length format that a path's extension asks for.
    pub fn compressed_for(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?;
        let own = [Self::Rle, Self::Lvgl, Self::C]
            .into_iter()
            .find(|format| format.extension().eq_ignore_ascii_case(extension));
        own.or_else(|| RleFormat::from_extension(extension).map(Self::Standard))
    }

    /// The image format that a path's extension asks for: a plain one, but for TGA and PCX.
    pub fn decoded_for(path: &Path) -> Option<Self> {
        ImageFormat::from_extension(path.extension()?.to_str()?).map(Self::decoded)
    }

    /// How an image is decoded to that type of file.
    pub fn decoded(format: ImageFormat) -> Self {
        match format {
            ImageFormat::Tga => Self::Standard(RleFormat::Tga),
            ImageFormat::Pcx => Self::Standard(RleFormat::Pcx),
            plain => Self::Image(plain),
        }
    }
}

/// The path beside `input` for its output in that format: `art/logo.png` becomes `art/logo.rle`.
pub fn output_name(input: &Path, format: Format) -> PathBuf {
    input.with_extension(format.extension())
}
