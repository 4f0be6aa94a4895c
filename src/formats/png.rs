//! PNG, through the `png` crate.

use std::io::{self, Cursor};

use png::{BitDepth, ColorType, DecodeOptions, DecodingError, Info, PixelDimensions, ScaledFloat, Unit};

use super::{
    Loss, Losses, convert, exif,
    input::{Budget, Fault, Input, Parsed},
    loss,
};
use crate::{Bitmap, Limits, Metadata, PixelType, Resolution, Result};

const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
const END_OF_HEADER: usize = 33;

/// The most bytes that one byte of a Deflate stream stands for.
pub(super) const DEFLATE_EXPANSION: u64 = 1032;

pub(super) fn matches(file: &[u8]) -> bool {
    file.starts_with(&SIGNATURE[..4])
}

pub(super) fn read(file: &[u8], limits: Limits, losses: &mut Losses) -> Parsed<Bitmap> {
    let mut options = DecodeOptions::default();
    options.set_ignore_text_chunk(true);
    options.set_ignore_adler32(false);
    // A skipped chunk could be the transparency.
    options.set_skip_ancillary_crc_failures(false);
    let mut decoder = png::Decoder::new_with_options(Cursor::new(file), options);

    let header = decoder.read_header_info().map_err(fault)?;
    let (width, height, depth) = (header.width, header.height, header.bit_depth as usize);
    let pixel_type = match header.color_type {
        ColorType::Indexed => PixelType::indexed(depth),
        direct => PixelType::direct(direct.samples(), depth),
    };
    let pixel_type = pixel_type.ok_or_else(|| Fault::damaged("its colour type does not go with its depth"))?;
    let mut canvas = Budget::new(limits, file, DEFLATE_EXPANSION).canvas(width, height, pixel_type)?;
    let chunks = chunks(file)?;

    // The crate's own budget is for a row and for chunks, of which only the profile is inflated.
    decoder.set_limits(png::Limits { bytes: canvas.row_bytes() + 2 * file.len() + (64 << 20) });
    let mut reader = decoder.read_info().map_err(fault)?;
    if reader.info().frame_control.is_some_and(|frame| (frame.width, frame.height) != (width, height)) {
        return Err(Fault::damaged("its first frame does not fill the image"));
    }
    reader.next_frame(&mut canvas.data).map_err(fault)?;
    reader.finish().map_err(fault)?;

    let info = reader.info();
    note_losses(&chunks, info, losses);
    let bitmap = if pixel_type.is_indexed() { canvas.finish_with(palette(info))? } else { canvas.finish()? };
    let bitmap = match color_key(info) {
        Some(key) => bitmap.with_color_key(key)?,
        None => bitmap,
    };
    let exif = chunks.iter().find(|(kind, _)| kind == b"eXIf").map(|&(_, data)| data);
    Ok(exif::apply(bitmap, metadata(info), exif, losses)?)
}

fn fault(error: DecodingError) -> Fault {
    match error {
        DecodingError::IoError(error) if error.kind() == io::ErrorKind::UnexpectedEof => Fault::CutShort,
        other => Fault::damaged(other),
    }
}

/// The kind and data of each chunk. The crate passes over those that it does not know or cannot parse.
fn chunks(file: &[u8]) -> Parsed<Vec<([u8; 4], &[u8])>> {
    let mut input = Input::at(file, SIGNATURE.len() as u64)?;
    let mut chunks = Vec::new();
    loop {
        let (len, kind) = (input.u32_be()?, input.array()?);
        let (data, _checksum) = (input.take(len)?, input.u32_be()?);
        match &kind {
            b"IEND" => return Ok(chunks),
            b"IHDR" | b"IDAT" | b"fcTL" => {}
            _ => chunks.push((kind, data)),
        }
    }
}

fn note_losses(chunks: &[([u8; 4], &[u8])], info: &Info, losses: &mut Losses) {
    for (kind, data) in chunks {
        let (name, is_kept) = match kind {
            b"acTL" | b"eXIf" => continue,
            b"fdAT" => {
                losses.add(Loss::FurtherImages);
                continue;
            }
            b"PLTE" => ("suggested palette", info.color_type == ColorType::Indexed),
            b"tRNS" => ("transparency", info.trns.is_some()),
            b"iCCP" => (loss::PROFILE, info.icc_profile.is_some()),
            b"sRGB" => (loss::PROFILE, info.srgb.is_some()),
            b"gAMA" => (loss::GAMMA, info.gama_chunk.is_some()),
            b"cHRM" => (loss::CHROMATICITIES, info.chrm_chunk.is_some()),
            b"pHYs" => (loss::RESOLUTION, info.pixel_dims.is_some()),
            b"iTXt" if data.starts_with(b"XML:com.adobe.xmp\0") => (loss::XMP, false),
            b"tEXt" | b"zTXt" | b"iTXt" => (loss::TEXT, false),
            b"tIME" => ("modification time", false),
            b"bKGD" => ("background colour", false),
            b"sBIT" => ("significant bits", false),
            b"sPLT" | b"hIST" => ("suggested palette", false),
            b"cICP" | b"mDCV" | b"cLLI" => ("HDR colour space", false),
            _ => (loss::PRIVATE, false),
        };
        if !is_kept {
            losses.add_metadata(name);
        }
    }
}

