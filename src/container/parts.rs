//! Names the bytes around the payloads, for people who want to see how a file is made up.

use super::{CHECKSUM_LEN, MAGIC, RleFile, StripData, checksum, fields::Fields};
use crate::Result;

/// The chunks that the format defines, by their id.
const CHUNK_NAMES: [(u8, &str); 17] = [
    (0x81, "Palette"),
    (0x82, "Colour key"),
    (0x83, "Colour table"),
    (0x84, "Table of frames"),
    (0x85, "Levels"),
    (0x86, "Differences"),
    (0x01, "ICC profile"),
    (0x02, "Gamma"),
    (0x03, "Chromaticities"),
    (0x04, "sRGB intent"),
    (0x05, "Resolution"),
    (0x06, "EXIF"),
    (0x07, "XMP"),
    (0x08, "IPTC"),
    (0x09, "Photoshop data"),
    (0x0a, "Texts"),
    (0x0b, "PNG chunks"),
];
/// The bits of a chunk's tag that are its id. The other one says whether its data is deflated.
const CHUNK_ID_MASK: u8 = 0b1011_1111;

/// Cuts the header of `bytes` into named parts, in order and without gaps. `file` is what `bytes` parse as.
pub(crate) fn header_parts<'a>(bytes: &'a [u8], file: &RleFile<'_>) -> Result<Vec<(&'static str, &'a [u8])>> {
    let mut cutter = Cutter { rest: bytes, parts: Vec::new() };
    cutter.cut("Signature", |fields| fields.take(MAGIC.len()))?;
    cutter.cut("Version", Fields::byte)?;
    let fields_len: usize = cutter.cut("Header length", Fields::number)?;
    let len_after_fields = cutter.rest.len() - fields_len;

    cutter.cut("Width and height", Fields::numbers::<u32, 2>)?;
    cutter.cut("Pixel types", |fields| fields.take(2))?;
    cutter.cut("Variant", Fields::byte)?;
    if let Some(variant) = file.recipe().variant() {
        cutter.cut("Layout and filter", Fields::byte)?;
        for _ in variant.parameters() {
            cutter.cut("Parameter", Fields::number::<u16>)?;
        }
    }
    // The later frames have their strips in the table of frames.
    let strip_count = file.at_frame(0)?.strip_count();
    cutter.cut("Table of strips", |fields| {
        for _ in 0..strip_count {
            fields.numbers::<u32, 2>()?;
        }
        Ok(())
    })?;
    while cutter.rest.len() > len_after_fields {
        cutter.cut(chunk_name(cutter.rest[0]), |fields| {
            fields.byte()?;
            fields.sized()
        })?;
    }
    cutter.cut("Header checksum", |fields| fields.take(CHECKSUM_LEN))?;
    Ok(cutter.parts)
}

/// The bytes that follow the payload of a whole strip.
pub(crate) fn strip_checksum(data: StripData<'_>) -> [u8; CHECKSUM_LEN] {
    checksum(data.payload())
}

fn chunk_name(tag: u8) -> &'static str {
    let known = CHUNK_NAMES.iter().find(|&&(id, _)| id == tag & CHUNK_ID_MASK);
    known.map_or("Unknown chunk", |&(_, name)| name)
}

struct Cutter<'a> {
    rest: &'a [u8],
    parts: Vec<(&'static str, &'a [u8])>,
}

impl<'a> Cutter<'a> {
    /// Makes a part of the bytes that `read` takes.
    fn cut<T>(&mut self, name: &'static str, read: impl FnOnce(&mut Fields<'a>) -> Result<T>) -> Result<T> {
        let mut fields = Fields(self.rest);
        let value = read(&mut fields)?;
        let (part, rest) = self.rest.split_at(self.rest.len() - fields.0.len());
        self.parts.push((name, part));
        self.rest = rest;
        Ok(value)
    }
}
