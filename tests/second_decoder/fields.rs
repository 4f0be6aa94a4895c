//! format.md: the fields, from "Container".

use std::ops::Range;

use crate::{
    chunks::Chunks,
    layouts::Arrangement,
    pixels::{Narrowing, Type},
    reading::{Reader, Result, require},
    variants::Variant,
};

#[derive(Clone)]
pub struct Fields {
    pub width: usize,
    pub height: usize,
    pub narrowing: Narrowing,
    pub recipe: Recipe,
    pub strips: Vec<Strip>,
    pub chunks: Chunks,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Recipe {
    Adaptive,
    Quick,
    Dense,
    Classic(Arrangement, Variant),
}

#[derive(Clone)]
pub struct Strip {
    pub rows: usize,
    /// Only a strip of a delta frame can lack one.
    pub payload: Option<Payload>,
}

#[derive(Clone)]
pub struct Payload {
    /// The rows that it holds, counted from the top of the strip.
    pub rows: Range<usize>,
    pub length: usize,
    pub is_stored: bool,
}

impl Fields {
    pub fn read(mut fields: Reader) -> Result<Self> {
        let [width, height] = fields.numbers()?.map(|number| number as usize);
        require([width, height].iter().all(|side| (1..=1 << 24).contains(side)), "a side must be 1 to 2^24")?;
        let pixel_type = Type::from_byte(fields.byte()?)?;
        let reduced = Type::from_byte(fields.byte()?)?;
        let recipe = Recipe::read(&mut fields)?;
        let strips = read_strips(&mut fields, width, height)?;
        let chunks = Chunks::read(fields)?;
        let narrowing = Narrowing::new(pixel_type, reduced, &chunks)?;
        Ok(Self { width, height, narrowing, recipe, strips, chunks })
    }
}

impl Recipe {
    fn read(fields: &mut Reader) -> Result<Self> {
        Ok(match fields.byte()? {
            0 => Self::Adaptive,
            64 => Self::Quick,
            65 => Self::Dense,
            id => Self::Classic(Arrangement::from_byte(fields.byte()?)?, Variant::read(id, fields)?),
        })
    }
}

impl Payload {
    pub fn read(fields: &mut Reader, rows: Range<usize>) -> Result<Self> {
        let length_and_stored = fields.number()? as usize;
        Ok(Self { rows, length: length_and_stored / 2, is_stored: length_and_stored % 2 == 1 })
    }
}

fn read_strips(fields: &mut Reader, width: usize, height: usize) -> Result<Vec<Strip>> {
    let mut strips = Vec::new();
    let mut rows_left = height;
    while rows_left > 0 {
        let rows = fields.number()? as usize;
        require((1..=65_536).contains(&rows) && rows * width <= 1 << 24, "a strip is empty or too large")?;
        rows_left = rows_left.checked_sub(rows).ok_or("the strips have more rows than the image")?;
        strips.push(Strip { rows, payload: Some(Payload::read(fields, 0..rows)?) });
    }
    Ok(strips)
}
