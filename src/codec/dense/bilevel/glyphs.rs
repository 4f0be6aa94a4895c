//! Shapes that recur on a page, the places where they do, and the hints that they give to the pixels there.
//!
//! A shape has no pixels of its own. It learns them from each of its places once that has been coded.

use std::cmp::Reverse;

use crate::{Result, codec::modeling::canvas::Canvas, sys::memory};

/// A shape's counts are halved at this many. More averages out more noise, and follows change more slowly.
const MAX_SEEN: u8 = 64;

/// The level of a pixel that was paper in all of its shape's glyphs. Level 0 means that there is no hint.
pub(super) const NEVER_INK: u8 = 1;
/// The level of a pixel that was ink in about half of them.
pub(super) const EVEN_ODDS: u8 = 8;
/// The level of a pixel that was ink in all of them.
pub(super) const ALWAYS_INK: u8 = 15;
/// A hint has its level in this many low bits.
const LEVEL_BITS: u32 = 4;

/// How likely a hint makes ink, from [`NEVER_INK`] to [`ALWAYS_INK`].
#[inline(always)]
pub(super) fn level_of(hint: u8) -> u8 {
    hint % (1 << LEVEL_BITS)
}

/// How well the shape that gave a hint is known, from 0 to 3.
#[inline(always)]
pub(super) fn knowledge_of(hint: u8) -> u8 {
    hint >> LEVEL_BITS
}

pub(super) struct Shape {
    pub width: usize,
    pub height: usize,
    /// How far its bottom was below the baseline when it was first listed.
    pub descent: i32,
    /// For each pixel, in how many of the `seen` places it was ink.
    counts: Vec<u8>,
    seen: u8,
    /// Whether all of those were alike, and there were at least two.
    is_exact: bool,
}

/// They last from page to page.
#[derive(Default)]
pub(super) struct Shapes {
    pub list: Vec<Shape>,
    /// Of all together.
    pub area: usize,
}

impl Shapes {
    pub fn add(&mut self, width: usize, height: usize, descent: i32) {
        self.list.push(Shape { width, height, descent, counts: vec![0; width * height], seen: 0, is_exact: false });
        self.area += width * height;
    }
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

#[derive(Default)]
pub(super) struct Glyphs {
    pub shapes: Shapes,
    /// The glyphs whose hints are still to be painted, the next last.
    unpainted: Vec<Glyph>,
    /// Those that are still to be learnt from, the next last.
    unlearnt: Vec<Glyph>,
    /// For each position of the canvas: 0 outside glyphs, else a [level](level_of) and a [knowledge](knowledge_of).
    pub hints: Vec<u8>,
}

impl Glyphs {
    /// Takes a page's glyphs. Those that start or end in the same row keep their order.
    pub fn start_page(&mut self, canvas: &Canvas<u8>, mut glyphs: Vec<Glyph>) -> Result<()> {
        glyphs.reverse();
        self.unlearnt = glyphs.clone();
        self.unlearnt.sort_by_key(|glyph| Reverse(glyph.top + glyph.height));
        self.unpainted = glyphs;
        self.unpainted.sort_by_key(|glyph| Reverse(glyph.top));
        // Contexts look two rows down.
        self.hints = memory::zeroed(canvas.pixels.len() + 2 * canvas.stride)?;
        Ok(())
    }

    /// Learns from the glyphs that end above row `y`.
    pub fn learn_above(&mut self, canvas: &Canvas<u8>, y: usize) {
        while let Some(glyph) = self.unlearnt.pop_if(|glyph| glyph.top + glyph.height <= y) {
            let shape = &mut self.shapes.list[glyph.shape];
            if shape.seen == MAX_SEEN {
                for count in &mut shape.counts {
                    *count /= 2;
                }
                shape.seen /= 2;
            }
            shape.seen += 1;
            for (counts, y) in shape.counts.chunks_exact_mut(glyph.width).zip(glyph.top..) {
                let row = &canvas.pixels[canvas.row_start(y) + glyph.left..];
                for (count, pixel) in counts.iter_mut().zip(row) {
                    *count += pixel;
                }
            }
            shape.is_exact = shape.seen > 1 && shape.counts.iter().all(|&count| count == 0 || count == shape.seen);
        }
    }

    /// Paints the hints of the glyphs that start in row `y` or above. Where they overlap, the likelier ink counts.
    pub fn paint_from(&mut self, canvas: &Canvas<u8>, y: usize) {
        while let Some(glyph) = self.unpainted.pop_if(|glyph| glyph.top <= y) {
            let shape = &self.shapes.list[glyph.shape];
            let seen = u32::from(shape.seen);
            if seen == 0 {
                continue;
            }
            let knowledge = match seen {
                _ if shape.is_exact => 3,
                5.. => 2,
                2.. => 1,
                _ => 0,
            };
            for (counts, y) in shape.counts.chunks_exact(glyph.width).zip(glyph.top..) {
                for (hint, &count) in self.hints[canvas.row_start(y) + glyph.left..].iter_mut().zip(counts) {
                    let level = match u32::from(count) {
                        0 => NEVER_INK,
                        count if count == seen => ALWAYS_INK,
                        count => 2 + (13 * count / seen) as u8,
                    };
                    if level > level_of(*hint) {
                        *hint = knowledge << LEVEL_BITS | level;
                    }
                }
            }
        }
    }
}
