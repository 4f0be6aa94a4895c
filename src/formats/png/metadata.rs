//! The chunks that hold no pixels.

use super::{chunks::Chunk, pixels::Header};
use crate::{
    Metadata, Resolution,
    formats::{Findings, inflate, loss},
};

/// Returns the metadata, and the EXIF block apart.
pub(super) fn read(chunks: &[Chunk], header: Header, findings: &mut Findings) -> (Metadata, Option<Vec<u8>>) {
    let mut metadata = Metadata::default();
    let mut exif = None;
    for &chunk in chunks {
        let name = match &chunk.kind {
            b"IHDR" | b"IDAT" | b"tRNS" | b"CgBI" | b"acTL" | b"fcTL" | b"fdAT" => continue,
            b"PLTE" if header.pixel_type.is_indexed() => continue,
            b"PLTE" | b"sPLT" | b"hIST" => "suggested palette",
            b"iCCP" | b"sRGB" => loss::PROFILE,
            b"gAMA" => loss::GAMMA,
            b"cHRM" => loss::CHROMATICITIES,
            b"pHYs" => loss::RESOLUTION,
            b"eXIf" => loss::EXIF,
            b"iTXt" if chunk.data.starts_with(b"XML:com.adobe.xmp\0") => loss::XMP,
            b"tEXt" | b"zTXt" | b"iTXt" => loss::TEXT,
            b"tIME" => "modification time",
            b"bKGD" => "background colour",
            b"sBIT" => "significant bits",
            b"cICP" | b"mDCV" | b"cLLI" => "HDR colour space",
            _ => loss::PRIVATE,
        };
        if chunk.is_critical() && &chunk.kind != b"PLTE" {
            findings.note(format!("an unknown {} chunk was skipped", chunk.name()));
        }
        if !chunk.is_intact || keep(chunk, &mut metadata, &mut exif).is_none() {
            findings.add_metadata(name);
        }
    }
    (metadata, exif)
}

fn keep(Chunk { kind, data, .. }: Chunk, metadata: &mut Metadata, exif: &mut Option<Vec<u8>>) -> Option<()> {
    match (&kind, data) {
        (b"iCCP", _) => metadata.icc_profile = Some(inflate::metadata(split_field(data)?.1.get(1..)?)?),
        (b"sRGB", &[intent @ 0..=3]) => metadata.srgb_intent = Some(intent),
        (b"gAMA", _) => metadata.gamma = Some(numbers::<1>(data)?[0]),
        (b"cHRM", _) => metadata.chromaticities = Some(numbers(data)?),
        (b"pHYs", [counts @ .., unit @ (0 | 1)]) => {
            metadata.resolution = numbers(counts).map(|[x, y]| Some(Resolution { x, y, per_metre: *unit == 1 }))?;
        }
        (b"eXIf", _) => *exif = Some(data.to_vec()),
        (b"tEXt" | b"zTXt" | b"iTXt", _) if exif.is_none() => {
            let name = split_field(data)?.0.strip_prefix(b"Raw profile type ")?.to_ascii_lowercase();
            let block = matches!(&name[..], b"exif" | b"app1").then(|| raw_profile(&text(kind, data)?))??;
            *exif = Some(block).filter(|block| !block.starts_with(b"http:"));
            exif.as_ref()?;
        }
        _ => return None,
    }
    Some(())
}

fn numbers<const N: usize>(data: &[u8]) -> Option<[u32; N]> {
    let (words, []) = data.as_chunks() else { return None };
    Some(words.as_array()?.map(u32::from_be_bytes))
}

/// What comes before and after the first zero byte.
fn split_field(data: &[u8]) -> Option<(&[u8], &[u8])> {
    let end = data.iter().position(|&byte| byte == 0)?;
    Some((&data[..end], &data[end + 1..]))
}

/// The text of any of the three kinds of text chunk.
fn text(kind: [u8; 4], data: &[u8]) -> Option<Vec<u8>> {
    match (&kind, split_field(data)?.1) {
        (b"tEXt", text) => Some(text.to_vec()),
        (b"zTXt", [0, stream @ ..]) => inflate::metadata(stream),
        (b"iTXt", [is_compressed, _, rest @ ..]) => {
            let text = split_field(split_field(rest)?.1)?.1;
            if *is_compressed == 0 { Some(text.to_vec()) } else { inflate::metadata(text) }
        }
        _ => None,
    }
}

/// ImageMagick's way to put a block into text: a name, a length and hex digits, each on lines of their own.
fn raw_profile(text: &[u8]) -> Option<Vec<u8>> {
    let mut lines = str::from_utf8(text).ok()?.trim_start().lines().skip(1);
    let len: usize = lines.next()?.trim().parse().ok()?;
    let digits = lines.flat_map(str::chars).filter(|it| !it.is_whitespace()).map(|digit| digit.to_digit(16));
    let digits: Vec<_> = digits.map(|digit| Some(digit? as u8)).collect::<Option<_>>()?;
    Some(digits.as_chunks().0.get(..len)?.iter().map(|&[high, low]| high << 4 | low).collect())
}
