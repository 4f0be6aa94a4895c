//! Interprets a TIFF file's samples.

use super::{
    Directory, PREMULTIPLIED_ALPHA, STRAIGHT_ALPHA,
    chunks::{self, Shape},
    compression::Compression,
    metadata, pages,
    photometric::*,
    samples::SampleFormat,
    tag,
};
use crate::{
    Bitmap, Limits, PixelType,
    bitmap::convert,
    formats::{
        Findings, Loss, direct, exif,
        frame_file::FrameDecoder,
        input::{Budget, Canvas, Fault, Parsed},
        scale::Scale,
        ycbcr::YCbCr,
    },
};

pub fn read(file: &[u8], limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
    let pages = pages::find(file, findings)?;
    if pages.len() > 1 {
        findings.add(Loss::FurtherImages);
    }
    read_page(&pages[0], limits, findings)
}

pub fn open_frames<'a>(file: &'a [u8], limits: Limits, findings: &mut Findings) -> Parsed<Option<FrameDecoder<'a>>> {
    let pages = pages::find(file, findings)?;
    Ok(Some(FrameDecoder {
        count: pages.len(),
        total_pixels: pages.iter().map(pages::area).fold(0, u64::saturating_add),
        animation: None,
        next: Box::new(move |index, findings| read_page(&pages[index], limits, findings)),
    }))
}

fn read_page(directory: &Directory, limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
    let shape = Shape::of(directory)?;
    let compression = Compression::of(directory)?;
    let meaning = Meaning::of(directory, shape, findings)?;
    let (width, height) = (shape.width, shape.height);

    let pixel_type = meaning.type_as_stored(shape);
    limits.check_image(width, height, pixel_type.unwrap_or(meaning.wide_type(shape)))?;
    let mut data = chunks::read(directory, shape, &compression, limits, findings)?;
    if meaning.photometric == YCBCR {
        ycbcr(directory, &compression).convert(&mut data, shape.samples);
    }
    let mut bitmap = match pixel_type {
        Some(pixel_type) => {
            if meaning.photometric == WHITE_IS_ZERO {
                for byte in &mut data {
                    *byte = !*byte;
                }
            }
            let rgb: Vec<_> = meaning.palette.as_flattened().iter().map(|&sample| sample as u8).collect();
            Canvas { width, height, pixel_type, data }.finish_with(convert::opaque_palette(&rgb), findings)?
        }
        None => meaning.convert(&data, shape, limits, findings)?,
    };
    if meaning.alpha == Some(PREMULTIPLIED_ALPHA) {
        bitmap = direct::unpremultiply(&bitmap, findings)?;
    }
    Ok(exif::apply(bitmap, metadata::read(directory, meaning.photometric == CMYK, findings)?)?)
}

struct Meaning {
    photometric: u64,
    color_samples: usize,
    /// The kind of alpha in the sample after the colour.
    alpha: Option<u64>,
    format: SampleFormat,
    palette: Vec<[u16; 3]>,
}

impl Meaning {
    fn of(directory: &Directory, shape: Shape, findings: &mut Findings) -> Parsed<Self> {
        let Shape { samples, bits, .. } = shape;
        let format = SampleFormat::of(directory, bits)?;
        let (photometric, color_samples) = match directory.number_or(tag::PHOTOMETRIC, WHITE_IS_ZERO)? {
            gray @ (WHITE_IS_ZERO | BLACK_IS_ZERO) => (gray, 1),
            PALETTE if !format.is_wide() => (PALETTE, 1),
            RGB => (RGB, 3),
            YCBCR if bits == 8 => (YCBCR, 3),
            CMYK => (CMYK, 4),
            8..=10 => return Err(Fault::unsupported("TIFF with Lab samples")),
            other => return Err(Fault::unsupported(format!("TIFF with colour model {other} at {bits} bits"))),
        };
        let extra_samples =
            samples.checked_sub(color_samples).ok_or_else(|| Fault::damaged("it has too few channels"))?;
        // Old writers do not say that a fourth channel is alpha.
        let kind = directory.number_or(tag::EXTRA_SAMPLES, STRAIGHT_ALPHA)?;
        let has_alpha = extra_samples > 0 && matches!(kind, PREMULTIPLIED_ALPHA | STRAIGHT_ALPHA);
        let alpha = has_alpha.then_some(kind);
        if extra_samples > usize::from(alpha.is_some()) {
            findings.add(Loss::ExtraChannels);
        }
        let palette = if photometric == PALETTE { palette(directory, bits)? } else { Vec::new() };
        Ok(Self { photometric, color_samples, alpha, format, palette })
    }

