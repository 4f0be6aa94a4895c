//! Shapes that recur on a page, the places where they do, and the hints that they give to the pixels there.
//!
//! A shape has no pixels of its own. It learns them from each of its places once that has been coded.

use super::numbers::{self, Field};
use crate::{
    Error, Result,
    dense::mixing::{FlagModel, Flags},
    memory,
    modeling::canvas::Canvas,
};

pub(super) const MAX_SIDE: usize = 128;
/// The area of all shapes together, which bounds their memory.
pub(super) const MAX_SHAPE_AREA: usize = 1 << 23;
/// A strip has at most one glyph for so many pixels, which bounds the memory for them.
pub(super) const MIN_PIXELS_PER_GLYPH: usize = 64;
/// Its glyphs cover at most so many times its area, which bounds the time for them.
pub(super) const MAX_COVERAGE: usize = 2;
/// A shape's counts are halved at this many. More averages out more noise, and follows change more slowly.
const MAX_SEEN: u8 = 64;

pub(super) struct Shape {
    pub width: usize,
    pub height: usize,
    /// How far its bottom was below the baseline when it was first listed.
    descent: i32,
    /// For each pixel, in how many of the `seen` places it was ink.
    counts: Vec<u8>,
    seen: u8,
    /// Whether all of those were alike, and there were at least two.
    is_exact: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Glyph {
    /// An index into the shapes. The first glyph of a new one has the next that is free.
    pub shape: usize,
    pub left: usize,
    pub top: usize,
    pub width: usize,
    pub height: usize,
    pub starts_line: bool,
}

pub(super) struct Glyphs {
    /// They last from page to page.
    pub shapes: Vec<Shape>,
    /// The glyphs whose hints are still to be painted, the next last.
    unpainted: Vec<Glyph>,
    /// Those that are still to be learnt from, the next last.
    unlearnt: Vec<Glyph>,
    /// For each position of the canvas: 0 outside glyphs, else how likely ink is from 1 to 15, and above those four bits
    /// how well its shape is known.
    pub hints: Vec<u8>,
}

impl Glyphs {
    pub fn new() -> Self {
        Self { shapes: Vec::new(), unpainted: Vec::new(), unlearnt: Vec::new(), hints: Vec::new() }
    }

    pub fn shape_area(&self) -> usize {
        self.shapes.iter().map(|shape| shape.counts.len()).sum()
    }

