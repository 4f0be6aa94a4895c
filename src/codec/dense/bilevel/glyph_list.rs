//! Coding the list of a page's glyphs: each one's shape, and its place from the one before.

use super::{
    glyphs::{Glyph, Shapes},
    numbers::{self, Field},
};
use crate::{
    Error, Result,
    codec::{
        dense::mixing::{FlagModel, Flags},
        method::coder,
    },
    sys::memory,
};

pub(super) const MAX_SIDE: usize = 128;
/// The least area of a shape, which bounds their number.
const MIN_AREA: usize = 64;
/// The area of all shapes together, which bounds their memory.
pub(super) const MAX_SHAPE_AREA: usize = 1 << 23;
/// A strip has at most one glyph for this many pixels, which bounds the memory for them.
pub(super) const MIN_PIXELS_PER_GLYPH: usize = 64;
/// The most area that a strip's glyphs cover, as a multiple of its own. It bounds the time for them.
pub(super) const MAX_COVERAGE: usize = 2;

/// Codes and returns a page's glyphs, which only an encoder passes in, in reading order. Adds their new shapes.
pub(super) fn code(
    model: &mut FlagModel,
    flags: &mut Flags<'_>,
    shapes: &mut Shapes,
    page: coder::Shape,
    given: &[Glyph],
) -> Result<Vec<Glyph>> {
    let invalid = || Error::malformed(".rle", "a strip has a glyph that does not fit");
    let pixels = page.width * page.rows;
    let count = numbers::code(model, flags, Field::Count, [0; 2], given.len() as u32) as usize;
    if count > pixels / MIN_PIXELS_PER_GLYPH {
        return Err(invalid());
    }
    let mut glyphs = memory::with_capacity(count)?;
    let mut pen = Pen::default();
    let mut coverage = 0;
    for index in 0..count {
        let given = given.get(index).copied().unwrap_or_default();
        let glyph = pen.code_glyph(model, flags, shapes, page, given).ok_or_else(invalid)?;
        coverage += glyph.width * glyph.height;
        if shapes.area > MAX_SHAPE_AREA || coverage > MAX_COVERAGE * pixels {
            return Err(invalid());
        }
        glyphs.push(glyph);
    }
    Ok(glyphs)
}

/// Where the glyphs so far have left off.
#[derive(Default)]
struct Pen {
    last: Glyph,
    /// One more than the shapes of the last glyph and of the one before; 0 if there is none.
    recent: [u32; 2],
    line_left: usize,
    baseline: i32,
}

impl Pen {
    /// Returns `None` if the glyph is invalid.
    fn code_glyph(
        &mut self,
        model: &mut FlagModel,
        flags: &mut Flags<'_>,
        shapes: &mut Shapes,
        page: coder::Shape,
        given: Glyph,
    ) -> Option<Glyph> {
        let Self { last, recent, line_left, baseline } = *self;
        let mut code =
            |field, contexts, number: usize| numbers::code(model, flags, field, contexts, number as u32) as usize;
        let starts_line = code(Field::StartsLine, [recent[0], last.left as u32 / 64], given.starts_line.into()) != 0;
        // 0 stands for a new shape.
        let name = code(Field::Shape, recent, (given.shape + 1) % (shapes.list.len() + 1));
        let shape = name.checked_sub(1).unwrap_or(shapes.list.len());
        let (width, height, descent) = if name == 0 {
            (code(Field::Side, [0; 2], given.width), code(Field::Side, [1; 2], given.height), 0)
        } else {
            shapes.list.get(shape).map(|known| (known.width, known.height, known.descent))?
        };
        if width.max(height) > MAX_SIDE || width * height < MIN_AREA {
            return None;
        }

        let contexts = [shape as u32 + 1, recent[0]];
        let (fields, from) = if starts_line {
            ([Field::LineLeft, Field::LineBase], line_left)
        } else {
            ([Field::Gap, Field::Drop], last.left + last.width)
        };
        let mut code_from = |field, origin: i32, value: usize| {
            usize::try_from(origin + numbers::code_signed(model, flags, field, contexts, value as i32 - origin)).ok()
        };
        let left = code_from(fields[0], from as i32, given.left).filter(|left| left + width <= page.width)?;
        // Where the glyph's top would be if it sat on the baseline as its shape first did.
        let level_top = baseline + descent - height as i32;
        let top = code_from(fields[1], level_top, given.top).filter(|top| top + height <= page.rows)?;

        let bottom = (top + height) as i32;
        if name == 0 {
            let descent = if starts_line { 0 } else { (bottom - baseline).clamp(-(MAX_SIDE as i32), MAX_SIDE as i32) };
            shapes.add(width, height, descent);
        }
        *self = Self {
            last: Glyph { shape, left, top, width, height, starts_line },
            recent: contexts,
            line_left: if starts_line { left } else { line_left },
            baseline: bottom - shapes.list[shape].descent,
        };
        Some(self.last)
    }
}
