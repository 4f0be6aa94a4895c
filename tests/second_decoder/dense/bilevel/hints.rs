//! dense-bilevel.md: "Hints".

use super::glyphs::{Glyph, Shape};
use crate::adaptive::canvas::Canvas;

#[derive(Clone, Copy, Default)]
pub struct Hint {
    pub level: i64,
    pub knowledge: i64,
}

pub struct Hints {
    width: i64,
    hints: Vec<Hint>,
}

impl Hints {
    pub fn new(canvas: &Canvas) -> Self {
        Self { width: canvas.width, hints: vec![Hint::default(); canvas.frame_len as usize] }
    }

    pub fn at(&self, x: i64, y: i64) -> Hint {
        if (0..self.width).contains(&x) && y >= 0 { self.hints[(y * self.width + x) as usize] } else { Hint::default() }
    }

    pub fn paint(&mut self, glyph: &Glyph, shape: &Shape) {
        let seen = shape.seen;
        if seen == 0 {
            return;
        }
        let is_exact = seen > 1 && shape.inked.iter().all(|&inked| inked == 0 || inked == seen);
        let knowledge = match seen {
            _ if is_exact => 4,
            5.. => 3,
            2.. => 2,
            _ => 1,
        };
        for ((x, y), &inked) in glyph.pixels().zip(&shape.inked) {
            let level = match inked {
                0 => 1,
                _ if inked == seen => 15,
                _ => 2 + 13 * inked / seen,
            };
            if level > self.at(x, y).level {
                self.hints[(y * self.width + x) as usize] = Hint { level, knowledge };
            }
        }
    }
}

pub fn teach(glyph: &Glyph, shape: &mut Shape, canvas: &Canvas) {
    let divisor = if shape.seen == 64 { 2 } else { 1 };
    shape.seen = shape.seen / divisor + 1;
    for ((x, y), inked) in glyph.pixels().zip(&mut shape.inked) {
        *inked = *inked / divisor + canvas.at(canvas.first() + y * canvas.stride + x);
    }
}
