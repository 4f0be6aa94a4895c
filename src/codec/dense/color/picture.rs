//! The walk along the rows of a picture: runs where they may start, and single pixels between them.

use fearless_simd::{Level, Simd};

use super::{
    color_set::ColorSet,
    format::{Color, Format},
    likelihood::PictureModels,
    pixel::{PixelClass, PixelModels},
    pixel_context::{Past, PixelContext},
    predictor::Predictor,
    votes::{self, Votes},
};
use crate::{
    Result,
    codec::{
        dense::{
            Cursor,
            matches::Matches,
            mixing::Flags,
            prior::Prior,
            runs::{RunContext, RunKind, Runs},
        },
        method::coder::{Coding, Strip},
        modeling::{
            canvas::{Canvas, near},
            changes::Changes,
            context::{hash, pack},
            runs::RunCandidate,
        },
    },
    sys::memory,
};

/// The streak that a copy needs. Lower is faster, but an interrupted copy costs more than sure guesses do.
const MIN_COPY_STREAK: u32 = 48;

/// One picture, and the delta frames that follow it.
pub(super) struct Picture {
    format: Format,
    canvas: Canvas<Color>,
    matches: Matches,
    pub models: PictureModels,
    changes: Option<Changes<Color>>,
    pub cursor: Cursor<Color>,
    /// The [`PixelClass`] of each pixel in this row and the one above, with a column of margin.
    classes: [Vec<u8>; 2],
    /// Whether each single pixel was W + N - NW, the latest in the lowest bit.
    gradient_history: u32,
}

impl Picture {
    /// For a delta frame, it starts with the pixels of the frame before.
    pub fn new(level: Level, prior: &Prior, strip: Strip<'_>, table_pixels: usize) -> Result<Self> {
        let shape = strip.whole_shape();
        let format = Format::new(strip);
        let canvas = Canvas::new(shape)?;
        let mut picture = Self {
            matches: Matches::new(&canvas, table_pixels)?,
            models: PictureModels {
                predictor: Predictor::new(level, prior, &format, shape.width)?,
                set: ColorSet::new(&format)?,
            },
            format,
            canvas,
            changes: None,
            cursor: Cursor::at_row(0, 0),
            classes: [memory::zeroed(shape.width + 1)?, memory::zeroed(shape.width + 1)?],
            gradient_history: 0,
        };
        if let Some(previous) = strip.previous {
            for (y, row) in previous.rows.chunks_exact(shape.row_bytes()).enumerate() {
                picture.load_row(y, row);
            }
        }
        Ok(picture)
    }

    pub fn start_delta_frame(&mut self) -> Result<()> {
        self.matches.slide(self.canvas.push_frame()? * self.canvas.frame_len);
        let changes = match &mut self.changes {
            Some(changes) => changes,
            none => none.insert(Changes::new(&self.canvas)?),
        };
        changes.frame += 1;
        Ok(())
    }

    pub fn load_row(&mut self, y: usize, row: &[u8]) {
        let pixels = self.canvas.row_start(y)..self.canvas.row_start(y) + self.canvas.width();
        self.format.unpack(row, &mut self.canvas.pixels[pixels]);
    }

    pub fn store_row(&self, y: usize, row: &mut [u8]) {
        self.format.pack(&self.canvas.pixels[self.canvas.row_start(y)..][..self.canvas.width()], row);
    }

    pub fn start_row(&mut self, y: usize) {
        self.cursor = Cursor::at_row(y, self.canvas.row_start(y));
        self.classes.swap(0, 1);
        self.classes[0].fill(PixelClass::Expected as u8);
        self.models.predictor.start_row();
    }

    pub fn is_at_end_of_row(&self) -> bool {
        self.cursor.x == self.canvas.width()
    }

    pub fn finish_row(&mut self) {
        if let Some(changes) = &mut self.changes {
            changes.record_row(&self.canvas, self.canvas.row_start(self.cursor.y));
        }
    }

    /// Codes a run, which may be empty, or one pixel.
    #[inline(always)]
    pub fn code_span<S: Simd>(
        &mut self,
        simd: S,
        flags: &mut Flags<'_>,
        runs: &mut Runs,
        pixels: &mut PixelModels,
    ) -> Coding {
        match self.find_run(simd, &mut pixels.votes, runs.row_history) {
            Some((run, kind)) => self.code_run(simd, flags, runs, run, kind),
            None => self.code_pixel(simd, flags, pixels),
        }
    }

