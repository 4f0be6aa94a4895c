//! dense-bilevel.md: "Numbers" and "The glyphs".

use crate::{
    dense::{
        mixing::{Contexts, Flags, Kind, Model},
        notation::{fields, h},
    },
    reading::{Result, require},
};

const NUMBER: Kind =
    Kind { offset: 25_792, logits: 0, sizes: &[], hashed: 4, sets: &[16], rate: 12, extra: 0, most: 19 };

#[derive(Clone, Copy)]
enum Field {
    Count,
    Shape,
    Side,
    StartsLine,
    LineLeft,
    LineBase,
    Gap,
    Drop,
}

pub struct Shape {
    w: i64,
    t: i64,
    descent: i64,
    pub seen: i64,
    pub inked: Vec<i64>,
}

pub fn area_of(shapes: &[Shape]) -> i64 {
    shapes.iter().map(|shape| shape.w * shape.t).sum()
}

#[derive(Clone, Copy, Default)]
pub struct Glyph {
    pub shape: usize,
    left: i64,
    right: i64,
    pub top: i64,
    pub bottom: i64,
}

impl Glyph {
    /// The column and the row of each of its pixels.
    pub fn pixels(&self) -> impl Iterator<Item = (i64, i64)> {
        (self.top..self.bottom).flat_map(|y| (self.left..self.right).map(move |x| (x, y)))
    }
}

pub struct Numbers(Model);

impl Numbers {
    pub fn new(room: i64) -> Self {
        Self(Model::new(&NUMBER, room))
    }

    fn read(&mut self, coder: &mut dyn Flags, field: Field, a: i64, b: i64) -> i64 {
        let mut flag = |is_size: bool, node: i64| {
            let salt = fields![field as i64, is_size => 1];
            let hashed = &[h![node], h![node, a], h![node, b], h![node, a, b]];
            self.0.decode(coder, Contexts { logits: &[], small: &[], hashed, salt, selectors: &[salt] })
        };
        let mut size = 1;
        while size < 27 && flag(true, size) {
            size += 1;
        }
        (1..size).fold(1_i64, |value, _| 2 * value + i64::from(flag(false, fields![value, size => 5]))) - 1
    }

    fn read_signed(&mut self, coder: &mut dyn Flags, field: Field, a: i64, b: i64) -> i64 {
        let number = self.read(coder, field, a, b);
        if number % 2 == 0 { number / 2 } else { -(number + 1) / 2 }
    }

    pub fn read_paper(&mut self, coder: &mut dyn Flags) -> i64 {
        self.read(coder, Field::Count, 1, 1).min(1)
    }

    fn read_new_shape(&mut self, coder: &mut dyn Flags) -> Result<Shape> {
        let w = self.read(coder, Field::Side, 0, 0);
        let t = self.read(coder, Field::Side, 1, 1);
        require(w <= 128 && t <= 128 && w * t >= 64, "a shape is too large or too small")?;
        Ok(Shape { w, t, descent: 0, seen: 0, inked: vec![0; (w * t) as usize] })
    }

    pub fn read_glyphs(
        &mut self,
        coder: &mut dyn Flags,
        shapes: &mut Vec<Shape>,
        width: i64,
        rows: i64,
    ) -> Result<Vec<Glyph>> {
        let count = self.read(coder, Field::Count, 0, 0);
        require(count <= width * rows / 64, "too many glyphs")?;
        let mut glyphs = Vec::new();
        let mut last = Glyph::default();
        let [mut latest, mut before] = [0; 2];
        let mut line_left = 0;
        let mut baseline = 0;
        for _ in 0..count {
            let starts_line = self.read(coder, Field::StartsLine, latest, last.left / 64) > 0;
            let name = self.read(coder, Field::Shape, latest, before);
            if name == 0 {
                shapes.push(self.read_new_shape(coder)?);
            }
            before = latest;
            latest = if name == 0 { shapes.len() as i64 } else { name };
            let number = latest as usize - 1;
            let shape = shapes.get_mut(number).ok_or("a glyph names no shape")?;

            let mut signed = |field| self.read_signed(coder, field, latest, before);
            let left = if starts_line { line_left + signed(Field::LineLeft) } else { last.right + signed(Field::Gap) };
            let bottom = baseline + shape.descent + signed(if starts_line { Field::LineBase } else { Field::Drop });
            if starts_line {
                line_left = left;
            } else if name == 0 {
                shape.descent = (bottom - baseline).clamp(-128, 128);
            }
            baseline = bottom - shape.descent;
            last = Glyph { shape: number, left, right: left + shape.w, top: bottom - shape.t, bottom };
            require(left >= 0 && last.right <= width && last.top >= 0 && bottom <= rows, "a glyph is outside")?;
            glyphs.push(last);
        }
        let covered: usize = glyphs.iter().map(|glyph| shapes[glyph.shape].inked.len()).sum();
        require(covered as i64 <= 2 * width * rows, "the glyphs cover too much")?;
        require(area_of(shapes) <= 1 << 23, "the shapes are too large in all")?;
        Ok(glyphs)
    }
}
