//! JPEG input. `zune-jpeg`, which `image` uses, misreads several scan and sampling layouts, so `libjpeg-turbo-rs`
//! decodes the planes; the upsampling is ours, since that crate cannot upsample luma.

mod frame;
mod metadata;
mod planes;
mod segments;
mod upsample;

use self::{frame::Frame, segments::Segments};
use super::{
    Findings, Loss, exif,
    input::{Budget, Canvas, Fault, Parsed},
    trailer,
    ycbcr::YCbCr,
};
use crate::{Bitmap, Limits, bitmap::convert};

/// A block of 8 x 8 pixels of four channels takes at least one bit with Huffman codes.
pub(super) const EXPANSION: u64 = 8 * 64 * 4;

pub(super) fn matches(file: &[u8]) -> bool {
    file.starts_with(b"\xff\xd8\xff")
}

pub(super) fn read(file: &[u8], limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
    let segments = Segments::read(file);
    let frame = Frame::of(&segments)?;
    let channels = frame.components.len();
    if channels == 2 {
        return Err(Fault::unsupported("JPEG with two channels"));
    }
    let (width, height) = (frame.width, frame.height);
    let pixel_type = convert::direct_type(channels > 1, false, false);
    let budget = Budget::new(limits, file, EXPANSION);
    let budget = if frame.is_arithmetic() { budget.with_skips() } else { budget };
    budget.check_image(width, height, pixel_type)?;

    let mut data = upsample::interleave(&frame, &planes::decode(&frame, &segments)?)?;
    if is_ycbcr(&frame, &segments) {
        YCbCr::jfif().convert(&mut data, channels);
    }
    if channels == 4 {
        inks_to_rgb(&mut data, is_ycbcr(&frame, &segments));
        findings.add(Loss::Cmyk);
    }

    findings.is_lossy_source = true;
    trailer::note_stray_bytes(segments.stray_bytes, "between the segments", findings);
    match segments.after_end {
        Some(rest) => trailer::report(rest, findings),
        None => findings.note(super::loss::NO_END_MARKER),
    }
    let metadata = metadata::read(&segments, channels == 4, findings);
    Ok(exif::apply(Canvas { width, height, pixel_type, data }.finish()?, metadata)?)
}

/// The samples of a TIFF strip or tile, with no colour conversion. It must have this width and these channels.
pub(super) fn read_samples(stream: &[u8], width: u32, channels: usize, budget: Budget) -> Parsed<Vec<u8>> {
    let segments = Segments::read(stream);
    let frame = Frame::of(&segments)?;
    if frame.width != width || frame.components.len() != channels {
        return Err(Fault::damaged("its JPEG data has another width or other channels"));
    }
    budget.check(u64::from(width) * u64::from(frame.height) * channels as u64)?;
    upsample::interleave(&frame, &planes::decode(&frame, &segments)?)
}

/// As libjpeg has it: a JFIF marker decides, then an Adobe marker, then the components' names.
fn is_ycbcr(frame: &Frame, segments: &Segments) -> bool {
    let adobe_transform = segments.application(14, b"Adobe").find_map(|data| data.get(6).copied());
    match (frame.components.len(), adobe_transform) {
        (1, _) => false,
        (3, _) if segments.application(0, b"JFIF\0").next().is_some() => true,
        (_, Some(transform)) => transform != 0,
        (3, None) => !frame.components.iter().map(|component| component.id).eq(*b"RGB"),
        _ => false,
    }
}

/// JPEG files store inks inverted, and YCCK inverts three of them once more.
fn inks_to_rgb(data: &mut Vec<u8>, is_ycck: bool) {
    let pixels = data.len() / 4;
    for index in 0..pixels {
        let white = data[4 * index + 3];
        for channel in 0..3 {
            let sample = if is_ycck { !data[4 * index + channel] } else { data[4 * index + channel] };
            data[3 * index + channel] = convert::rescale(sample.into(), 255, white.into()) as u8;
        }
    }
    data.truncate(3 * pixels);
}
