//! Shapes that recur on a page, the places where they do, and the hints that they give to the pixels there.
//!
//! A shape has no pixels of its own. It learns them from each of its places once that has been coded.

use std::cmp::Reverse;

use crate::{Result, codec::modeling::canvas::Canvas, sys::memory};

/// A shape's counts are halved at this many. More averages out more noise, and follows change more slowly.
const MAX_SEEN: u8 = 64;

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
    /// For each position of the canvas: 0 outside glyphs, else how likely ink is from 1 to 15, and above those four
    /// bits how well its shape is known.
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
            let shape = &self.shapes.list[glyph.shape];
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
