//! Radiance HDR, OpenEXR, DDS and farbfeld, through the `image` crate. We add reports of what it silently drops.

use std::io::{Cursor, ErrorKind};

use image::{
    ImageDecoder, ImageError,
    codecs::{dds::DdsDecoder, farbfeld::FarbfeldDecoder, hdr::HdrDecoder, openexr::OpenExrDecoder},
};

use super::{
    Findings, Loss,
    input::{Budget, Fault, Parsed},
    loss,
    scale::Scale,
    trailer,
};
use crate::{Bitmap, Limits, Metadata, PixelType, bitmap::convert, image_crate, sys::memory};

/// As floats, a pixel takes 16 bytes, and both formats can code a flat row in a few.
const FLOAT_EXPANSION: u64 = 1 << 14;
/// 16 pixels of RGB take 8 bytes in DXT1, or of RGBA once its alpha is added.
const DDS_EXPANSION: u64 = 8;
const DDS_HEADER_LEN: usize = 128;
const LINEAR_GAMMA: u32 = 100_000;

pub(super) fn read_farbfeld(file: &[u8], limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
    const HEADER_LEN: usize = 16;
    let bitmap = read_integers(FarbfeldDecoder::new(Cursor::new(file)).map_err(fault)?, Budget::new(limits, file, 1))?;
    trailer::report(file.get(HEADER_LEN + bitmap.data().len()..).unwrap_or_default(), findings);
    Ok(bitmap)
}

pub(super) fn read_dds(file: &[u8], limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
    let budget = Budget::new(limits, file, DDS_EXPANSION);
    let decoder = DdsDecoder::new(file).map_err(|error| match error {
        ImageError::Unsupported(_) => Fault::unsupported("DDS other than DXT1, DXT3 and DXT5"),
        // Those are the low bytes of the height and the width.
        _ if file.len() > DDS_HEADER_LEN && !(file[12] | file[16]).is_multiple_of(4) => {
            Fault::unsupported("DDS whose sides are no multiples of 4")
        }
        other => fault(other),
    })?;
    let bitmap = read_integers(decoder, budget)?;
    findings.is_lossy_source = true;
    let has_extension = file.get(84..88) == Some(b"DX10");
    let blocks = file.get(DDS_HEADER_LEN + if has_extension { 20 } else { 0 }..).unwrap_or_default();
    let is_dxt1 = !bitmap.pixel_type().has_alpha();
    let image_bytes = if is_dxt1 { bitmap.pixel_count() / 2 } else { bitmap.pixel_count() };
    // Room for another block means mipmaps, cube faces or layers.
    if blocks.len() as u64 >= image_bytes + 8 {
        findings.add(Loss::FurtherImages);
    }
    if is_dxt1 { with_dxt1_alpha(bitmap, blocks, budget) } else { Ok(bitmap) }
}

/// In a block whose first colour is not the greater, index 3 is transparent. `image` makes it black.
fn with_dxt1_alpha(bitmap: Bitmap, blocks: &[u8], budget: Budget) -> Parsed<Bitmap> {
    let width = bitmap.width() as usize;
    let is_transparent = |at: usize| {
        let (x, y) = (at % width, at / width);
        let block: &[u8; 8] = &blocks.as_chunks().0[y / 4 * (width / 4) + x / 4];
        [block[1], block[0]] <= [block[3], block[2]] && block[4 + y % 4] >> (2 * (x % 4)) & 3 == 3
    };
    if !(0..bitmap.pixel_count() as usize).any(is_transparent) {
        return Ok(bitmap);
    }
    let mut canvas = budget.canvas(bitmap.width(), bitmap.height(), PixelType::Rgba8)?;
    for (at, (pixel, &[red, green, blue])) in
        canvas.data.as_chunks_mut().0.iter_mut().zip(bitmap.data().as_chunks().0).enumerate()
    {
        *pixel = [red, green, blue, if is_transparent(at) { 0 } else { u8::MAX }];
    }
    canvas.finish()
}

pub(super) fn read_hdr(file: &[u8], limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
    // Past the signature, which some writers vary.
    let first_line = file.iter().position(|&byte| byte == b'\n').ok_or(Fault::Truncated)?;
    let decoder = HdrDecoder::new(std::io::Read::chain(&b"#?RADIANCE"[..], &file[first_line..])).map_err(fault)?;
    if decoder.metadata().custom_attributes.iter().any(|(name, _)| name != "FORMAT") {
        findings.add_metadata(loss::TEXT);
    }
    read_floats(decoder, Budget::new(limits, file, FLOAT_EXPANSION), findings)
}

