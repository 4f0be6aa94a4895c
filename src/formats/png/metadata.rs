//! The chunks that hold no pixels, in both directions.

use miniz_oxide::deflate::compress_to_vec_zlib;

use super::{
    chunks::{self, Chunk},
    text::{self, RAW_PROFILE, XMP_KEYWORD},
};
use crate::{
    Bitmap, Metadata, PixelType, PngChunk, Resolution, Text,
    bitmap::convert,
    formats::{Findings, exif, inflate, loss, photoshop},
};

/// All the text of a file may inflate to this much. More is taken for an attack on memory.
const MAX_TEXT_BYTES: usize = 256 << 20;

pub(super) fn read(chunks: &[Chunk], pixel_type: PixelType, findings: &mut Findings) -> Metadata {
    let mut metadata = Metadata::default();
    let mut text_bytes = 0;
    // An EXIF chunk of its own goes before one in a text chunk.
    let (exif, others): (Vec<Chunk>, Vec<_>) = chunks.iter().partition(|chunk| &chunk.kind == b"eXIf");
    for chunk in exif.into_iter().chain(others) {
        let name = match &chunk.kind {
            // Apple's iDOT only tells where the pixel data can be split.
            b"IHDR" | b"IDAT" | b"tRNS" | b"CgBI" | b"iDOT" | b"acTL" | b"fcTL" | b"fdAT" => continue,
            b"PLTE" if pixel_type.is_indexed() => continue,
            b"iCCP" | b"sRGB" => loss::PROFILE,
            b"gAMA" => loss::GAMMA,
            b"cHRM" => loss::CHROMATICITIES,
            b"pHYs" => loss::RESOLUTION,
            b"eXIf" => loss::EXIF,
            b"tEXt" | b"zTXt" | b"iTXt" => loss::TEXT,
            other => loss::png_chunk_name(other),
        };
        if chunk.is_critical() && &chunk.kind != b"PLTE" {
            findings.note(format!("an unknown {} chunk was skipped", chunk.name()));
        }
        let is_text = matches!(&chunk.kind, b"tEXt" | b"zTXt" | b"iTXt");
        let kept = if !chunk.is_intact {
            None
        } else if !is_text {
            keep(chunk, &mut metadata)
        } else if text_bytes <= MAX_TEXT_BYTES
            && let Some(text) = text::read(chunk)
        {
            text_bytes += text.bytes.len();
            keep_text(text, &mut metadata)
        } else {
            None
        };
        if kept.is_none() {
            findings.add_metadata(name);
        }
    }
    metadata
}

/// Puts a chunk into the metadata. Returns `None` if it is invalid or has no place there.
fn keep(Chunk { kind, data, .. }: Chunk, metadata: &mut Metadata) -> Option<()> {
    match (&kind, data) {
        (b"iCCP", _) if metadata.icc_profile.is_none() => {
            metadata.icc_profile = Some(inflate::metadata(text::split_field(data)?.1.get(1..)?)?);
        }
        (b"sRGB", &[intent @ 0..=3]) => metadata.srgb_intent = Some(intent),
        (b"gAMA", _) => metadata.gamma = Some(numbers::<1>(data)?[0]),
        (b"cHRM", _) => metadata.chromaticities = Some(numbers(data)?),
        (b"pHYs", [counts @ .., unit @ (0 | 1)]) => {
            let [x, y] = numbers(counts)?;
            metadata.resolution = Some(Resolution { x, y, per_metre: *unit == 1 });
        }
        (b"eXIf", _) if metadata.exif.is_none() => metadata.exif = Some(exif::block(data)),
        _ if is_carried(&kind) => metadata.png_chunks.push(PngChunk { kind, data: data.to_vec() }),
        _ => return None,
    }
    Some(())
}

/// As [`keep`], for a text, which may hide a block of another kind.
fn keep_text(text: Text, metadata: &mut Metadata) -> Option<()> {
    let name = text.keyword.strip_prefix(RAW_PROFILE).map(str::to_ascii_lowercase);
    match name.as_deref().and_then(|name| Some((name, text::read_raw_profile(&text.bytes)?))) {
        Some(("exif" | "app1", block)) if !block.starts_with(b"http:") => {
            // A second copy cannot stay: its orientation would no longer be true.
            let block = exif::block(&block);
            return (*metadata.exif.get_or_insert_with(|| block.clone()) == block).then_some(());
        }
        Some(("xmp", block)) if metadata.xmp.is_none() => metadata.xmp = Some(block),
        Some(("iptc" | "8bim", block)) if metadata.iptc.is_none() => photoshop::read(&block, metadata),
        _ if text.keyword == XMP_KEYWORD && metadata.xmp.is_none() => metadata.xmp = Some(text.bytes),
        _ => metadata.texts.push(text),
    }
    Some(())
}

