//! The standard run-length formats.

use super::{
    Findings, ImageFormat, Written, bmp,
    draft::Draft,
    pcx, tga,
    tiff::{self, Packing},
};
use crate::{Bitmap, Error, FrameSource, Result, bitmap::frames};

/// The run-length form of an [`ImageFormat`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RleFormat {
    /// A Windows bitmap, RLE4 or RLE8: up to 256 colours and no alpha.
    Bmp,
    /// Truevision TGA: 8 bits a sample, with alpha.
    Tga,
    /// ZSoft PCX: 8 bits a sample and no alpha.
    Pcx,
    /// TIFF with PackBits: any image.
    Tiff,
}

impl RleFormat {
    /// Every format.
    pub const ALL: &[Self] = &[Self::Bmp, Self::Tga, Self::Pcx, Self::Tiff];

    /// The name to show, such as `TIFF PackBits`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bmp => "BMP RLE",
            Self::Tga => "TGA RLE",
            Self::Pcx => "PCX",
            Self::Tiff => "TIFF PackBits",
        }
    }

    /// The type of file.
    pub fn image_format(self) -> ImageFormat {
        match self {
            Self::Bmp => ImageFormat::Bmp,
            Self::Tga => ImageFormat::Tga,
            Self::Pcx => ImageFormat::Pcx,
            Self::Tiff => ImageFormat::Tiff,
        }
    }

    /// The [extensions](ImageFormat::extensions) of that type.
    pub fn extensions(self) -> &'static [&'static str] {
        self.image_format().extensions()
    }

    /// The format that an extension asks for, in any case and without its dot.
    pub fn from_extension(extension: &str) -> Option<Self> {
        let image_format = ImageFormat::from_extension(extension)?;
        Self::ALL.iter().copied().find(|format| format.image_format() == image_format)
    }
}

/// Writes a file in a standard run-length format, with the cheapest packets that the format allows.
///
/// Every pixel keeps its colour exactly: an image that does not fit is refused with [`Error::Unfit`].
///
/// ```
/// use rle_studio::formats::{self, RleFormat};
/// use rle_studio::{Bitmap, Error, PixelType};
///
/// let gray = Bitmap::new(100, 1, PixelType::Gray8, vec![7; 100])?;
/// assert_eq!(formats::write_rle(&gray, RleFormat::Tga)?.bytes[18..], [0x80 + 99, 7]);
///
/// let see_through = Bitmap::new(1, 1, PixelType::GrayAlpha8, vec![7, 128])?;
/// assert!(matches!(formats::write_rle(&see_through, RleFormat::Pcx), Err(Error::Unfit { .. })));
/// # Ok::<(), rle_studio::Error>(())
/// ```
pub fn write_rle(bitmap: &Bitmap, format: RleFormat) -> Result<Written> {
    write_rle_frames(bitmap, format)
}

/// As [`write_rle`], for any number of frames. Only TIFF holds several; the others get the first, with
/// [`Loss::FurtherImages`](super::Loss).
pub fn write_rle_frames(source: &dyn FrameSource, format: RleFormat) -> Result<Written> {
    let mut findings = Findings::default();
    let bytes = draft(source, format, Draft::kept(), &mut findings)?.into_bytes()?;
    Ok(Written::new(bytes, findings, holds_all(format, source)))
}

/// The size of the file that [`write_rle_frames`] returns, without holding it. It fails unless that has every frame.
pub(crate) fn measure_rle(source: &dyn FrameSource, format: RleFormat) -> Result<u64> {
    if !holds_all(format, source) {
        return Err(Error::unfit(format.name(), "it has several frames", "use TIFF or .rle, or take one frame"));
    }
    Ok(draft(source, format, Draft::measured(), &mut Findings::default())?.len() as u64)
}

fn holds_all(format: RleFormat, source: &dyn FrameSource) -> bool {
    source.frame_count() == 1 || format.image_format().holds_frames()
}

fn draft(source: &dyn FrameSource, format: RleFormat, file: Draft, findings: &mut Findings) -> Result<Draft> {
    match format {
        RleFormat::Bmp => bmp::write_rle(&*frames::first_frame(source)?, file, findings),
        RleFormat::Tga => tga::write(&*frames::first_frame(source)?, file, findings),
        RleFormat::Pcx => pcx::write(&*frames::first_frame(source)?, file, findings),
        RleFormat::Tiff => tiff::write(source, Packing::PackBits, file, findings),
    }
}
