//! TGA output, run-length coded a row at a time.

use std::borrow::Cow;

use super::{FROM_TOP, GRAY, MAPPED, RLE, SCHEME, TRUE_COLOR};
use crate::{
    Bitmap, Result,
    formats::{Losses, convert, fit, packets},
};

const NAME: &str = "TGA";

pub fn write(bitmap: &Bitmap, losses: &mut Losses) -> Result<Vec<u8>> {
    let [width, height] = fit::sides(bitmap, NAME, u16::MAX)?;
    fit::eight_bits(bitmap, NAME)?;
    losses.add_unwritten(bitmap.metadata(), &[]);

    let has_alpha = convert::can_be_transparent(bitmap);
    let (kind, bitmap) = if bitmap.pixel_type().is_indexed() {
        (MAPPED, Cow::Borrowed(bitmap))
    } else {
        // TGA has grey with alpha too, but neither ImageMagick nor Netpbm reads it.
        let has_color = has_alpha || convert::has_color(bitmap);
        let direct = convert::to_direct(bitmap, convert::direct_type(has_color, has_alpha, false), losses)?;
        (if has_color { TRUE_COLOR } else { GRAY }, direct)
    };
    let (size, palette) = (bitmap.pixel_type().bytes_per_pixel(), bitmap.palette());
    let entry_bytes = if kind == MAPPED { 3 + u8::from(has_alpha) } else { 0 };

    let mut file = vec![0, u8::from(kind == MAPPED), kind | RLE];
    file.extend([0, palette.len() as u16].map(u16::to_le_bytes).as_flattened());
    file.push(8 * entry_bytes);
    file.extend([0, 0, width, height].map(u16::to_le_bytes).as_flattened());
    file.extend([8 * size as u8, FROM_TOP | if has_alpha { 8 } else { 0 }]);
    for &[red, green, blue, alpha] in palette {
        file.extend(&[blue, green, red, alpha][..entry_bytes.into()]);
    }

    let prices = packets::prices(SCHEME, size);
    let rows = packets::code_rows(&bitmap, |row| {
        let mut pixels = if kind == MAPPED { convert::row_indices(&bitmap, row) } else { row.to_vec() };
        if kind == TRUE_COLOR {
            convert::swap_red_and_blue(&mut pixels, size);
        }
        packets::pack(SCHEME, &prices, &pixels)
    });
    rows.iter().for_each(|row| file.extend(row));
    Ok(file)
}
