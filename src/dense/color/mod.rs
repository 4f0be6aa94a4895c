//! The walk over any picture but one of one-bit pixels, and over all delta frames.

mod color_set;
mod distribution;
mod fit_inputs;
mod format;
pub(super) mod guess;
mod least_squares;
mod likelihood;
mod neighbors;
mod pixel;
pub(super) mod predictor;
pub(super) mod sample;
mod sample_hints;
mod scale;
pub(super) mod votes;

use fearless_simd::{Level, Simd};

use self::{
    color_set::ColorSet,
    format::{Color, Format},
    likelihood::PictureModels,
    pixel::{PixelClass, PixelModels},
    predictor::Predictor,
};
use super::{
    Cursor, STARTED, SpanModel,
    matches::{MATCHES, Match, Matches},
    mixing::Flags,
    prior::Prior,
    runs::{COLOR_LAYOUT, RunContext, RunKind, Runs},
};
use crate::{
    Result, memory,
    method::coder::{Coding, Strip},
    modeling::{
        canvas::{Canvas, Window, near},
        changes::Changes,
        context::{hash, pack},
        runs::RunCandidate,
    },
    simd::dispatch,
};

/// The streak that a copy needs. Lower is faster, but an interrupted copy costs more than sure guesses do.
const MIN_COPY_STREAK: u32 = 48;

pub(super) struct ColorModel {
    level: Level,
    prior: Prior,
    /// The pixels that the tables are made for.
    table_pixels: usize,
    runs: Runs,
    pixels: PixelModels,
    picture: Option<Picture>,
}

/// One picture, and the delta frames that follow it.
struct Picture {
    format: Format,
    canvas: Canvas<Color>,
    matches: Matches,
    models: PictureModels,
    changes: Option<Changes<Color>>,
    cursor: Cursor<Color>,
    /// The [`PixelClass`] of each pixel in this row and the one above, with a column of margin.
    classes: [Vec<u8>; 2],
    /// Whether each single pixel was W + N - NW, the latest in the lowest bit.
    gradient_history: u32,
}

/// What is known of a pixel when it is coded by itself.
#[derive(Clone, Copy)]
struct PixelContext<'a> {
    canvas: &'a Canvas<Color>,
    format: &'a Format,
    window: Window<'a, Color>,
    cursor: Cursor<Color>,
    matches: &'a [Match; MATCHES],
    /// The [`PixelClass`] of NE, N and W, in two bits each.
    classes: u32,
    gradient: Color,
    gradient_history: u32,
    past: Option<Past<'a>>,
    /// The pixel itself, which only an encoder knows.
    actual: Color,
}

/// What earlier frames had at and around a pixel's place.
#[derive(Clone, Copy)]
struct Past<'a> {
    window: Window<'a, Color>,
    older_color: Color,
    age: u32,
}

impl ColorModel {
    pub fn new(level: Level, prior: &Prior, pixels: usize) -> Result<Self> {
        Ok(Self {
            level,
            prior: Prior(prior.0.clone()),
            table_pixels: pixels,
            runs: Runs::new(level, &COLOR_LAYOUT, prior, pixels)?,
            pixels: PixelModels::new(level, prior, pixels)?,
            picture: None,
        })
    }

    /// `has_previous` says whether this model coded the strip before.
    pub fn start(&mut self, strip: Strip<'_>, has_previous: bool) -> Result<()> {
        let shape = strip.whole_shape();
        if strip.previous.is_none() || !has_previous {
            // The old one goes first, so that the two never take memory together.
            self.picture = None;
            let format = Format::new(strip);
            let canvas = Canvas::new(shape)?;
            self.picture = Some(Picture {
                matches: Matches::new(&canvas, self.table_pixels)?,
                models: PictureModels {
                    predictor: Predictor::new(self.level, &self.prior, &format, shape.width)?,
                    set: ColorSet::new(&format)?,
                },
                format,
                canvas,
                changes: None,
                cursor: Cursor::at_row(0, 0),
                classes: [memory::zeroed(shape.width + 2)?, memory::zeroed(shape.width + 2)?],
                gradient_history: 0,
            });
            for (y, row) in strip.previous.iter().flat_map(|it| it.rows.chunks_exact(shape.row_bytes())).enumerate() {
                self.load_row(y, row);
            }
        }
        if strip.previous.is_some() {
            let Picture { canvas, matches, changes, .. } = self.picture.as_mut().expect(STARTED);
            matches.slide(canvas.push_frame()? * canvas.frame_len);
            match changes {
                Some(changes) => changes,
                none => none.insert(Changes::new(canvas)?),
            }
            .frame += 1;
        }
        Ok(())
    }

