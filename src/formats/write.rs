//! Plain image files.

use std::io::Write;

use super::{Findings, Loss, bmp, png, pnm, qoi, tiff};
use crate::{Bitmap, Result};

/// A format for decoded images.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ImageFormat {
    /// PNG, which holds every bitmap exactly, with all its metadata.
    Png,
    /// An uncompressed Windows bitmap.
    Bmp,
    /// An uncompressed TIFF file.
    Tiff,
    /// Whichever of PBM, PGM, PPM and PAM matches the pixel type.
    Pnm,
    /// Netpbm's format for black and white. Other images are refused.
    Pbm,
    /// Netpbm's format for grey. Colour images are refused.
    Pgm,
    /// Netpbm's format for RGB. Grey is widened.
    Ppm,
    /// Netpbm's format for any channels, alpha among them.
    Pam,
    /// The Quite OK Image format.
    Qoi,
}

impl ImageFormat {
    /// Every format.
    pub const ALL: &[Self] =
        &[Self::Png, Self::Bmp, Self::Tiff, Self::Pnm, Self::Pbm, Self::Pgm, Self::Ppm, Self::Pam, Self::Qoi];

    /// The name to show, such as `PNG`.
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

    pub(crate) fn is_netpbm(self) -> bool {
        matches!(self, Self::Pnm | Self::Pbm | Self::Pgm | Self::Ppm | Self::Pam)
    }

    fn names(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Png => ("PNG", &["png"]),
            Self::Bmp => ("BMP", &["bmp", "dib"]),
            Self::Tiff => ("TIFF", &["tiff", "tif"]),
            Self::Pnm => ("PNM", &["pnm"]),
            Self::Pbm => ("PBM", &["pbm"]),
            Self::Pgm => ("PGM", &["pgm"]),
            Self::Ppm => ("PPM", &["ppm"]),
            Self::Pam => ("PAM", &["pam"]),
            Self::Qoi => ("QOI", &["qoi"]),
        }
    }
}

pub(super) fn is_among(extension: &str, extensions: &[&str]) -> bool {
    extensions.iter().any(|known| known.eq_ignore_ascii_case(extension))
}

/// An image file in memory.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Written {
    /// The whole file.
    pub bytes: Vec<u8>,
    /// What the bitmap has and the file has not.
    pub losses: Vec<Loss>,
}

/// Writes a plain image file.
///
/// The pixel type and palette stay as they are wherever the format can hold them. Otherwise the pixels are widened,
/// and what does not fit even then, such as alpha in PPM, is listed as a [`Loss`].
pub fn write(bitmap: &Bitmap, format: ImageFormat) -> Result<Written> {
    let mut findings = Findings::default();
    let bytes = match format {
        ImageFormat::Png => png::write(bitmap, &mut findings)?,
        ImageFormat::Bmp => bmp::write(bitmap, &mut findings)?.into_bytes(),
        ImageFormat::Tiff => tiff::write(bitmap, &mut findings)?.into_bytes(),
        ImageFormat::Qoi => qoi::write(bitmap, &mut findings)?,
        netpbm => {
            let (header, raster) = pnm::write(bitmap, netpbm, &mut findings)?;
            [header.as_bytes(), &raster].concat()
        }
    };
    Ok(Written { bytes, losses: findings.into_losses() })
}

/// As [`write`], but into `output`, which saves Netpbm's formats a copy of the pixels.
pub(crate) fn write_to(bitmap: &Bitmap, format: ImageFormat, mut output: impl Write) -> Result<Vec<Loss>> {
    if format.is_netpbm() {
        let mut findings = Findings::default();
        let (header, raster) = pnm::write(bitmap, format, &mut findings)?;
        output.write_all(header.as_bytes())?;
        output.write_all(&raster)?;
        return Ok(findings.into_losses());
    }
    let written = write(bitmap, format)?;
    output.write_all(&written.bytes)?;
    Ok(written.losses)
}
