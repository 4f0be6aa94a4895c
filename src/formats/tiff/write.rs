//! TIFF output: big-endian, like our samples, with the directory after the strips.

use std::borrow::Cow;

use super::{STRAIGHT_ALPHA, compression, kind, photometric, tag};
use crate::{
    Bitmap, Metadata, Result,
    formats::{Losses, convert, fit, loss, packets, resolution},
    variant::control::ControlScheme,
};

const HEADER_LEN: usize = 8;
/// Large enough that the list of strips costs nothing, and small enough for readers that go strip by strip.
const STRIP_BYTES: usize = 1 << 20;

pub fn write(bitmap: &Bitmap, losses: &mut Losses) -> Result<Vec<u8>> {
    let bitmap = storable(bitmap, losses)?;
    file(&bitmap, compression::NONE, &bitmap.rows().collect::<Vec<_>>())
}

pub fn write_packbits(bitmap: &Bitmap, losses: &mut Losses) -> Result<Vec<u8>> {
    let bitmap = storable(bitmap, losses)?;
    let prices = packets::prices(ControlScheme::PACKBITS, 1);
    let rows = packets::code_rows(&bitmap, |row| {
        let mut row = row.to_vec();
        packets::pad_to_extend_run(&mut row, bitmap.width() as usize * bitmap.pixel_type().bits_per_pixel());
        packets::pack(ControlScheme::PACKBITS, &prices, &row)
    });
    file(&bitmap, compression::PACKBITS, &rows)
}

/// TIFF has every pixel type, but transparency only as a channel.
fn storable<'a>(bitmap: &'a Bitmap, losses: &mut Losses) -> Result<Cow<'a, Bitmap>> {
    losses.add_unwritten(bitmap.metadata(), &[loss::PROFILE, loss::CHROMATICITIES, loss::RESOLUTION]);
    if !convert::can_be_transparent(bitmap) {
        return Ok(Cow::Borrowed(bitmap));
    }
    let with_alpha = convert::direct_type(convert::has_color(bitmap), true, bitmap.pixel_type().depth() == 16);
    convert::to_direct(bitmap, with_alpha, losses)
}

fn file(bitmap: &Bitmap, compression: u16, rows: &[impl AsRef<[u8]>]) -> Result<Vec<u8>> {
    let rows_per_strip = (STRIP_BYTES / bitmap.row_bytes()).clamp(1, rows.len());
    let mut file = b"MM\0\x2a\0\0\0\0".to_vec();
    let (mut offsets, mut byte_counts) = (Vec::new(), Vec::new());
    for strip in rows.chunks(rows_per_strip) {
        let start = file.len();
        strip.iter().for_each(|row| file.extend(row.as_ref()));
        offsets.push(start as u32);
        byte_counts.push((file.len() - start) as u32);
    }

    let mut fields = vec![
        Field::shorts(tag::COMPRESSION, [compression]),
        Field::longs(tag::ROWS_PER_STRIP, &[rows_per_strip as u32]),
        Field::longs(tag::STRIP_OFFSETS, &offsets),
        Field::longs(tag::STRIP_BYTE_COUNTS, &byte_counts),
    ];
    describe_pixels(bitmap, &mut fields);
    describe_metadata(bitmap.metadata(), &mut fields);
    fields.sort_by_key(|field| field.tag);

    let mut directory = (fields.len() as u16).to_be_bytes().to_vec();
    for Field { tag, kind, count, mut values } in fields {
        if values.len() > 4 {
            let offset = append_on_word(&mut file, &values);
            values = offset.to_vec();
        }
        values.resize(4, 0);
        directory
            .extend([&tag.to_be_bytes()[..], &kind.to_be_bytes(), &(count as u32).to_be_bytes(), &values].concat());
    }
    directory.extend([0; 4]);
    let offset = append_on_word(&mut file, &directory);
    file[4..HEADER_LEN].copy_from_slice(&offset);
    fit::file_size(file.len(), "TIFF")?;
    Ok(file)
}