fn palette(info: &Info) -> Vec<[u8; 4]> {
    let mut palette = convert::opaque_palette(info.palette.as_deref().unwrap_or_default());
    palette.truncate(1 << info.bit_depth as usize);
    for (color, &alpha) in palette.iter_mut().zip(info.trns.as_deref().unwrap_or_default()) {
        color[3] = alpha;
    }
    palette
}

fn color_key(info: &Info) -> Option<[u16; 3]> {
    // Below 16 bits the crate keeps one byte for each sample.
    let key = info.trns.as_deref()?;
    let sample = |channel: usize| match info.bit_depth {
        BitDepth::Sixteen => u16::from_be_bytes([key[2 * channel], key[2 * channel + 1]]),
        depth => u16::from(key[channel]) & ((1 << depth as u8) - 1),
    };
    match info.color_type {
        ColorType::Grayscale => Some([sample(0); 3]),
        ColorType::Rgb => Some([0, 1, 2].map(sample)),
        _ => None,
    }
}

fn metadata(info: &Info) -> Metadata {
    Metadata {
        icc_profile: info.icc_profile.as_deref().map(<[u8]>::to_vec),
        gamma: info.gama_chunk.map(ScaledFloat::into_scaled),
        chromaticities: info.chrm_chunk.map(|png::SourceChromaticities { white, red, green, blue }| {
            [white.0, white.1, red.0, red.1, green.0, green.1, blue.0, blue.1].map(ScaledFloat::into_scaled)
        }),
        srgb_intent: info.srgb.map(|intent| intent as u8),
        resolution: info.pixel_dims.map(|it| Resolution { x: it.xppu, y: it.yppu, per_metre: it.unit == Unit::Meter }),
    }
}

pub(super) fn write(bitmap: &Bitmap) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    let encode = |file| {
        let mut writer = png::Encoder::with_info(file, info_of(bitmap))?.write_header()?;
        writer.write_image_data(bitmap.data())?;
        writer.finish()
    };
    encode(&mut file).map_err(io::Error::other)?;

    // Told of this chunk, the crate would leave out the profile, gamma and chromaticities.
    if let Some(intent) = bitmap.metadata().srgb_intent {
        let chunk = [b's', b'R', b'G', b'B', intent];
        let framed = [&1_u32.to_be_bytes()[..], &chunk, &crc32fast::hash(&chunk).to_be_bytes()].concat();
        file.splice(END_OF_HEADER..END_OF_HEADER, framed);
    }
    Ok(file)
}

fn info_of(bitmap: &Bitmap) -> Info<'_> {
    let (pixel_type, metadata, palette) = (bitmap.pixel_type(), bitmap.metadata(), bitmap.palette());
    let mut info = Info::with_size(bitmap.width(), bitmap.height());
    info.bit_depth = BitDepth::from_u8(pixel_type.depth() as u8).expect("every pixel type is one of PNG's");
    info.color_type = match pixel_type.channels() {
        _ if pixel_type.is_indexed() => ColorType::Indexed,
        1 => ColorType::Grayscale,
        2 => ColorType::GrayscaleAlpha,
        3 => ColorType::Rgb,
        _ => ColorType::Rgba,
    };
    if pixel_type.is_indexed() {
        info.palette = Some(palette.iter().flat_map(|color| &color[..3]).copied().collect());
        let last_transparent = palette.iter().rposition(|color| color[3] != u8::MAX);
        info.trns = last_transparent.map(|last| palette[..=last].iter().map(|color| color[3]).collect());
    } else if let Some(key) = bitmap.color_key() {
        info.trns = Some(key[..pixel_type.channels()].iter().flat_map(|sample| sample.to_be_bytes()).collect());
    }
    info.icc_profile = metadata.icc_profile.as_deref().map(Into::into);
    info.source_gamma = metadata.gamma.map(ScaledFloat::from_scaled);
    info.source_chromaticities = metadata.chromaticities.map(|values| {
        let [white, red, green, blue] =
            [0, 2, 4, 6].map(|at| (ScaledFloat::from_scaled(values[at]), ScaledFloat::from_scaled(values[at + 1])));
        png::SourceChromaticities { white, red, green, blue }
    });
    info.pixel_dims = metadata.resolution.map(|Resolution { x, y, per_metre }| PixelDimensions {
        xppu: x,
        yppu: y,
        unit: if per_metre { Unit::Meter } else { Unit::Unspecified },
    });
    info
}
