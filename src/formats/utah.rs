//! The format of the Utah Raster Toolkit: rows from the bottom, each channel on its own. We know of no crate for it.

use super::{
    Findings, Loss,
    input::{Budget, Canvas, Fault, Input, Parsed},
    loss,
};
use crate::{Bitmap, Limits, PixelType, bitmap::convert};

const NO_BACKGROUND: u8 = 2;
const ALPHA: u8 = 4;
const COMMENTS: u8 = 8;

const SKIP_LINES: u8 = 1;
const SET_CHANNEL: u8 = 2;
const SKIP_PIXELS: u8 = 3;
const LITERAL: u8 = 5;
const RUN: u8 = 6;
const END: u8 = 7;
/// With this bit in an opcode, the operand is the next 16 bits.
const LONG: u8 = 0x40;
const ALPHA_CHANNEL: usize = 255;

/// A run of 65,536 samples takes six bytes.
const EXPANSION: u64 = 65_536 / 6;

pub(super) fn matches(file: &[u8]) -> bool {
    file.starts_with(b"\x52\xcc")
}

pub(super) fn read(file: &[u8], limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
    let mut input = Input::at(file, 2_u8)?;
    let _left = input.u16()?;
    let _bottom = input.u16()?;
    let width = input.u16()?;
    let height = input.u16()?;
    let [flags, colors, bits, map_count, map_bits] = input.array()?;
    if bits != 8 || !matches!(colors, 1 | 3) {
        return Err(Fault::unsupported(format!("Utah RLE with {colors} colour channels of {bits} bits")));
    }
    if !matches!(map_count, 0 | 1 | 3) || (map_count != 0 && map_bits > 16) {
        return Err(Fault::unsupported(format!("Utah RLE with {map_count} colour maps of {map_bits} bits")));
    }
    let background = if flags & NO_BACKGROUND == 0 {
        input.take(colors)?
    } else {
        // A byte of padding stands in its place.
        input.take(1)?;
        &[]
    };
    let maps = (0..map_count).map(|_| read_map(&mut input, map_bits, findings)).collect::<Parsed<Vec<_>>>()?;
    if flags & COMMENTS != 0 {
        let len = usize::from(input.u16()?);
        input.take(len.next_multiple_of(2))?;
        findings.add_metadata(loss::TEXT);
    }

    let has_alpha = flags & ALPHA != 0;
    let budget = Budget::new(limits, input.0, EXPANSION).with_skips();
    let mut canvas = budget.canvas(width.into(), height.into(), convert::direct_type(colors == 3, has_alpha, false))?;
    if background.iter().any(|&sample| sample != 0) {
        for pixel in canvas.data.chunks_exact_mut(canvas.pixel_type.channels()) {
            pixel[..background.len()].copy_from_slice(background);
        }
    }
    paint(&mut input, &mut canvas, findings)?;
    canvas.flip();
    if matches(input.0) {
        findings.add(Loss::FurtherImages);
    }
    apply_maps(canvas, &maps, budget, findings)
}

/// A map has 16-bit entries, of which writers fill the high byte.
fn read_map(input: &mut Input, bits: u8, findings: &mut Findings) -> Parsed<Vec<u8>> {
    let entries = input.take(2_usize << bits)?.as_chunks().0;
    if entries.iter().any(|&[low, high]| low != 0 && low != high) {
        findings.add(Loss::Depth);
    }
    Ok(entries.iter().take(256).map(|&[_, high]| high).collect())
}

/// Runs the opcodes. What falls outside the image is clipped, as the toolkit does.
fn paint(input: &mut Input, canvas: &mut Canvas, findings: &mut Findings) -> Parsed<()> {
    let channels = canvas.pixel_type.channels();
    let has_alpha = canvas.pixel_type.has_alpha();
    let mut x = 0_usize;
    let mut y = 0_usize;
    let mut channel = 0;
    let last_color = channels - 1 - usize::from(has_alpha);
    loop {
        // Writers put alpha first, so the last colour ends a row.
        if input.0.len() < 2 && y + 1 >= canvas.height as usize && channel == last_color && x >= canvas.width as usize {
            findings.note(loss::NO_END_MARKER);
            return Ok(());
        }
        let [opcode, short_operand] = input.array()?;
        let operand = if opcode & LONG == 0 { short_operand.into() } else { usize::from(input.u16()?) };
        let row = canvas.row(y).unwrap_or_default();
        let samples = row.chunks_exact_mut(channels).skip(x).map(|pixel| &mut pixel[channel]).take(operand + 1);
        match opcode & !LONG {
            SKIP_LINES => (x, y) = (0, y.saturating_add(operand)),
            SKIP_PIXELS => x = x.saturating_add(operand),
            SET_CHANNEL if operand == ALPHA_CHANNEL && has_alpha => (x, channel) = (0, channels - 1),
            SET_CHANNEL if operand < channels - usize::from(has_alpha) => (x, channel) = (0, operand),
            SET_CHANNEL => return Err(Fault::damaged(format!("it has no channel {operand}"))),
            LITERAL => {
                let literal = input.take((operand + 1).next_multiple_of(2))?;
                for (sample, &value) in samples.zip(literal) {
                    *sample = value;
                }
                x = x.saturating_add(operand + 1);
            }
            RUN => {
                let [value, _] = input.array()?;
                for sample in samples {
                    *sample = value;
                }
                x = x.saturating_add(operand + 1);
            }
            END => return Ok(()),
            _ => return Err(Fault::damaged(format!("{opcode:#04x} is no opcode"))),
        }
    }
}

/// Three maps on one channel are a palette. Otherwise each map is a curve for its channel, or one for all.
fn apply_maps(canvas: Canvas, maps: &[Vec<u8>], budget: Budget, findings: &mut Findings) -> Parsed<Bitmap> {
    let stored = canvas.pixel_type;
    match maps {
        [] => return canvas.finish(),
        [red, green, blue] if stored == PixelType::Gray8 => {
            let palette = (0..red.len()).map(|index| [red[index], green[index], blue[index], u8::MAX]).collect();
            return Canvas { pixel_type: PixelType::Indexed8, ..canvas }.finish_with(palette, findings);
        }
        _ => {}
    }
    let stored_colors = stored.channels() - usize::from(stored.has_alpha());
    let colors = stored_colors.max(maps.len());
    let pixel_type = convert::direct_type(colors == 3, stored.has_alpha(), false);
    let mut mapped = budget.canvas(canvas.width, canvas.height, pixel_type)?;
    let pixels = mapped.data.chunks_exact_mut(pixel_type.channels()).zip(canvas.data.chunks_exact(stored.channels()));
    for (pixel, source) in pixels {
        for (channel, sample) in pixel[..colors].iter_mut().enumerate() {
            let entry = maps[channel % maps.len()].get(usize::from(source[channel % stored_colors]));
            match entry {
                Some(&entry) => *sample = entry,
                None => findings.add(Loss::IndexPastPalette),
            }
        }
        pixel[colors..].copy_from_slice(&source[stored_colors..]);
    }
    mapped.finish()
}
