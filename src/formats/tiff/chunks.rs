//! Gathers strips, tiles and planes into plain rows of big-endian samples.

use std::borrow::Cow;

use super::{Directory, compression::Compression, subsampling::Subsampling, tag};
use crate::{
    Limits,
    formats::{
        Findings,
        input::{Budget, Fault, Input, Parsed},
    },
    limits,
};

const NO_PREDICTOR: u64 = 1;
const DIFFERENCES: u64 = 2;
const FLOAT_DIFFERENCES: u64 = 3;

/// The size of a rectangle of samples.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub width: u32,
    pub height: u32,
    pub samples: usize,
    pub bits: usize,
}

impl Shape {
    pub fn of(directory: &Directory) -> Parsed<Self> {
        let (width, height) = (side(directory, tag::WIDTH, 0)?, side(directory, tag::HEIGHT, 0)?);
        limits::check_sides(width, height)?;
        let samples = directory.number_or(tag::SAMPLES_PER_PIXEL, 1)?;
        let depths = directory.numbers(tag::BITS_PER_SAMPLE)?;
        let bits = depths.first().copied().unwrap_or(1);
        if depths.iter().any(|&other| other != bits) {
            return Err(Fault::unsupported("TIFF with channels of different depths"));
        }
        if !(1..=256).contains(&samples) || !(1..=64).contains(&bits) {
            return Err(Fault::unsupported(format!("TIFF with {samples} channels of {bits} bits")));
        }
        Ok(Self { width, height, samples: samples as usize, bits: bits as usize })
    }

    pub fn row_bytes(self) -> u64 {
        (u64::from(self.width) * (self.samples * self.bits) as u64).div_ceil(8)
    }

    fn bytes(self) -> u64 {
        self.row_bytes().saturating_mul(self.height.into())
    }
}

fn side(directory: &Directory, tag: u16, default: u32) -> Parsed<u32> {
    match directory.number_or(tag, default.into())? {
        0 => Err(Fault::damaged("a width or height is zero or missing")),
        pixels => Ok(pixels.try_into().unwrap_or(u32::MAX)),
    }
}

/// How an image is cut up.
struct Grid {
    chunk: Shape,
    planes: usize,
    offsets: Vec<u64>,
    byte_counts: Vec<u64>,
}

impl Grid {
    fn of(directory: &Directory, image: Shape) -> Parsed<Self> {
        let planes = if directory.number_or(tag::PLANAR_CONFIGURATION, 1)? == 2 { image.samples } else { 1 };
        let (width, height, offsets, byte_counts) = if directory.has(tag::TILE_OFFSETS) {
            let (width, height) = (side(directory, tag::TILE_WIDTH, 0)?, side(directory, tag::TILE_HEIGHT, 0)?);
            (width, height, tag::TILE_OFFSETS, tag::TILE_BYTE_COUNTS)
        } else {
            let rows = side(directory, tag::ROWS_PER_STRIP, u32::MAX)?.min(image.height);
            (image.width, rows, tag::STRIP_OFFSETS, tag::STRIP_BYTE_COUNTS)
        };
        let chunk = Shape { width, height, samples: image.samples / planes, ..image };
        let splits_bytes = width < image.width && !(width as usize * chunk.samples * chunk.bits).is_multiple_of(8);
        if splits_bytes || (planes > 1 && !image.bits.is_multiple_of(8)) {
            return Err(Fault::unsupported("TIFF whose tiles or planes split bytes"));
        }
        let offsets = directory.numbers(offsets)?;
        let byte_counts = directory.numbers(byte_counts).unwrap_or_default();
        let count = u64::from(image.width.div_ceil(width)) * u64::from(image.height.div_ceil(height)) * planes as u64;
        if (offsets.len() as u64) < count {
            return Err(Fault::damaged(format!("it lists fewer than its {count} strips or tiles")));
        }
        Ok(Self { chunk, planes, offsets, byte_counts })
    }
}

