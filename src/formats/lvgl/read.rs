//! LVGL input.

use std::borrow::Cow;

use super::{
    COMPRESSED,
    ColorFormat::{self, *},
    Header, LITERAL, LZ4, MAGIC, PREMULTIPLIED, RLE, SCHEME, rgb565,
};
use crate::{
    Bitmap, Limits, PixelType,
    bitmap::{convert, packing},
    formats::{
        Findings, direct,
        input::{Budget, Canvas, Fault, Input, Parsed},
        packets, trailer,
    },
};

/// The bits in the low byte of the flags to which LVGL gives no meaning.
const UNDEFINED_FLAGS: u8 = 0x86;

/// The magic is one byte, so the rest of the header has to make sense too: a colour format in LVGL's range, none of
/// the flags that it leaves undefined, and zero in the reserved field.
pub(crate) fn matches(file: &[u8]) -> bool {
    matches!(file, [MAGIC, 0x06..=0x3f, flags, _, _, _, _, _, _, _, 0, 0, ..] if flags & UNDEFINED_FLAGS == 0)
}

pub(crate) fn read(file: &[u8], limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
    let mut input = Input(file);
    let (header, flags) = read_header(&mut input)?;
    let Header { color_format, width, height, stride } = header;
    // At most, a bit of alpha becomes two bytes.
    let budget = Budget::new(limits, input.0, packets::EXPANSION * 16);
    budget.check_image(width.into(), height.into(), pixel_type(color_format))?;

    let alpha_stride = if color_format == Rgb565A8 { stride / 2 } else { 0 };
    let [rows_len, alpha_len] = [stride, alpha_stride].map(|stride| u64::from(stride) * u64::from(height));
    let payload_len = color_format.palette_bytes() as u64 + rows_len + alpha_len;
    let payload = if flags & COMPRESSED == 0 {
        Cow::Borrowed(input.take(payload_len)?)
    } else {
        Cow::Owned(expand(input, payload_len, color_format.block_size(), budget, findings)?)
    };

    let mut payload = Input(&payload);
    let mut palette = payload.take(color_format.palette_bytes())?.to_vec();
    convert::swap_red_and_blue(&mut palette, 4);
    let mut canvas = budget.canvas(width.into(), height.into(), pixel_type(color_format))?;
    for (row, source) in canvas.rows().zip(payload.take(rows_len)?.chunks_exact(stride.into())) {
        read_row(color_format, source, row);
    }
    if color_format == Rgb565A8 {
        read_alpha_plane(payload.take(alpha_len)?, alpha_stride.into(), &mut canvas);
    }
    let bitmap = canvas.finish_with(palette.as_chunks().0.to_vec(), findings)?;

    let is_premultiplied = flags & PREMULTIPLIED != 0 || color_format == Argb8888Premultiplied;
    if is_premultiplied && convert::can_be_transparent(&bitmap) {
        let direct = convert::direct_type(convert::has_color(&bitmap), true, false);
        let bitmap = direct::to_direct(&bitmap, direct, findings)?;
        return Ok(direct::unpremultiply(&bitmap, findings)?);
    }
    Ok(bitmap)
}

fn read_header(input: &mut Input) -> Parsed<(Header, u16)> {
    let [_magic, code] = input.array()?;
    let flags = input.u16()?;
    let width = input.u16()?;
    let height = input.u16()?;
    let stride = input.u16()?;
    let _reserved = input.u16()?;
    let color_format = ColorFormat::ALL.iter().copied().find(|&format| format as u8 == code);
    let color_format = color_format.ok_or_else(|| Fault::unsupported(format!("LVGL's colour format {code:#04x}")))?;
    let row_bytes = (usize::from(width) * color_format.bits()).div_ceil(8);
    // A stride of 0 stands for no padding.
    let stride = if stride == 0 { row_bytes.try_into().unwrap_or(0) } else { stride };
    if usize::from(stride) < row_bytes {
        return Err(Fault::damaged(format!("a row takes {row_bytes} bytes, but the stride is {stride}")));
    }
    Ok((Header { color_format, width, height, stride }, flags))
}

