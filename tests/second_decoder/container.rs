//! format.md: "Container".

use crate::{
    adaptive,
    chunks::{Chunks, Metadata},
    layouts::Arrangement,
    pixels::{Narrowing, Pixel, Type},
    reading::{Reader, Result, require},
    variants::Variant,
};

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

enum Recipe {
    Adaptive,
    Classic(Arrangement, Variant),
}

struct Strip {
    rows: usize,
    payload_length: usize,
    is_stored: bool,
}

pub fn decode(bytes: &[u8]) -> Result<Image> {
    let mut file = Reader(bytes);
    require(file.bytes(4)? == b"\x89RLS", "the magic is wrong")?;
    require(file.byte()? == 1, "the version is not 1")?;
    let length = file.number()?;
    let mut fields = Reader(file.bytes(length as usize)?);
    file.checksum_of(&bytes[..bytes.len() - file.0.len()])?;

    let [width, height] = fields.numbers()?.map(|number| number as usize);
    require([width, height].iter().all(|side| (1..=1 << 24).contains(side)), "a side must be 1 to 2^24")?;
    let pixel_type = Type::from_byte(fields.byte()?)?;
    let reduced = Type::from_byte(fields.byte()?)?;
    let recipe = match fields.byte()? {
        0 => Recipe::Adaptive,
        id => Recipe::Classic(Arrangement::from_byte(fields.byte()?)?, Variant::read(id, &mut fields)?),
    };
    let strips = read_strips(&mut fields, width, height)?;
    let Chunks { palette, key, table, metadata } = Chunks::read(fields)?;
    let narrowing = Narrowing::new(pixel_type, reduced, table.as_deref())?;

    let mut pixels = Vec::new();
    for strip in strips {
        let payload = file.bytes(strip.payload_length)?;
        file.checksum_of(payload)?;
        for stored in strip.decode(payload, &recipe, narrowing.stored_type(), width)? {
            pixels.push(narrowing.widen(stored)?);
        }
    }
    require(file.is_empty(), "bytes follow the last strip")?;

    let image = Image { width, height, pixel_type, pixels, palette, key, metadata };
    check_palette_and_key(&image)?;
    Ok(image)
}

fn read_strips(fields: &mut Reader, width: usize, height: usize) -> Result<Vec<Strip>> {
    let mut strips = Vec::new();
    let mut rows_left = height;
    while rows_left > 0 {
        let [rows, length_and_stored] = fields.numbers()?.map(|number| number as usize);
        require((1..=65_536).contains(&rows) && rows * width <= 1 << 24, "a strip is empty or too large")?;
        rows_left = rows_left.checked_sub(rows).ok_or("the strips have more rows than the image")?;
        strips.push(Strip { rows, payload_length: length_and_stored / 2, is_stored: length_and_stored % 2 == 1 });
    }
    Ok(strips)
}

impl Strip {
    fn decode(&self, payload: &[u8], recipe: &Recipe, stored: Type, width: usize) -> Result<Vec<Pixel>> {
        if self.is_stored {
            require(payload.len() == self.rows * stored.row_bytes(width), "a stored strip has the wrong length")?;
            return Ok(stored.pixels_of_rows(payload, width));
        }
        match recipe {
            Recipe::Adaptive => adaptive::decode(payload, stored, width, self.rows),
            Recipe::Classic(arrangement, variant) => {
                let length = arrangement.stream_length(stored, width, self.rows);
                let stream = variant.decode(payload, arrangement.symbol_size(stored), length)?;
                Ok(arrangement.pixels(&stream, stored, width, self.rows))
            }
        }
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
