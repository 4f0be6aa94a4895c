//! A file whose header has been read.

use std::{fmt, ops::Range, sync::Arc};

use super::{
    FrameCursor, MAGIC, VERSION,
    decode::Frame,
    header::{self, Header},
    picture::{FrameKind, Picture},
};
use crate::{
    Animation, Bitmap, Error, FrameIter, FrameSource, Limits, Metadata, PixelType, Progress, Recipe, Result,
    bitmap::frames,
};

/// A `.rle` file whose header has been read and checked.
///
/// If it has several frames, one of them is selected: the first, until [`at_frame`](Self::at_frame) picks another.
/// Sizes, pixels and all of [`inspect`](crate::inspect) are about that one; as a [`FrameSource`] it has them all.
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
#[derive(Clone)]
pub struct RleFile<'a> {
    header: Arc<Header>,
    body: &'a [u8],
    index: usize,
}

impl<'a> RleFile<'a> {
    /// Whether `bytes` start as our files do, or are cut short before they can.
    pub fn matches(bytes: &[u8]) -> bool {
        bytes.starts_with(MAGIC) || bytes.len() > 1 && MAGIC.starts_with(bytes)
    }

    /// Reads the header. The strips are not looked at before [`decode`](Self::decode).
    pub fn parse(bytes: &'a [u8], limits: Limits) -> Result<Self> {
        let (header, body) = header::parse(bytes, limits)?;
        Ok(Self { header: header.into(), body, index: 0 })
    }

    /// The version of the file format.
    pub fn version(&self) -> u8 {
        VERSION
    }

    /// Pixels across.
    pub fn width(&self) -> u32 {
        self.picture().width
    }

    /// Pixels down.
    pub fn height(&self) -> u32 {
        self.picture().height
    }

    /// The type that the pixels had, and that decoding restores.
    pub fn pixel_type(&self) -> PixelType {
        self.picture().narrowing.original
    }

    /// The type that the pixels were narrowed to, without loss, before they were coded.
    pub fn stored_pixel_type(&self) -> PixelType {
        self.picture().narrowing.stored()
    }

    /// How the pixels were coded.
    pub fn recipe(&self) -> Recipe {
        self.header.recipe
    }

    /// The image's [palette](Bitmap::palette).
    pub fn palette(&self) -> &[[u8; 4]] {
        &self.picture().palette
    }

    /// The image's [colour key](Bitmap::color_key).
    pub fn color_key(&self) -> Option<[u16; 3]> {
        self.picture().color_key
    }

    /// The image's [metadata](Bitmap::metadata).
    pub fn metadata(&self) -> &Metadata {
        &self.picture().metadata
    }

    /// How many independent strips of rows there are.
    pub fn strip_count(&self) -> usize {
        self.header.frames[self.index].strips.len()
    }

    /// Whether any strip of any frame holds its rows as they are, because coding would have made them larger.
    pub fn has_stored_strips(&self) -> bool {
        self.header.frames.iter().flat_map(|frame| &frame.strips).any(|strip| strip.is_stored)
    }

    /// The same file with the frame at `index`, from 0, selected.
    pub fn at_frame(&self, index: usize) -> Result<Self> {
        match self.frame_count() {
            count if index < count => Ok(Self { index, ..self.clone() }),
            count => Err(frames::no_such_frame(index, count)),
        }
    }

    /// Whether the selected frame decodes without those before it.
    pub fn is_key_frame(&self) -> bool {
        self.header.frames[self.index].kind == FrameKind::Key
    }

    /// The bytes that each frame's strips take in the file.
    pub fn frame_bytes(&self) -> Vec<u64> {
        self.header.offsets.windows(2).map(|pair| pair[1] - pair[0]).collect()
    }

    /// The size of the raw pixels of all frames together.
    pub fn total_raw_bytes(&self) -> u64 {
        self.header.frames.iter().map(|frame| frame.picture.row_bytes() as u64 * u64::from(frame.picture.height)).sum()
    }

    /// Decodes the image, on all of rayon's threads. The checksums are tested before the image's memory is taken.
    ///
    /// [`Error::DamagedRows`] names the rows of any strips that are missing or damaged. The other ways to decode
    /// also tell why a strip with a right checksum fails, with [`Error::UndecodableRows`].
    pub fn decode(&self, progress: &Progress) -> Result<Bitmap> {
        self.decode_rows(0..self.height(), progress).map_err(Error::without_cause)
    }

    /// Decodes a range of rows, from only the strips that hold them. Damage to other strips does no harm.
    pub fn decode_rows(&self, rows: Range<u32>, progress: &Progress) -> Result<Bitmap> {
        if rows.is_empty() || rows.end > self.height() {
            let height = self.height();
            return Err(Error::invalid(format!("{rows:?} is no range of rows of an image {height} high")));
        }
        self.selected().decode(rows, None, progress)
    }

    /// Decodes the raw pixels into a buffer of exactly their size. After an error it holds nothing of use.
    ///
    /// ```
    /// use rle_studio::{Bitmap, Limits, PixelType, Progress, RleFile};
    ///
    /// let bytes = rle_studio::encode(&Bitmap::new(3, 2, PixelType::Gray8, vec![7; 6])?)?;
    /// let file = RleFile::parse(&bytes, Limits::default())?;
    /// let mut pixels = vec![0; file.raw_bytes()];
    /// file.decode_into(&mut pixels, &Progress::new())?;
    /// assert_eq!(pixels, [7; 6]);
    /// # Ok::<(), rle_studio::Error>(())
    /// ```
    pub fn decode_into(&self, pixels: &mut [u8], progress: &Progress) -> Result<()> {
        if pixels.len() != self.raw_bytes() {
            return Err(Error::invalid(format!("the pixels take {} bytes, not {}", self.raw_bytes(), pixels.len())));
        }
        self.selected().decode_into(pixels, progress)
    }

    /// The size of the raw pixels, as in [`Bitmap::data`].
    pub fn raw_bytes(&self) -> usize {
        self.picture().row_bytes() * self.height() as usize
    }

    /// As [`FrameSource::frames_from`], with no tie to `self`.
    pub(crate) fn into_frames(self, first: usize) -> FrameIter<'a> {
        let indices = first..self.frame_count();
        let mut cursor = FrameCursor::new(self);
        frames::until_error(indices, move |index| cursor.read(index, &Progress::new()))
    }

    pub(crate) fn selected(&self) -> Frame<'_> {
        Frame { header: &self.header, body: self.body, index: self.index }
    }

    fn picture(&self) -> &Picture {
        self.selected().picture()
    }
}

impl FrameSource for RleFile<'_> {
    fn frame_count(&self) -> usize {
        self.header.frames.len()
    }

    fn animation(&self) -> Option<&Animation> {
        self.header.animation.as_ref()
    }

    fn frames_from(&self, first: usize) -> FrameIter<'_> {
        self.clone().into_frames(first)
    }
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
