//! Turns a stored image upright.

use crate::{Bitmap, Resolution, Result, bitmap::packing, sys::memory};

pub(super) const UPRIGHT: u64 = 1;
pub(super) const MIRRORED: u64 = 2;

/// Applies an orientation as TIFF and EXIF number them, 1 to 8. Other numbers change nothing.
pub(super) fn upright(bitmap: Bitmap, orientation: u64) -> Result<Bitmap> {
    if !(2..=8).contains(&orientation) {
        return Ok(bitmap);
    }
    let transposed = orientation >= 5;
    let from_right = matches!(orientation, 2 | 3 | 7 | 8);
    let from_bottom = matches!(orientation, 3 | 4 | 6 | 7);
    let (stored_width, stored_height) = (bitmap.width(), bitmap.height());
    let (width, height) = if transposed { (stored_height, stored_width) } else { (stored_width, stored_height) };

    let pixel_type = bitmap.pixel_type();
    let bits = pixel_type.bits_per_pixel();
    let size = pixel_type.bytes_per_pixel();
    let row_bytes = pixel_type.row_bytes(width);
    let mut data = memory::zeroed(row_bytes * height as usize)?;
    for (row, y) in data.chunks_exact_mut(row_bytes).zip(0..) {
        for x in 0..width {
            let (column, line) = if transposed { (y, x) } else { (x, y) };
            let column = if from_right { stored_width - 1 - column } else { column } as usize;
            let stored = bitmap.row(if from_bottom { stored_height - 1 - line } else { line });
            let x = x as usize;
            if bits < 8 {
                crate::bitmap::convert::set_sample(row, bits, x, packing::sample(stored, bits, column));
            } else {
                row[x * size..][..size].copy_from_slice(&stored[column * size..][..size]);
            }
        }
    }

    let mut metadata = bitmap.metadata().clone();
    if transposed {
        metadata.resolution = metadata.resolution.map(|it| Resolution { x: it.y, y: it.x, ..it });
    }
    let turned =
        Bitmap::with_palette(width, height, pixel_type, data, bitmap.palette().to_vec())?.with_metadata(metadata);
    match bitmap.color_key() {
        Some(key) => turned.with_color_key(key),
        None => Ok(turned),
    }
}
