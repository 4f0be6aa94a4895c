//! Lossless WebP output. `image-webp` codes each picture; the chunks around them are ours, since it has no animations.

use image_webp::{ColorType, WebPEncoder};

use super::{HAS_ALPHA, NO_BLENDING, write_chunk};
use crate::{
    Delay, Error, FrameSource, Metadata, PixelType, Result,
    bitmap::{convert, frames},
    formats::{Findings, compositor::Rect, direct, fit, loss, write::PAGE_DELAY},
    sys::memory,
};

const NAME: &str = "WebP";
const MAX_SIDE: u16 = 16_383;
/// The frame, the one before, the patch, and the crate's own buffers.
const WORKING_BYTES_PER_PIXEL: u64 = 24;
/// `RIFF`, the length and `WEBP`.
const RIFF_HEADER_BYTES: usize = 12;
/// Durations have 24 bits.
const MAX_MILLIS: f64 = 0xff_ffff as f64;

// The other flags of the extended header.
const IS_ANIMATED: u8 = 0x02;
const HAS_XMP: u8 = 0x04;
const HAS_EXIF: u8 = 0x08;
const HAS_PROFILE: u8 = 0x20;

/// Several frames make an animation. Returns `None` if they differ in size.
pub fn write(source: &dyn FrameSource, findings: &mut Findings) -> Result<Option<Vec<u8>>> {
    let is_animated = source.frame_count() > 1;
    let mut pictures = Vec::new();
    let mut first: Option<(Rect, Metadata)> = None;
    let mut previous = Vec::new();
    let mut has_alpha = false;
    for (index, frame) in frames::all_frames(source).enumerate() {
        let frame = frame?;
        let whole = Rect::whole(frame.width(), frame.height());
        let (canvas, metadata) = first.get_or_insert_with(|| (whole, frame.metadata().clone()));
        if *canvas != whole {
            return Ok(None);
        }
        fit::sides(&frame, NAME, MAX_SIDE)?;
        memory::check_spare(WORKING_BYTES_PER_PIXEL * frame.pixel_count())?;
        findings.add_unwritten_of_later_frame(metadata, frame.metadata());
        direct::note_losses(&frame, PixelType::Rgba8, findings);
        let is_opaque = convert::is_opaque(&frame);
        has_alpha |= !is_opaque;

        let pixels: Vec<[u8; 4]> = (0..frame.height()).flat_map(|y| frame.row_rgba8(y)).collect();
        let rect = if index == 0 { whole } else { changed_rect(&previous, &pixels, frame.width()) };
        let picture = encode(&pixels, frame.width(), rect, is_opaque)?;
        memory::reserve(&mut pictures, picture.len())?;
        if is_animated {
            let delay = source.animation().and_then(|it| it.delays.get(index).copied()).unwrap_or(PAGE_DELAY);
            write_chunk(b"ANMF", &[frame_header(rect, delay, findings), picture].concat(), &mut pictures);
        } else {
            pictures = picture;
        }
        previous = pixels;
    }
    let (canvas, metadata) = first.ok_or_else(|| frames::no_such_frame(0, 0))?;
    let loop_count = is_animated.then(|| source.animation().map_or(0, |animation| animation.loop_count));
    wrap(&pictures, canvas, has_alpha, loop_count, &metadata, findings).map(Some)
}

/// A rectangle around all that differs, and never an empty one. WebP places frames at even coordinates only.
fn changed_rect(before: &[[u8; 4]], after: &[[u8; 4]], width: u32) -> Rect {
    let changed = Rect::around(before, after, width as usize, PartialEq::ne).unwrap_or(Rect::whole(1, 1));
    changed.union(Rect { left: changed.left / 2 * 2, top: changed.top / 2 * 2, width: 1, height: 1 })
}

/// The `VP8L` chunk for a part of a picture. The crate keeps the colours under transparent pixels.
fn encode(pixels: &[[u8; 4]], width: u32, rect: Rect, is_opaque: bool) -> Result<Vec<u8>> {
    let (color_type, channels) = if is_opaque { (ColorType::Rgb8, 3) } else { (ColorType::Rgba8, 4) };
    let mut samples = Vec::with_capacity(rect.width as usize * rect.height as usize * channels);
    for y in rect.rows() {
        for pixel in &pixels[y as usize * width as usize..][rect.columns()] {
            samples.extend_from_slice(&pixel[..channels]);
        }
    }
    let mut file = Vec::new();
    let encoded = WebPEncoder::new(&mut file).encode(&samples, rect.width, rect.height, color_type);
    encoded.map_err(|error| Error::unfit(NAME, error.to_string(), "use PNG"))?;
    file.drain(..RIFF_HEADER_BYTES);
    Ok(file)
}

/// The frame replaces what was there, and stays.
fn frame_header(rect: Rect, delay: Delay, findings: &mut Findings) -> Vec<u8> {
    let millis = delay.as_millis().round().min(MAX_MILLIS);
    if millis != delay.as_millis() {
        findings.add_metadata(loss::TIMING);
    }
    let numbers = [rect.left / 2, rect.top / 2, rect.width - 1, rect.height - 1, millis as u32];
    [numbers.map(u24).as_flattened(), &[NO_BLENDING]].concat()
}

/// The whole file. `loop_count` is that of an animation.
fn wrap(
    pictures: &[u8],
    canvas: Rect,
    has_alpha: bool,
    loop_count: Option<u32>,
    metadata: &Metadata,
    findings: &mut Findings,
) -> Result<Vec<u8>> {
    findings.add_unwritten(metadata, &[loss::PROFILE, loss::EXIF, loss::XMP]);
    let profile = findings.profile_for(metadata, true);
    let mut flags = 0;
    for (flag, is_set) in [
        (IS_ANIMATED, loop_count.is_some()),
        (HAS_XMP, metadata.xmp.is_some()),
        (HAS_EXIF, metadata.exif.is_some()),
        (HAS_PROFILE, profile.is_some()),
    ] {
        if is_set {
            flags |= flag;
        }
    }

    let mut file = b"RIFF\0\0\0\0WEBP".to_vec();
    // A lone picture needs no extended header: it says itself whether it has alpha.
    if flags != 0 {
        let flags = if has_alpha { flags | HAS_ALPHA } else { flags };
        let size = [canvas.width - 1, canvas.height - 1].map(u24);
        write_chunk(b"VP8X", &[&[flags, 0, 0, 0], size.as_flattened()].concat(), &mut file);
    }
    if let Some(profile) = profile {
        write_chunk(b"ICCP", profile, &mut file);
    }
    if let Some(loop_count) = loop_count {
        let plays = u16::try_from(loop_count).unwrap_or(u16::MAX);
        if u32::from(plays) != loop_count {
            findings.add_metadata(loss::TIMING);
        }
        let transparent_background = [0; 4];
        write_chunk(b"ANIM", &[&transparent_background[..], &plays.to_le_bytes()].concat(), &mut file);
    }
    memory::reserve(&mut file, pictures.len())?;
    file.extend_from_slice(pictures);
    for (kind, block) in [(b"EXIF", &metadata.exif), (b"XMP ", &metadata.xmp)] {
        if let Some(block) = block {
            write_chunk(kind, block, &mut file);
        }
    }
    // The length counts what follows it.
    let len = fit::file_size(file.len(), NAME)? - 8;
    file[4..8].copy_from_slice(&len.to_le_bytes());
    Ok(file)
}

fn u24(number: u32) -> [u8; 3] {
    let [low, middle, high, _] = number.to_le_bytes();
    [low, middle, high]
}
