//! Tells a file's format and hands it to that format's reader.

use std::borrow::Cow;

use super::{
    Findings, FrameFile, Loss, bmp, foreign,
    frame_file::{Listing, OpenFrames},
    gif, ico,
    input::Parsed,
    jpeg, lvgl, pcx, png, pnm, qoi, tga, tiff, utah, webp,
};
use crate::{Bitmap, Error, Limits, Result};

/// The usual extensions of the files that [`read`] opens, for dialogs and folder walks. `read` itself ignores names.
pub const EXTENSIONS: &[&str] = &[
    "png", "apng", "bmp", "dib", "rle", "tga", "tif", "tiff", "gif", "jpg", "jpeg", "jfif", "pbm", "pgm", "ppm", "pam",
    "pnm", "qoi", "webp", "ico", "cur", "pcx", "bin", "hdr", "exr", "dds", "ff",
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

/// All that a file holds.
#[derive(Debug)]
pub enum Contents {
    /// One image.
    Still(Loaded),
    /// Several frames or pages.
    Frames(FrameFile),
}

type Read = fn(&[u8], Limits, &mut Findings) -> Parsed<Bitmap>;

struct Reader {
    format: &'static str,
    matches: fn(&[u8]) -> bool,
    read: Read,
    open_frames: Option<OpenFrames>,
}

impl Reader {
    const fn new(format: &'static str, matches: fn(&[u8]) -> bool, read: Read) -> Self {
        Self { format, matches, read, open_frames: None }
    }

    const fn with_frames(self, open: OpenFrames) -> Self {
        Self { open_frames: Some(open), ..self }
    }
}

const READERS: &[Reader] = &[
    Reader::new("PNG", png::matches, png::read).with_frames(png::open_frames),
    Reader::new("JPEG", jpeg::matches, jpeg::read),
    Reader::new("GIF", gif::matches, gif::read).with_frames(gif::open_frames),
    Reader::new("WebP", webp::matches, webp::read).with_frames(webp::open_frames),
    Reader::new("TIFF", tiff::matches, tiff::read).with_frames(tiff::open_frames),
    Reader::new("QOI", qoi::matches, qoi::read),
    Reader::new("BMP", bmp::matches, bmp::read),
    Reader::new("BMP", bmp::matches_headless, bmp::read_headless),
    Reader::new(pnm::NAME, pnm::matches, pnm::read),
    Reader::new("Utah RLE", utah::matches, utah::read),
    #[cfg(feature = "image")]
    Reader::new(
        "Radiance HDR",
        |file| file.starts_with(b"#?RADIANCE") || file.starts_with(b"#?RGBE"),
        super::through_image::read_hdr,
    ),
    #[cfg(feature = "image")]
    Reader::new("OpenEXR", |file| file.starts_with(b"\x76\x2f\x31\x01"), super::through_image::read_exr),
    #[cfg(feature = "image")]
    Reader::new("DDS", |file| file.starts_with(b"DDS |\0"), super::through_image::read_dds),
    #[cfg(feature = "image")]
    Reader::new("farbfeld", |file| file.starts_with(b"farbfeld"), super::through_image::read_farbfeld),
    Reader::new("ICO", ico::matches, ico::read),
    Reader::new("PCX", pcx::matches, pcx::read),
    Reader::new(lvgl::NAME, lvgl::matches, lvgl::read),
    // Last, because it has no magic number.
    Reader::new("TGA", tga::matches, tga::read),
];

/// Reads an image in any known format, which is told by content alone. Of several frames it returns the first.
///
/// A file that is cut short, damaged or past the `limits` is an error, and so is one in a format that is known but
/// not read, such as HEIC: [`Error::Unsupported`] names it.
pub fn read(bytes: &[u8], limits: Limits) -> Result<Loaded> {
    match open(Cow::Borrowed(bytes), Extent::FirstImage, limits)? {
        Contents::Still(loaded) => Ok(loaded),
        Contents::Frames(_) => unreachable!("only the first image was asked for"),
    }
}

/// As [`read`], with every frame of an animation and every page of a document.
pub fn read_frames(bytes: Vec<u8>, limits: Limits) -> Result<Contents> {
    open(Cow::Owned(bytes), Extent::Whole, limits)
}

/// How much of a file is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    /// What a program that knows no frames shows. That may not be the first frame: a GIF's first image keeps its
    /// palette, and an APNG may have a picture of its own for such programs.
    FirstImage,
    Whole,
}

/// The one way into every reader.
pub(crate) fn open(bytes: Cow<'_, [u8]>, extent: Extent, limits: Limits) -> Result<Contents> {
    let reader = reader_for(&bytes)?;
    if extent == Extent::Whole
        && let Some(open_frames) = reader.open_frames
        && let Some(listing) = Listing::of(&bytes, limits, reader.format, open_frames)?
    {
        return Ok(Contents::Frames(FrameFile::new(bytes.into_owned(), listing)));
    }
    load(reader.format, |findings| (reader.read)(&bytes, limits, findings)).map(Contents::Still)
}

fn reader_for(bytes: &[u8]) -> Result<&'static Reader> {
    let unread = || foreign::name(bytes).map_or(Error::UnknownFormat, |name| Error::Unsupported(name.to_owned()));
    READERS.iter().find(|reader| (reader.matches)(bytes)).ok_or_else(unread)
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
