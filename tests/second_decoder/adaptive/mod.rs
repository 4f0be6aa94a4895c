//! adaptive.md: "The pixel loop" and "One pixel". Values have the names that the page gives them.

mod flags;
mod guess;
mod literal;
mod matcher;
mod notation;
mod palette;
mod predictor;
mod runs;

use self::{
    flags::{LogisticModel, RangeCoder},
    guess::Guesser,
    literal::LiteralCoder,
    matcher::{Match, Matcher},
    notation::{Canvas, Cell, FOUR, N, NE, NINETEEN, NW, TEN, W, fields, hash},
    palette::Palette,
    runs::{RunCandidate, Runs},
};
use crate::{
    pixels::{Pixel, Type},
    reading::{Result, require},
};

pub fn decode(payload: &[u8], stored: Type, width: usize, rows: usize) -> Result<Vec<Pixel>> {
    let canvas = Canvas::new(stored, width as i64, rows as i64);
    let mut decoder = StripDecoder {
        coder: RangeCoder::new(payload),
        matcher: Matcher::new(&canvas),
        canvas,
        runs: Runs::new(),
        bit: LogisticModel::new(400, 800, 16),
        guesser: Guesser::new(),
        palette: Palette::new(stored, width * rows),
        literals: LiteralCoder::new(stored),
    };
    let mut pixels = Vec::new();
    for y in 0..rows {
        (decoder.canvas.x, decoder.canvas.y) = (0, y as i64);
        let start = decoder.canvas.position();
        decoder.read_row();
        let row = (start..decoder.canvas.position()).map(|position| decoder.canvas.lanes(decoder.canvas.at(position)));
        pixels.extend(row.map(|lanes| lanes.map(|lane| lane as u16)));
    }
    require(decoder.coder.is_at_the_end(), "an adaptive payload does not end with its last row")?;
    Ok(pixels)
}

struct StripDecoder<'a> {
    coder: RangeCoder<'a>,
    canvas: Canvas,
    matcher: Matcher,
    runs: Runs,
    bit: LogisticModel<5>,
    guesser: Guesser,
    palette: Palette,
    literals: LiteralCoder,
}

impl StripDecoder<'_> {
    fn read_row(&mut self) {
        let mut may_run = true;
        let mut excluded = None;
        while self.canvas.x < self.canvas.width {
            let w = self.canvas.pixel(W);
            if may_run
                && [N, NW, NE].iter().all(|&neighbor| self.canvas.pixel(neighbor) == w)
                && let Some(run) = RunCandidate::flat(&self.canvas, &self.matcher)
            {
                let n = self.runs.read_length(&mut self.coder, &run);
                (0..n).for_each(|_| self.canvas.write(Cell { pixel: w, ..Cell::default() }));
                may_run = false;
                excluded = (n < run.max_len).then_some(w);
                continue;
            }

            let found = self.matcher.find(&self.canvas);
            if may_run
                && found.differences == 0
                && self.matcher.streak >= if self.palette.is_in_use() { 24 } else { 2 }
                && let Some(run) = RunCandidate::copy(&self.canvas, &self.matcher)
            {
                let n = self.runs.read_length(&mut self.coder, &run);
                for _ in 0..n {
                    self.matcher.column[self.canvas.x as usize] = self.matcher.distance;
                    self.canvas.write(Cell { pixel: self.next_to_copy(), ..Cell::default() });
                }
                self.matcher.streak += n;
                may_run = n == run.max_len;
                excluded = (n < run.max_len).then(|| self.next_to_copy());
                continue;
            }

            let is_bit = self.canvas.stored.depth == 1;
            let cell = if is_bit { self.read_bit(found, excluded) } else { self.read_color(found, excluded) };
            self.canvas.write(cell);
            self.matcher.streak = if cell.pixel == found.pixel { self.matcher.streak + 1 } else { 0 };
            may_run = true;
            excluded = None;
        }
    }

    fn next_to_copy(&self) -> i64 {
        self.canvas.at(self.canvas.position() - self.matcher.distance)
    }

    fn read_bit(
        &mut self,
        Match { pixel: m, differences, mismatch, streak_bucket }: Match,
        excluded: Option<i64>,
    ) -> Cell {
        let set_neighbors = self.canvas.equal_to(1);
        let contexts = [
            hash(14, &[set_neighbors & TEN]),
            hash(14, &[set_neighbors & NINETEEN]),
            hash(14, &[set_neighbors]),
            hash(14, &[set_neighbors & FOUR, differences & FOUR, m]),
            fields![
                streak_bucket,
                mismatch => 3,
                m => 1,
                (set_neighbors >> 3) & 1 => 1,
                (set_neighbors >> 11) & 7 => 3
            ],
        ];
        let pixel = match excluded {
            Some(color) => 1 - color,
            None => self.bit.decode(&mut self.coder, contexts).into(),
        };
        Cell { pixel, class: 1, magnitudes: [0; 4] }
    }

    fn read_color(&mut self, found: Match, excluded: Option<i64>) -> Cell {
        let Self { coder, canvas, guesser, palette, literals, .. } = self;
        let mut exclusions = Vec::from_iter(excluded);
        let has_palette = palette.is_in_use();
        let may_guess = canvas.classes() != 255 || found.mismatch != 7 || has_palette;

        let cell = if may_guess && let Some(pixel) = guesser.guess(coder, canvas, found, &mut exclusions) {
            Cell { pixel, class: (pixel != found.pixel).into(), magnitudes: [0; 4] }
        } else if has_palette && let Some(pixel) = palette.pick(coder, canvas, &exclusions) {
            Cell { pixel, class: 2, magnitudes: [0; 4] }
        } else {
            let (pixel, magnitudes) = literals.read(coder, canvas, found);
            if has_palette {
                palette.add(pixel);
            }
            let is_repeat = [canvas.pixel(W), canvas.pixel(N), found.pixel].contains(&pixel);
            Cell { pixel, class: if is_repeat { 2 } else { 3 }, magnitudes }
        };
        if may_guess {
            guesser.learn(canvas, cell.pixel);
        }
        cell
    }
}
