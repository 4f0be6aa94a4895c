//! Pixels as the source had them.

pub(crate) mod colors;
pub(crate) mod convert;
pub(crate) mod differences;
pub(crate) mod equality;
pub(crate) mod frames;
pub(crate) mod levels;
mod metadata;
pub(crate) mod narrowing;
pub(crate) mod packing;
mod pixel_type;

use std::{borrow::Cow, fmt, slice::ChunksExact};

pub use metadata::{Metadata, PngChunk, Resolution, Text};
pub use pixel_type::PixelType;
pub(crate) use pixel_type::for_pixel_size;

use crate::{Error, Result, limits};

/// An image at its own depth, with its palette, colour key and metadata.
///
/// Rows run from the top and each starts on a byte. A bitmap is never empty, the bits that pad a row are zero, and
/// every index has a palette entry.
///
/// ```
/// use rle_studio::{Bitmap, PixelType};
///
/// let bitmap = Bitmap::new(3, 1, PixelType::Gray1, vec![0b1010_0000])?;
/// assert_eq!(bitmap.rgba8(2, 0), [255, 255, 255, 255]);
/// # Ok::<(), rle_studio::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Bitmap {
    width: u32,
    height: u32,
    pixel_type: PixelType,
    data: Vec<u8>,
    palette: Vec<[u8; 4]>,
    color_key: Option<[u16; 3]>,
    metadata: Metadata,
}

impl Bitmap {
    /// A bitmap of any type that has no palette. `data` must be exactly `height` rows.
    pub fn new(width: u32, height: u32, pixel_type: PixelType, data: Vec<u8>) -> Result<Self> {
        Self::with_palette(width, height, pixel_type, data, Vec::new())
    }

    /// A bitmap with a palette of RGBA colours, which must be empty unless the type is indexed.
    pub fn with_palette(
        width: u32,
        height: u32,
        pixel_type: PixelType,
        mut data: Vec<u8>,
        palette: Vec<[u8; 4]>,
    ) -> Result<Self> {
        limits::check_sides(width, height)?;
        if width == 0 || height == 0 {
            return Err(Error::invalid(format!("an image of {width} x {height} has no pixels")));
        }
        let expected = pixel_type.row_bytes(width) as u64 * u64::from(height);
        if data.len() as u64 != expected {
            let given = data.len();
            return Err(Error::invalid(format!("{width} x {height} {pixel_type} takes {expected} bytes, not {given}")));
        }
        normalize_rows(width, pixel_type, palette.len(), &mut data)?;
        Ok(Self { width, height, pixel_type, data, palette, color_key: None, metadata: Metadata::default() })
    }

    /// As `clone`, with an error if there is too little memory.
    pub(crate) fn try_clone(&self) -> Result<Self> {
        let data = crate::sys::memory::copy_of(&self.data)?;
        Ok(Self { data, palette: self.palette.clone(), metadata: self.metadata.clone(), ..*self })
    }

    pub(crate) fn try_from_cow(bitmap: Cow<'_, Self>) -> Result<Self> {
        match bitmap {
            Cow::Borrowed(bitmap) => bitmap.try_clone(),
            Cow::Owned(bitmap) => Ok(bitmap),
        }
    }

    /// Makes the pixels with these red, green and blue samples transparent; grey is given three times.
    /// Only grey and RGB types take a key.
    pub fn with_color_key(mut self, key: [u16; 3]) -> Result<Self> {
        let pixel_type = self.pixel_type;
        let fits = match pixel_type.channels() {
            1 => !pixel_type.is_indexed() && key == [key[0]; 3],
            channels => channels == 3,
        };
        if !fits || key.iter().any(|&sample| u32::from(sample) >> pixel_type.depth() != 0) {
            return Err(Error::invalid(format!("{key:?} is no colour key for {pixel_type}")));
        }
        self.color_key = Some(key);
        Ok(self)
    }

    /// Replaces the metadata.
    #[must_use]
    pub fn with_metadata(self, metadata: Metadata) -> Self {
        Self { metadata, ..self }
    }

    /// Pixels across.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// Pixels down.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// Width times height.
    pub fn pixel_count(&self) -> u64 {
        u64::from(self.width) * u64::from(self.height)
    }

    /// How the pixels are stored.
    pub fn pixel_type(&self) -> PixelType {
        self.pixel_type
    }

    /// The raw pixels: all rows, end to end.
    pub fn data(&self) -> &[u8] {
        &self.data
    }

    /// Takes the raw pixels out.
    pub fn into_data(self) -> Vec<u8> {
        self.data
    }

    /// The RGBA colours that indices stand for; empty unless the type is indexed.
    pub fn palette(&self) -> &[[u8; 4]] {
        &self.palette
    }

    /// The samples that stand for "transparent", if any do.
    pub fn color_key(&self) -> Option<[u16; 3]> {
        self.color_key
    }

    /// What is known of the image besides its pixels.
    pub fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    /// Bytes in a row.
    pub fn row_bytes(&self) -> usize {
        self.pixel_type.row_bytes(self.width)
    }

