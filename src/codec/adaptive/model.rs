//! The pixel loop that encoder and decoder share: a run where one is likely, or else one pixel.

use fearless_simd::Simd;

use super::{
    Shape,
    bilevel::Bilevel,
    delta::DeltaModel,
    guess::{Exclusions, Guesser},
    literal::LiteralCoder,
    matcher::{LOOK_AHEAD, MAX_MISMATCH, Match, Matcher},
    page::PageModel,
    palette::Palette,
    pixel_context::{PixelClass, PixelContext},
    runs::Runs,
};
use crate::{
    Result,
    codec::{
        method::coder::Coding,
        modeling::{canvas::Canvas, context::pack, pixel::Pixel, range_coder::Coder, runs::RunCandidate},
    },
    sys::memory,
};

/// The streak that a copy needs. Lower starts copies sooner, but more of them are interrupted.
const MIN_COPY_STREAK: u32 = 2;
/// The same while the palette is in use: with few colours, neighbours often match by coincidence.
const MIN_COPY_STREAK_WITH_PALETTE: u32 = 24;
/// The same in a delta frame, whose guesses are cheaper than an interrupted copy.
const MIN_DELTA_COPY_STREAK: u32 = 64;
/// The packed classes when W, N, NW and NE are all [`PixelClass::New`].
const ALL_NEW: u32 = 0xff;

pub(super) struct Model<P> {
    pub canvas: Canvas<P>,
    pub width: usize,
    pub matcher: Matcher,
    runs: Runs,
    /// Replaces the guesser, the palette and the literal coder if pixels have one bit.
    bilevel: Option<Bilevel>,
    guesser: Guesser<P>,
    pub palette: Palette<P>,
    literals: LiteralCoder<P>,
    /// The [`PixelClass`] of each pixel in this row and the one above, with a column of margin.
    classes: [Vec<u8>; 2],
    /// Made for the first delta frame.
    pub delta: Option<DeltaModel<P>>,
    /// Made for the first page of one-bit pixels.
    pub page: Option<PageModel>,
}

