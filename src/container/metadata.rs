//! The chunks that hold metadata. None is required.

use super::{
    chunks,
    fields::{Fields, numbers, write_sized},
};
use crate::{Metadata, PngChunk, Resolution, Text};

const ICC_PROFILE: u8 = 1;
const GAMMA: u8 = 2;
const CHROMATICITIES: u8 = 3;
const SRGB_INTENT: u8 = 4;
const RESOLUTION: u8 = 5;
const EXIF: u8 = 6;
const XMP: u8 = 7;
const IPTC: u8 = 8;
const PHOTOSHOP: u8 = 9;
const TEXTS: u8 = 10;
const PNG_CHUNKS: u8 = 11;

/// The most entries in a list. An entry takes far more memory than its few bytes in the file.
pub(super) const MAX_ENTRIES: usize = 1 << 16;

pub(super) fn is_known(id: u8) -> bool {
    (ICC_PROFILE..=PNG_CHUNKS).contains(&id)
}

pub(super) fn write(metadata: &Metadata) -> Vec<u8> {
    let Metadata {
        icc_profile,
        gamma,
        chromaticities,
        srgb_intent,
        resolution,
        exif,
        xmp,
        iptc,
        photoshop,
        texts,
        png_chunks,
    } = metadata;
    let all = [
        (ICC_PROFILE, icc_profile.clone()),
        (GAMMA, gamma.map(|gamma| numbers([gamma]))),
        (CHROMATICITIES, chromaticities.map(numbers)),
        (SRGB_INTENT, srgb_intent.map(|intent| vec![intent])),
        (RESOLUTION, resolution.map(|Resolution { x, y, per_metre }| numbers([x, y, per_metre.into()]))),
        (EXIF, exif.clone()),
        (XMP, xmp.clone()),
        (IPTC, iptc.clone()),
        (PHOTOSHOP, photoshop.clone()),
        (TEXTS, write_list(texts, write_text)),
        (PNG_CHUNKS, write_list(png_chunks, write_png_chunk)),
    ];
    let mut out = Vec::new();
    for (id, data) in all {
        data.inspect(|data| chunks::write(id, data, &mut out));
    }
    out
}

/// Returns `None` if the data is invalid.
pub(super) fn read(id: u8, data: &mut Fields<'_>, metadata: &mut Metadata) -> Option<()> {
    match id {
        ICC_PROFILE => metadata.icc_profile = Some(data.rest().to_vec()),
        GAMMA => metadata.gamma = Some(data.number().ok()?),
        CHROMATICITIES => metadata.chromaticities = Some(data.numbers().ok()?),
        SRGB_INTENT => metadata.srgb_intent = Some(data.byte().ok()?),
        RESOLUTION => {
            let [x, y, unit @ (0 | 1)] = data.numbers().ok()? else { return None };
            metadata.resolution = Some(Resolution { x, y, per_metre: unit == 1 });
        }
        EXIF => metadata.exif = Some(data.rest().to_vec()),
        XMP => metadata.xmp = Some(data.rest().to_vec()),
        IPTC => metadata.iptc = Some(data.rest().to_vec()),
        PHOTOSHOP => metadata.photoshop = Some(data.rest().to_vec()),
        TEXTS => metadata.texts = read_list(data, read_text)?,
        PNG_CHUNKS => metadata.png_chunks = read_list(data, read_png_chunk)?,
        _ => return None,
    }
    Some(())
}

fn write_list<T>(items: &[T], write: fn(&T, &mut Vec<u8>)) -> Option<Vec<u8>> {
    let mut out = Vec::new();
    for item in items {
        write(item, &mut out);
    }
    (!out.is_empty()).then_some(out)
}

fn read_list<T>(data: &mut Fields<'_>, read: fn(&mut Fields<'_>) -> Option<T>) -> Option<Vec<T>> {
    let mut items = Vec::new();
    while !data.0.is_empty() && items.len() < MAX_ENTRIES {
        items.push(read(data)?);
    }
    Some(items)
}

fn write_text(text: &Text, out: &mut Vec<u8>) {
    out.push(text.is_utf8.into());
    for field in [text.keyword.as_bytes(), text.language.as_bytes(), text.translated_keyword.as_bytes(), &text.bytes] {
        write_sized(field, out);
    }
}

fn read_text(data: &mut Fields<'_>) -> Option<Text> {
    let is_utf8 = data.byte().ok().filter(|&flag| flag <= 1)? == 1;
    let mut string = || String::from_utf8(data.sized().ok()?.to_vec()).ok();
    let [keyword, language, translated_keyword] = [string()?, string()?, string()?];
    Some(Text { keyword, language, translated_keyword, is_utf8, bytes: data.sized().ok()?.to_vec() })
}

fn write_png_chunk(chunk: &PngChunk, out: &mut Vec<u8>) {
    out.extend(chunk.kind);
    write_sized(&chunk.data, out);
}

fn read_png_chunk(data: &mut Fields<'_>) -> Option<PngChunk> {
    Some(PngChunk { kind: *data.take(4).ok()?.as_array()?, data: data.sized().ok()?.to_vec() })
}