    /// Unless it returns an unchanged run or a flat one, it has found the pixel's matches and started its votes.
    #[inline(always)]
    fn find_run<S: Simd>(&mut self, simd: S, votes: &mut Votes, row_history: u32) -> Option<(RunCandidate, RunKind)> {
        let Cursor { x, position, may_run, .. } = self.cursor;
        let canvas = &self.canvas;
        let remaining = canvas.width() - x;
        let [w, n, nw, ne] = canvas.window(position).nearest();
        if may_run
            && let Some(changes) = &self.changes
            && let Some(run) = changes.run(simd, canvas, position, x, row_history & 7)
        {
            return Some((run, RunKind::Unchanged));
        }
        if may_run
            && [n, nw, ne] == [w; 3]
            && let Some(run) = RunCandidate::flat(simd, canvas, self.matches.source(), position, remaining, w)
        {
            return Some((run, RunKind::Flat));
        }
        votes.start_pixel(simd, canvas.window(position));
        let to_frame_before = if self.changes.is_some() { canvas.frame_len } else { 0 };
        self.matches.find(simd, canvas, position, x, to_frame_before);
        let best = self.matches.best[0];
        if !may_run || best.mismatch > 0 || best.streak < MIN_COPY_STREAK {
            return None;
        }
        Some((RunCandidate::copy(simd, canvas, self.matches.source(), position, remaining)?, RunKind::Copy))
    }

    #[inline(always)]
    fn code_pixel<S: Simd>(&mut self, simd: S, flags: &mut Flags<'_>, pixels: &mut PixelModels) -> Coding {
        let Cursor { x, position, .. } = self.cursor;
        let canvas = &self.canvas;
        let window = canvas.window(position);
        let [w, n, nw, _] = window.nearest();
        let past = self.changes.as_ref().map(|changes| {
            let (older_color, age) = changes.last_change(canvas, position);
            Past { window: canvas.window(position - canvas.frame_len), older_color, age }
        });
        let context = PixelContext {
            canvas,
            format: &self.format,
            window,
            cursor: self.cursor,
            matches: &self.matches.best,
            classes: pack![self.classes[1][x + 1], self.classes[0][x]; 2],
            gradient: votes::gradient(&self.format, [w, n, nw]),
            gradient_history: self.gradient_history,
            past,
            actual: canvas.pixels[position],
        };
        let (color, class) = pixels.code(simd, flags, &mut self.models, &context);
        let is_unchanged = past.is_some_and(|past| past.window.at(0, 0) == color);
        self.gradient_history = self.gradient_history << 1 | u32::from(color == context.gradient);
        self.matches.record_pixel(canvas, position, color);
        self.canvas.pixels[position] = color;
        self.classes[0][x + 1] = class as u8;
        self.cursor.advance(1, true, None);
        match class {
            PixelClass::Known | PixelClass::New => Coding::Literal,
            _ if is_unchanged => Coding::Unchanged,
            _ => Coding::Guessed,
        }
    }

    #[inline(always)]
    fn code_run<S: Simd>(
        &mut self,
        simd: S,
        flags: &mut Flags<'_>,
        runs: &mut Runs,
        run: RunCandidate,
        kind: RunKind,
    ) -> Coding {
        let Cursor { x, position, .. } = self.cursor;
        let canvas = &mut self.canvas;
        let (distance, coding) = match kind {
            RunKind::Flat => (1, Coding::Run),
            RunKind::Copy => (self.matches.best[0].distance, Coding::Copy),
            RunKind::Unchanged => (canvas.frame_len, Coding::Unchanged),
        };
        // Where the first other match that can tell would interrupt the run.
        let mut expected_len = None;
        for other in self.matches.best.iter().filter(|other| other.distance != distance) {
            let [nearer, farther] = [distance.min(other.distance), distance.max(other.distance)];
            let known = run.max_len.min(if kind == RunKind::Flat { other.distance } else { nearer });
            let len = match kind {
                RunKind::Flat => {
                    canvas.count_color(simd, position - other.distance, canvas.pixels[position - 1], known)
                }
                _ => canvas.count_repeats(simd, position - nearer, farther - nearer, known),
            };
            if len < known && other.differences & near::FOUR == 0 {
                expected_len = Some(len);
                break;
            }
        }
        let end = canvas.window(position + run.max_len.min(canvas.width() - x - 1));
        let end_shape = hash(32, [end.at(2, 1), end.at(3, 1), end.at(2, 2), end.at(0, 3)]);
        let len = if flags.encodes { canvas.count_repeats(simd, position, distance, run.max_len) } else { 0 };
        let len = runs.code(flags, run, RunContext { kind, x, expected_len, end_shape }, len);
        canvas.repeat(position, distance, len);
        if kind == RunKind::Copy {
            self.matches.record_copy(x, len);
        }
        let excluded = (len < run.max_len).then(|| canvas.pixels[position + len - distance]);
        self.cursor.advance(len, kind == RunKind::Copy && excluded.is_none(), excluded);
        coding
    }
}
