//! adaptive.md: "The pixel loop" and "One pixel". Pages and delta frames arrange the same steps in their own ways.

use std::ops::Range;

use super::{
    canvas::{Canvas, Cell},
    flags::{LogisticModel, RangeCoder},
    guess::Guesser,
    literal::LiteralCoder,
    matcher::{Match, Matcher},
    notation::{FOUR, N, NE, NINETEEN, NW, TEN, W, fields, hash},
    palette::Palette,
    runs::{RunCandidate, Runs},
};
use crate::{
    pixels::{Pixel, Type},
    reading::{Result, require},
};

/// The streak that a copy needs while the palette is in use.
const COPY_STREAK: i64 = 24;

pub struct PixelLoop {
    pub canvas: Canvas,
    pub matcher: Matcher,
    pub palette: Palette,
    pub may_run: bool,
    pub excluded: Option<i64>,
    runs: Runs,
    bit: LogisticModel<5>,
    guesser: Guesser,
    literals: LiteralCoder,
}

impl PixelLoop {
    pub fn new(stored: Type, width: usize, rows: usize) -> Self {
        let canvas = Canvas::new(stored, width, rows);
        Self {
            matcher: Matcher::new(&canvas),
            canvas,
            palette: Palette::new(stored, width * rows),
            may_run: true,
            excluded: None,
            runs: Runs::new(),
            bit: LogisticModel::new(400, 800, 16),
            guesser: Guesser::new(),
            literals: LiteralCoder::new(stored),
        }
    }

    /// Decodes a payload that holds these rows of the strip, with one call of `read_row` for each.
    pub fn decode(
        &mut self,
        payload: &[u8],
        rows: Range<usize>,
        mut read_row: impl FnMut(&mut Self, &mut RangeCoder),
    ) -> Result<Vec<Pixel>> {
        let mut coder = RangeCoder::new(payload);
        let mut pixels = Vec::new();
        for y in rows {
            self.canvas.start_row(y);
            self.may_run = true;
            self.excluded = None;
            read_row(self, &mut coder);
            let row = self.canvas.row().map(|position| self.canvas.lanes(self.canvas.at(position)));
            pixels.extend(row.map(|lanes| lanes.map(|lane| lane as u16)));
        }
        require(coder.is_at_the_end(), "an adaptive payload does not end with its last row")?;
        Ok(pixels)
    }

    /// A row of a still image.
    pub fn read_row(&mut self, coder: &mut RangeCoder) {
        while self.canvas.x < self.canvas.width {
            if let Some(run) = self.flat_candidate() {
                self.read_flat_run(coder, &run);
                continue;
            }
            let found = self.matcher.find(&self.canvas);
            if let Some(run) = self.copy_candidate(found, COPY_STREAK) {
                self.read_copy(coder, &run);
                continue;
            }
            let is_bit = self.canvas.stored.depth == 1;
            let cell = if is_bit { self.read_bit(coder, found) } else { self.read_color(coder, found) };
            self.write_pixel(cell, found);
        }
    }

    pub fn flat_candidate(&self) -> Option<RunCandidate> {
        let is_flat = [N, NW, NE].iter().all(|&neighbor| self.canvas.pixel(neighbor) == self.canvas.pixel(W));
        let Matcher { distance, streak, .. } = self.matcher;
        if self.may_run && is_flat { RunCandidate::flat(&self.canvas, distance, streak) } else { None }
    }

    pub fn read_flat_run(&mut self, coder: &mut RangeCoder, run: &RunCandidate) {
        let w = self.canvas.pixel(W);
        let n = self.runs.read_length(coder, run);
        for _ in 0..n {
            self.canvas.write(Cell::new(w, 0));
        }
        self.may_run = false;
        self.excluded = (n < run.max_len).then_some(w);
    }

    pub fn copy_candidate(&self, found: Match, streak_with_palette: i64) -> Option<RunCandidate> {
        let min_streak = if self.palette.is_in_use() { streak_with_palette } else { 2 };
        let may_copy = self.may_run && found.differences == 0 && self.matcher.streak >= min_streak;
        if may_copy { RunCandidate::copy(&self.canvas, self.matcher.distance, self.matcher.streak) } else { None }
    }

    pub fn read_copy(&mut self, coder: &mut RangeCoder, run: &RunCandidate) {
        let n = self.runs.read_length(coder, run);
        for _ in 0..n {
            self.matcher.column[self.canvas.x as usize] = self.matcher.distance;
            self.canvas.write(Cell::new(self.next_to_copy(), 0));
        }
        self.matcher.streak += n;
        self.may_run = n == run.max_len;
        self.excluded = (n < run.max_len).then(|| self.next_to_copy());
    }

    fn next_to_copy(&self) -> i64 {
        self.canvas.at(self.canvas.position() - self.matcher.distance)
    }

    /// The rest of step 4, once the pixel is known.
    pub fn write_pixel(&mut self, cell: Cell, found: Match) {
        self.canvas.write(cell);
        self.matcher.streak = if cell.pixel == found.pixel { self.matcher.streak + 1 } else { 0 };
        self.may_run = true;
        self.excluded = None;
    }

    fn read_bit(&mut self, coder: &mut RangeCoder, found: Match) -> Cell {
        let set_neighbors = self.canvas.equal_to(1);
        let contexts = [
            hash(14, &[set_neighbors & TEN]),
            hash(14, &[set_neighbors & NINETEEN]),
            hash(14, &[set_neighbors]),
            hash(14, &[set_neighbors & FOUR, found.differences & FOUR, found.pixel]),
            streak_context(found, found.pixel, set_neighbors),
        ];
        let pixel = match self.excluded {
            Some(color) => 1 - color,
            None => self.bit.decode(coder, contexts).into(),
        };
        Cell::new(pixel, 1)
    }

    fn read_color(&mut self, coder: &mut RangeCoder, found: Match) -> Cell {
        let mut exclusions = Vec::from_iter(self.excluded);
        let may_guess = self.canvas.classes() < 255 || found.mismatch < 7 || self.palette.is_in_use();
        let guessed = if may_guess { self.guesser.guess(coder, &self.canvas, found, &mut exclusions) } else { None };
        let cell = self.read_after_guess(coder, found, guessed, &exclusions);
        if may_guess {
            self.guesser.learn(&self.canvas, cell.pixel);
        }
        cell
    }

    /// The colour that was guessed, or else one from the palette, or else a literal.
    pub fn read_after_guess(
        &mut self,
        coder: &mut RangeCoder,
        found: Match,
        guessed: Option<i64>,
        exclusions: &[i64],
    ) -> Cell {
        if let Some(pixel) = guessed {
            return Cell::new(pixel, (pixel != found.pixel).into());
        }
        let has_palette = self.palette.is_in_use();
        if has_palette && let Some(pixel) = self.palette.pick(coder, &self.canvas, exclusions) {
            return Cell::new(pixel, 2);
        }
        let (pixel, magnitudes) = self.literals.read(coder, &self.canvas, found);
        if has_palette {
            self.palette.add(pixel);
        }
        let is_repeat = [self.canvas.pixel(W), self.canvas.pixel(N), found.pixel].contains(&pixel);
        Cell { pixel, class: if is_repeat { 2 } else { 3 }, magnitudes }
    }
}

/// The context that `bit` and `page` flags have in common.
pub fn streak_context(found: Match, predicted: i64, set_neighbors: i64) -> i64 {
    fields![
        found.streak_bucket,
        found.mismatch => 3,
        predicted => 1,
        (set_neighbors >> 3) & 1 => 1,
        (set_neighbors >> 11) & 7 => 3
    ]
}
