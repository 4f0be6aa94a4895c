//! Each sample as its difference from the one to its left, which turns a smooth gradient into a few colours.
//!
//! Half the range is added, so that small steps up and down lie side by side. Samples have 8 or 16 bits.

use super::PixelType;

/// Replaces the samples of whole rows by their differences.
pub(crate) fn apply(pixel_type: PixelType, width: u32, rows: &mut [u8]) {
    replace_samples(pixel_type, width, rows, |left, sample| {
        sample.wrapping_sub(std::mem::replace(left, sample)) ^ HALF
    });
}

/// The reverse of [`apply`].
pub(crate) fn undo(pixel_type: PixelType, width: u32, rows: &mut [u8]) {
    replace_samples(pixel_type, width, rows, |left, difference| {
        *left = left.wrapping_add(difference ^ HALF);
        *left
    });
}

/// Samples of 8 bits are handled as the top of 16.
const HALF: u16 = 1 << 15;

/// `replace` has a value of its own for each channel, which is 0 at the start of a row.
fn replace_samples(pixel_type: PixelType, width: u32, rows: &mut [u8], replace: impl Fn(&mut u16, u16) -> u16) {
    for row in rows.chunks_exact_mut(pixel_type.row_bytes(width)) {
        let mut lefts = [0; 4];
        for pixel in row.chunks_exact_mut(pixel_type.bytes_per_pixel()) {
            if pixel_type.depth() == 16 {
                for (sample, left) in pixel.as_chunks_mut().0.iter_mut().zip(&mut lefts) {
                    *sample = replace(left, u16::from_be_bytes(*sample)).to_be_bytes();
                }
            } else {
                for (sample, left) in pixel.iter_mut().zip(&mut lefts) {
                    *sample = (replace(left, u16::from(*sample) << 8) >> 8) as u8;
                }
            }
        }
    }
}
