//! WebP input, through `image-webp`, which `image` uses too.

use std::{
    borrow::Cow,
    io::{self, Cursor},
};

use image_webp::{DecodingError, WebPDecoder};

use super::{
    Findings, Loss, convert, exif,
    input::{Budget, Fault, Input, Parsed},
    loss, trailer,
};
use crate::{Bitmap, Limits, Metadata, memory};

/// A flat lossless image takes next to nothing, so this only keeps tiny files from claiming gigabytes.
const BELIEVABLE_EXPANSION: u64 = 1 << 16;

const KNOWN_CHUNKS: [&[u8; 4]; 9] = [b"VP8 ", b"VP8L", b"VP8X", b"ALPH", b"ANIM", b"ANMF", b"ICCP", b"EXIF", b"XMP "];

/// In an animation's frame, where the flags are and which of them turns blending off.
const FRAME_FLAGS_AT: usize = 15;
const NO_BLENDING: u8 = 2;

pub(super) fn matches(file: &[u8]) -> bool {
    file.starts_with(b"RIFF") && file.get(8..12) == Some(b"WEBP")
}

pub(super) fn read(file: &[u8], limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
    let mut riff = Input::at(file, 4_u8)?;
    let len = riff.u32()?;
    let body = riff.take_at_most(len);
    trailer::report(riff.0, findings);
    let chunks = chunks(body.get(4..).unwrap_or_default())?;

    // There is nothing under the first frame, but the crate would blend it all the same, and round its colours.
    let mut file = Cow::Borrowed(file);
    let first_frame = chunks.iter().find(|(kind, _)| kind == b"ANMF").map(|&(_, frame)| frame);
    if let Some(at) = first_frame.and_then(|frame| file.element_offset(frame.get(FRAME_FLAGS_AT)?)) {
        file.to_mut()[at] |= NO_BLENDING;
    }

    if body.len() < len as usize {
        findings.note("the file is shorter than its header says");
        file.to_mut()[4..8].copy_from_slice(&(body.len() as u32).to_le_bytes());
    }
    findings.is_lossy_source = chunks.iter().any(|(kind, _)| kind == b"VP8 ");

    let mut decoder = WebPDecoder::new(Cursor::new(&file[..])).map_err(fault)?;
    decoder.set_memory_limit(file.len());
    let (width, height) = decoder.dimensions();
    let pixel_type = convert::direct_type(true, decoder.has_alpha(), false);
    let mut canvas = Budget::new(limits, &file, BELIEVABLE_EXPANSION).with_skips().canvas(width, height, pixel_type)?;
    check_lossy_sizes(&chunks, width, height)?;
    if let Some(frame) = first_frame {
        check_lossy_sizes(&self::chunks(Input::at(frame, FRAME_FLAGS_AT as u64 + 1)?.0)?, width, height)?;
    }
    // The crate's own buffers, in bytes a pixel at worst.
    memory::check_spare(u64::from(width) * u64::from(height) * if decoder.is_animated() { 11 } else { 7 })?;
    decoder.read_image(&mut canvas.data).map_err(fault)?;

    if decoder.num_frames() > 1 {
        findings.add(Loss::FurtherImages);
    }
    if decoder.xmp_metadata().map_err(fault)?.is_some() {
        findings.add_metadata(loss::XMP);
    }
    if chunks.iter().any(|(kind, _)| !KNOWN_CHUNKS.contains(&kind)) {
        findings.add_metadata(loss::PRIVATE);
    }
    let metadata = Metadata { icc_profile: decoder.icc_profile().map_err(fault)?, ..Metadata::default() };
    let exif = decoder.exif_metadata().map_err(fault)?;
    Ok(exif::apply(canvas.finish()?, metadata, exif.as_deref(), findings)?)
}

/// The kind and data of each chunk.
fn chunks(list: &[u8]) -> Parsed<Vec<([u8; 4], &[u8])>> {
    let (mut input, mut chunks) = (Input(list), Vec::new());
    while input.0.len() >= 8 {
        let (kind, len) = (input.array()?, input.u32()?);
        chunks.push((kind, input.take(len)?));
        // Some writers leave out the last chunk's padding.
        input.0 = input.0.get(len as usize % 2..).unwrap_or_default();
    }
    Ok(chunks)
}

/// The crate decodes a lossy frame before it compares its size with the image's.
fn check_lossy_sizes(chunks: &[([u8; 4], &[u8])], width: u32, height: u32) -> Parsed<()> {
    for (_, frame) in chunks.iter().filter(|(kind, _)| kind == b"VP8 ") {
        let mut size = Input::at(frame, 6_u8)?;
        if u32::from(size.u16()? & 0x3fff) > width || u32::from(size.u16()? & 0x3fff) > height {
            return Err(Fault::damaged("a frame is larger than the image"));
        }
    }
    Ok(())
}

fn fault(error: DecodingError) -> Fault {
    match error {
        DecodingError::IoError(error) if error.kind() == io::ErrorKind::UnexpectedEof => Fault::CutShort,
        // The crate's messages hold debug output.
        DecodingError::ChunkMissing | DecodingError::ChunkHeaderInvalid(_) => Fault::damaged("a chunk is missing"),
        _ => Fault::damaged("its compressed pixel data is invalid"),
    }
}
