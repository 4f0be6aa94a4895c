//! How large an input may be.

use crate::{Error, PixelType, Result, error};

/// The most pixels in a strip of a `.rle` file. It bounds the memory that decoding takes besides the image's own.
pub(crate) const MAX_STRIP_PIXELS: u64 = 1 << 24;
/// The most rows in a strip, for the same reason.
pub(crate) const MAX_STRIP_ROWS: u32 = 1 << 16;

/// The largest input that a reader accepts. Readers check it before they take any memory.
///
/// ```
/// use rle_studio::{Error, Limits, PixelType};
///
/// assert!(Limits::default().check_image(19_866, 28_087, PixelType::Gray1).is_ok());
/// let refused = Limits::default().with_max_bytes(1000).check_image(32, 32, PixelType::Gray8);
/// assert!(matches!(refused, Err(Error::Limit { needed: 1024, limit: 1000, .. })));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    max_bytes: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { max_bytes: 1 << 30 }
    }
}

impl Limits {
    /// The greatest width or height of any image. The file format fixes it, so it cannot be raised.
    pub const MAX_SIDE: u32 = 1 << 24;

    /// The most frames or pages in a file. The file format fixes it too.
    pub const MAX_FRAMES: usize = 1 << 16;

    /// The most pixels in all the frames of a file together: 16 for each of [`max_bytes`](Self::max_bytes).
    /// Frames are streamed, so this bounds time and not memory.
    pub fn max_total_pixels(self) -> u64 {
        self.max_bytes.saturating_mul(error::PIXELS_PER_BYTE)
    }

    /// Refuses too many frames, or too many pixels in all of them together.
    pub fn check_frames(self, count: usize, total_pixels: u64) -> Result<()> {
        if count > Self::MAX_FRAMES {
            return Err(Error::Limit { needed: count as u64, limit: Self::MAX_FRAMES as u64, unit: "frames" });
        }
        if total_pixels > self.max_total_pixels() {
            return Err(Error::Limit {
                needed: total_pixels,
                limit: self.max_total_pixels(),
                unit: error::PIXELS_IN_ALL_FRAMES,
            });
        }
        Ok(())
    }

    /// The most bytes that an image's raw pixels, or a bare stream, may take: 1 GiB by default.
    pub fn max_bytes(self) -> u64 {
        self.max_bytes
    }

    /// These limits with another [`max_bytes`](Self::max_bytes).
    #[must_use]
    pub fn with_max_bytes(self, max_bytes: u64) -> Self {
        Self { max_bytes }
    }

    /// Refuses an image that is too large, and otherwise returns the size of its raw pixels.
    pub fn check_image(self, width: u32, height: u32, pixel_type: PixelType) -> Result<usize> {
        check_sides(width, height)?;
        self.check_bytes(pixel_type.row_bytes(width) as u64 * u64::from(height))
    }

    /// Refuses an amount of data that is too large.
    pub fn check_bytes(self, bytes: u64) -> Result<usize> {
        let limit = self.max_bytes.min(isize::MAX as u64);
        if bytes > limit {
            return Err(Error::Limit { needed: bytes, limit, unit: error::BYTES });
        }
        Ok(bytes as usize)
    }
}

pub(crate) fn check_sides(width: u32, height: u32) -> Result<()> {
    let side = width.max(height);
    if side > Limits::MAX_SIDE {
        return Err(Error::Limit { needed: side.into(), limit: Limits::MAX_SIDE.into(), unit: "pixels a side" });
    }
    Ok(())
}
