//! Tells a file's format and hands it to that format's reader.

use super::{
    Findings, Loss, bmp, foreign, gif, ico, input::Parsed, jpeg, lvgl, pcx, png, pnm, qoi, tga, tiff, utah, webp,
};
use crate::{Bitmap, Error, Limits, Result};

/// The usual extensions of the files that [`read`] opens, for dialogs and folder walks. `read` itself ignores names.
pub const EXTENSIONS: &[&str] = &[
    "png", "apng", "bmp", "dib", "rle", "tga", "tif", "tiff", "gif", "jpg", "jpeg", "jfif", "pbm", "pgm", "ppm", "pam",
    "pnm", "qoi", "webp", "ico", "cur", "pcx", "bin",
];

/// An image that was read from a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The image, upright and at its own depth.
    pub bitmap: Bitmap,
    /// The name of the file's format, such as `PNG`.
    pub format: &'static str,
    /// What the file has and the bitmap has not.
    pub losses: Vec<Loss>,
    /// What is irregular about the file without costing a pixel, in sentences.
    pub notes: Vec<String>,
    /// Whether the file's own compression discards detail, as JPEG's does.
    pub is_lossy: bool,
}

struct Reader {
    format: &'static str,
    matches: fn(&[u8]) -> bool,
    read: fn(&[u8], Limits, &mut Findings) -> Parsed<Bitmap>,
}

const READERS: &[Reader] = &[
    Reader { format: "PNG", matches: png::matches, read: png::read },
    Reader { format: "JPEG", matches: jpeg::matches, read: jpeg::read },
    Reader { format: "GIF", matches: gif::matches, read: gif::read },
    Reader { format: "WebP", matches: webp::matches, read: webp::read },
    Reader { format: "TIFF", matches: tiff::matches, read: tiff::read },
    Reader { format: "QOI", matches: qoi::matches, read: qoi::read },
    Reader { format: "BMP", matches: bmp::matches, read: bmp::read },
    Reader { format: "BMP", matches: bmp::matches_headless, read: bmp::read_headless },
    Reader { format: pnm::NAME, matches: pnm::matches, read: pnm::read },
    Reader { format: "Utah RLE", matches: utah::matches, read: utah::read },
    Reader { format: "ICO", matches: ico::matches, read: ico::read },
    Reader { format: "PCX", matches: pcx::matches, read: pcx::read },
    Reader { format: lvgl::NAME, matches: lvgl::matches, read: lvgl::read },
    // Last, because it has no magic number.
    Reader { format: "TGA", matches: tga::matches, read: tga::read },
];

/// Reads an image in any known format, which is told by content alone.
///
/// A file that is cut short, damaged or past the `limits` is an error, and so is one in a format that is known but
/// not read, such as HEIC: [`Error::Unsupported`] names it.
pub fn read(bytes: &[u8], limits: Limits) -> Result<Loaded> {
    let unread = || foreign::name(bytes).map_or(Error::UnknownFormat, |name| Error::Unsupported(name.to_owned()));
    let reader = READERS.iter().find(|reader| (reader.matches)(bytes)).ok_or_else(unread)?;
    load(reader.format, |findings| (reader.read)(bytes, limits, findings))
}

/// Whether a file that starts with these bytes, 32 or more, is in a format that [`read`] opens.
pub(crate) fn recognizes(start: &[u8]) -> bool {
    READERS.iter().any(|reader| (reader.matches)(start))
}

/// As [`read`], for a PNM file in two parts. The pixels stay in the buffer that they came in.
pub(crate) fn read_binary_pnm(header: pnm::BinaryHeader, rest: Vec<u8>, limits: Limits) -> Result<Loaded> {
    load(pnm::NAME, |findings| header.with_raster(rest, limits, findings))
}

fn load(format: &'static str, read: impl FnOnce(&mut Findings) -> Parsed<Bitmap>) -> Result<Loaded> {
    let mut findings = Findings::default();
    let bitmap = read(&mut findings).map_err(|fault| fault.in_format(format))?;
    let notes = std::mem::take(&mut findings.notes);
    Ok(Loaded { bitmap, format, notes, is_lossy: findings.is_lossy_source, losses: findings.into_losses() })
}
