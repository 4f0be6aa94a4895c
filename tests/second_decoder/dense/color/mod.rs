//! dense-color.md: "Pictures and delta frames" and "Rows".

mod color_set;
mod colors;
mod distribution;
mod fit;
mod guess;
mod literal;
mod pixel;
mod predictor;
mod sample;
mod votes;

use self::{color_set::ColorSet, colors::Colors, pixel::PixelModel, predictor::Predictor};
use super::{
    Strip,
    matcher::{Match, Matcher, starting_matches},
    mixing::Flags,
    notation::{FOUR, N, NE, NW, W, h, hash, len},
    runs::{Run, RunKind, Runs, end_offset},
};
use crate::{
    adaptive::{
        canvas::{Canvas, Cell},
        places::Places,
        runs::RunCandidate,
    },
    pixels::Pixel,
};

pub struct ColorModel {
    room: i64,
    runs: Runs,
    pixels: PixelModel,
    picture: Option<Picture>,
}

/// What is new for each picture.
struct Picture {
    colors: Colors,
    canvas: Canvas,
    matcher: Matcher,
    predictor: Predictor,
    set: ColorSet,
    places: Places,
    classes: Vec<i64>,
    classes_above: Vec<i64>,
    gradient_history: i64,
}

impl ColorModel {
    pub fn new(room: i64) -> Self {
        Self { room, runs: Runs::new(0, room), pixels: PixelModel::new(room), picture: None }
    }

    pub fn forget_picture(&mut self) {
        self.picture = None;
    }

    pub fn decode(&mut self, coder: &mut dyn Flags, strip: &Strip) -> Vec<Pixel> {
        if strip.before.is_none() {
            self.forget_picture();
        }
        let mut picture = self.picture.take().unwrap_or_else(|| Picture::new(strip, self.room));
        if strip.before.is_some() {
            picture.matcher.dropped_positions += picture.canvas.append_frame() * picture.canvas.frame_len;
            picture.matcher.matches = starting_matches();
            picture.places.frame += 1;
        }
        let mut pixels = Vec::new();
        for y in strip.rows.clone() {
            picture.canvas.start_row(y);
            self.read_row(coder, &mut picture);
            if picture.is_delta() {
                picture.places.note_row(&picture.canvas);
            }
            pixels.extend(picture.canvas.row().map(|position| picture.colors.pixel(picture.canvas.at(position))));
        }
        self.picture = Some(picture);
        pixels
    }

    fn read_row(&mut self, coder: &mut dyn Flags, picture: &mut Picture) {
        picture.classes_above = std::mem::replace(&mut picture.classes, vec![0; picture.canvas.width as usize]);
        picture.predictor.start_row();
        self.runs.start_row();
        let mut may_run = true;
        let mut excluded = None;
        while picture.canvas.x < picture.canvas.width {
            let Some((run, d)) = picture.find_run(may_run, self.runs.row_history) else {
                let (color, class) = self.pixels.read(coder, picture, excluded.take());
                picture.matcher.update_streaks(&picture.canvas, color);
                picture.classes[picture.canvas.x as usize] = class;
                picture.canvas.write(Cell::new(color, 0));
                may_run = true;
                continue;
            };
            let Picture { canvas, matcher, .. } = picture;
            let n = self.runs.read_length(coder, canvas.x, &run);
            for _ in 0..n {
                if run.kind == RunKind::Copy {
                    matcher.matches[0].streak += 1;
                    matcher.set_column(canvas.x);
                }
                canvas.write(Cell::new(canvas.at(canvas.position() - d), 0));
            }
            excluded = (n < run.candidate.max_len).then(|| canvas.at(canvas.position() - d));
            may_run = run.kind == RunKind::Copy && excluded.is_none();
        }
    }
}

