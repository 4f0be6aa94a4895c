//! The pixel loop that encoder and decoder share: a run where one is likely, or else one pixel.

use fearless_simd::Simd;

use super::{
    Shape, SpanKind,
    bilevel::Bilevel,
    canvas::Canvas,
    context::pack,
    guess::{Exclusions, Guesser},
    literal::LiteralCoder,
    matcher::{LOOK_AHEAD, MAX_MISMATCH, Match, Matcher},
    palette::Palette,
    pixel::Pixel,
    pixel_context::{PixelClass, PixelContext},
    range_coder::Coder,
    runs::{RunCandidate, Runs},
};
use crate::{Result, limits};

/// The streak that a copy needs. Lower starts copies sooner, but more of them are interrupted.
const MIN_COPY_STREAK: u32 = 2;
/// The same while the palette is in use: with few colours, neighbours often match by coincidence.
const MIN_COPY_STREAK_WITH_PALETTE: u32 = 24;
/// The packed classes when W, N, NW and NE are all [`PixelClass::New`].
const ALL_NEW: u32 = 0xff;

pub(super) struct Model<P> {
    pub canvas: Canvas<P>,
    width: usize,
    matcher: Matcher,
    runs: Runs,
    /// Replaces the guesser, the palette and the literal coder if pixels have one bit.
    bilevel: Option<Bilevel>,
    guesser: Guesser<P>,
    palette: Palette<P>,
    literals: LiteralCoder<P>,
    /// The [`PixelClass`] of each pixel in this row and the one above, with a column of margin.
    classes: [Vec<u8>; 2],
}

impl<P: Pixel> Model<P> {
    pub fn new(shape: Shape) -> Result<Self> {
        let canvas = Canvas::new(shape)?;
        Ok(Self {
            matcher: Matcher::new(&canvas)?,
            canvas,
            width: shape.width,
            runs: Runs::new(),
            bilevel: (shape.pixel_type.depth() == 1).then(Bilevel::new),
            guesser: Guesser::new(),
            palette: Palette::new(shape),
            literals: LiteralCoder::new(shape)?,
            classes: [limits::zeroed(shape.width + 2)?, limits::zeroed(shape.width + 2)?],
        })
    }

    /// Codes row `y` of the canvas. Calls `on_span` with each span's column, length and kind.
    #[inline(always)]
    pub fn code_row<S: Simd, C: Coder>(
        &mut self,
        simd: S,
        coder: &mut C,
        y: usize,
        mut on_span: impl FnMut(&C, usize, usize, SpanKind),
    ) {
        self.classes.swap(0, 1);
        self.classes[0].fill(PixelClass::Predicted as u8);
        self.literals.start_row();
        let start = self.canvas.row_start(y);
        let mut x = 0;
        let mut may_run = true;
        // After an interrupted run, the colour that would have continued it: the next pixel cannot have it.
        let mut excluded = None;
        while x < self.width {
            let position = start + x;
            let remaining = self.width - x;
            let window = self.canvas.window(position);
            let [w, n, nw, ne] = window.nearest();
            let len;
            let kind;
            if may_run & (w == n) & (w == nw) & (w == ne)
                && let Some(run) = RunCandidate::flat(simd, &self.canvas, &self.matcher, position, remaining, w)
            {
                len = self.code_run(simd, coder, position, run);
                kind = SpanKind::Run;
                may_run = false;
                excluded = (len < run.max_len).then_some(w);
            } else {
                if C::ENCODES {
                    self.matcher.look_ahead(simd, self.canvas.window(position + LOOK_AHEAD));
                }
                let is_busy = self.classes[0][x] & self.classes[1][x + 1] == PixelClass::New as u8;
                let matched = self.matcher.find(simd, &self.canvas, window, position, x, is_busy);
                let min_streak = if self.palette.is_in_use() { MIN_COPY_STREAK_WITH_PALETTE } else { MIN_COPY_STREAK };
                if may_run & (matched.differences == 0) & (self.matcher.streak >= min_streak)
                    && let Some(run) = RunCandidate::copy(simd, &self.canvas, &self.matcher, position, remaining)
                {
                    len = self.code_run(simd, coder, position, run);
                    kind = SpanKind::Copy;
                    self.matcher.record_copy(x, len);
                    may_run = len == run.max_len;
                    excluded = (!may_run).then_some(self.canvas.pixels[position + len - self.matcher.distance]);
                } else {
                    len = 1;
                    kind = self.code_pixel(simd, coder, position, x, matched, excluded);
                    may_run = true;
                    excluded = None;
                }
            }
            on_span(coder, x, len, kind);
            x += len;
        }
    }

    /// Returns the run's length.
    #[inline(always)]
    fn code_run<S: Simd, C: Coder>(&mut self, simd: S, coder: &mut C, position: usize, run: RunCandidate) -> usize {
        let distance = if run.is_copy { self.matcher.distance } else { 1 };
        if C::ENCODES {
            let len = self.canvas.count_repeats(simd, position, distance, run.max_len);
            for ahead in 0..LOOK_AHEAD {
                self.matcher.look_ahead(simd, self.canvas.window(position + len + ahead));
            }
            self.runs.code(coder, run, len)
        } else {
            let len = self.runs.code(coder, run, 0);
            self.canvas.repeat(position, distance, len);
            len
        }
    }

    #[inline(always)]
    fn code_pixel<S: Simd, C: Coder>(
        &mut self,
        simd: S,
        coder: &mut C,
        position: usize,
        x: usize,
        matched: Match<P>,
        excluded: Option<P>,
    ) -> SpanKind {
        let window = self.canvas.window(position);
        let above = &self.classes[1][x..x + 3];
        let classes = pack![self.classes[0][x], above[1]; 2, above[0]; 2, above[2]; 2];
        let context = PixelContext { x, window, matched, classes, actual: self.canvas.pixels[position] };
        let (color, class) = 'coded: {
            if size_of::<P>() == 1
                && let Some(bilevel) = &mut self.bilevel
            {
                let color = match excluded {
                    Some(other) => P::truncate(other.into() ^ 1),
                    None => bilevel.code(simd, coder, context),
                };
                break 'coded (color, PixelClass::Guessed);
            }
            let has_palette = self.palette.is_in_use();
            // Inside a photo, guesses only cost time.
            let may_guess = (classes != ALL_NEW) | (matched.mismatch < MAX_MISMATCH) | has_palette;
            let mut exclusions = Exclusions::new(excluded);
            let coded = if may_guess && let Some(color) = self.guesser.code(simd, coder, context, &mut exclusions) {
                (color, if color == matched.color { PixelClass::Predicted } else { PixelClass::Guessed })
            } else if has_palette && let Some(color) = self.palette.code(simd, coder, context, &exclusions) {
                (color, PixelClass::Known)
            } else {
                let color = self.literals.code(simd, coder, context);
                if has_palette {
                    self.palette.add(color);
                }
                let is_repeat = (color == window.at(-1, 0)) | (color == window.at(0, 1)) | (color == matched.color);
                (color, if is_repeat { PixelClass::Known } else { PixelClass::New })
            };
            if may_guess {
                self.guesser.learn(window, coded.0);
            }
            coded
        };
        self.matcher.record_pixel(color == matched.color);
        self.classes[0][x + 1] = class as u8;
        if !C::ENCODES {
            self.canvas.pixels[position] = color;
        }
        if matches!(class, PixelClass::Known | PixelClass::New) { SpanKind::Spelled } else { SpanKind::Guessed }
    }
}
