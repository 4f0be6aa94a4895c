//! Bitmap input, from a file of its own or from an icon.

use super::{
    FILE_HEADER_LEN,
    header::{BGRA_MASKS, Header},
    rle,
};
use crate::{
    Bitmap, Limits, PixelType,
    bitmap::{convert, packing},
    formats::{
        Findings, Loss,
        input::{Budget, Canvas, Fault, Input, Parsed},
        loss, trailer,
    },
};

pub fn read(file: &[u8], limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
    let pixels_at = Input::at(file, 10_u8)?.u32()?;
    let mut input = Input::at(file, FILE_HEADER_LEN as u64)?;
    let header = Header::read(&mut input)?;
    let mut pixels = Input::at(file, pixels_at)?;
    // Some palettes are shorter than the header says, and end where the pixels start.
    let room =
        input.0.len().checked_sub(pixels.0.len()).ok_or_else(|| Fault::damaged("its pixels start in its header"))?;
    let bitmap = read_pixels(&header, &input.0[..room], &mut pixels, limits, findings)?;
    // The stated size includes any padding and the profile.
    let stated_len = Input::at(file, 2_u8)?.u32()? as usize;
    if header.metadata.icc_profile.is_none() || stated_len > file.len() - pixels.0.len() {
        trailer::report(file.get(stated_len.max(file.len() - pixels.0.len())..).unwrap_or_default(), findings);
    }
    Ok(bitmap)
}

/// Reads a bitmap that has no file header, so that its pixels follow its palette.
pub fn read_headless(file: &[u8], limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
    let mut input = Input(file);
    let header = Header::read(&mut input)?;
    let palette = input.take(header.palette_bytes())?;
    read_pixels(&header, palette, &mut input, limits, findings)
}

/// An icon's header counts the rows of its mask too, unless the writer left the mask out.
fn read_icon_header(input: &mut Input, stated_height: u32) -> Parsed<Header> {
    let header = Header::read(input)?;
    let room = input.0.len().saturating_sub(header.palette_bytes()) as u64;
    let is_undoubled =
        header.height == stated_height && room >= stride(header.width, header.bits) * u64::from(header.height);
    Ok(Header { height: if is_undoubled { header.height } else { header.height / 2 }, ..header })
}

/// The width, the height and the bits in a pixel, from the header alone.
pub fn icon_size_and_bits(image: &[u8], stated_height: u32) -> Parsed<([u32; 2], usize)> {
    read_icon_header(&mut Input(image), stated_height).map(|header| ([header.width, header.height], header.bits))
}

/// Reads a bitmap that has no file header, and has a mask of its transparent pixels after its colours.
pub fn read_icon(
    image: &[u8],
    stated_height: u32,
    is_cut_short: bool,
    limits: Limits,
    findings: &mut Findings,
) -> Parsed<Bitmap> {
    let mut input = Input(image);
    let mut header = read_icon_header(&mut input, stated_height)?;
    let palette = input.take(header.palette_bytes())?;
    // Icons from before there was alpha leave the fourth byte zero.
    let quads = input.0.as_chunks::<4>().0.iter();
    if header.bits == 32 && quads.take(header.width as usize * header.height as usize).any(|quad| quad[3] != 0) {
        header.masks = BGRA_MASKS;
    }
    let colors = read_pixels(&header, palette, &mut input, limits, findings)?;
    if colors.pixel_type().has_alpha() {
        return Ok(colors);
    }
    if input.0.is_empty() && !is_cut_short {
        findings.note("the icon has no mask, so it is opaque");
        return Ok(colors);
    }

    let mut mask = Budget::new(limits, input.0, 1).canvas(header.width, header.height, PixelType::Gray1)?;
    copy_rows(&mut input, &mut mask, 1, findings)?;
    if !header.is_top_down {
        mask.flip();
    }
    let mask = mask.finish()?;
    if mask.data().iter().all(|&byte| byte == 0) {
        return Ok(colors);
    }
    limits.check_image(header.width, header.height, PixelType::Rgba8)?;
    if colors.pixel_type().is_indexed() {
        findings.add(Loss::Palette);
    }
    Ok(convert::from_colors(&colors, PixelType::Rgba8, |y| {
        let mut row = convert::row_rgba16(&colors, y);
        for (x, color) in row.iter_mut().enumerate() {
            if packing::sample(mask.row(y), 1, x) == 1 {
                color[3] = 0;
            }
        }
        row
    })?)
}