/// Gives the offset of what was appended.
fn append_on_word(file: &mut Vec<u8>, bytes: &[u8]) -> [u8; 4] {
    let offset = file.len().next_multiple_of(2);
    file.resize(offset, 0);
    file.extend(bytes);
    (offset as u32).to_be_bytes()
}

fn describe_pixels(bitmap: &Bitmap, fields: &mut Vec<Field>) {
    let pixel_type = bitmap.pixel_type();
    let photometric = match pixel_type.channels() {
        _ if pixel_type.is_indexed() => photometric::PALETTE,
        1 | 2 => photometric::BLACK_IS_ZERO,
        _ => photometric::RGB,
    };
    fields.extend([
        Field::longs(tag::WIDTH, &[bitmap.width()]),
        Field::longs(tag::HEIGHT, &[bitmap.height()]),
        Field::shorts(tag::BITS_PER_SAMPLE, vec![pixel_type.depth() as u16; pixel_type.channels()]),
        Field::shorts(tag::SAMPLES_PER_PIXEL, [pixel_type.channels() as u16]),
        Field::shorts(tag::PHOTOMETRIC, [photometric as u16]),
    ]);
    if pixel_type.channels() > 1 {
        // The default, but Netpbm insists on it.
        fields.push(Field::shorts(tag::PLANAR_CONFIGURATION, [1]));
    }
    if pixel_type.has_alpha() {
        fields.push(Field::shorts(tag::EXTRA_SAMPLES, [STRAIGHT_ALPHA as u16]));
    }
    if pixel_type.is_indexed() {
        let mut palette = bitmap.palette().to_vec();
        palette.resize(1 << pixel_type.depth(), [0; 4]);
        let map = (0..3).flat_map(|channel| palette.iter().map(move |color| u16::from(color[channel]) * 257));
        fields.push(Field::shorts(tag::COLOR_MAP, map));
    }
}

fn describe_metadata(metadata: &Metadata, fields: &mut Vec<Field>) {
    if let Some(resolution) = metadata.resolution {
        let (unit, [x, y], divisor) = match resolution::exact_dpi(resolution) {
            Some(dpi) => (2, dpi.map(u32::from), 1),
            None if resolution.per_metre => (3, [resolution.x, resolution.y], 100),
            None => (1, [resolution.x, resolution.y], 1),
        };
        fields.push(Field::shorts(tag::RESOLUTION_UNIT, [unit]));
        fields.push(Field::fractions(tag::X_RESOLUTION, &[x], divisor));
        fields.push(Field::fractions(tag::Y_RESOLUTION, &[y], divisor));
    }
    if let Some(coordinates) = metadata.chromaticities {
        fields.push(Field::fractions(tag::WHITE_POINT, &coordinates[..2], 100_000));
        fields.push(Field::fractions(tag::PRIMARIES, &coordinates[2..], 100_000));
    }
    if let Some(profile) = &metadata.icc_profile {
        fields.push(Field {
            tag: tag::ICC_PROFILE,
            kind: kind::OPAQUE_BYTES,
            count: profile.len(),
            values: profile.clone(),
        });
    }
}

struct Field {
    tag: u16,
    kind: u16,
    count: usize,
    values: Vec<u8>,
}

impl Field {
    fn shorts(tag: u16, values: impl IntoIterator<Item = u16>) -> Self {
        let values: Vec<_> = values.into_iter().flat_map(u16::to_be_bytes).collect();
        Self { tag, kind: kind::SHORT, count: values.len() / 2, values }
    }

    fn longs(tag: u16, values: &[u32]) -> Self {
        Self {
            tag,
            kind: kind::LONG,
            count: values.len(),
            values: values.iter().flat_map(|it| it.to_be_bytes()).collect(),
        }
    }

    fn fractions(tag: u16, numerators: &[u32], divisor: u32) -> Self {
        let values = numerators.iter().flat_map(|&numerator| [numerator, divisor]).flat_map(u32::to_be_bytes).collect();
        Self { tag, kind: kind::RATIONAL, count: numerators.len(), values }
    }
}
