//! The standard run-length formats.

use super::{Findings, Written, bmp, draft::Draft, pcx, tga, tiff, write::is_among};
use crate::{Bitmap, Result};

/// A run-length format that other programs read.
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
        self.names().0
    }

    /// The extensions in lower case and without a dot, the usual one first.
    pub fn extensions(self) -> &'static [&'static str] {
        self.names().1
    }

    /// The format that an extension asks for, in any case and without its dot.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| is_among(extension, format.extensions()))
    }

    fn names(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Bmp => ("BMP RLE", &["bmp", "dib"]),
            Self::Tga => ("TGA RLE", &["tga"]),
            Self::Pcx => ("PCX", &["pcx"]),
            Self::Tiff => ("TIFF PackBits", &["tiff", "tif"]),
        }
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
    let bytes = draft(bitmap, format, Draft::kept(), &mut findings)?.into_bytes();
    Ok(Written { bytes, losses: findings.into_losses() })
}

/// The size of the file that [`write_rle`] gives, without holding it.
pub(crate) fn measure_rle(bitmap: &Bitmap, format: RleFormat) -> Result<u64> {
    Ok(draft(bitmap, format, Draft::measured(), &mut Findings::default())?.len() as u64)
}

fn draft(bitmap: &Bitmap, format: RleFormat, file: Draft, findings: &mut Findings) -> Result<Draft> {
    match format {
        RleFormat::Bmp => bmp::write_rle(bitmap, file, findings),
        RleFormat::Tga => tga::write(bitmap, file, findings),
        RleFormat::Pcx => pcx::write(bitmap, file, findings),
        RleFormat::Tiff => tiff::write_packbits(bitmap, file, findings),
    }
}