impl Picture {
    fn new(strip: &Strip, room: i64) -> Self {
        let colors = Colors::new(strip);
        let mut canvas = Canvas::new(strip.stored, strip.width, strip.whole_rows());
        for (y, row) in strip.before.unwrap_or_default().chunks(strip.width).enumerate() {
            canvas.start_row(y);
            for &pixel in row {
                canvas.write(Cell::new(colors.color(pixel), 0));
            }
        }
        Self {
            matcher: Matcher::new(&canvas, (len(room) - 1 + 3).min(21)),
            predictor: Predictor::new(&colors),
            set: ColorSet::new(&colors),
            places: Places::new(&canvas),
            classes: vec![0; strip.width],
            classes_above: Vec::new(),
            gradient_history: 0,
            colors,
            canvas,
        }
    }

    fn is_delta(&self) -> bool {
        self.places.frame > 0
    }

    fn class_of_w(&self) -> i64 {
        if self.canvas.x == 0 { 0 } else { self.classes[self.canvas.x as usize - 1] }
    }

    fn gradient(&self) -> i64 {
        let sample = |neighbor, i| self.colors.sample(self.canvas.pixel(neighbor), i);
        let gradient = |i| (sample(W, i) + sample(N, i) - sample(NW, i)).clamp(0, self.colors.max);
        colors::color_of(self.colors.lanes().map(gradient))
    }

    /// Steps 1 to 3 of a row. Returns the run and its `d`.
    fn find_run(&mut self, may_run: bool, row_history: i64) -> Option<(Run, i64)> {
        let canvas = &self.canvas;
        let last = self.matcher.best();
        if may_run
            && self.is_delta()
            && canvas.changes() == 0
            && let Some(candidate) = RunCandidate::unchanged(canvas, &self.places, row_history & 7)
        {
            return Some(self.run(RunKind::Unchanged, candidate, canvas.frame_len));
        }
        if may_run
            && [N, NW, NE].iter().all(|&neighbor| canvas.pixel(neighbor) == canvas.pixel(W))
            && let Some(candidate) = RunCandidate::flat(canvas, last.distance, last.streak)
        {
            return Some(self.run(RunKind::Flat, candidate, 1));
        }
        let four = canvas.hash_of(&[W, N, NW, NE]);
        let ten = four ^ canvas.hash_of(&[(-2, 0), (-2, 1), (2, 1), (-1, 2), (0, 2), (1, 2)]);
        let rim = canvas.hash_of(&[(-3, 0), (-4, 0), (-3, 1), (3, 1), (-2, 2), (2, 2), (-1, 3), (0, 3), (1, 3)]);
        let keys = [h![ten, rim, canvas.equal_to(canvas.pixel(W))], ten, four, canvas.hash_of(&[W, (-2, 0)])];
        self.matcher.find(canvas, keys, self.is_delta());
        let Match { distance, streak, mismatch, .. } = self.matcher.best();
        let may_copy = may_run && mismatch == 0 && streak >= 48;
        Some(self.run(RunKind::Copy, may_copy.then(|| RunCandidate::copy(canvas, distance, streak))??, distance))
    }

    fn run(&self, kind: RunKind, candidate: RunCandidate, d: i64) -> (Run, i64) {
        let canvas = &self.canvas;
        let end = end_offset(canvas, candidate.max_len);
        let end_shape = hash(32, &[(2, 1), (3, 1), (2, 2), (0, 3)].map(|(r, u)| canvas.pixel((end + r, u))));
        let interruption = |it: &Match| {
            let after = |distance: i64, i: i64| canvas.at(canvas.position() - distance + i);
            (0..candidate.max_len.min(it.distance)).find(|&i| match kind {
                RunKind::Flat => after(it.distance, i) != canvas.pixel(W),
                _ => i < d && after(it.distance, i) != after(d, i),
            })
        };
        let counts = |it: &&Match| it.distance != d && it.differences & FOUR == 0;
        let expected = self.matcher.matches.iter().filter(counts).find_map(interruption);
        (Run { kind, candidate, end_shape, expected }, d)
    }
}
