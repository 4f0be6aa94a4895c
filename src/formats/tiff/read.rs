//! Gives a TIFF file's samples their meaning.

use super::{
    Directory, PREMULTIPLIED_ALPHA, STRAIGHT_ALPHA,
    chunks::{self, Shape},
    compression::Compression,
    photometric::*,
    tag,
};
use crate::{
    Bitmap, Limits, Metadata, PixelType,
    formats::{
        Loss, Losses, convert,
        input::{Budget, Canvas, Fault, Parsed},
        loss, orientation,
    },
};

const UNSIGNED: u64 = 1;
const FLOAT: u64 = 3;
const UNTYPED: u64 = 4;

pub fn read(file: &[u8], limits: Limits, losses: &mut Losses) -> Parsed<Bitmap> {
    let directory = Directory::first(file)?;
    directory.check_whole()?;
    if directory.tags().any(|tag| tag == tag::DNG_VERSION) || file.get(8..11) == Some(b"CR\x02") {
        return Err(Fault::unsupported("a camera's raw file"));
    }
    let (shape, compression) = (Shape::of(&directory)?, Compression::of(&directory)?);
    let meaning = Meaning::of(&directory, shape, &compression, losses)?;
    let (width, height) = (shape.width, shape.height);

    let pixel_type = meaning.type_as_stored(shape);
    limits.check_image(width, height, pixel_type.unwrap_or(meaning.wide_type(shape)))?;
    let mut data = chunks::read(&directory, shape, &compression, limits)?;
    let mut bitmap = match pixel_type {
        Some(pixel_type) => {
            if meaning.photometric == WHITE_IS_ZERO {
                data.iter_mut().for_each(|byte| *byte = !*byte);
            }
            let rgb: Vec<_> = meaning.palette.as_flattened().iter().map(|&sample| sample as u8).collect();
            Canvas { width, height, pixel_type, data }.finish_with(convert::opaque_palette(&rgb))?
        }
        None => meaning.convert(&data, shape, limits, losses)?,
    };
    if meaning.alpha == Some(PREMULTIPLIED_ALPHA) {
        bitmap = convert::unpremultiply(&bitmap, losses)?;
    }
    let bitmap = bitmap.with_metadata(metadata(&directory, meaning.photometric == CMYK, losses)?);
    Ok(orientation::upright(bitmap, directory.number_or(tag::ORIENTATION, orientation::UPRIGHT)?)?)
}

struct Meaning {
    photometric: u64,
    color_samples: usize,
    /// The kind of alpha in the sample after the colour.
    alpha: Option<u64>,
    is_float: bool,
    palette: Vec<[u16; 3]>,
}

impl Meaning {
    fn of(directory: &Directory, shape: Shape, compression: &Compression, losses: &mut Losses) -> Parsed<Self> {
        let Shape { samples, bits, .. } = shape;
        let is_float = match (directory.number_or(tag::SAMPLE_FORMAT, UNSIGNED)?, bits) {
            (UNSIGNED | UNTYPED, ..=16) => false,
            (FLOAT, 16 | 32 | 64) => true,
            (UNSIGNED | UNTYPED | FLOAT, _) => return Err(Fault::unsupported(format!("TIFF with {bits}-bit samples"))),
            _ => return Err(Fault::unsupported("TIFF with signed or complex samples")),
        };
        let (photometric, color_samples) = match directory.number_or(tag::PHOTOMETRIC, WHITE_IS_ZERO)? {
            gray @ (WHITE_IS_ZERO | BLACK_IS_ZERO) => (gray, 1),
            PALETTE if bits <= 16 && !is_float => (PALETTE, 1),
            RGB => (RGB, 3),
            YCBCR if matches!(compression, Compression::Jpeg { .. }) => (RGB, 3),
            CMYK => (CMYK, 4),
            YCBCR => return Err(Fault::unsupported("TIFF with YCbCr samples outside JPEG")),
            8..=10 => return Err(Fault::unsupported("TIFF with Lab samples")),
            other => return Err(Fault::unsupported(format!("TIFF with colour model {other} at {bits} bits"))),
        };
        let extra_samples =
            samples.checked_sub(color_samples).ok_or_else(|| Fault::damaged("it has too few channels"))?;
        // Old writers do not say that a fourth channel is alpha.
        let alpha = Some(directory.number_or(tag::EXTRA_SAMPLES, STRAIGHT_ALPHA)?)
            .filter(|&kind| extra_samples > 0 && matches!(kind, PREMULTIPLIED_ALPHA | STRAIGHT_ALPHA));
        if extra_samples > usize::from(alpha.is_some()) {
            losses.add(Loss::ExtraChannels);
        }
        let palette = if photometric == PALETTE { palette(directory, bits)? } else { Vec::new() };
        Ok(Self { photometric, color_samples, alpha, is_float, palette })
    }

    /// The pixel type that the samples have already, if they have one.
    fn type_as_stored(&self, shape: Shape) -> Option<PixelType> {
        match (self.photometric, shape.samples - self.color_samples, self.alpha) {
            _ if self.is_float || self.has_deep_palette() => None,
            (PALETTE, 0, _) => PixelType::indexed(shape.bits),
            (WHITE_IS_ZERO, 0, _) | (BLACK_IS_ZERO | RGB, 0, _) | (BLACK_IS_ZERO | RGB, 1, Some(_)) => {
                PixelType::direct(shape.samples, shape.bits)
            }
            _ => None,
        }
    }

    fn wide_type(&self, shape: Shape) -> PixelType {
        let is_deep = shape.bits > 8 || self.has_deep_palette();
        convert::direct_type(self.photometric > BLACK_IS_ZERO, self.alpha.is_some(), is_deep)
    }