fn read_pixels(
    header: &Header,
    palette: &[u8],
    input: &mut Input,
    limits: Limits,
    findings: &mut Findings,
) -> Parsed<Bitmap> {
    let &Header { width, height, bits, .. } = header;
    let mut canvas = match PixelType::indexed(bits) {
        Some(indexed) if header.is_rle => {
            let mut canvas =
                Budget::new(limits, input.0, rle::EXPANSION).with_skips().canvas(width, height, indexed)?;
            rle::decode(input, &mut canvas, findings)?;
            canvas
        }
        Some(indexed) => {
            let mut canvas = Budget::new(limits, input.0, 1).canvas(width, height, indexed)?;
            copy_rows(input, &mut canvas, bits, findings)?;
            canvas
        }
        None => read_direct(header, input, limits, findings)?,
    };
    if !header.is_top_down {
        canvas.flip();
    }
    if header.links_to_profile {
        findings.add_metadata(loss::PROFILE);
    }
    let bitmap = if canvas.pixel_type.is_indexed() {
        let entries = palette.chunks_exact(header.palette_entry_bytes).take(header.palette_len.min(1 << bits));
        canvas.finish_gray_or_indexed(entries.map(|bgr| [bgr[2], bgr[1], bgr[0], u8::MAX]).collect(), findings)?
    } else {
        canvas.finish()?
    };
    Ok(bitmap.with_metadata(header.metadata.clone()))
}

/// Uncompressed rows are padded to 32 bits.
fn stride(width: u32, bits: usize) -> u64 {
    (u64::from(width) * bits as u64).div_ceil(32) * 4
}

/// Takes a row with its padding, which the last may lack.
fn take_row<'a>(input: &mut Input<'a>, width: u32, bits: usize, findings: &mut Findings) -> Parsed<&'a [u8]> {
    let row = input.take((u64::from(width) * bits as u64).div_ceil(8))?;
    let padding = stride(width, bits) as usize - row.len();
    if input.take_at_most(padding).len() < padding {
        findings.note("the last row lacks its padding");
    }
    Ok(row)
}

fn copy_rows(input: &mut Input, canvas: &mut Canvas, bits: usize, findings: &mut Findings) -> Parsed<()> {
    let width = canvas.width;
    for row in canvas.rows() {
        row.copy_from_slice(take_row(input, width, bits, findings)?);
    }
    Ok(())
}

fn read_direct(header: &Header, input: &mut Input, limits: Limits, findings: &mut Findings) -> Parsed<Canvas> {
    let &Header { width, height, bits, masks, .. } = header;
    // The lowest bit and the greatest value of each channel.
    let fields = masks.map(|mask| (mask.trailing_zeros() % 32, mask >> (mask.trailing_zeros() % 32)));
    if fields.iter().any(|&(_, max)| max > u16::MAX.into() || !(max + 1).is_power_of_two()) {
        return Err(Fault::unsupported("BMP with a channel that is split or has more than 16 bits"));
    }
    let is_deep = fields.iter().any(|&(_, max)| max > u8::MAX.into());
    let pixel_type = convert::direct_type(true, masks[3] != 0, is_deep);
    let mut canvas = Budget::new(limits, input.0, 4).canvas(width, height, pixel_type)?;
    if bits == 24 || (bits == 32 && masks == BGRA_MASKS) {
        copy_rows(input, &mut canvas, bits, findings)?;
        convert::swap_red_and_blue(&mut canvas.data, bits / 8);
        return Ok(canvas);
    }

    let full = (1 << pixel_type.depth()) - 1;
    let scales = fields
        .map(|(_, max)| (0..=max).map(|value| convert::rescale(value, max.max(1), full) as u16).collect::<Vec<_>>());
    let sample_bytes = pixel_type.depth() / 8;
    // Bits that no mask covers are no loss as long as every pixel has the same ones.
    let unused_mask = !masks.iter().fold(0, |all, mask| all | mask);
    let mut first_unused = None;
    let mut unused_bits_vary = false;
    for row in canvas.rows() {
        let stored = take_row(input, width, bits, findings)?.chunks_exact(bits / 8);
        for (pixel, stored) in row.chunks_exact_mut(pixel_type.bytes_per_pixel()).zip(stored) {
            let stored = stored.iter().rfold(0, |word, &byte| word << 8 | u32::from(byte));
            for (sample, ((shift, max), scale)) in pixel.chunks_exact_mut(sample_bytes).zip(fields.iter().zip(&scales))
            {
                sample.copy_from_slice(&scale[(stored >> shift & max) as usize].to_be_bytes()[2 - sample_bytes..]);
            }
            unused_bits_vary |= *first_unused.get_or_insert(stored & unused_mask) != stored & unused_mask;
        }
    }
    if unused_bits_vary {
        findings.add(Loss::ExtraChannels);
    }
    Ok(canvas)
}
