//! JPEG input, through `zune-jpeg`.

use zune_jpeg::{
    JpegDecoder,
    zune_core::{bytestream::ZCursor, colorspace::ColorSpace, options::DecoderOptions},
};

use super::{
    Loss, Losses, exif,
    input::{Budget, Fault, Input, Parsed, check_spare_memory},
    loss,
    resolution::{self, Unit},
};
use crate::{Bitmap, Limits, Metadata, PixelType, Resolution};

/// A block of 8 x 8 RGB pixels takes at least one bit.
pub(super) const EXPANSION: u64 = 8 * 64 * 3;

const END_OF_IMAGE: u8 = 0xd9;

pub(super) fn matches(file: &[u8]) -> bool {
    file.starts_with(b"\xff\xd8\xff")
}

pub(super) fn read(file: &[u8], limits: Limits, losses: &mut Losses) -> Parsed<Bitmap> {
    let segments = Segments::read(file, losses)?;
    let (mut decoder, [width, height], stored) = open(file)?;
    let (pixel_type, output) = match stored {
        ColorSpace::Luma => (PixelType::Gray8, ColorSpace::Luma),
        _ => (PixelType::Rgb8, ColorSpace::RGB),
    };
    let mut canvas = Budget::new(limits, file, EXPANSION).canvas(width, height, pixel_type)?;
    decode(&mut decoder, output, &mut canvas.data)?;

    let mut metadata = Metadata { resolution: segments.resolution, ..Metadata::default() };
    if matches!(stored, ColorSpace::CMYK | ColorSpace::YCCK) {
        losses.add(Loss::Cmyk);
    } else {
        metadata.icc_profile = decoder.icc_profile();
    }
    if segments.has_profile && metadata.icc_profile.is_none() {
        losses.add_metadata(loss::PROFILE);
    }
    Ok(exif::apply(canvas.finish()?, metadata, segments.exif, losses)?)
}

pub(super) type Decoder<'a> = JpegDecoder<ZCursor<&'a [u8]>>;

/// Reads the headers, and gives the width and height and the colour space that is stored.
pub(super) fn open(file: &[u8]) -> Parsed<(Decoder<'_>, [u32; 2], ColorSpace)> {
    // Unless it is strict, the decoder fills whatever is damaged with grey.
    let options = DecoderOptions::default().set_strict_mode(true).set_max_width(usize::MAX).set_max_height(usize::MAX);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(file), options);
    decoder.decode_headers().map_err(Fault::damaged)?;
    let (info, stored) = decoder.info().zip(decoder.input_colorspace()).ok_or(Fault::CutShort)?;
    Ok((decoder, [info.width.into(), info.height.into()], stored))
}

pub(super) fn decode(decoder: &mut Decoder, output: ColorSpace, pixels: &mut [u8]) -> Parsed<()> {
    // A progressive file's coefficients take two bytes each.
    let samples = decoder.info().map_or(0, |it| u64::from(it.width) * u64::from(it.height) * u64::from(it.components));
    check_spare_memory(2 * samples)?;
    decoder.set_options(decoder.options().jpeg_set_out_colorspace(output));
    decoder.decode_into(pixels).map_err(Fault::damaged)
}

/// What the segments hold besides pixels.
#[derive(Default)]
struct Segments<'a> {
    resolution: Option<Resolution>,
    exif: Option<&'a [u8]>,
    has_profile: bool,
}

impl<'a> Segments<'a> {
    /// Walks to the end of the image, and so finds a file that is cut short.
    fn read(file: &'a [u8], losses: &mut Losses) -> Parsed<Self> {
        let (mut input, mut segments) = (Input(file), Self::default());
        loop {
            // Zero follows a coded FF; restarts and the start of the image have no length.
            let is_marker = |pair: &[u8]| pair[0] == 0xff && !matches!(pair[1], 0 | 1 | 0xd0..=0xd8 | 0xff);
            input.take(input.0.windows(2).position(is_marker).ok_or(Fault::CutShort)? + 1)?;
            let marker = input.u8()?;
            if marker == END_OF_IMAGE {
                return Ok(segments);
            }
            let len = input.u16_be()?.saturating_sub(2);
            segments.note(marker, input.take(len)?, losses)?;
        }
    }

    fn note(&mut self, marker: u8, data: &'a [u8], losses: &mut Losses) -> Parsed<()> {
        match (marker, data) {
            (0xc0..=0xc2, [12, ..]) => return Err(Fault::unsupported("12-bit JPEG")),
            (0xc0..=0xc2, [_, _, _, _, _, _, components @ ..])
                if components.as_chunks().0.iter().any(|&[_, sampling, _]| sampling >> 4 == 3) =>
            {
                return Err(Fault::unsupported("JPEG with a sampling factor of 3"));
            }
            (0xc3 | 0xc5..=0xc7, _) => return Err(Fault::unsupported("lossless or hierarchical JPEG")),
            (0xc9..=0xcf, _) => return Err(Fault::unsupported("JPEG with arithmetic coding")),
            (0xe0, &[b'J', b'F', b'I', b'F', 0, _, _, unit, x_high, x_low, y_high, y_low, ..]) => {
                let unit = *[Unit::None, Unit::Inch, Unit::Centimetre].get(usize::from(unit)).unwrap_or(&Unit::None);
                let [x, y] = [[x_high, x_low], [y_high, y_low]].map(u16::from_be_bytes);
                self.resolution = resolution::per(unit, x, y);
            }
            (0xe1, _) if data.starts_with(b"Exif\0\0") => self.exif = self.exif.or(Some(data)),
            (0xe1, _) => losses.add_metadata(loss::XMP),
            (0xe2, _) if data.starts_with(b"ICC_PROFILE\0") => self.has_profile = true,
            (0xe2, _) if data.starts_with(b"MPF\0") => losses.add(Loss::FurtherImages),
            (0xed, _) => losses.add_metadata(loss::IPTC),
            (0xee, _) if data.starts_with(b"Adobe") => {}
            (0xe0..=0xef, _) => losses.add_metadata(loss::PRIVATE),
            (0xfe, _) => losses.add_metadata(loss::TEXT),
            _ => {}
        }
        Ok(())
    }
}