/// The payload, with any padding after it.
fn expand(
    mut input: Input,
    payload_len: u64,
    block_size: usize,
    budget: Budget,
    findings: &mut Findings,
) -> Parsed<Vec<u8>> {
    let method = input.u32()?;
    let stream_len = input.u32()?;
    let stated_len = u64::from(input.u32()?);
    match method {
        RLE => {}
        LZ4 => return Err(Fault::unsupported("LVGL with LZ4 compression")),
        _ => return Err(Fault::damaged(format!("{method} is no compression method"))),
    }
    let stream = input.take(stream_len)?;
    trailer::report(input.0, findings);
    // The converters before 9.3 add a whole block of padding where none is needed, and some of them state it.
    let expanded_len = count_blocks(stream, block_size) * block_size as u64;
    for (what, len) in [("header states", stated_len), ("stream holds", expanded_len)] {
        if !(payload_len..=payload_len + block_size as u64).contains(&len) {
            return Err(Fault::damaged(format!("its {what} {len} bytes, but the image takes {payload_len}")));
        }
    }
    let mut payload = budget.zeroed(expanded_len)?;
    packets::expand(SCHEME, stream, block_size, &mut payload)?;
    Ok(payload)
}

fn count_blocks(stream: &[u8], block_size: usize) -> u64 {
    let mut at = 0;
    let mut blocks = 0;
    while let Some(&control) = stream.get(at) {
        let count = control & !LITERAL;
        at += 1 + block_size * if control & LITERAL == 0 { 1 } else { usize::from(count) };
        blocks += u64::from(count);
    }
    blocks
}

fn pixel_type(color_format: ColorFormat) -> PixelType {
    match color_format {
        I1 | I2 | I4 | I8 => convert::indexed_for(1 << color_format.bits()),
        L8 => PixelType::Gray8,
        A1 | A2 | A4 | A8 | Al88 => PixelType::GrayAlpha8,
        Rgb565 | Rgb565Swapped | Rgb888 | Xrgb8888 => PixelType::Rgb8,
        Rgb565A8 | Argb8565 | Argb8888 | Argb8888Premultiplied => PixelType::Rgba8,
    }
}

fn read_row(color_format: ColorFormat, source: &[u8], row: &mut [u8]) {
    let with_alpha = |[red, green, blue]: [u8; 3], alpha| [red, green, blue, alpha];
    let little_endian = |bytes| rgb565::unpack(u16::from_le_bytes(bytes));
    match color_format {
        I1 | I2 | I4 | I8 | L8 | Al88 => row.copy_from_slice(&source[..row.len()]),
        A1 | A2 | A4 | A8 => {
            let bits = color_format.bits();
            let scale = u8::MAX / (u8::MAX >> (8 - bits));
            for (x, [_, alpha]) in row.as_chunks_mut().0.iter_mut().enumerate() {
                *alpha = packing::sample(source, bits, x) * scale;
            }
        }
        Rgb565 => map_pixels(source, row, little_endian),
        Rgb565Swapped => map_pixels(source, row, |bytes| rgb565::unpack(u16::from_be_bytes(bytes))),
        Rgb565A8 => map_pixels(source, row, |bytes| with_alpha(little_endian(bytes), 0)),
        Argb8565 => map_pixels(source, row, |[low, high, alpha]| with_alpha(little_endian([low, high]), alpha)),
        Rgb888 => map_pixels(source, row, |[blue, green, red]| [red, green, blue]),
        Xrgb8888 => map_pixels(source, row, |[blue, green, red, _]| [red, green, blue]),
        Argb8888 | Argb8888Premultiplied => {
            map_pixels(source, row, |[blue, green, red, alpha]| [red, green, blue, alpha])
        }
    }
}

fn map_pixels<const FROM: usize, const TO: usize>(source: &[u8], row: &mut [u8], map: impl Fn([u8; FROM]) -> [u8; TO]) {
    for (pixel, &stored) in row.as_chunks_mut().0.iter_mut().zip(source.as_chunks().0) {
        *pixel = map(stored);
    }
}

fn read_alpha_plane(plane: &[u8], stride: usize, canvas: &mut Canvas) {
    for (row, alphas) in canvas.rows().zip(plane.chunks_exact(stride)) {
        for (pixel, &alpha) in row.as_chunks_mut::<4>().0.iter_mut().zip(alphas) {
            pixel[3] = alpha;
        }
    }
}
