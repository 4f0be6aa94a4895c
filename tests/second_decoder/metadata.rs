//! format.md: the chunks from `01` to `0b`.

use std::ops::RangeInclusive;

use crate::reading::{Reader, Result, require};

pub const METADATA_IDS: RangeInclusive<u8> = 0x01..=0x0b;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Metadata {
    pub icc_profile: Option<Vec<u8>>,
    pub gamma: Option<u32>,
    pub chromaticities: Option<[u32; 8]>,
    pub srgb_intent: Option<u8>,
    /// Horizontal, vertical, and the unit: 1 for the metre.
    pub resolution: Option<[u32; 3]>,
    pub exif: Option<Vec<u8>>,
    pub xmp: Option<Vec<u8>>,
    pub iptc: Option<Vec<u8>>,
    pub photoshop: Option<Vec<u8>>,
    pub texts: Vec<Text>,
    pub png_chunks: Vec<PngChunk>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Text {
    pub is_utf8: bool,
    pub keyword: String,
    pub language: String,
    pub translated_keyword: String,
    pub bytes: Vec<u8>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct PngChunk {
    pub kind: Vec<u8>,
    pub data: Vec<u8>,
}

impl Metadata {
    pub fn read_chunk(&mut self, id: u8, data: &mut Reader) -> Result<()> {
        match id {
            0x01 => self.icc_profile = Some(data.rest()),
            0x02 => self.gamma = Some(data.number()?),
            0x03 => self.chromaticities = Some(data.numbers()?),
            0x04 => self.srgb_intent = Some(data.byte()?),
            0x05 => self.resolution = Some(read_resolution(data)?),
            0x06 => self.exif = Some(data.rest()),
            0x07 => self.xmp = Some(data.rest()),
            0x08 => self.iptc = Some(data.rest()),
            0x09 => self.photoshop = Some(data.rest()),
            0x0a => self.texts = read_list(data, read_text)?,
            0x0b => self.png_chunks = read_list(data, read_png_chunk)?,
            _ => unreachable!("{id:02x} is not a metadata chunk"),
        }
        Ok(())
    }
}

fn read_resolution(data: &mut Reader) -> Result<[u32; 3]> {
    let [x, y, unit] = data.numbers()?;
    require(unit <= 1, "an unknown unit of resolution")?;
    Ok([x, y, unit])
}

fn read_list<T>(data: &mut Reader, read_item: fn(&mut Reader) -> Result<T>) -> Result<Vec<T>> {
    let mut items = Vec::new();
    while !data.is_empty() {
        items.push(read_item(data)?);
    }
    require(items.len() <= 65_536, "a chunk has too many items")?;
    Ok(items)
}

fn read_text(data: &mut Reader) -> Result<Text> {
    let encoding = data.byte()?;
    require(encoding <= 1, "an unknown encoding of a text")?;
    Ok(Text {
        is_utf8: encoding == 1,
        keyword: read_string(data)?,
        language: read_string(data)?,
        translated_keyword: read_string(data)?,
        bytes: data.block()?.to_vec(),
    })
}

fn read_string(data: &mut Reader) -> Result<String> {
    String::from_utf8(data.block()?.to_vec()).or(Err("a keyword or a language is not UTF-8"))
}

fn read_png_chunk(data: &mut Reader) -> Result<PngChunk> {
    Ok(PngChunk { kind: data.bytes(4)?.to_vec(), data: data.block()?.to_vec() })
}
