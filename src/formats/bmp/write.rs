//! Bitmap output, plain or run-length coded.

use std::borrow::Cow;

use super::{FILE_HEADER_LEN, header, rle};
use crate::{
    Bitmap, Error, Result,
    bitmap::{convert, packing},
    formats::{Findings, direct, draft::Draft, fit, loss},
};

const RLE_NAME: &str = "BMP RLE";

/// How the pixels of a file are stored.
struct Stored {
    bits: usize,
    compression: u32,
    palette: Vec<[u8; 4]>,
}

pub fn write(bitmap: &Bitmap, findings: &mut Findings) -> Result<Draft> {
    let has_alpha = convert::can_be_transparent(bitmap);
    let padded = |mut row: Vec<u8>| {
        row.resize(row.len().next_multiple_of(4), 0);
        row
    };
    if let Some(palette) = convert::color_table(bitmap)
        && !has_alpha
    {
        // Only Windows CE reads 2 bits.
        let bits = match bitmap.pixel_type().depth() {
            2 => 4,
            depth => depth,
        };
        let stored = Stored { bits, compression: header::UNCOMPRESSED, palette };
        return file(bitmap, &stored, Draft::kept(), findings, |y| {
            let mut row = vec![0; (bitmap.width() as usize * bits).div_ceil(8)];
            packing::pack(&convert::row_indices(bitmap, bitmap.row(y)), bits, &mut row);
            padded(row)
        });
    }
    let direct = convert::direct_type(true, has_alpha, false);
    direct::note_losses(bitmap, direct, findings);
    let compression = if has_alpha { header::BIT_FIELDS } else { header::UNCOMPRESSED };
    let stored = Stored { bits: direct.bits_per_pixel(), compression, palette: Vec::new() };
    file(bitmap, &stored, Draft::kept(), findings, |y| {
        let mut row = convert::direct_row(bitmap, y, direct);
        convert::swap_red_and_blue(&mut row, direct.bytes_per_pixel());
        padded(row)
    })
}

pub fn write_rle(bitmap: &Bitmap, draft: Draft, findings: &mut Findings) -> Result<Draft> {
    fit::opaque(bitmap, RLE_NAME)?;
    fit::eight_bits(bitmap, RLE_NAME)?;
    let (indexed, mut palette) = match convert::color_table(bitmap) {
        Some(palette) => (Cow::Borrowed(bitmap), palette),
        None => {
            let remedy = "reduce it with colors=256, or use TGA, PCX or TIFF";
            let indexed = convert::to_indexed(bitmap, 256)?;
            let indexed = indexed.ok_or_else(|| Error::unfit(RLE_NAME, fit::TOO_MANY_COLORS, remedy))?;
            let palette = indexed.palette().to_vec();
            (Cow::Owned(indexed), palette)
        }
    };
    // Pillow takes a file with just this palette for one of 1 bit, whatever its header says.
    if palette == convert::gray_scale(1) {
        palette.push(palette[0]);
    }
    let (bits, compression) = if indexed.pixel_type().depth() <= 4 { (4, header::RLE4) } else { (8, header::RLE8) };
    let encode = |y| rle::encode_row(&convert::row_indices(&indexed, indexed.row(y)), bits);
    file(&indexed, &Stored { bits, compression, palette }, draft, findings, encode)
}

/// `row` returns the bytes of a row.
fn file(
    bitmap: &Bitmap,
    Stored { bits, compression, palette }: &Stored,
    mut file: Draft,
    findings: &mut Findings,
    row: impl Fn(u32) -> Vec<u8> + Sync,
) -> Result<Draft> {
    let metadata = bitmap.metadata();
    let resolution = metadata.resolution.filter(|resolution| resolution.per_metre);
    findings.add_unwritten(
        metadata,
        if resolution.is_some() { &[loss::PROFILE, loss::RESOLUTION] } else { &[loss::PROFILE] },
    );

    // The oldest header that will do, which the most programs read.
    let profile = findings.profile_for(metadata, true).unwrap_or_default();
    let has_masks = *compression == header::BIT_FIELDS;
    let header_len = if has_masks || !profile.is_empty() { header::V5_LEN } else { header::INFO_LEN };
    file.append(&vec![0; FILE_HEADER_LEN + header_len as usize]);
    for &[red, green, blue, _] in palette {
        file.append(&[blue, green, red, 0]);
    }
    let pixels_at = file.len();
    file.append_rows(bitmap, (0..bitmap.height()).rev(), &row);
    if matches!(*compression, header::RLE4 | header::RLE8) {
        file.append(&[0, rle::END_OF_BITMAP]);
    }
    let pixels_end = file.len();
    file.append(profile);
    let file_len = fit::file_size(file.len(), "BMP")?;

    let mut fields = vec![file_len, 0, pixels_at as u32];
    fields.extend([header_len, bitmap.width(), bitmap.height(), (*bits as u32) << 16 | 1, *compression]);
    let [across, down] = resolution.map_or([0, 0], |resolution| [resolution.x, resolution.y]);
    fields.extend([(pixels_end - pixels_at) as u32, across, down, palette.len() as u32, 0]);
    if header_len == header::V5_LEN {
        fields.extend(if has_masks { header::BGRA_MASKS } else { [0; 4] });
        let (color_space, profile_at) = if !profile.is_empty() {
            (header::EMBEDDED_PROFILE, pixels_end - FILE_HEADER_LEN)
        } else if metadata.srgb_intent.is_some() {
            (header::SRGB, 0)
        } else {
            (header::SYSTEM_SPACE, 0)
        };
        fields.push(color_space);
        // The primaries and the gammas, which these colour spaces do not use.
        fields.extend([0; 12]);
        let intent = header::INTENTS[usize::from(metadata.srgb_intent.unwrap_or(0) % 4)];
        fields.extend([intent, profile_at as u32, profile.len() as u32, 0]);
    }
    let headers: Vec<_> = b"BM".iter().copied().chain(fields.into_iter().flat_map(u32::to_le_bytes)).collect();
    file.patch(0, &headers);
    Ok(file)
}
