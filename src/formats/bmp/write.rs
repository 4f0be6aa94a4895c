//! Bitmap output, plain or run-length coded.

use std::borrow::Cow;

use super::{FILE_HEADER_LEN, header, rle, stride};
use crate::{
    Bitmap, Error, Result,
    bitmap::packing,
    formats::{Losses, convert, fit, loss, packets},
    limits,
};

const RLE_NAME: &str = "BMP RLE";

/// How the pixels of a file are stored.
struct Stored {
    bits: usize,
    compression: u32,
    palette: Vec<[u8; 4]>,
    pixels: Vec<u8>,
}

pub fn write(bitmap: &Bitmap, losses: &mut Losses) -> Result<Vec<u8>> {
    let has_alpha = convert::can_be_transparent(bitmap);
    let stored = match convert::color_table(bitmap) {
        Some(palette) if !has_alpha => {
            // Only Windows CE reads 2 bits.
            let depth = bitmap.pixel_type().depth();
            let bits = if depth == 2 { 4 } else { depth };
            let pixels = padded_rows(bitmap, bits, |row, out| match depth {
                2 => packing::pack(&convert::row_indices(bitmap, row), bits, out),
                _ => out.copy_from_slice(row),
            })?;
            Stored { bits, compression: header::UNCOMPRESSED, palette, pixels }
        }
        _ => {
            let direct = convert::to_direct(bitmap, convert::direct_type(true, has_alpha, false), losses)?;
            let bits = direct.pixel_type().bits_per_pixel();
            let pixels = padded_rows(&direct, bits, |row, out| {
                out.copy_from_slice(row);
                convert::swap_red_and_blue(out, bits / 8);
            })?;
            let compression = if has_alpha { header::BIT_FIELDS } else { header::UNCOMPRESSED };
            Stored { bits, compression, palette: Vec::new(), pixels }
        }
    };
    file(bitmap, &stored, losses)
}

pub fn write_rle(bitmap: &Bitmap, losses: &mut Losses) -> Result<Vec<u8>> {
    fit::opaque(bitmap, RLE_NAME)?;
    fit::eight_bits(bitmap, RLE_NAME)?;
    let (indexed, mut palette) = match convert::color_table(bitmap) {
        Some(palette) => (Cow::Borrowed(bitmap), palette),
        None => {
            let remedy = "reduce it with colors=256, or use TGA, PCX or TIFF";
            let indexed = convert::to_indexed(bitmap, 256)?;
            let indexed = indexed.ok_or_else(|| Error::unfit(RLE_NAME, "it has more than 256 colours", remedy))?;
            let palette = indexed.palette().to_vec();
            (Cow::Owned(indexed), palette)
        }
    };
    // Pillow takes a file with just this palette for one of 1 bit, whatever its header says.
    if palette == convert::gray_scale(1) {
        palette.push(palette[0]);
    }
    let (bits, compression) = if indexed.pixel_type().depth() <= 4 { (4, header::RLE4) } else { (8, header::RLE8) };
    let rows = packets::code_rows(&indexed, |row| rle::encode_row(&convert::row_indices(&indexed, row), bits));
    file(bitmap, &Stored { bits, compression, palette, pixels: rle::join(rows) }, losses)
}

/// All rows from the bottom, each written by `convert`.
fn padded_rows(bitmap: &Bitmap, bits: usize, convert: impl Fn(&[u8], &mut [u8])) -> Result<Vec<u8>> {
    let (stride, used) = (stride(bitmap.width(), bits) as usize, (bitmap.width() as usize * bits).div_ceil(8));
    let mut pixels = limits::zeroed(stride * bitmap.height() as usize)?;
    pixels.chunks_exact_mut(stride).zip(bitmap.rows().rev()).for_each(|(out, row)| convert(row, &mut out[..used]));
    Ok(pixels)
}

fn file(bitmap: &Bitmap, stored: &Stored, losses: &mut Losses) -> Result<Vec<u8>> {
    let Stored { bits, compression, palette, pixels } = stored;
    let metadata = bitmap.metadata();
    let resolution = metadata.resolution.filter(|resolution| resolution.per_metre);
    losses.add_unwritten(
        metadata,
        if resolution.is_some() { &[loss::PROFILE, loss::RESOLUTION] } else { &[loss::PROFILE] },
    );

    // The oldest header that will do, which the most programs read.
    let profile = metadata.icc_profile.as_deref().unwrap_or_default();
    let has_masks = *compression == header::BIT_FIELDS;
    let header_len = if has_masks || !profile.is_empty() { header::V5_LEN } else { header::INFO_LEN };
    let pixels_at = FILE_HEADER_LEN + header_len as usize + 4 * palette.len();
    let file_len = fit::file_size(pixels_at + pixels.len() + profile.len(), "BMP")?;

    let mut fields = vec![file_len, 0, pixels_at as u32];
    fields.extend([header_len, bitmap.width(), bitmap.height(), (*bits as u32) << 16 | 1, *compression]);
    let [across, down] = resolution.map_or([0, 0], |resolution| [resolution.x, resolution.y]);
    fields.extend([pixels.len() as u32, across, down, palette.len() as u32, 0]);
    if header_len == header::V5_LEN {
        fields.extend(if has_masks { header::BGRA_MASKS } else { [0; 4] });
        let (color_space, profile_at) = match metadata.srgb_intent {
            _ if !profile.is_empty() => (header::EMBEDDED_PROFILE, pixels_at + pixels.len() - FILE_HEADER_LEN),
            Some(_) => (header::SRGB, 0),
            None => (header::SYSTEM_SPACE, 0),
        };
        fields.push(color_space);
        fields.extend([0; 12]);
        let intent = header::INTENTS[usize::from(metadata.srgb_intent.unwrap_or(0) % 4)];
        fields.extend([intent, profile_at as u32, profile.len() as u32, 0]);
    }
    let fields: Vec<_> = fields.into_iter().flat_map(u32::to_le_bytes).collect();
    let palette: Vec<_> = palette.iter().flat_map(|&[red, green, blue, _]| [blue, green, red, 0]).collect();
    Ok([&b"BM"[..], &fields, &palette, pixels, profile].concat())
}