/// Where the walk along a row has got to.
#[derive(Clone, Copy)]
pub(super) struct Cursor<P> {
    pub row_start: usize,
    pub x: usize,
    pub may_run: bool,
    /// After an interrupted run, the colour that would have continued it: the next pixel cannot have it.
    pub excluded: Option<P>,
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
            classes: [memory::zeroed(shape.width + 2)?, memory::zeroed(shape.width + 2)?],
            delta: None,
            page: None,
        })
    }

    /// Goes on to a picture that has nothing to do with the last, and keeps what has been learnt.
    pub fn start_page(&mut self, shape: Shape) -> Result<()> {
        self.canvas = Canvas::new(shape)?;
        self.width = shape.width;
        self.matcher = Matcher::new(&self.canvas)?;
        self.palette.restart(shape);
        self.delta = None;
        self.forget_rows()
    }

    /// Clears what is kept of the rows above.
    pub fn forget_rows(&mut self) -> Result<()> {
        self.classes = [memory::zeroed(self.width + 2)?, memory::zeroed(self.width + 2)?];
        self.literals.restart(self.width)
    }

    /// Codes row `y` of the canvas. Calls `on_span` with the column at which each span ends.
    #[inline(always)]
    pub fn code_row<S: Simd, C: Coder>(
        &mut self,
        simd: S,
        coder: &mut C,
        y: usize,
        on_span: &mut impl FnMut(&C, usize, Coding),
    ) {
        let mut cursor = self.start_row(y);
        while cursor.x < self.width {
            let x = cursor.x;
            let coding = self.code_span::<_, _, false>(simd, coder, &mut cursor);
            // The cost of an empty run goes to the pixel that interrupts it.
            if cursor.x > x {
                on_span(coder, cursor.x, coding);
            }
        }
    }

    #[inline(always)]
    pub fn start_row(&mut self, y: usize) -> Cursor<P> {
        self.classes.swap(0, 1);
        self.classes[0].fill(PixelClass::Predicted as u8);
        self.literals.start_row();
        Cursor { row_start: self.canvas.row_start(y), x: 0, may_run: true, excluded: None }
    }

    /// Codes a run, which may be empty, or one pixel.
    #[inline(always)]
    pub fn code_span<S: Simd, C: Coder, const IS_DELTA: bool>(
        &mut self,
        simd: S,
        coder: &mut C,
        cursor: &mut Cursor<P>,
    ) -> Coding {
        let Cursor { row_start, x, may_run, excluded } = *cursor;
        let position = row_start + x;
        let remaining = self.width - x;
        let window = self.canvas.window(position);
        let [w, n, nw, ne] = window.nearest();
        // First choice: a run of W's colour. `&` in place of `&&` makes the four tests one branch.
        if may_run & (w == n) & (w == nw) & (w == ne)
            && let Some(run) = RunCandidate::flat(simd, &self.canvas, self.matcher.source(), position, remaining, w)
        {
            let len = self.code_run(simd, coder, position, run);
            *cursor = Cursor { row_start, x: x + len, may_run: false, excluded: (len < run.max_len).then_some(w) };
            return Coding::Run;
        }
        // An encoder knows the pixels ahead, so it can ask for their table entries early.
        if C::ENCODES {
            self.matcher.look_ahead(simd, self.canvas.window(position + LOOK_AHEAD));
        }
        // Both W and N were new literals: `New` is the only class with both bits set.
        let is_busy = self.classes[0][x] & self.classes[1][x + 1] == PixelClass::New as u8;
        let matched = self.matcher.find(simd, &self.canvas, window, position, x, is_busy);
        let palette_streak = if IS_DELTA { MIN_DELTA_COPY_STREAK } else { MIN_COPY_STREAK_WITH_PALETTE };
        let min_streak = if self.palette.is_in_use() { palette_streak } else { MIN_COPY_STREAK };
        // Second choice: a copy, once the match fits all neighbours and has been right for a while.
        if may_run & (matched.differences == 0) & (self.matcher.streak >= min_streak)
            && let Some(run) = RunCandidate::copy(simd, &self.canvas, self.matcher.source(), position, remaining)
        {
            let len = self.code_run(simd, coder, position, run);
            self.matcher.record_copy(x, len);
            let may_run = len == run.max_len;
            let excluded = (!may_run).then_some(self.canvas.pixels[position + len - self.matcher.distance]);
            *cursor = Cursor { row_start, x: x + len, may_run, excluded };
            return Coding::Copy;
        }
        // A decoder does not know this pixel yet, so it asks for the next one's table entry for two likely colours.
        if !C::ENCODES && matched.differences != 0 {
            let next = self.canvas.window(position + 1);
            self.matcher.guess_ahead(simd, next, matched.color);
            self.matcher.guess_ahead(simd, next, if matched.color == n { w } else { n });
        }
        // Otherwise the pixel is coded by itself.
        *cursor = Cursor { row_start, x: x + 1, may_run: true, excluded: None };
        self.code_pixel::<_, _, IS_DELTA>(simd, coder, position, x, matched, excluded)
    }

    /// Returns the run's length.
    #[inline(always)]
    pub fn code_run<S: Simd, C: Coder>(&mut self, simd: S, coder: &mut C, position: usize, run: RunCandidate) -> usize {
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
    fn code_pixel<S: Simd, C: Coder, const IS_DELTA: bool>(
        &mut self,
        simd: S,
        coder: &mut C,
        position: usize,
        x: usize,
        matched: Match<P>,
        excluded: Option<P>,
    ) -> Coding {
        let window = self.canvas.window(position);
        let above = &self.classes[1][x..x + 3];
        let classes = pack![self.classes[0][x], above[1]; 2, above[0]; 2, above[2]; 2];
        let context = PixelContext { x, window, matched, classes, actual: self.canvas.pixels[position] };
        let (color, class) = 'coded: {
            if size_of::<P>() == 1
                && !IS_DELTA
                && let Some(bilevel) = &mut self.bilevel
            {
                // With only two colours, the pixel that interrupts a run is known and takes no flag.
                let color = match excluded {
                    Some(other) => P::truncate(other.into() ^ 1),
                    None => bilevel.code(simd, coder, context),
                };
                break 'coded (color, PixelClass::Guessed);
            }
            let has_palette = self.palette.is_in_use();
            // Inside a photo, guesses only cost time.
            let may_guess = (classes != ALL_NEW) | (matched.mismatch < MAX_MISMATCH) | has_palette | IS_DELTA;
            let mut exclusions = Exclusions::new(excluded);
            let guessed = match &mut self.delta {
                Some(delta) if IS_DELTA => delta.guess(simd, coder, &self.canvas, position, context, &mut exclusions),
                _ if may_guess => self.guesser.code(simd, coder, context, &mut exclusions),
                _ => None,
            };
            // From cheap to costly: a guess, a colour from the palette, and last a literal.
            let coded = if let Some(color) = guessed {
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
            match &mut self.delta {
                Some(delta) if IS_DELTA => delta.guesser.learn(coded.0),
                _ if may_guess => self.guesser.learn(window, coded.0),
                _ => {}
            }
            coded
        };
        self.matcher.record_pixel(color == matched.color);
        self.classes[0][x + 1] = class as u8;
        if !C::ENCODES {
            self.canvas.pixels[position] = color;
        }
        if matches!(class, PixelClass::Known | PixelClass::New) { Coding::Literal } else { Coding::Guessed }
    }
}