/// Whether a chunk goes into [`Metadata::png_chunks`]: it is marked as safe to copy, or is known to stay true.
fn is_carried(kind: &[u8; 4]) -> bool {
    const KNOWN: [&[u8; 4]; 11] =
        [b"tIME", b"bKGD", b"sBIT", b"hIST", b"sPLT", b"cICP", b"mDCV", b"cLLI", b"pCAL", b"sCAL", b"sTER"];
    const OWN_FIELDS: [&[u8; 4]; 5] = [b"pHYs", b"eXIf", b"tEXt", b"zTXt", b"iTXt"];
    let is_safe =
        kind.iter().all(u8::is_ascii_alphabetic) && kind[0].is_ascii_lowercase() && kind[3].is_ascii_lowercase();
    KNOWN.contains(&kind) || is_safe && !OWN_FIELDS.contains(&kind)
}

fn numbers<const N: usize>(data: &[u8]) -> Option<[u32; N]> {
    let (words, []) = data.as_chunks() else { return None };
    Some(words.as_array()?.map(u32::from_be_bytes))
}

/// The chunks that must come before the palette, and those that may follow it.
pub(super) fn write(bitmap: &Bitmap, findings: &mut Findings) -> [Vec<u8>; 2] {
    let metadata = bitmap.metadata();
    let words = |numbers: &[u32]| numbers.iter().flat_map(|it| it.to_be_bytes()).collect::<Vec<_>>();
    let profile = findings.profile_for(metadata, convert::has_color(bitmap));
    let fields = [
        (b"iCCP", profile.map(|profile| [&b"ICC profile\0\0"[..], &compress_to_vec_zlib(profile, 6)].concat())),
        (b"sRGB", metadata.srgb_intent.map(|intent| vec![intent])),
        (b"gAMA", metadata.gamma.map(|gamma| words(&[gamma]))),
        (b"cHRM", metadata.chromaticities.map(|values| words(&values))),
        (b"pHYs", metadata.resolution.map(|it| [words(&[it.x, it.y]), vec![it.per_metre.into()]].concat())),
        (b"eXIf", metadata.exif.clone()),
    ];
    let [mut early, mut late] = [Vec::new(), Vec::new()];
    for (kind, data) in fields {
        if let Some(data) = data {
            chunks::write(kind, &[&data], &mut early);
        }
    }
    for PngChunk { kind, data } in &metadata.png_chunks {
        if is_carried(kind) && fits(kind, data, bitmap) {
            chunks::write(kind, &[data], if matches!(kind, b"bKGD" | b"hIST") { &mut late } else { &mut early });
        } else {
            findings.add_metadata(loss::png_chunk_name(kind));
        }
    }
    let xmp = metadata.xmp.clone().map(|xmp| Text { is_utf8: true, ..Text::new(XMP_KEYWORD, xmp) });
    let resources = photoshop::write(metadata).map(|block| text::raw_profile("iptc", &block));
    for text in xmp.iter().chain(&resources).chain(&metadata.texts) {
        if text::write(text, &mut late).is_none() {
            findings.add_metadata(loss::TEXT);
        }
    }
    [early, late]
}

/// Some chunks are in terms of the pixel type or the palette, which a conversion may have changed.
fn fits(kind: &[u8; 4], data: &[u8], bitmap: &Bitmap) -> bool {
    let pixel_type = bitmap.pixel_type();
    let is_indexed = pixel_type.is_indexed();
    let colors = if convert::has_color(bitmap) { 3 } else { 1 };
    match kind {
        b"bKGD" if is_indexed => matches!(*data, [index] if usize::from(index) < bitmap.palette().len()),
        b"bKGD" => {
            let is_in_range = |sample: &[u8; 2]| u32::from(u16::from_be_bytes(*sample)) >> pixel_type.depth() == 0;
            data.len() == 2 * colors && data.as_chunks().0.iter().all(is_in_range)
        }
        b"sBIT" => {
            let depth = if is_indexed { 8 } else { pixel_type.depth() as u8 };
            data.len() == colors + usize::from(pixel_type.has_alpha())
                && data.iter().all(|bits| (1..=depth).contains(bits))
        }
        b"hIST" => is_indexed && data.len() == 2 * bitmap.palette().len(),
        _ => true,
    }
}
