//! TGA output, run-length coded a row at a time.

use super::{FROM_TOP, GRAY, MAPPED, RLE, SCHEME, TRUE_COLOR};
use crate::{
    Bitmap, Result,
    bitmap::convert,
    formats::{Findings, draft::Draft, fit, packets},
};

const NAME: &str = "TGA";

pub fn write(bitmap: &Bitmap, mut file: Draft, findings: &mut Findings) -> Result<Draft> {
    let [width, height] = fit::sides(bitmap, NAME, u16::MAX)?;
    fit::eight_bits(bitmap, NAME)?;
    findings.add_unwritten(bitmap.metadata(), &[]);

    let has_alpha = convert::can_be_transparent(bitmap);
    // TGA has grey with alpha too, but neither ImageMagick nor Netpbm reads it.
    let has_color = has_alpha || convert::has_color(bitmap);
    let direct = convert::direct_type(has_color, has_alpha, false);
    let (kind, size, entry_bytes) = if bitmap.pixel_type().is_indexed() {
        (MAPPED, 1, if has_alpha { 4_u8 } else { 3 })
    } else {
        (if has_color { TRUE_COLOR } else { GRAY }, direct.bytes_per_pixel(), 0)
    };

    file.append(&[0, u8::from(kind == MAPPED), kind | RLE]);
    file.append([0, bitmap.palette().len() as u16].map(u16::to_le_bytes).as_flattened());
    file.append(&[8 * entry_bytes]);
    file.append([0, 0, width, height].map(u16::to_le_bytes).as_flattened());
    file.append(&[8 * size as u8, FROM_TOP | if has_alpha { 8 } else { 0 }]);
    for &[red, green, blue, alpha] in bitmap.palette() {
        file.append(&[blue, green, red, alpha][..entry_bytes.into()]);
    }

    file.append_rows(bitmap, 0..bitmap.height(), &|y| {
        let mut pixels = if kind == MAPPED {
            convert::row_indices(bitmap, bitmap.row(y))
        } else {
            convert::direct_row(bitmap, y, direct)
        };
        if kind == TRUE_COLOR {
            convert::swap_red_and_blue(&mut pixels, size);
        }
        packets::pack(SCHEME, &pixels, size, 0)
    });
    Ok(file)
}
