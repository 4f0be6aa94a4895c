//! How large an input may be.

pub(crate) use crate::memory::zeroed;
use crate::{Error, PixelType, Result};

/// The largest input that a reader accepts. Readers check it before they take any memory.
///
/// ```
/// use rle_studio::{Limits, PixelType};
///
/// assert!(Limits::default().check_image(19_866, 28_087, PixelType::Gray1).is_ok());
/// assert!(Limits::default().with_max_bytes(1000).check_image(32, 32, PixelType::Gray8).is_err());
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
            return Err(Error::Limit { needed: bytes, limit, unit: "bytes" });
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
