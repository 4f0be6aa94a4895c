//! TIFF output: big-endian, like our samples, with the directory after the strips.

use super::{STRAIGHT_ALPHA, compression, kind, photometric, tag};
use crate::{
    Bitmap, Metadata, PixelType, Result,
    formats::{Findings, convert, draft::Draft, fit, loss, packets, resolution},
    variant::control::ControlScheme,
};

/// Where the header has the offset of the directory.
const DIRECTORY_OFFSET_AT: usize = 4;
/// Large enough that the list of strips costs nothing, and small enough for readers that go strip by strip.
const STRIP_BYTES: usize = 1 << 20;

pub fn write(bitmap: &Bitmap, findings: &mut Findings) -> Result<Draft> {
    let pixel_type = storable_type(bitmap, findings);
    file(bitmap, pixel_type, compression::NONE, Draft::kept(), findings, |row| row)
}

pub fn write_packbits(bitmap: &Bitmap, draft: Draft, findings: &mut Findings) -> Result<Draft> {
    let pixel_type = storable_type(bitmap, findings);
    file(bitmap, pixel_type, compression::PACKBITS, draft, findings, |mut row| {
        packets::pad_to_extend_run(&mut row, bitmap.width() as usize * pixel_type.bits_per_pixel());
        packets::pack(ControlScheme::PACKBITS, &row, 1, 0)
    })
}

/// TIFF has every pixel type, but transparency only as a channel.
fn storable_type(bitmap: &Bitmap, findings: &mut Findings) -> PixelType {
    findings.add_unwritten(bitmap.metadata(), &[loss::PROFILE, loss::CHROMATICITIES, loss::RESOLUTION]);
    if !convert::can_be_transparent(bitmap) {
        return bitmap.pixel_type();
    }
    let with_alpha = convert::direct_type(convert::has_color(bitmap), true, bitmap.pixel_type().depth() == 16);
    convert::note_direct_losses(bitmap, with_alpha, findings);
    with_alpha
}

fn file(
    bitmap: &Bitmap,
    pixel_type: PixelType,
    compression: u16,
    mut file: Draft,
    findings: &mut Findings,
    compress: impl Fn(Vec<u8>) -> Vec<u8> + Sync,
) -> Result<Draft> {
    let height = bitmap.height();
    let rows_per_strip = (STRIP_BYTES / pixel_type.row_bytes(bitmap.width())).clamp(1, height as usize);
    file.append(b"MM\0\x2a\0\0\0\0");
    let (mut offsets, mut byte_counts) = (Vec::new(), Vec::new());
    for top in (0..height).step_by(rows_per_strip) {
        let (start, rows) = (file.len(), (top..height).take(rows_per_strip));
        file.append_rows(bitmap, rows, |y| compress(convert::direct_row(bitmap, y, pixel_type)));
        offsets.push(start as u32);
        byte_counts.push((file.len() - start) as u32);
    }

    let mut fields = vec![
        Field::shorts(tag::COMPRESSION, [compression]),
        Field::longs(tag::ROWS_PER_STRIP, &[rows_per_strip as u32]),
        Field::longs(tag::STRIP_OFFSETS, &offsets),
        Field::longs(tag::STRIP_BYTE_COUNTS, &byte_counts),
    ];
    describe_pixels(bitmap, pixel_type, &mut fields);
    let profile = findings.profile_for(bitmap.metadata(), convert::has_color(bitmap));
    describe_metadata(bitmap.metadata(), profile, &mut fields);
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
    file.patch(DIRECTORY_OFFSET_AT, &offset);
    fit::file_size(file.len(), "TIFF")?;
    Ok(file)
}

/// Returns the offset of what was appended.
fn append_on_word(file: &mut Draft, bytes: &[u8]) -> [u8; 4] {
    file.append(&[0][..file.len() % 2]);
    let offset = file.len() as u32;
    file.append(bytes);
    offset.to_be_bytes()
}

fn describe_pixels(bitmap: &Bitmap, pixel_type: PixelType, fields: &mut Vec<Field>) {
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

fn describe_metadata(metadata: &Metadata, profile: Option<&[u8]>, fields: &mut Vec<Field>) {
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
    if let Some(profile) = profile {
        fields.push(Field {
            tag: tag::ICC_PROFILE,
            kind: kind::OPAQUE_BYTES,
            count: profile.len(),
            values: profile.to_vec(),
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
