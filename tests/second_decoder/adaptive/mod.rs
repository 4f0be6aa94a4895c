//! adaptive.md: "The walk" and "One pixel". Values have the names that the page gives them.

mod flags;
mod guess;
mod matcher;
mod notation;
mod pick;
mod predictor;
mod runs;
mod spell;

use self::{
    flags::{Kind, RangeCoder},
    guess::Guesser,
    matcher::{Match, Matcher},
    notation::{Canvas, Cell, FOUR, N, NE, NINETEEN, NW, TEN, W, fields, hash},
    pick::Palette,
    runs::{Offer, Runs},
    spell::Speller,
};
use crate::{
    pixels::{Pixel, Type},
    reading::{Result, require},
};

pub fn decode(payload: &[u8], stored: Type, width: usize, rows: usize) -> Result<Vec<Pixel>> {
    let canvas = Canvas::new(stored, width as i64, rows as i64);
    let mut walk = Walk {
        coder: RangeCoder::new(payload),
        matcher: Matcher::new(&canvas),
        canvas,
        runs: Runs::new(),
        bit: Kind::new(400, 800, 16),
        guesser: Guesser::new(),
        palette: Palette::new(stored, width * rows),
        speller: Speller::new(stored),
    };
    let mut pixels = Vec::new();
    for y in 0..rows {
        (walk.canvas.x, walk.canvas.y) = (0, y as i64);
        let start = walk.canvas.place();
        walk.read_row();
        let row = (start..walk.canvas.place()).map(|place| walk.canvas.lanes(walk.canvas.at(place)));
        pixels.extend(row.map(|lanes| lanes.map(|lane| lane as u16)));
    }
    require(walk.coder.is_at_the_end(), "an adaptive payload does not end with its last row")?;
    Ok(pixels)
}

struct Walk<'a> {
    coder: RangeCoder<'a>,
    canvas: Canvas,
    matcher: Matcher,
    runs: Runs,
    bit: Kind<5>,
    guesser: Guesser,
    palette: Palette,
    speller: Speller,
}

impl Walk<'_> {
    fn read_row(&mut self) {
        let (mut may_run, mut broken) = (true, None);
        while self.canvas.x < self.canvas.width {
            let w = self.canvas.pixel(W);
            if may_run
                && [N, NW, NE].iter().all(|&neighbor| self.canvas.pixel(neighbor) == w)
                && let Some(offer) = Offer::flat(&self.canvas, &self.matcher)
            {
                let n = self.runs.read_length(&mut self.coder, &offer);
                (0..n).for_each(|_| self.canvas.write(Cell { pixel: w, ..Cell::default() }));
                (may_run, broken) = (false, (n < offer.reach).then_some(w));
                continue;
            }

            let found = self.matcher.find(&self.canvas);
            if may_run
                && found.differences == 0
                && self.matcher.streak >= if self.palette.is_in_use() { 24 } else { 2 }
                && let Some(offer) = Offer::copy(&self.canvas, &self.matcher)
            {
                let n = self.runs.read_length(&mut self.coder, &offer);
                for _ in 0..n {
                    self.matcher.column[self.canvas.x as usize] = self.matcher.distance;
                    self.canvas.write(Cell { pixel: self.next_to_copy(), ..Cell::default() });
                }
                self.matcher.streak += n;
                (may_run, broken) = (n == offer.reach, (n < offer.reach).then(|| self.next_to_copy()));
                continue;
            }

            let is_bit = self.canvas.stored.depth == 1;
            let cell = if is_bit { self.read_bit(found, broken) } else { self.read_color(found, broken) };
            self.canvas.write(cell);
            self.matcher.streak = if cell.pixel == found.pixel { self.matcher.streak + 1 } else { 0 };
            (may_run, broken) = (true, None);
        }
    }

    fn next_to_copy(&self) -> i64 {
        self.canvas.at(self.canvas.place() - self.matcher.distance)
    }

    fn read_bit(&mut self, Match { pixel: m, differences, doubt, trend }: Match, broken: Option<i64>) -> Cell {
        let ones = self.canvas.having(1);
        let contexts = [
            hash(14, &[ones & TEN]),
            hash(14, &[ones & NINETEEN]),
            hash(14, &[ones]),
            hash(14, &[ones & FOUR, differences & FOUR, m]),
            fields![trend, doubt => 3, m => 1, (ones >> 3) & 1 => 1, (ones >> 11) & 7 => 3],
        ];
        let pixel = match broken {
            Some(color) => 1 - color,
            None => self.bit.ask(&mut self.coder, contexts).into(),
        };
        Cell { pixel, effort: 1, errors: [0; 4] }
    }

    fn read_color(&mut self, found: Match, broken: Option<i64>) -> Cell {
        let Self { coder, canvas, guesser, palette, speller, .. } = self;
        let mut ruled_out = Vec::from_iter(broken);
        let has_palette = palette.is_in_use();
        let guesses = canvas.efforts() != 255 || found.doubt != 7 || has_palette;

        let cell = if guesses && let Some(pixel) = guesser.guess(coder, canvas, found, &mut ruled_out) {
            Cell { pixel, effort: (pixel != found.pixel).into(), errors: [0; 4] }
        } else if has_palette && let Some(pixel) = palette.pick(coder, canvas, &ruled_out) {
            Cell { pixel, effort: 2, errors: [0; 4] }
        } else {
            let (pixel, errors) = speller.spell(coder, canvas, found);
            if has_palette {
                palette.add(pixel);
            }
            let is_near = [canvas.pixel(W), canvas.pixel(N), found.pixel].contains(&pixel);
            Cell { pixel, effort: if is_near { 2 } else { 3 }, errors }
        };
        if guesses {
            guesser.learn(canvas, cell.pixel);
        }
        cell
    }
}