pub(super) fn read_exr(file: &[u8], limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
    let budget = Budget::new(limits, file, FLOAT_EXPANSION);
    let headers = exr::meta::MetaData::read_from_buffered(file, false)
        .map_err(|error| match error {
            exr::error::Error::NotSupported(what) => Fault::unsupported(format!("OpenEXR with {what}")),
            _ => Fault::damaged("its header is invalid or cut short"),
        })?
        .headers;
    for header in &headers {
        let pixel_bytes = header.channels.bytes_per_pixel as u64;
        let block = header.max_block_pixel_size();
        for size in [header.layer_size, block] {
            budget.check((size.width() as u64).saturating_mul(size.height() as u64).saturating_mul(pixel_bytes))?;
        }
        let names = || header.channels.list.iter().map(|channel| channel.name.to_string());
        if names().filter(|name| ["R", "G", "B"].contains(&&**name)).count() < 3 && headers.len() == 1 {
            return Err(Fault::unsupported("OpenEXR without red, green and blue channels"));
        }
        if names().any(|name| !["R", "G", "B", "A"].contains(&&*name)) {
            findings.add(Loss::ExtraChannels);
        }
        if !header.own_attributes.other.is_empty() || !header.shared_attributes.other.is_empty() {
            findings.add_metadata(loss::PRIVATE);
        }
        if headers.len() > 1 || !header.shared_attributes.display_window.contains(header.data_window()) {
            findings.add(Loss::FurtherImages);
        }
    }
    read_floats(OpenExrDecoder::new(Cursor::new(file)).map_err(fault)?, budget, findings)
}

fn read_integers(decoder: impl ImageDecoder, budget: Budget) -> Parsed<Bitmap> {
    let (width, height) = decoder.dimensions();
    let color_type = decoder.color_type();
    let pixel_type = convert::direct_type(true, color_type.has_alpha(), color_type.bytes_per_pixel() > 4);
    let mut data = budget.canvas(width, height, pixel_type)?.data;
    decoder.read_image(&mut data).map_err(fault)?;
    Ok(image_crate::from_native_bytes(width, height, color_type.into(), data)?)
}

/// The samples are linear light, and are scaled to 16 bits.
fn read_floats(decoder: impl ImageDecoder, budget: Budget, findings: &mut Findings) -> Parsed<Bitmap> {
    let (width, height) = decoder.dimensions();
    let pixel_type = convert::direct_type(true, decoder.color_type().has_alpha(), true);
    let mut canvas = budget.canvas(width, height, pixel_type)?;
    let mut floats = memory::zeroed::<f32>(canvas.data.len() / 2)?;
    // The OpenEXR decoder has a copy of its own.
    memory::check_spare(decoder.total_bytes())?;
    decoder.read_image(bytemuck::cast_slice_mut(&mut floats)).map_err(fault)?;

    let pixels = || floats.chunks_exact(pixel_type.channels());
    let color_scale = Scale::of_colors(pixels().flat_map(|pixel| &pixel[..3]).map(|&sample| sample.into()));
    let alpha_scale = Scale::of_alpha(pixels().flat_map(|pixel| &pixel[3..]).map(|&sample| sample.into()));
    let scales = [color_scale, color_scale, color_scale, alpha_scale].into_iter().take(pixel_type.channels()).cycle();
    for ((sample, &float), scale) in canvas.data.as_chunks_mut().0.iter_mut().zip(&floats).zip(scales) {
        *sample = scale.apply(float.into()).to_be_bytes();
    }
    findings.add(color_scale.loss());
    Ok(canvas.finish()?.with_metadata(Metadata { gamma: Some(LINEAR_GAMMA), ..Metadata::default() }))
}

fn fault(error: ImageError) -> Fault {
    match error {
        ImageError::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => Fault::Truncated,
        ImageError::Unsupported(_) => Fault::unsupported("a file with this orientation, size or colour model"),
        // The crate's messages hold debug output.
        _ => Fault::damaged("its header or pixel data is invalid or cut short"),
    }
}
