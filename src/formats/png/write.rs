//! PNG and APNG output.

use std::borrow::Cow;

use super::{SIGNATURE, chunks, metadata, pixels::Header};
use crate::{
    Bitmap, Delay, FrameSource, PixelType, Result,
    bitmap::{convert, frames},
    formats::{Findings, compositor::Rect, direct, loss, write::PAGE_DELAY},
    sys::memory,
};

/// A chunk may hold 2 GiB at most, and some readers hold a whole one in memory.
const MAX_CHUNK_BYTES: usize = 1 << 24;

/// Several frames make an APNG. Returns `None` if they differ in size.
pub fn write(source: &dyn FrameSource, findings: &mut Findings) -> Result<Option<Vec<u8>>> {
    // Frames nearly always share a format, so the pass that finds a common one is made only if they do not.
    if let Some(file) = write_alike_frames(source, None, findings)? {
        return Ok(Some(file));
    }
    let mut size = None;
    let mut has_color = false;
    let mut has_alpha = false;
    let mut is_deep = false;
    for frame in frames::all_frames(source) {
        let frame = frame?;
        if *size.get_or_insert([frame.width(), frame.height()]) != [frame.width(), frame.height()] {
            return Ok(None);
        }
        has_color |= convert::has_color(&frame);
        has_alpha |= convert::can_be_transparent(&frame);
        is_deep |= frame.pixel_type().depth() == 16;
    }
    write_alike_frames(source, Some(convert::direct_type(has_color, has_alpha, is_deep)), findings)
}

fn write_alike_frames(
    source: &dyn FrameSource,
    widened: Option<PixelType>,
    all_findings: &mut Findings,
) -> Result<Option<Vec<u8>>> {
    let findings = &mut Findings::default();
    let mut file = Vec::new();
    let mut previous: Option<Cow<'_, Bitmap>> = None;
    let is_animated = source.frame_count() > 1;
    let mut sequence = 0;
    for (index, frame) in frames::all_frames(source).enumerate() {
        let mut frame = frame?;
        if let Some(pixel_type) = widened
            && let Cow::Owned(changed) = direct::to_direct(&frame, pixel_type, findings)?
        {
            frame = Cow::Owned(changed);
        }
        let rect = match &previous {
            None => {
                file = start(&frame, findings);
                if is_animated {
                    let plays = source.animation().map_or(0, |animation| animation.loop_count);
                    let count = source.frame_count() as u32;
                    chunks::write(b"acTL", &[&count.to_be_bytes(), &plays.to_be_bytes()], &mut file);
                }
                Rect::whole(frame.width(), frame.height())
            }
            Some(previous) if !previous.has_format_of(&frame) => return Ok(None),
            Some(previous) => {
                findings.add_unwritten_of_later_frame(previous.metadata(), frame.metadata());
                changed_rect(previous, &frame)
            }
        };
        if is_animated {
            let delay = source.animation().and_then(|it| it.delays.get(index).copied()).unwrap_or(PAGE_DELAY);
            let numbers = [sequence, rect.width, rect.height, rect.left, rect.top].map(u32::to_be_bytes);
            let delay = short_fraction(delay, findings).map(u16::to_be_bytes);
            // The patch replaces what was there, and stays.
            chunks::write(b"fcTL", &[numbers.as_flattened(), delay.as_flattened(), &[0, 0]], &mut file);
            sequence += 1;
        }
        write_rows(&frame, rect, (index > 0).then_some(&mut sequence), &mut file)?;
        previous = Some(frame);
    }
    if previous.is_none() {
        return Err(frames::no_such_frame(0, 0));
    }
    chunks::write(b"IEND", &[], &mut file);
    all_findings.merge(findings);
    Ok(Some(file))
}

/// All that comes before the pixels.
fn start(bitmap: &Bitmap, findings: &mut Findings) -> Vec<u8> {
    let mut file = SIGNATURE.to_vec();
    header_of(bitmap, Rect::whole(bitmap.width(), bitmap.height())).write(&mut file);
    let [early, late] = metadata::write(bitmap, findings);
    file.extend(early);
    let palette = bitmap.palette();
    if !palette.is_empty() {
        chunks::write(b"PLTE", &palette.iter().map(|color| &color[..3]).collect::<Vec<_>>(), &mut file);
    }
    if let Some(last) = palette.iter().rposition(|color| color[3] != u8::MAX) {
        chunks::write(b"tRNS", &palette[..=last].iter().map(|color| &color[3..]).collect::<Vec<_>>(), &mut file);
    }
    if let Some(key) = bitmap.color_key() {
        chunks::write(
            b"tRNS",
            &[key.map(u16::to_be_bytes)[..bitmap.pixel_type().channels()].as_flattened()],
            &mut file,
        );
    }
    file.extend(late);
    file
}

fn header_of(bitmap: &Bitmap, rect: Rect) -> Header {
    Header {
        width: rect.width,
        height: rect.height,
        pixel_type: bitmap.pixel_type(),
        is_interlaced: false,
        is_apple: false,
    }
}

/// `sequence` numbers the chunks of a frame after the first. The rectangle must start on a byte.
fn write_rows(bitmap: &Bitmap, rect: Rect, mut sequence: Option<&mut u32>, file: &mut Vec<u8>) -> Result<()> {
    let [start, len] = [rect.left, rect.width].map(|pixels| bitmap.pixel_type().row_bytes(pixels));
    let stream = if rect.width == bitmap.width() {
        header_of(bitmap, rect).encode(bitmap.row_range(&rect.rows()))?
    } else {
        header_of(bitmap, rect)
            .encode(&rect.rows().map(|y| &bitmap.row(y)[start..][..len]).collect::<Vec<_>>().concat())?
    };
    for piece in stream.chunks(MAX_CHUNK_BYTES) {
        memory::reserve(file, piece.len() + 8 * chunks::FRAMING_BYTES)?;
        match &mut sequence {
            Some(sequence) => {
                chunks::write(b"fdAT", &[&sequence.to_be_bytes(), piece], file);
                **sequence += 1;
            }
            None => chunks::write(b"IDAT", &[piece], file),
        }
    }
    Ok(())
}

/// Whole bytes and whole pixels around all that differs, and never nothing.
fn changed_rect(before: &Bitmap, after: &Bitmap) -> Rect {
    let bytes = Rect::around(before.data(), after.data(), after.row_bytes(), u8::ne).unwrap_or(Rect::whole(1, 1));
    let bits = after.pixel_type().bits_per_pixel();
    let left = (bytes.columns().start * 8 / bits) as u32;
    let right = after.width().min((bytes.columns().end * 8).div_ceil(bits) as u32);
    Rect { left, width: right - left, ..bytes }
}

/// A delay in two numbers of 16 bits.
fn short_fraction(delay: Delay, findings: &mut Findings) -> [u16; 2] {
    let (numerator, denominator) = delay.fraction();
    let exact = (0..10).map(|power| 10_u32.pow(power)).find_map(|divisor| {
        let [numerator, denominator] =
            [numerator, denominator].map(|it| it.is_multiple_of(divisor).then(|| (it / divisor).try_into().ok())?);
        Some([numerator?, denominator?])
    });
    exact.unwrap_or_else(|| {
        findings.add_metadata(loss::TIMING);
        let denominator = (65_535_000.0 / delay.as_millis()).clamp(1.0, 65_535.0).floor();
        [(delay.as_millis() * denominator / 1000.0).round() as u16, denominator as u16]
    })
}