    /// Our palettes have 8 bits, so such colours can be kept only in the pixels.
    fn has_deep_palette(&self) -> bool {
        self.palette.as_flattened().iter().any(|sample| sample % 257 != 0)
    }

    /// The slow way, pixel by pixel.
    fn convert(&self, data: &[u8], shape: Shape, limits: Limits, losses: &mut Losses) -> Parsed<Bitmap> {
        let pixel_type = self.wide_type(shape);
        let (max, full) = ((1 << shape.bits.min(16)) - 1, (1 << pixel_type.depth()) - 1);
        let sample_bytes = pixel_type.depth() / 8;
        let notes = [
            (self.is_float, Loss::FloatSamples),
            (self.photometric == CMYK, Loss::Cmyk),
            (self.photometric == PALETTE, Loss::Palette),
            (self.photometric != PALETTE && full % max != 0, Loss::SampleRange(max)),
        ];
        notes.into_iter().filter(|(applies, _)| *applies).for_each(|(_, loss)| losses.add(loss));

        let mut canvas = Budget::new(limits, data, 64).canvas(shape.width, shape.height, pixel_type)?;
        for (row, stored) in canvas.rows().zip(data.chunks_exact(shape.row_bytes() as usize)) {
            for (x, pixel) in row.chunks_exact_mut(pixel_type.bytes_per_pixel()).enumerate() {
                let raw = |channel: usize| self.sample(stored, shape.bits, x * shape.samples + channel);
                let scaled = |channel: usize| convert::rescale(raw(channel), max, full);
                let color = |channel: usize| match self.photometric {
                    WHITE_IS_ZERO => full - scaled(0),
                    PALETTE => u32::from(self.palette[raw(0) as usize][channel]) & full,
                    CMYK => convert::rescale(full - scaled(channel), full, full - scaled(3)),
                    _ => scaled(channel),
                };
                for (channel, sample) in pixel.chunks_exact_mut(sample_bytes).enumerate() {
                    let is_alpha = self.alpha.is_some() && channel == pixel_type.channels() - 1;
                    let value = if is_alpha { scaled(self.color_samples) } else { color(channel) };
                    sample.copy_from_slice(&value.to_be_bytes()[4 - sample_bytes..]);
                }
            }
        }
        canvas.finish()
    }

    /// A sample of up to 16 bits as it is, or a floating-point one at 16 bits.
    fn sample(&self, row: &[u8], bits: usize, index: usize) -> u32 {
        let (start, end) = (index * bits, (index + 1) * bits);
        let bytes = row[start / 8..end.div_ceil(8)].iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
        let word = bytes >> (end.wrapping_neg() % 8) & u64::MAX >> (64 - bits);
        let value = match bits {
            _ if !self.is_float => return word as u32,
            // A half has the layout of a double, with a smaller bias in its exponent.
            16 => f64::from_bits((word & 0x8000) << 48 | (word & 0x7fff) << 42) * 2_f64.powi(1023 - 15),
            32 => f32::from_bits(word as u32).into(),
            _ => f64::from_bits(word),
        };
        (value.clamp(0.0, 1.0) * 65_535.0).round() as u32
    }
}

/// The map has all the reds, then the greens, then the blues, at 16 bits.
fn palette(directory: &Directory, bits: usize) -> Parsed<Vec<[u16; 3]>> {
    let (map, len) = (directory.numbers(tag::COLOR_MAP)?, 1 << bits);
    if map.len() != 3 * len || map.iter().any(|&value| value > u16::MAX.into()) {
        return Err(Fault::damaged("its palette is missing or invalid"));
    }
    // Writers widen 8 bits by 257, by 256 or, against the rules, not at all.
    let is_widened_by = |&factor: &u64| map.iter().all(|value| value % factor == 0 && value / factor < 256);
    let factor = [257, 256, 1].into_iter().find(is_widened_by);
    let sample = |index: usize| factor.map_or(map[index], |factor| map[index] / factor * 257) as u16;
    Ok((0..len).map(|index| [sample(index), sample(len + index), sample(2 * len + index)]).collect())
}

fn metadata(directory: &Directory, is_cmyk: bool, losses: &mut Losses) -> Parsed<Metadata> {
    if directory.has_next {
        losses.add(Loss::FurtherImages);
    }
    if directory.has_text() {
        losses.add_metadata(loss::TEXT);
    }
    for tag in directory.tags() {
        match tag {
            tag::SUB_DIRECTORIES => losses.add(Loss::FurtherImages),
            tag::XMP => losses.add_metadata(loss::XMP),
            tag::IPTC => losses.add_metadata(loss::IPTC),
            tag::EXIF | tag::GPS => losses.add_metadata(loss::EXIF),
            tag::ICC_PROFILE if is_cmyk => losses.add_metadata(loss::PROFILE),
            tag::ICC_PROFILE => {}
            32_768.. => losses.add_metadata(loss::PRIVATE),
            _ => {}
        }
    }
    let coordinates = [tag::WHITE_POINT, tag::PRIMARIES].map(|tag| directory.fractions(tag)).concat();
    Ok(Metadata {
        icc_profile: directory.bytes(tag::ICC_PROFILE)?.filter(|_| !is_cmyk).map(<[u8]>::to_vec),
        chromaticities: <[f64; 8]>::try_from(coordinates).ok().map(|all| all.map(|it| (it * 100_000.0).round() as u32)),
        resolution: directory.resolution(),
        ..Metadata::default()
    })
}