pub(super) fn read(
    directory: &Directory,
    image: Shape,
    compression: &Compression,
    limits: Limits,
    findings: &mut Findings,
) -> Parsed<Vec<u8>> {
    let Grid { chunk, planes, offsets, byte_counts } = Grid::of(directory, image)?;
    if matches!(compression, Compression::Fax(_)) && image.samples * image.bits != 1 {
        return Err(Fault::damaged("it has fax compression, but more than one bit a pixel"));
    }
    let predictor = match compression {
        Compression::Lzw | Compression::Deflate | Compression::Zstandard => {
            directory.number_or(tag::PREDICTOR, NO_PREDICTOR)?
        }
        _ => NO_PREDICTOR,
    };
    if !matches!((predictor, image.bits), (NO_PREDICTOR, _) | (DIFFERENCES | FLOAT_DIFFERENCES, 8 | 16 | 32 | 64)) {
        return Err(Fault::unsupported(format!("TIFF with predictor {predictor} at {} bits", image.bits)));
    }
    let is_reversed = directory.number_or(tag::FILL_ORDER, 1)? == 2 && !matches!(compression, Compression::Jpeg { .. });

    let subsampling = Subsampling::of(directory, compression)?;
    if subsampling.is_some() && (chunk.samples != 3 || predictor != NO_PREDICTOR) {
        return Err(Fault::unsupported("TIFF with subsampled chroma and planes, alpha or a predictor"));
    }

    let expansion = compression.expansion(chunk.row_bytes().max(image.row_bytes()));
    let budget = Budget::new(limits, directory.file, expansion * if subsampling.is_some() { 3 } else { 1 });
    let mut pixels = budget.zeroed(image.bytes())?;
    let is_in_place = chunk.width == image.width && planes == 1;
    let mut scratch = budget.zeroed(if is_in_place { 0 } else { chunk.bytes() })?;
    let row_bytes = image.row_bytes() as usize;
    let chunk_row_bytes = chunk.row_bytes() as usize;

    let mut places = offsets.into_iter().zip(byte_counts.into_iter().chain(std::iter::repeat(0)));
    for plane in 0..planes {
        for band in pixels.chunks_mut(row_bytes.saturating_mul(chunk.height as usize)) {
            for (left, (offset, byte_count)) in (0..image.width).step_by(chunk.width as usize).zip(&mut places) {
                let mut data = Cow::Borrowed(stored_data(directory.file, offset, byte_count, findings)?);
                if is_reversed {
                    for byte in data.to_mut() {
                        *byte = byte.reverse_bits();
                    }
                }
                let len = band.len() / row_bytes * chunk_row_bytes;
                let out = if is_in_place { &mut *band } else { &mut scratch[..len] };
                let mut decompress =
                    |out: &mut [u8]| compression.decompress(&data, chunk.width, chunk.samples, budget, out, findings);
                match subsampling {
                    Some(subsampling) => subsampling.expand(chunk.width as usize, out, decompress)?,
                    None => decompress(out)?,
                }
                for row in out.chunks_exact_mut(chunk_row_bytes) {
                    restore(row, chunk, predictor, directory.is_big_endian);
                }
                if !is_in_place {
                    let start = (u64::from(left) * (image.samples * image.bits) as u64 / 8) as usize;
                    for (row, source) in band.chunks_exact_mut(row_bytes).zip(scratch.chunks_exact(chunk_row_bytes)) {
                        place(source, &mut row[start..], plane, planes, image.bits / 8);
                    }
                }
            }
        }
    }
    Ok(pixels)
}

/// A strip or tile. Without a usable byte count it may run to the end of the file.
fn stored_data<'a>(file: &'a [u8], offset: u64, byte_count: u64, findings: &mut Findings) -> Parsed<&'a [u8]> {
    let mut rest = Input::at(file, offset)?;
    if offset == 0 {
        return Err(Fault::damaged("a strip or tile is missing"));
    }
    if (1..=rest.0.len() as u64).contains(&byte_count) {
        return rest.take(byte_count);
    }
    findings.note("the byte count of a strip or tile is missing or too large");
    Ok(rest.0)
}

/// Copies as much of a chunk's row as fits.
fn place(source: &[u8], row: &mut [u8], plane: usize, planes: usize, sample_bytes: usize) {
    if planes == 1 {
        for (byte, &value) in row.iter_mut().zip(source) {
            *byte = value;
        }
        return;
    }
    for (pixel, sample) in row.chunks_exact_mut(planes * sample_bytes).zip(source.chunks_exact(sample_bytes)) {
        pixel[plane * sample_bytes..][..sample_bytes].copy_from_slice(sample);
    }
}

/// Makes a row's samples big-endian and undoes its predictor.
fn restore(row: &mut [u8], chunk: Shape, predictor: u64, is_big_endian: bool) {
    let size = chunk.bits / 8;
    if predictor == FLOAT_DIFFERENCES {
        // The row holds all the highest bytes, then all the next, as differences.
        add_differences(row, 1, chunk.samples);
        let by_significance = row.to_vec();
        let count = row.len() / size;
        for (at, byte) in row.iter_mut().enumerate() {
            *byte = by_significance[at % size * count + at / size];
        }
        return;
    }
    if !is_big_endian && matches!(chunk.bits, 16 | 32 | 64) {
        for sample in row.chunks_exact_mut(size) {
            sample.reverse();
        }
    }
    if predictor == DIFFERENCES {
        add_differences(row, size, chunk.samples * size);
    }
}

/// Adds to each big-endian number of `size` bytes the one `distance` bytes before it.
fn add_differences(row: &mut [u8], size: usize, distance: usize) {
    for start in (distance..row.len()).step_by(size) {
        let mut carry = false;
        for at in (start..start + size).rev() {
            (row[at], carry) = row[at].carrying_add(row[at - distance], carry);
        }
    }
}
