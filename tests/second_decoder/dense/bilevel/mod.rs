//! dense-bilevel.md: "A picture" and "Rows".

mod glyphs;
mod hints;
mod ink;

use self::{
    glyphs::{Numbers, Shape},
    hints::Hints,
};
use super::{
    Strip,
    matcher::Matcher,
    mixing::{Flags, Model},
    notation::{NINETEEN, W, h, len},
    runs::{Run, RunKind, Runs, end_offset},
};
use crate::{
    adaptive::{
        canvas::{Canvas, Cell},
        runs::RunCandidate,
    },
    pixels::Pixel,
    reading::Result,
};

pub struct BilevelModel {
    room: i64,
    runs: Runs,
    numbers: Numbers,
    ink: Model,
    pub shapes: Vec<Shape>,
}

/// What is new for each picture.
struct Page {
    canvas: Canvas,
    hints: Hints,
    heights: Vec<i64>,
    matcher: Matcher,
}

impl BilevelModel {
    pub fn new(room: i64) -> Self {
        let ink = Model::new(&ink::INK, room);
        Self { room, runs: Runs::new(22_976, room), numbers: Numbers::new(room), ink, shapes: Vec::new() }
    }

    pub fn decode(&mut self, coder: &mut dyn Flags, strip: &Strip) -> Result<Vec<Pixel>> {
        if glyphs::area_of(&self.shapes) > 1 << 22 {
            self.shapes.clear();
        }
        let paper = self.numbers.read_paper(coder);
        let rows = strip.rows.len() as i64;
        let glyphs = self.numbers.read_glyphs(coder, &mut self.shapes, strip.width as i64, rows)?;
        let canvas = Canvas::new(strip.stored, strip.width, strip.rows.len());
        let matcher = Matcher::new(&canvas, (len(self.room / 4 + 1) + 2).min(21));
        let mut page = Page { hints: Hints::new(&canvas), heights: vec![0; strip.width], matcher, canvas };

        let mut pixels = Vec::new();
        for y in 0..rows {
            page.canvas.start_row(y as usize);
            for glyph in glyphs.iter().filter(|glyph| glyph.top == y) {
                page.hints.paint(glyph, &self.shapes[glyph.shape]);
            }
            self.read_row(coder, &mut page);
            pixels.extend(page.canvas.row().map(|position| [(page.canvas.at(position) ^ paper) as u16, 0, 0, 0]));
            for glyph in glyphs.iter().filter(|glyph| glyph.bottom == y + 1) {
                hints::teach(glyph, &mut self.shapes[glyph.shape], &page.canvas);
            }
        }
        Ok(pixels)
    }

    fn read_row(&mut self, coder: &mut dyn Flags, page: &mut Page) {
        for (height, x) in page.heights.iter_mut().zip(0..) {
            *height = if page.canvas.pixel((x, 1)) == page.canvas.pixel((x, 2)) { (*height + 1).min(255) } else { 0 };
        }
        self.runs.start_row();
        let mut may_run = true;
        let mut excluded = None;
        while page.canvas.x < page.canvas.width {
            if may_run && let Some(run) = page.flat_run() {
                let color = page.canvas.pixel(W);
                let n = self.runs.read_length(coder, page.canvas.x, &run);
                for _ in 0..n {
                    page.canvas.write(Cell::new(color, 0));
                }
                may_run = false;
                excluded = (n < run.candidate.max_len).then_some(color);
                continue;
            }
            let ink = page.canvas.equal_to(1);
            let [above, left, right] = page.canvas.equal_before(1);
            let keys = [h![ink, above, left, right], h![ink, above, 1], h![ink, left, 2], h![ink]];
            page.matcher.find(&page.canvas, keys, false);
            let pixel = match excluded.take() {
                Some(color) => 1 - color,
                None => ink::read(&mut self.ink, coder, page).into(),
            };
            page.matcher.update_streaks(&page.canvas, pixel);
            page.canvas.write(Cell::new(pixel, 0));
            may_run = true;
        }
    }
}

impl Page {
    fn level(&self, r: i64, u: i64) -> i64 {
        self.hints.at(self.canvas.x + r, self.canvas.y - u).level
    }

    fn flat_run(&self) -> Option<Run> {
        let canvas = &self.canvas;
        let color = canvas.pixel(W);
        if canvas.equal_to(color) & NINETEEN != NINETEEN {
            return None;
        }
        let best = self.matcher.best();
        let mut candidate = RunCandidate::flat(canvas, best.distance, best.streak)?;
        let against = if color == 0 { 2..=15 } else { 1..=14 };
        let stop = (0..candidate.max_len).find(|&i| [0, -1].iter().any(|&u| against.contains(&self.level(i, u))));
        candidate.max_len = stop.map_or(candidate.max_len, |i| i - 1);
        (candidate.max_len >= 4).then(|| {
            let e = canvas.equal_at(-end_offset(canvas, candidate.max_len), 1);
            Run { kind: RunKind::Flat, candidate, end_shape: h![e & 0xffff_ff00, stop.is_some()], expected: None }
        })
    }
}
