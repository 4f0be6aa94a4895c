//! Refuses an image that a format cannot hold, with the reason and the way out.

use crate::{Bitmap, Error, Misfit, Result, bitmap::convert};

pub(crate) const TOO_MANY_COLORS: &str = Misfit::TooManyColors.reason();

pub(crate) fn sides(bitmap: &Bitmap, format: &'static str, max_side: u16) -> Result<[u16; 2]> {
    let (width, height) = (bitmap.width(), bitmap.height());
    if width.max(height) > max_side.into() {
        let reason = format!("it is {width} x {height}, and a side can be {max_side} pixels at most");
        return Err(Error::unfit(format, reason, "use TIFF or .rle, or make the image smaller"));
    }
    Ok([width as u16, height as u16])
}

pub(super) fn opaque(bitmap: &Bitmap, format: &'static str) -> Result<()> {
    if convert::is_opaque(bitmap) {
        return Ok(());
    }
    Err(Error::unfit(format, "it has transparent pixels", "use TGA or TIFF, which keep alpha"))
}

pub(super) fn eight_bits(bitmap: &Bitmap, format: &'static str) -> Result<()> {
    if convert::fits_8_bits(bitmap) {
        return Ok(());
    }
    Err(Error::unfit(format, Misfit::DeepSamples.reason(), "use TIFF, or reduce it with bits=8"))
}

/// The offsets in BMP and TIFF files have 32 bits.
pub(super) fn file_size(bytes: usize, format: &'static str) -> Result<u32> {
    u32::try_from(bytes).map_err(|_| Error::unfit(format, "the file would pass 4 GiB", "use PNG or .rle"))
}
