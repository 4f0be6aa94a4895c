//! The standard run-length formats.

use super::{
    Findings, ImageFormat, Written, bmp,
    draft::Draft,
    pcx, tga,
    tiff::{self, Packing},
    write::write_pages,
};
use crate::{Bitmap, FrameSource, Result};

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
/// Every pixel keeps its colour exactly: an image that does not fit is refused with [`Error::Unfit`](crate::Error).
///
/// ```
/// use rle_studio::formats::{self, RleFormat};
/// use rle_studio::{Bitmap, PixelType};
///
/// let gray = Bitmap::new(100, 1, PixelType::Gray8, vec![7; 100])?;
/// assert_eq!(formats::write_rle(&gray, RleFormat::Tga)?.bytes[18..], [0x80 + 99, 7]);
///
/// let see_through = Bitmap::new(1, 1, PixelType::GrayAlpha8, vec![7, 128])?;
/// assert!(formats::write_rle(&see_through, RleFormat::Pcx).is_err());
/// # Ok::<(), rle_studio::Error>(())
/// ```
pub fn write_rle(bitmap: &Bitmap, format: RleFormat) -> Result<Written> {
    let mut findings = Findings::default();
    let bytes = draft(bitmap, format, Draft::kept(), &mut findings)?.into_bytes()?;
    Ok(Written { bytes, losses: findings.into_losses() })
}

/// As [`write_rle`], for an animation or several pages. Only TIFF holds them all; the others get the first, with
/// [`Loss::FurtherImages`](super::Loss).
pub fn write_rle_frames(source: &dyn FrameSource, format: RleFormat) -> Result<Written> {
    match (source.frame_count(), format) {
        (1, _) => write_rle(&source.frame(0)?, format),
        (_, RleFormat::Tiff) => {
            let mut findings = Findings::default();
            Ok(Written {
                bytes: write_pages(source, Packing::PackBits, &mut findings)?,
                losses: findings.into_losses(),
            })
        }
        _ => write_rle(&source.frame(0)?, format).map(Written::of_first_frame),
    }
}

/// The size of all the frames in that format, if it can hold them.
pub(crate) fn measure_rle_frames(source: &dyn FrameSource, format: RleFormat) -> Result<u64> {
    if format != RleFormat::Tiff {
        return Err(crate::Error::unfit(format.name(), "it has several frames", "use TIFF or .rle, or take one frame"));
    }
    let pages = crate::bitmap::frames::all_frames(source);
    Ok(tiff::write(pages, Packing::PackBits, Draft::measured(), &mut Findings::default())?.len() as u64)
}

/// The size of the file that [`write_rle`] returns, without holding it.
pub(crate) fn measure_rle(bitmap: &Bitmap, format: RleFormat) -> Result<u64> {
    Ok(draft(bitmap, format, Draft::measured(), &mut Findings::default())?.len() as u64)
}

fn draft(bitmap: &Bitmap, format: RleFormat, file: Draft, findings: &mut Findings) -> Result<Draft> {
    match format {
        RleFormat::Bmp => bmp::write_rle(bitmap, file, findings),
        RleFormat::Tga => tga::write(bitmap, file, findings),
        RleFormat::Pcx => pcx::write(bitmap, file, findings),
        RleFormat::Tiff => tiff::write([Ok(bitmap)], Packing::PackBits, file, findings),
    }
}
