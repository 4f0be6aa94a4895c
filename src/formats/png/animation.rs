//! APNG input.

use super::{metadata, read::Png};
use crate::{
    Animation, Delay, Limits, Metadata, PngChunk,
    formats::{
        Findings, Loss,
        compositor::{Blend, Compositor, Disposal, Rect},
        exif,
        frame_file::FrameDecoder,
        inflate,
        input::{Budget, Fault, Input, Parsed},
    },
};

struct Frame<'a> {
    rect: Rect,
    delay: Delay,
    disposal: Disposal,
    blend: Blend,
    pieces: Vec<&'a [u8]>,
}

impl Frame<'_> {
    fn read(control: &[u8], png: &Png) -> Parsed<Self> {
        let mut input = Input::at(control, 4_u8)?;
        let [width, height, left, top] = [input.u32_be()?, input.u32_be()?, input.u32_be()?, input.u32_be()?];
        let (numerator, denominator) = (input.u16_be()?, input.u16_be()?);
        let [disposal @ 0..=2, blend @ 0..=1] = input.array()? else {
            return Err(Fault::damaged("a frame has an unknown way to blend or to be disposed of"));
        };
        Ok(Self {
            rect: Rect { left, top, width, height }.check_inside(png.header.width, png.header.height)?,
            delay: Delay::new(numerator.into(), if denominator == 0 { 100 } else { denominator.into() })?,
            disposal: [Disposal::Keep, Disposal::Clear, Disposal::Restore][usize::from(disposal)],
            blend: [Blend::Replace, Blend::Over][usize::from(blend)],
            pieces: Vec::new(),
        })
    }
}

pub fn open_frames<'a>(file: &'a [u8], limits: Limits, findings: &mut Findings) -> Parsed<Option<FrameDecoder<'a>>> {
    // Most files are still images, and checking their chunks twice would be slow.
    if !file.windows(4).take_while(|window| window != b"IDAT").any(|window| window == b"acTL") {
        return Ok(None);
    }
    let png = Png::read(file, findings)?;
    let Some(control) = png.chunks.iter().find(|chunk| &chunk.kind == b"acTL") else { return Ok(None) };
    let mut control = Input(control.data);
    let stated_count = control.u32_be()?;
    let loop_count = control.u32_be()?;
    let frames = read_frames(&png, findings)?;
    if frames.len() < stated_count as usize && !png.has_end_marker {
        return Err(Fault::Truncated);
    }
    if frames.len() != stated_count as usize {
        findings.note(format!("the file says that it has {stated_count} frames, but has {}", frames.len()));
    }

    let (width, height) = (png.header.width, png.header.height);
    let can_be_transparent = png.header.pixel_type.has_alpha() || png.has(b"tRNS");
    let hides_all = |frame: &Frame| {
        frame.rect == Rect::whole(width, height) && (frame.blend == Blend::Replace || !can_be_transparent)
    };
    let mut metadata = metadata::read(&png.chunks, png.header.pixel_type, findings);
    // Whole frames keep the file's pixel type.
    let needs_compositing = !frames.iter().all(hides_all);
    if needs_compositing {
        widen_background(&mut metadata, &png);
    }
    let has_alpha = can_be_transparent
        || frames.iter().any(|it| it.disposal != Disposal::Keep)
        || !frames.first().is_some_and(hides_all);
    let mut compositor = None;
    Ok(Some(FrameDecoder {
        count: frames.len(),
        total_pixels: (u64::from(width) * u64::from(height)).saturating_mul(frames.len() as u64),
        animation: Some(Animation::new(frames.iter().map(|frame| frame.delay).collect(), loop_count)),
        next: Box::new(move |index, findings| {
            let Frame { rect, disposal, blend, ref pieces, .. } = frames[index];
            let mut shown = png.decode([rect.width, rect.height], pieces, limits, findings)?;
            if needs_compositing {
                let budget = Budget::new(limits, file, 32 * inflate::EXPANSION).with_skips();
                let compositor = match &mut compositor {
                    Some(compositor) => compositor,
                    none => none.insert(Compositor::new(width, height, png.header.pixel_type.depth() == 16, budget)?),
                };
                compositor.draw(
                    &shown,
                    [rect.left, rect.top],
                    if index == 0 { Blend::Replace } else { blend },
                    disposal,
                )?;
                shown = compositor.shown(has_alpha)?;
            }
            Ok(exif::apply(shown, metadata.clone())?)
        }),
    }))
}

fn read_frames<'a>(png: &Png<'a>, findings: &mut Findings) -> Parsed<Vec<Frame<'a>>> {
    let mut frames: Vec<Frame> = Vec::new();
    for chunk in &png.chunks {
        match (&chunk.kind, frames.last_mut()) {
            (b"fcTL", _) => frames.push(Frame::read(chunk.data, png)?),
            (b"IDAT", Some(frame)) => frame.pieces.push(chunk.data),
            (b"fdAT", Some(frame)) => frame.pieces.push(chunk.data.get(4..).unwrap_or_default()),
            // A picture for programs that know no animations.
            (b"IDAT" | b"fdAT", None) => findings.add(Loss::FurtherImages),
            _ => {}
        }
    }
    Ok(frames)
}

/// Composited frames are RGB, so the background has to be too.
fn widen_background(metadata: &mut Metadata, png: &Png) {
    let palette = png.chunks.iter().find(|chunk| &chunk.kind == b"PLTE").map_or(&[][..], |chunk| chunk.data);
    let depth = png.header.pixel_type.depth();
    for PngChunk { data, .. } in metadata.png_chunks.iter_mut().filter(|chunk| &chunk.kind == b"bKGD") {
        match data[..] {
            [index] => *data = palette.iter().skip(3 * usize::from(index)).take(3).flat_map(|&it| [0, it]).collect(),
            [_, gray] if depth < 8 => *data = [0, gray.wrapping_mul(u8::MAX / (u8::MAX >> (8 - depth)))].repeat(3),
            [_, _] => *data = data.repeat(3),
            _ => {}
        }
    }
}
