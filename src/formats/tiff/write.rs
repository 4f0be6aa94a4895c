//! TIFF output: each page's strips, and then its directory.

use super::{
    STRAIGHT_ALPHA, compress, compression,
    fields::{self, OwnedField},
    metadata, photometric, tag,
};
use crate::{
    Bitmap, FrameSource, PixelType, Result,
    bitmap::{convert, frames},
    formats::{Findings, Loss, direct, draft::Draft, fit, loss, packets},
    variant::control::ControlScheme,
};

/// Large enough that the list of strips costs nothing, and small enough for readers that go strip by strip.
const STRIP_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Packing {
    None,
    PackBits,
    /// Group 4 for black-and-white pages, and Deflate for the others.
    Compressed,
}

pub fn write(source: &dyn FrameSource, packing: Packing, mut file: Draft, findings: &mut Findings) -> Result<Draft> {
    if source.animation().is_some() && source.frame_count() > 1 {
        findings.add_metadata(loss::TIMING);
    }
    file.append(fields::HEADER);
    let mut link_at = fields::FIRST_OFFSET_AT;
    for page in frames::all_frames(source) {
        let fields = append_page(&*page?, packing, &mut file, findings)?;
        link_at = fields::append_directory(fields, link_at, &mut file);
        fit::file_size(file.len(), "TIFF")?;
    }
    Ok(file)
}

/// Appends the strips, and returns the page's fields.
fn append_page(
    bitmap: &Bitmap,
    packing: Packing,
    file: &mut Draft,
    findings: &mut Findings,
) -> Result<Vec<OwnedField>> {
    let is_fax = packing == Packing::Compressed && compress::suits_group_4(bitmap);
    let mut fields = metadata::write(bitmap.metadata(), !is_fax && convert::has_color(bitmap), findings);
    fields::append_pinned(&mut fields, file);
    let pixel_type = if is_fax { PixelType::Gray1 } else { storable_type(bitmap, findings) };
    let height = bitmap.height();
    // Fax programs expect a page in one strip.
    let strip_bytes = if is_fax { usize::MAX } else { STRIP_BYTES };
    let rows_per_strip = (strip_bytes / pixel_type.row_bytes(bitmap.width())).clamp(1, height as usize) as u32;
    let strips: Vec<_> =
        (0..height).step_by(rows_per_strip as usize).map(|y| y..height.min(y + rows_per_strip)).collect();

    // Where each strip starts, and then where the last one ends.
    let mut bounds = vec![file.len() as u32];
    let compression = if is_fax {
        if bitmap.pixel_type().is_indexed() {
            findings.add(Loss::Palette);
        }
        file.append(&compress::group_4(bitmap)?);
        bounds.push(file.len() as u32);
        compress::GROUP_4
    } else if packing == Packing::Compressed {
        let deflated = compress::deflate(bitmap, pixel_type, &strips)?;
        for strip in &deflated.strips {
            file.append(strip);
            bounds.push(file.len() as u32);
        }
        if deflated.has_predictor {
            fields.push(OwnedField::shorts(tag::PREDICTOR, &[compress::HORIZONTAL_PREDICTOR]));
        }
        compress::DEFLATE
    } else {
        for rows in strips {
            file.append_rows(bitmap, rows, &|y| code_row(bitmap, y, pixel_type, packing));
            bounds.push(file.len() as u32);
        }
        if packing == Packing::None { compression::NONE } else { compression::PACKBITS }
    };
    // Past 4 GiB the bounds wrap, and the caller refuses the file.
    let byte_counts: Vec<_> = bounds.windows(2).map(|pair| pair[1].wrapping_sub(pair[0])).collect();
    fields.extend([
        OwnedField::shorts(tag::COMPRESSION, &[compression]),
        OwnedField::longs(tag::ROWS_PER_STRIP, &[rows_per_strip]),
        OwnedField::longs(tag::STRIP_OFFSETS, &bounds[..byte_counts.len()]),
        OwnedField::longs(tag::STRIP_BYTE_COUNTS, &byte_counts),
    ]);
    describe_pixels(bitmap, pixel_type, is_fax, &mut fields);
    Ok(fields)
}

fn code_row(bitmap: &Bitmap, y: u32, pixel_type: PixelType, packing: Packing) -> Vec<u8> {
    let mut row = convert::direct_row(bitmap, y, pixel_type);
    if packing == Packing::None {
        return row;
    }
    packets::pad_to_extend_run(&mut row, bitmap.width() as usize * pixel_type.bits_per_pixel());
    packets::pack(ControlScheme::PACKBITS, &row, 1, 0)
}

/// TIFF has every pixel type, but transparency only as a channel.
fn storable_type(bitmap: &Bitmap, findings: &mut Findings) -> PixelType {
    if !convert::can_be_transparent(bitmap) {
        return bitmap.pixel_type();
    }
    let with_alpha = convert::direct_type(convert::has_color(bitmap), true, bitmap.pixel_type().depth() == 16);
    direct::note_losses(bitmap, with_alpha, findings);
    with_alpha
}

fn describe_pixels(bitmap: &Bitmap, pixel_type: PixelType, is_fax: bool, fields: &mut Vec<OwnedField>) {
    let photometric = match pixel_type.channels() {
        _ if is_fax => photometric::WHITE_IS_ZERO,
        _ if pixel_type.is_indexed() => photometric::PALETTE,
        1 | 2 => photometric::BLACK_IS_ZERO,
        _ => photometric::RGB,
    };
    fields.extend([
        OwnedField::longs(tag::WIDTH, &[bitmap.width()]),
        OwnedField::longs(tag::HEIGHT, &[bitmap.height()]),
        OwnedField::shorts(tag::BITS_PER_SAMPLE, &vec![pixel_type.depth() as u16; pixel_type.channels()]),
        OwnedField::shorts(tag::SAMPLES_PER_PIXEL, &[pixel_type.channels() as u16]),
        OwnedField::shorts(tag::PHOTOMETRIC, &[photometric as u16]),
    ]);
    if pixel_type.channels() > 1 {
        // The default, but Netpbm insists on it.
        fields.push(OwnedField::shorts(tag::PLANAR_CONFIGURATION, &[1]));
    }
    if pixel_type.has_alpha() {
        fields.push(OwnedField::shorts(tag::EXTRA_SAMPLES, &[STRAIGHT_ALPHA as u16]));
    }
    if pixel_type.is_indexed() {
        let mut palette = bitmap.palette().to_vec();
        palette.resize(1 << pixel_type.depth(), [0; 4]);
        let map = (0..3).flat_map(|channel| palette.iter().map(move |color| u16::from(color[channel]) * 257));
        fields.push(OwnedField::shorts(tag::COLOR_MAP, &map.collect::<Vec<_>>()));
    }
}
