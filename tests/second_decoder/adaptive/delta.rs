//! adaptive-frames.md: "Delta frames" and its "Rows".

use super::{
    canvas::{Canvas, Cell},
    delta_guess::DeltaGuesser,
    flags::{LogisticModel, RangeCoder},
    matcher::Match,
    notation::{fields, hash, push},
    pixel_loop::PixelLoop,
    places::Places,
    runs::{RunCandidate, Runs},
};

/// The streak that a copy needs while the palette is in use.
const COPY_STREAK: i64 = 64;

/// All that delta frames add to a coder.
pub struct DeltaModel {
    places: Places,
    row: LogisticModel<2>,
    row_history: i64,
    unchanged_runs: Runs,
    guesser: DeltaGuesser,
}

impl DeltaModel {
    pub fn new(canvas: &Canvas) -> Self {
        Self {
            places: Places::new(canvas),
            row: LogisticModel::new(2000, 2000, 8),
            row_history: 0,
            unchanged_runs: Runs::new(),
            guesser: DeltaGuesser::new(),
        }
    }

    pub fn start_frame(&mut self, PixelLoop { canvas, matcher, palette, .. }: &mut PixelLoop) {
        matcher.drop_frames(canvas.append_frame(), canvas.frame_len);
        matcher.restart_at(canvas.frame_len);
        palette.start_delta_frame();
        self.places.frame += 1;
    }

    pub fn read_row(&mut self, pixel_loop: &mut PixelLoop, coder: &mut RangeCoder) {
        let busy = pixel_loop.canvas.row().any(|position| self.places.is_recent(position));
        let contexts = [fields![self.row_history & 7, busy => 1], hash(6, &[pixel_loop.canvas.y])];
        let is_unchanged = self.row.decode(coder, contexts);
        let row_hint = fields![self.row_history & 3, busy => 1];
        push(is_unchanged, &mut self.row_history);
        if !is_unchanged {
            self.read_changed_row(pixel_loop, coder, row_hint);
            self.places.note_row(&pixel_loop.canvas);
        }
    }

    fn read_changed_row(&mut self, pixel_loop: &mut PixelLoop, coder: &mut RangeCoder, row_hint: i64) {
        while pixel_loop.canvas.x < pixel_loop.canvas.width {
            if pixel_loop.may_run
                && pixel_loop.canvas.changes() == 0
                && let Some(run) = RunCandidate::unchanged(&pixel_loop.canvas, &self.places, row_hint)
            {
                self.read_unchanged_run(pixel_loop, coder, &run);
                continue;
            }
            if let Some(run) = pixel_loop.flat_candidate() {
                pixel_loop.read_flat_run(coder, &run);
                continue;
            }
            let found = pixel_loop.matcher.find(&pixel_loop.canvas);
            if let Some(run) = pixel_loop.copy_candidate(found, COPY_STREAK) {
                pixel_loop.read_copy(coder, &run);
                continue;
            }
            let cell = self.read_color(pixel_loop, coder, found);
            pixel_loop.write_pixel(cell, found);
        }
    }

    fn read_unchanged_run(&mut self, pixel_loop: &mut PixelLoop, coder: &mut RangeCoder, run: &RunCandidate) {
        let n = self.unchanged_runs.read_length(coder, run);
        pixel_loop.canvas.x += n;
        pixel_loop.may_run = false;
        pixel_loop.excluded = (n < run.max_len).then(|| pixel_loop.canvas.old((0, 0)));
    }

    fn read_color(&mut self, pixel_loop: &mut PixelLoop, coder: &mut RangeCoder, found: Match) -> Cell {
        let mut exclusions = Vec::from_iter(pixel_loop.excluded);
        let guessed = self.guesser.guess(coder, &pixel_loop.canvas, &self.places, found, &mut exclusions);
        let cell = pixel_loop.read_after_guess(coder, found, guessed, &exclusions);
        self.guesser.learn(&pixel_loop.canvas, cell.pixel);
        cell
    }
}
