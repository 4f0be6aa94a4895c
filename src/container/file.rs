//! Reading a whole file.

use std::{fmt, ops::Range};

use rayon::prelude::*;

use super::{
    CHECKSUM_LEN, checksum,
    header::{self, MAGIC, Parsed, VERSION},
    malformed,
    strip::{Strip, StripCoder},
};
use crate::{Bitmap, Error, Limits, Metadata, PixelType, Progress, Recipe, Result, limits};

/// A `.rle` file whose header has been read and checked.
///
/// ```
/// use rle_studio::{Bitmap, Encoder, Limits, PixelType, Progress, Recipe, RleFile};
///
/// let bitmap = Bitmap::new(40, 30, PixelType::Rgb8, vec![200; 40 * 30 * 3])?;
/// let encoded = Encoder::new(&bitmap).encode(Recipe::ADAPTIVE)?;
///
/// let file = RleFile::parse(&encoded.bytes, Limits::default())?;
/// assert_eq!((file.width(), file.recipe()), (40, Recipe::ADAPTIVE));
/// assert_eq!(file.decode(&Progress::new())?, bitmap);
/// # Ok::<(), rle_studio::Error>(())
/// ```
pub struct RleFile<'a> {
    header: Parsed,
    body: &'a [u8],
}

impl<'a> RleFile<'a> {
    /// Whether `bytes` start as our files do, or are cut short before they can.
    pub fn matches(bytes: &[u8]) -> bool {
        bytes.starts_with(MAGIC) || bytes.len() > 1 && MAGIC.starts_with(bytes)
    }

    /// Reads the header. The strips are not looked at before [`decode`](Self::decode).
    pub fn parse(bytes: &'a [u8], limits: Limits) -> Result<Self> {
        let (header, body) = header::parse(bytes, limits)?;
        let file = Self { header, body };
        let expected: u64 = file.header.strips.iter().map(|strip| (strip.len + CHECKSUM_LEN) as u64).sum();
        if let Some(extra @ 1..) = (body.len() as u64).checked_sub(expected) {
            return Err(malformed(format!("{extra} bytes follow its last strip")));
        }
        // A bitmap of one pixel checks the palette and the key before any real work is done.
        file.bitmap(1, 1, vec![0; file.pixel_type().bytes_per_pixel()])?;
        Ok(file)
    }

    /// The version of the file format.
    pub fn version(&self) -> u8 {
        VERSION
    }

    /// Pixels across.
    pub fn width(&self) -> u32 {
        self.header.width
    }

    /// Pixels down.
    pub fn height(&self) -> u32 {
        self.header.height
    }

    /// The type that the pixels had, and that decoding restores.
    pub fn pixel_type(&self) -> PixelType {
        self.header.narrowing.original
    }

    /// The type that the pixels were narrowed to, without loss, before they were coded.
    pub fn stored_pixel_type(&self) -> PixelType {
        self.header.narrowing.stored()
    }

    /// How the pixels were coded.
    pub fn recipe(&self) -> Recipe {
        self.header.recipe
    }

    /// The image's [palette](Bitmap::palette).
    pub fn palette(&self) -> &[[u8; 4]] {
        &self.header.chunks.palette
    }

    /// The image's [colour key](Bitmap::color_key).
    pub fn color_key(&self) -> Option<[u16; 3]> {
        self.header.chunks.color_key
    }

    /// The image's colour space and resolution.
    pub fn metadata(&self) -> &Metadata {
        &self.header.chunks.metadata
    }

    /// How many independent strips of rows there are.
    pub fn strip_count(&self) -> usize {
        self.header.strips.len()
    }

    /// Decodes the image, on all of rayon's threads. [`Error::DamagedRows`] names the rows of any strips that are
    /// missing or damaged; the checksums are tested before the image's memory is taken.
    pub fn decode(&self, progress: &Progress) -> Result<Bitmap> {
        let strips = self.strips();
        check_whole(&strips)?;

        let row_bytes = self.pixel_type().row_bytes(self.width());
        let mut data = limits::zeroed(row_bytes * self.height() as usize)?;
        let mut rest = &mut data[..];
        let outputs: Vec<_> =
            strips.iter().flat_map(|strip| rest.split_off_mut(..strip.rows.len() * row_bytes)).collect();
        progress.expect(self.height().into());
        let decoded =
            strips.par_iter().zip(outputs).map(|(strip, rows)| match self.decode_strip(strip, rows, progress) {
                Err(error @ (Error::Cancelled | Error::OutOfMemory(_))) => Err(error),
                result => Ok(result.is_ok()),
            });
        check_strips(&strips, decoded.collect::<Result<Vec<_>>>()?)?;
        self.bitmap(self.width(), self.height(), data)
    }