    /// Codes a strip's glyphs, which only an encoder passes in, in reading order.
    pub fn code(
        &mut self,
        model: &mut FlagModel,
        flags: &mut Flags<'_>,
        canvas: &Canvas<u8>,
        rows: usize,
        given: &[Glyph],
    ) -> Result<()> {
        let invalid = || Error::malformed(".rle", "a strip has a glyph that does not fit");
        let pixels = canvas.width() * rows;
        let count = numbers::code(model, flags, Field::Count, [0; 2], given.len() as u32) as usize;
        if count > pixels / MIN_PIXELS_PER_GLYPH {
            return Err(invalid());
        }
        let mut glyphs = memory::with_capacity(count)?;
        let mut shape_area = self.shape_area();
        let mut coverage = 0;
        let mut recent = [0; 2];
        let mut last = Glyph::default();
        let mut line_left = 0;
        let mut baseline = 0;
        for index in 0..count {
            let given = given.get(index).copied().unwrap_or_default();
            let mut code =
                |field, contexts, number: usize| numbers::code(model, flags, field, contexts, number as u32) as usize;
            let starts_line =
                code(Field::StartsLine, [recent[0], last.left as u32 / 64], given.starts_line.into()) != 0;
            // 0 stands for a new shape.
            let name = code(Field::Shape, recent, (given.shape + 1) % (self.shapes.len() + 1));
            let shape = name.checked_sub(1).unwrap_or(self.shapes.len());
            let (width, height, descent) = match self.shapes.get(shape) {
                Some(known) => (known.width, known.height, known.descent),
                None if name == 0 => {
                    (code(Field::Side, [0; 2], given.width), code(Field::Side, [1; 2], given.height), 0)
                }
                None => return Err(invalid()),
            };
            let contexts = [shape as u32 + 1, recent[0]];
            let (fields, from) = if starts_line {
                ([Field::LineLeft, Field::LineBase], line_left)
            } else {
                ([Field::Gap, Field::Drop], last.left + last.width)
            };
            let mut code_from = |field, origin: i32, value: usize| {
                usize::try_from(origin + numbers::code_signed(model, flags, field, contexts, value as i32 - origin))
                    .ok()
            };
            let left = code_from(fields[0], from as i32, given.left).filter(|left| left + width <= canvas.width());
            let top =
                code_from(fields[1], baseline + descent - height as i32, given.top).filter(|top| top + height <= rows);
            let is_sized = (1..=MAX_SIDE).contains(&width) && (1..=MAX_SIDE).contains(&height);
            let (left, top) = left.zip(top).filter(|_| is_sized).ok_or_else(invalid)?;
            let bottom = (top + height) as i32;
            if name == 0 {
                let descent =
                    if starts_line { 0 } else { (bottom - baseline).clamp(-(MAX_SIDE as i32), MAX_SIDE as i32) };
                self.shapes.push(Shape {
                    width,
                    height,
                    descent,
                    counts: vec![0; width * height],
                    seen: 0,
                    is_exact: false,
                });
                shape_area += width * height;
            }
            coverage += width * height;
            if shape_area > MAX_SHAPE_AREA || coverage > MAX_COVERAGE * pixels {
                return Err(invalid());
            }
            baseline = bottom - self.shapes[shape].descent;
            line_left = if starts_line { left } else { line_left };
            recent = [contexts[0], recent[0]];
            last = Glyph { shape, left, top, width, height, starts_line };
            glyphs.push(last);
        }
        glyphs.reverse();
        self.unlearnt = glyphs.clone();
        self.unlearnt.sort_by_key(|glyph| usize::MAX - (glyph.top + glyph.height));
        self.unpainted = glyphs;
        self.unpainted.sort_by_key(|glyph| usize::MAX - glyph.top);
        self.hints = memory::zeroed(canvas.pixels.len() + 2 * canvas.stride)?;
        Ok(())
    }

    /// Learns from the glyphs that end above row `y`.
    pub fn learn_above(&mut self, canvas: &Canvas<u8>, y: usize) {
        while let Some(glyph) = self.unlearnt.pop_if(|glyph| glyph.top + glyph.height <= y) {
            let shape = &mut self.shapes[glyph.shape];
            if shape.seen == MAX_SEEN {
                shape.counts.iter_mut().for_each(|count| *count /= 2);
                shape.seen /= 2;
            }
            shape.seen += 1;
            for (counts, y) in shape.counts.chunks_exact_mut(glyph.width).zip(glyph.top..) {
                let row = &canvas.pixels[canvas.row_start(y) + glyph.left..];
                counts.iter_mut().zip(row).for_each(|(count, pixel)| *count += pixel);
            }
            shape.is_exact = shape.seen > 1 && shape.counts.iter().all(|&count| count == 0 || count == shape.seen);
        }
    }

    /// Paints the hints of the glyphs that start in row `y` or above. Where they overlap, the likelier ink counts.
    pub fn paint_from(&mut self, canvas: &Canvas<u8>, y: usize) {
        while let Some(glyph) = self.unpainted.pop_if(|glyph| glyph.top <= y) {
            let shape = &self.shapes[glyph.shape];
            let seen = u32::from(shape.seen);
            if seen == 0 {
                continue;
            }
            let knowledge = if shape.is_exact { 3 } else { u8::from(seen > 1) + u8::from(seen > 4) };
            for (counts, y) in shape.counts.chunks_exact(glyph.width).zip(glyph.top..) {
                for (hint, &count) in self.hints[canvas.row_start(y) + glyph.left..].iter_mut().zip(counts) {
                    let level = match u32::from(count) {
                        0 => 1,
                        count if count == seen => 15,
                        count => 2 + (13 * count / seen) as u8,
                    };
                    if level > *hint & 15 {
                        *hint = knowledge << 4 | level;
                    }
                }
            }
        }
    }
}