    pub fn load_row(&mut self, y: usize, row: &[u8]) {
        let Picture { format, canvas, .. } = self.picture.as_mut().expect(STARTED);
        let pixels = canvas.row_start(y)..canvas.row_start(y) + canvas.width();
        format.unpack(row, &mut canvas.pixels[pixels]);
    }

    pub fn store_row(&self, y: usize, row: &mut [u8]) {
        let Picture { format, canvas, .. } = self.picture.as_ref().expect(STARTED);
        format.pack(&canvas.pixels[canvas.row_start(y)..][..canvas.width()], row);
    }

    #[cfg(feature = "training")]
    pub fn parameters(&self) -> [(super::prior::Section, Vec<i32>); 5] {
        use super::prior::Section;

        let mut predictor = self.prior.section(Section::Predictor);
        self.picture.as_ref().expect(STARTED).models.predictor.export(&mut predictor);
        [
            (Section::ColorRuns, self.runs.model.parameters.clone()),
            (Section::Votes, self.pixels.votes.hit_rates.clone()),
            (Section::Guesses, self.pixels.guesses.parameters.clone()),
            (Section::Predictor, predictor),
            (Section::Samples, self.pixels.samples.parameters.clone()),
        ]
    }
}

impl SpanModel for ColorModel {
    fn start_row(&mut self, y: usize) {
        let picture = self.picture.as_mut().expect(STARTED);
        picture.cursor = Cursor::at_row(y, picture.canvas.row_start(y));
        picture.classes.swap(0, 1);
        picture.classes[0].fill(PixelClass::Expected as u8);
        picture.models.predictor.start_row();
        self.runs.start_row();
    }

    fn code_span(&mut self, flags: &mut Flags<'_>) -> Option<(usize, Coding)> {
        let picture = self.picture.as_mut().expect(STARTED);
        if picture.cursor.x == picture.canvas.width() {
            picture.changes.as_mut()?.record_row(&picture.canvas, picture.canvas.row_start(picture.cursor.y));
            return None;
        }
        let coding = dispatch!(self.level, simd => picture.code_span(simd, flags, &mut self.runs, &mut self.pixels));
        Some((picture.cursor.x, coding))
    }
}

impl Picture {
    #[inline(always)]
    fn code_span<S: Simd>(
        &mut self,
        simd: S,
        flags: &mut Flags<'_>,
        runs: &mut Runs,
        pixels: &mut PixelModels,
    ) -> Coding {
        let Cursor { x, position, may_run, .. } = self.cursor;
        let canvas = &self.canvas;
        let remaining = canvas.width() - x;
        let window = canvas.window(position);
        let [w, n, nw, ne] = window.nearest();
        let mut run = None;
        if may_run && let Some(changes) = &self.changes {
            run = changes.run(simd, canvas, position, x, runs.row_history & 7).map(|run| (run, RunKind::Unchanged));
        }
        if may_run && run.is_none() && [n, nw, ne] == [w; 3] {
            run = RunCandidate::flat(simd, canvas, self.matches.source(), position, remaining, w)
                .map(|run| (run, RunKind::Flat));
        }
        if run.is_none() {
            self.matches.find(simd, canvas, position, x, self.changes.as_ref().map_or(0, |_| canvas.frame_len));
            let best = self.matches.best[0];
            if may_run && best.mismatch == 0 && best.streak >= MIN_COPY_STREAK {
                run = RunCandidate::copy(simd, canvas, self.matches.source(), position, remaining)
                    .map(|run| (run, RunKind::Copy));
            }
        }
        if let Some((run, kind)) = run {
            return self.code_run(simd, flags, runs, run, kind);
        }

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
            classes: pack![self.classes[1][x + 2], self.classes[1][x + 1]; 2, self.classes[0][x]; 2],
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