    pub(crate) fn strips(&self) -> Vec<Strip<'a>> {
        let (mut rest, mut top) = (self.body, 0);
        let strips = self.header.strips.iter().map(|entry| {
            let (bytes, after) = rest.split_at_checked(entry.len + CHECKSUM_LEN).unzip();
            let (payload, checksum) = bytes.map(|bytes| bytes.split_at(entry.len)).unzip();
            (rest, top) = (after.unwrap_or_default(), top + entry.rows);
            Strip {
                rows: top - entry.rows..top,
                is_stored: entry.is_stored,
                payload,
                checksum: checksum.unwrap_or_default(),
            }
        });
        strips.collect()
    }

    pub(crate) fn strip_coder(&self) -> StripCoder {
        StripCoder { recipe: self.recipe(), pixel_type: self.stored_pixel_type(), width: self.width() }
    }

    fn decode_strip(&self, strip: &Strip<'_>, rows: &mut [u8], progress: &Progress) -> Result<()> {
        let (narrowing, payload) = (&self.header.narrowing, strip.payload.unwrap_or_default());
        let stored_len = self.stored_pixel_type().row_bytes(self.width()) * strip.rows.len();
        let widen = |stored: &[u8], rows| {
            narrowing.widen(self.width(), stored, rows).ok_or_else(|| malformed("an index is past the colour table"))
        };
        if strip.is_stored {
            if payload.len() != stored_len {
                return Err(malformed("a stored strip has the wrong length"));
            }
            widen(payload, rows)?;
            progress.advance(strip.rows.len() as u64)
        } else if narrowing.is_identity() {
            self.strip_coder().decode(payload, rows, progress)
        } else {
            let mut stored = limits::zeroed(stored_len)?;
            self.strip_coder().decode(payload, &mut stored, progress)?;
            widen(&stored, rows)
        }
    }

    fn bitmap(&self, width: u32, height: u32, data: Vec<u8>) -> Result<Bitmap> {
        let bitmap = Bitmap::with_palette(width, height, self.pixel_type(), data, self.palette().to_vec());
        let keyed = bitmap.and_then(|bitmap| self.color_key().into_iter().try_fold(bitmap, Bitmap::with_color_key));
        Ok(keyed.map_err(malformed)?.with_metadata(self.metadata().clone()))
    }
}

/// Fails with the rows of the strips that are missing or fail their checksum.
pub(crate) fn check_whole(strips: &[Strip<'_>]) -> Result<()> {
    let is_whole = |strip: &Strip<'_>| strip.payload.is_some_and(|payload| checksum(payload) == strip.checksum);
    check_strips(strips, strips.iter().map(is_whole))
}

/// Fails with the rows of the strips that are not good, neighbours joined.
fn check_strips(strips: &[Strip<'_>], are_good: impl IntoIterator<Item = bool>) -> Result<()> {
    let mut rows: Vec<Range<u32>> = Vec::new();
    for (strip, _) in strips.iter().zip(are_good).filter(|&(_, is_good)| !is_good) {
        match rows.last_mut() {
            Some(last) if last.end == strip.rows.start => last.end = strip.rows.end,
            _ => rows.push(strip.rows.clone()),
        }
    }
    let cut_short = strips.iter().any(|strip| strip.payload.is_none());
    if rows.is_empty() { Ok(()) } else { Err(Error::DamagedRows { rows, cut_short }) }
}

impl fmt::Debug for RleFile<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RleFile")
            .field("size", &(self.width(), self.height()))
            .field("pixel_type", &self.pixel_type())
            .field("recipe", &self.recipe())
            .finish_non_exhaustive()
    }
}