    /// The pixel type that the samples have already, if they have one.
    fn type_as_stored(&self, shape: Shape) -> Option<PixelType> {
        match (self.photometric, shape.samples - self.color_samples, self.alpha) {
            _ if self.format.is_wide() || self.format.is_signed() || self.has_deep_palette() => None,
            (PALETTE, 0, _) => PixelType::indexed(shape.bits),
            (WHITE_IS_ZERO, 0, _) | (BLACK_IS_ZERO | RGB | YCBCR, 0, _) | (BLACK_IS_ZERO | RGB | YCBCR, 1, Some(_)) => {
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
    fn convert(&self, data: &[u8], shape: Shape, limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
        let pixel_type = self.wide_type(shape);
        let max = (1 << shape.bits.min(16)) - 1;
        let full: u32 = (1 << pixel_type.depth()) - 1;
        let sample_bytes = pixel_type.depth() / 8;
        let [color_scale, alpha_scale] = self.scales(data, shape);
        if self.format.is_signed() && !self.format.is_wide() {
            findings.note(format!("signed samples were made unsigned by adding {}", max / 2 + 1));
        }
        if self.format.is_wide() {
            findings.add(color_scale.loss());
        }
        if self.photometric == CMYK {
            findings.add(Loss::Cmyk);
        }
        if self.photometric == PALETTE {
            findings.add(Loss::Palette);
        } else if !full.is_multiple_of(max) {
            findings.add(Loss::SampleRange(max));
        }

        let mut canvas = Budget::new(limits, data, 64).canvas(shape.width, shape.height, pixel_type)?;
        for (row, stored) in canvas.rows().zip(data.chunks_exact(shape.row_bytes() as usize)) {
            for (x, pixel) in row.chunks_exact_mut(pixel_type.bytes_per_pixel()).enumerate() {
                let raw = |channel: usize| match x * shape.samples + channel {
                    index if !self.format.is_wide() => self.format.integer(stored, index),
                    index if channel < self.color_samples => color_scale.apply(self.format.real(stored, index)).into(),
                    index => alpha_scale.apply(self.format.real(stored, index)).into(),
                };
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

    /// For wide samples: how colour and alpha map to 16 bits.
    fn scales(&self, data: &[u8], shape: Shape) -> [Scale; 2] {
        if !self.format.is_wide() {
            return [Scale::UNIT; 2];
        }
        // Rows of wide samples have no padding.
        let indices = 0..data.len() / (shape.bits / 8);
        let samples = |channels: std::ops::Range<usize>| {
            let wanted = indices.clone().filter(move |index| channels.contains(&(index % shape.samples)));
            wanted.map(|index| self.format.real(data, index))
        };
        let colors = self.color_samples;
        [Scale::of_colors(samples(0..colors)), Scale::of_alpha(samples(colors..colors + 1))]
    }
}

fn ycbcr(directory: &Directory, compression: &Compression) -> YCbCr {
    if matches!(compression, Compression::Jpeg { .. }) {
        return YCbCr::jfif();
    }
    let coefficients = directory.fractions(tag::YCBCR_COEFFICIENTS).try_into().unwrap_or(YCbCr::BT_601);
    YCbCr::new(coefficients, directory.fractions(tag::REFERENCE_BLACK_WHITE).try_into().unwrap_or(YCbCr::FULL_RANGE))
}

/// The map has all the reds, then the greens, then the blues, at 16 bits.
fn palette(directory: &Directory, bits: usize) -> Parsed<Vec<[u16; 3]>> {
    let map = directory.numbers(tag::COLOR_MAP)?;
    let len = 1 << bits;
    if map.len() != 3 * len || map.iter().any(|&value| value > u16::MAX.into()) {
        return Err(Fault::damaged("its palette is missing or invalid"));
    }
    // Writers widen 8 bits by 257, by 256 or, against the rules, not at all.
    let is_widened_by = |&factor: &u64| map.iter().all(|value| value % factor == 0 && value / factor < 256);
    let factor = [257, 256, 1].into_iter().find(is_widened_by);
    let sample = |index: usize| factor.map_or(map[index], |factor| map[index] / factor * 257) as u16;
    Ok((0..len).map(|index| [sample(index), sample(len + index), sample(2 * len + index)]).collect())
}
