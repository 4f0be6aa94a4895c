//! TIFF output: each page's strips, and then its directory.

use super::{
    STRAIGHT_ALPHA, compression,
    fields::{self, OwnedField},
    metadata, photometric, tag,
};
use crate::{
    Bitmap, FrameSource, PixelType, Result,
    bitmap::{convert, frames},
    formats::{Findings, direct, draft::Draft, fit, loss, packets},
    variant::control::ControlScheme,
};

/// Large enough that the list of strips costs nothing, and small enough for readers that go strip by strip.
const STRIP_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Packing {
    None,
    PackBits,
}

pub fn write(source: &dyn FrameSource, packing: Packing, mut file: Draft, findings: &mut Findings) -> Result<Draft> {
    if source.animation().is_some() && source.frame_count() > 1 {
        findings.add_metadata(loss::TIMING);
    }
    file.append(fields::HEADER);
    let mut link_at = fields::FIRST_OFFSET_AT;
    for page in frames::all_frames(source) {
        let fields = append_page(&*page?, packing, &mut file, findings);
        link_at = fields::append_directory(fields, link_at, &mut file);
        fit::file_size(file.len(), "TIFF")?;
    }
    Ok(file)
}

/// Appends the strips, and returns the page's fields.
fn append_page(bitmap: &Bitmap, packing: Packing, file: &mut Draft, findings: &mut Findings) -> Vec<OwnedField> {
    let mut fields = metadata::write(bitmap.metadata(), convert::has_color(bitmap), findings);
    fields::append_pinned(&mut fields, file);
    let pixel_type = storable_type(bitmap, findings);
    let code_row = |y| {
        let mut row = convert::direct_row(bitmap, y, pixel_type);
        if packing == Packing::None {
            return row;
        }
        packets::pad_to_extend_run(&mut row, bitmap.width() as usize * pixel_type.bits_per_pixel());
        packets::pack(ControlScheme::PACKBITS, &row, 1, 0)
    };
    let height = bitmap.height();
    let rows_per_strip = (STRIP_BYTES / pixel_type.row_bytes(bitmap.width())).clamp(1, height as usize);
    let mut offsets = Vec::new();
    let mut byte_counts = Vec::new();
    for top in (0..height).step_by(rows_per_strip) {
        let start = file.len();
        file.append_rows(bitmap, (top..height).take(rows_per_strip), &code_row);
        offsets.push(start as u32);
        byte_counts.push((file.len() - start) as u32);
    }
    fields.extend([
        OwnedField::shorts(
            tag::COMPRESSION,
            &[if packing == Packing::None { compression::NONE } else { compression::PACKBITS }],
        ),
        OwnedField::longs(tag::ROWS_PER_STRIP, &[rows_per_strip as u32]),
        OwnedField::longs(tag::STRIP_OFFSETS, &offsets),
        OwnedField::longs(tag::STRIP_BYTE_COUNTS, &byte_counts),
    ]);
    describe_pixels(bitmap, pixel_type, &mut fields);
    fields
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

fn describe_pixels(bitmap: &Bitmap, pixel_type: PixelType, fields: &mut Vec<OwnedField>) {
    let photometric = match pixel_type.channels() {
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
