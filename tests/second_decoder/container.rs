//! format.md: "Container".

use crate::{
    chunks::Chunks,
    fields::Fields,
    frames::{Animation, FrameTable},
    metadata::Metadata,
    pixels::{Pixel, Type},
    reading::{Reader, Result, require},
    strips::Strips,
};

/// All that a file holds.
#[derive(Debug, PartialEq)]
pub struct Contents {
    pub images: Vec<Image>,
    pub animation: Option<Animation>,
}

#[derive(Debug, PartialEq)]
pub struct Image {
    pub width: usize,
    pub height: usize,
    pub pixel_type: Type,
    pub pixels: Vec<Pixel>,
    pub palette: Vec<[u8; 4]>,
    pub key: Option<[u32; 3]>,
    pub metadata: Metadata,
}

pub fn decode(bytes: &[u8]) -> Result<Contents> {
    let mut file = Reader(bytes);
    let FrameTable { frames, animation } = FrameTable::read(read_header(&mut file)?)?;
    let mut strips = Strips::default();
    let mut images = Vec::new();
    for frame in frames {
        let stored = strips.read_frame(&mut file, &frame)?;
        images.push(Image::new(frame.fields, stored)?);
    }
    require(file.is_empty(), "bytes follow the last strip")?;
    Ok(Contents { images, animation })
}

/// Reads up to the first payload, and returns the bytes of the fields.
pub fn read_header<'a>(file: &mut Reader<'a>) -> Result<&'a [u8]> {
    let bytes = file.0;
    require(file.bytes(4)? == b"\x89RLS", "the magic is wrong")?;
    require(file.byte()? == 1, "the version is not 1")?;
    let fields = file.block()?;
    file.checksum_of(&bytes[..bytes.len() - file.0.len()])?;
    Ok(fields)
}

impl Image {
    fn new(Fields { width, height, narrowing, chunks, .. }: Fields, stored: Vec<Pixel>) -> Result<Self> {
        let Chunks { palette, key, metadata, .. } = chunks;
        let pixels = narrowing.widen_rows(stored, width)?;
        let image = Self { width, height, pixel_type: narrowing.pixel_type, pixels, palette, key, metadata };
        check_palette_and_key(&image)?;
        Ok(image)
    }
}

fn check_palette_and_key(Image { pixel_type, pixels, palette, key, .. }: &Image) -> Result<()> {
    if pixel_type.is_index {
        require(palette.len() <= 1 << pixel_type.depth, "the palette has too many colours")?;
        require(pixels.iter().all(|pixel| usize::from(pixel[0]) < palette.len()), "an index is past the palette")?;
    } else {
        require(palette.is_empty(), "this type can have no palette")?;
    }
    if let Some(key) = key {
        require(!pixel_type.is_index && !pixel_type.has_alpha(), "this type can have no colour key")?;
        require(key.iter().all(|sample| sample >> pixel_type.depth == 0), "the key does not fit the depth")?;
        require(pixel_type.has_color() || *key == [key[0]; 3], "the key is not grey")?;
    }
    Ok(())
}
