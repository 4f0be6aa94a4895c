//! Plain image files.

use std::io::Write;

use super::{
    Findings, Loss, bmp,
    draft::Draft,
    gif, pcx, png, pnm, qoi, tga,
    tiff::{self, Packing},
    webp,
};
use crate::{Bitmap, Delay, FrameSource, Result, bitmap::frames, sys::memory};

/// How long a page is shown in an animated format. Pages have no timing of their own.
pub(super) const PAGE_DELAY: Delay = Delay::from_millis(1000);

/// A type of image file that can be written. [`RleFormat`](super::RleFormat) asks for the run-length form of one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ImageFormat {
    /// PNG, which holds every bitmap exactly, with all its metadata. Several frames make an APNG.
    Png,
    /// An uncompressed Windows bitmap.
    Bmp,
    /// An uncompressed TIFF file, with a page for each frame.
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
    /// GIF, still or animated. A frame that brings more than 256 colours is refused.
    Gif,
    /// Truevision TGA, which is always run-length coded.
    Tga,
    /// ZSoft PCX, which is always run-length coded.
    Pcx,
    /// Lossless WebP, still or animated, with 8 bits a sample. It keeps the colours under transparent pixels.
    WebP,
}

impl ImageFormat {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Png,
        Self::Bmp,
        Self::Tiff,
        Self::Pnm,
        Self::Pbm,
        Self::Pgm,
        Self::Ppm,
        Self::Pam,
        Self::Qoi,
        Self::Gif,
        Self::Tga,
        Self::Pcx,
        Self::WebP,
    ];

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
        let is_named = |format: &Self| format.extensions().iter().any(|known| known.eq_ignore_ascii_case(extension));
        Self::ALL.iter().copied().find(is_named)
    }

    /// Whether a file can hold several frames. All but TIFF can only if they all have one size.
    pub(crate) fn holds_frames(self) -> bool {
        matches!(self, Self::Png | Self::Gif | Self::WebP | Self::Tiff)
    }

    pub(crate) fn is_netpbm(self) -> bool {
        matches!(self, Self::Pnm | Self::Pbm | Self::Pgm | Self::Ppm | Self::Pam)
    }

    fn names(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Png => ("PNG", &["png", "apng"]),
            Self::Bmp => ("BMP", &["bmp", "dib"]),
            Self::Tiff => ("TIFF", &["tiff", "tif"]),
            Self::Pnm => ("PNM", &["pnm"]),
            Self::Pbm => ("PBM", &["pbm"]),
            Self::Pgm => ("PGM", &["pgm"]),
            Self::Ppm => ("PPM", &["ppm"]),
            Self::Pam => ("PAM", &["pam"]),
            Self::Qoi => ("QOI", &["qoi"]),
            Self::Gif => ("GIF", &["gif"]),
            Self::Tga => ("TGA", &["tga"]),
            Self::Pcx => ("PCX", &["pcx"]),
            Self::WebP => ("WebP", &["webp"]),
        }
    }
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

impl Written {
    /// `holds_all` is whether the file has every frame of its source.
    pub(super) fn new(bytes: Vec<u8>, findings: Findings, holds_all: bool) -> Self {
        let mut losses = findings.into_losses();
        if !holds_all {
            losses.insert(0, Loss::FurtherImages);
        }
        Self { bytes, losses }
    }
}

/// Writes a plain image file.
///
/// The pixel type and palette stay as they are wherever the format can hold them. Otherwise the pixels are widened,
/// and what does not fit even then, such as alpha in PPM, is listed as a [`Loss`].
pub fn write(bitmap: &Bitmap, format: ImageFormat) -> Result<Written> {
    write_frames(bitmap, format)
}

/// As [`write()`], for any number of frames. A format that cannot hold them all gets the first, with
/// [`Loss::FurtherImages`].
pub fn write_frames(source: &dyn FrameSource, format: ImageFormat) -> Result<Written> {
    let mut findings = Findings::default();
    if let Some(bytes) = write_all(source, format, &mut findings)? {
        return Ok(Written::new(bytes, findings, true));
    }
    let mut findings = Findings::default();
    let bytes = write_all(&*frames::first_frame(source)?, format, &mut findings)?;
    Ok(Written::new(bytes.expect("every format holds one frame"), findings, false))
}

/// Writes a compressed TIFF file, with a page for each frame. Pages of one bit a pixel that are black and white get
/// Group 4, as faxes have, and all others get Deflate.
pub fn write_compressed_tiff(source: &dyn FrameSource) -> Result<Written> {
    let mut findings = Findings::default();
    let bytes = tiff::write(source, Packing::Compressed, Draft::kept(), &mut findings)?.into_bytes()?;
    Ok(Written::new(bytes, findings, true))
}

/// Returns `None` if the format cannot hold all the frames.
fn write_all(source: &dyn FrameSource, format: ImageFormat, findings: &mut Findings) -> Result<Option<Vec<u8>>> {
    if source.frame_count() != 1 && !format.holds_frames() {
        return Ok(None);
    }
    let only_frame = || frames::first_frame(source);
    let bytes = match format {
        ImageFormat::Png => return png::write(source, findings),
        ImageFormat::Gif => return gif::write(source, findings),
        ImageFormat::WebP => return webp::write(source, findings),
        ImageFormat::Tiff => tiff::write(source, Packing::None, Draft::kept(), findings)?.into_bytes()?,
        ImageFormat::Bmp => bmp::write(&*only_frame()?, findings)?.into_bytes()?,
        ImageFormat::Pnm | ImageFormat::Pbm | ImageFormat::Pgm | ImageFormat::Ppm | ImageFormat::Pam => {
            let frame = only_frame()?;
            let (header, raster) = pnm::write(&frame, format, findings)?;
            let mut file = memory::with_capacity(header.len() + raster.len())?;
            file.extend(header.bytes());
            file.extend_from_slice(&raster);
            file
        }
        ImageFormat::Qoi => qoi::write(&*only_frame()?, findings)?,
        ImageFormat::Tga => tga::write(&*only_frame()?, Draft::kept(), findings)?.into_bytes()?,
        ImageFormat::Pcx => pcx::write(&*only_frame()?, Draft::kept(), findings)?.into_bytes()?,
    };
    Ok(Some(bytes))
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