    /// The rows, from the top.
    pub fn rows(&self) -> ChunksExact<'_, u8> {
        self.data.chunks_exact(self.row_bytes())
    }

    /// One row. Panics if `y` is outside the image.
    pub fn row(&self, y: u32) -> &[u8] {
        &self.data[y as usize * self.row_bytes()..][..self.row_bytes()]
    }

    /// A pixel's samples as they are stored, then zeros. Panics if the pixel is outside the image.
    pub fn samples(&self, x: u32, y: u32) -> [u16; 4] {
        assert!(x < self.width, "column {x} is outside an image {} wide", self.width);
        let row = self.row(y);
        let channels = self.pixel_type.channels();
        let mut samples = [0; 4];
        for (sample, index) in samples[..channels].iter_mut().zip(x as usize * channels..) {
            *sample = match self.pixel_type.depth() {
                16 => u16::from_be_bytes([row[2 * index], row[2 * index + 1]]),
                depth => packing::sample(row, depth, index).into(),
            };
        }
        samples
    }

    /// A pixel's colour at 16 bits, with palette and colour key applied. Panics if the pixel is outside the image.
    pub fn rgba16(&self, x: u32, y: u32) -> [u16; 4] {
        let [a, b, c, d] = self.samples(x, y);
        if self.pixel_type.is_indexed() {
            return self.palette[usize::from(a)].map(|sample| u16::from(sample) * 257);
        }
        let max = u16::MAX >> (16 - self.pixel_type.depth());
        let keyed = |color: [u16; 3]| if self.color_key == Some(color) { 0 } else { max };
        let rgba = match self.pixel_type.channels() {
            1 => [a, a, a, keyed([a; 3])],
            2 => [a, a, a, b],
            3 => [a, b, c, keyed([a, b, c])],
            _ => [a, b, c, d],
        };
        rgba.map(|sample| sample * (u16::MAX / max))
    }

    /// As [`rgba16`](Self::rgba16), rounded to 8 bits.
    pub fn rgba8(&self, x: u32, y: u32) -> [u8; 4] {
        self.rgba16(x, y).map(|sample| ((u32::from(sample) + 128) / 257) as u8)
    }

    /// The [`rgba8`](Self::rgba8) of a whole row, much faster than pixel by pixel. Panics if `y` is outside the image.
    pub fn row_rgba8(&self, y: u32) -> Vec<[u8; 4]> {
        let row = self.row(y);
        let small_samples = (0..self.width as usize).map(|x| packing::sample(row, self.pixel_type.depth(), x));
        match (self.pixel_type, self.color_key) {
            (PixelType::Rgba8, _) => row.as_chunks().0.to_vec(),
            (PixelType::Rgb8, None) => row.as_chunks().0.iter().map(|&[r, g, b]| [r, g, b, 255]).collect(),
            (PixelType::GrayAlpha8, _) => row.as_chunks().0.iter().map(|&[v, alpha]| [v, v, v, alpha]).collect(),
            (indexed, _) if indexed.is_indexed() => {
                small_samples.map(|index| self.palette[usize::from(index)]).collect()
            }
            (gray, None) if gray.bits_per_pixel() <= 8 => {
                let scale = u8::MAX / (u8::MAX >> (8 - gray.depth()));
                small_samples.map(|v| [v * scale, v * scale, v * scale, 255]).collect()
            }
            _ => (0..self.width).map(|x| self.rgba8(x, y)).collect(),
        }
    }

    /// Whether the other has the same size, pixel type, palette and colour key.
    pub(crate) fn has_format_of(&self, other: &Self) -> bool {
        (self.width, self.height, self.pixel_type) == (other.width, other.height, other.pixel_type)
            && (&self.palette, self.color_key) == (&other.palette, other.color_key)
    }

    /// Some whole rows.
    pub(crate) fn row_range(&self, rows: &std::ops::Range<u32>) -> &[u8] {
        &self.data[rows.start as usize * self.row_bytes()..rows.end as usize * self.row_bytes()]
    }
}

/// Clears the bits that pad each row, and fails unless a palette with `entries` colours suits the type and the rows.
pub(crate) fn normalize_rows(width: u32, pixel_type: PixelType, entries: usize, data: &mut [u8]) -> Result<()> {
    let used_bits = width as usize * pixel_type.bits_per_pixel() % 8;
    let row_bytes = pixel_type.row_bytes(width);
    if used_bits != 0 {
        for row in data.chunks_exact_mut(row_bytes) {
            row[row_bytes - 1] &= !(u8::MAX >> used_bits);
        }
    }
    let depth = pixel_type.depth();
    let allowed = if pixel_type.is_indexed() { 1..=1 << depth } else { 0..=0 };
    if !allowed.contains(&entries) {
        return Err(Error::invalid(format!("{pixel_type} cannot have a palette of {entries} colours")));
    }
    if entries == *allowed.end() {
        return Ok(());
    }
    let highest_in = |slot| data.iter().map(|&byte| packing::sample(&[byte], depth, slot)).max();
    match (0..8 / depth).filter_map(highest_in).max() {
        Some(index) if usize::from(index) >= entries => {
            Err(Error::invalid(format!("a pixel has index {index}, but the palette has {entries} colours")))
        }
        _ => Ok(()),
    }
}

/// Leaves the pixels out: there may be millions.
impl fmt::Debug for Bitmap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bitmap")
            .field("size", &(self.width, self.height))
            .field("pixel_type", &self.pixel_type)
            .field("palette", &self.palette.len())
            .field("color_key", &self.color_key)
            .finish_non_exhaustive()
    }
}
