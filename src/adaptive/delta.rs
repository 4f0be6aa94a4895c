//! Delta frames: unchanged rows and runs, and what earlier frames tell of the other pixels.

use fearless_simd::Simd;

use super::{
    canvas::Canvas,
    context::{bit_len, hash, pack},
    delta_guess::{DeltaGuesser, Past},
    guess::Exclusions,
    logistic::{LearningRate, LogisticModel},
    model::{Cursor, Model},
    pixel::Pixel,
    pixel_context::PixelContext,
    range_coder::Coder,
    runs::{RunCandidate, Runs},
};
use crate::{Result, memory, method::coder::Coding};

/// High: which rows change differs from one frame to the next.
const ROW_RATE: LearningRate = LearningRate::new(2000, 2000, 8);
/// More bits tell more rows apart, but each is learnt later.
const ROW_BITS: u32 = 6;

pub(super) struct DeltaModel<P> {
    rows: LogisticModel<2, { 1 << ROW_BITS }>,
    /// Whether each coded row was unchanged, the latest in the lowest bit.
    row_history: u32,
    runs: Runs,
    pub guesser: DeltaGuesser<P>,
    /// For each position of a frame, the colour that it had before it last changed.
    older_colors: Vec<P>,
    /// And the frame in which it did; 0 if it never has.
    changed_in: Vec<u16>,
    /// The delta frames so far, this one included.
    frame: u16,
}

impl<P: Pixel> DeltaModel<P> {
    fn new(canvas: &Canvas<P>) -> Result<Self> {
        Ok(Self {
            rows: LogisticModel::new(ROW_RATE),
            row_history: 0,
            runs: Runs::new(),
            guesser: DeltaGuesser::new(),
            older_colors: memory::zeroed(canvas.frame_len)?,
            changed_in: memory::zeroed(canvas.frame_len)?,
            frame: 0,
        })
    }

    /// Returns the colour if a guess is right, and excludes the wrong guesses.
    #[inline(always)]
    pub fn guess<S: Simd>(
        &mut self,
        simd: S,
        coder: &mut impl Coder,
        canvas: &Canvas<P>,
        position: usize,
        context: PixelContext<'_, P>,
        exclusions: &mut Exclusions<P>,
    ) -> Option<P> {
        let before = position - canvas.frame_len;
        let past = Past {
            window: canvas.window(before),
            east: canvas.pixels[before + 1],
            south: canvas.pixels[before + canvas.stride],
            older_color: self.older_colors[position - canvas.base],
            age: match self.changed_in[position - canvas.base] {
                0 => 0,
                frame => bit_len((self.frame - frame).into()).min(7),
            },
        };
        self.guesser.code(simd, coder, context, past, exclusions)
    }

    /// The first of `len` positions of a frame that changed in the delta frame before this one.
    fn find_recent(&self, start: usize, len: usize) -> Option<usize> {
        let frames = &self.changed_in[start..][..len];
        (self.frame > 1 && frames.contains(&(self.frame - 1)))
            .then(|| frames.iter().position(|&it| it == self.frame - 1))?
    }

    fn record_changes(&mut self, canvas: &Canvas<P>, row_start: usize, width: usize) {
        let new = &canvas.pixels[row_start..][..width];
        let old = &canvas.pixels[row_start - canvas.frame_len..][..width];
        for (at, (&new, &old)) in (row_start - canvas.base..).zip(new.iter().zip(old)) {
            if new != old {
                self.older_colors[at] = old;
                self.changed_in[at] = self.frame;
            }
        }
    }

    /// Codes a run of unchanged pixels if one is likely, and returns whether it did.
    #[inline(always)]
    fn code_run<S: Simd, C: Coder>(
        &mut self,
        simd: S,
        coder: &mut C,
        canvas: &Canvas<P>,
        cursor: &mut Cursor<P>,
        width: usize,
        row_hint: u32,
    ) -> bool {
        let Cursor { row_start, x, may_run, .. } = *cursor;
        let position = row_start + x;
        let before = position - canvas.frame_len;
        if !may_run || canvas.window(position).differences(simd, canvas.window(before)) != 0 {
            return false;
        }
        let find_recent = |len| self.find_recent(position - canvas.base, len);
        let Some(run) = RunCandidate::unchanged(simd, canvas, position, x..width, row_hint, find_recent) else {
            return false;
        };
        let len = if C::ENCODES { canvas.count_repeats(simd, position, canvas.frame_len, run.max_len) } else { 0 };
        let len = self.runs.code(coder, run, len);
        let excluded = (len < run.max_len).then_some(canvas.pixels[before + len]);
        *cursor = Cursor { row_start, x: x + len, may_run: false, excluded };
        true
    }
}

impl<P: Pixel> Model<P> {
    /// Goes on to a frame that starts as a copy of the last.
    pub fn start_delta_frame(&mut self) -> Result<()> {
        let dropped = self.canvas.push_frame()?;
        self.matcher.slide(&self.canvas, dropped);
        self.palette.renew();
        let delta = match &mut self.delta {
            Some(delta) => delta,
            none => none.insert(DeltaModel::new(&self.canvas)?),
        };
        delta.frame += 1;
        self.forget_rows()
    }

    /// As [`code_row`](Self::code_row), after [`start_delta_frame`](Self::start_delta_frame).
    #[inline(always)]
    pub fn code_delta_row<S: Simd, C: Coder>(
        &mut self,
        simd: S,
        coder: &mut C,
        y: usize,
        on_span: &mut impl FnMut(&C, usize, Coding),
    ) {
        const STARTED: &str = "a delta frame has been started";
        let mut cursor = self.start_row(y);
        let row_start = cursor.row_start;
        let width = self.width;
        let delta = self.delta.as_mut().expect(STARTED);
        let was_changed = delta.find_recent(row_start - self.canvas.base, width).is_some();
        let row_hint = pack![delta.row_history & 3, was_changed; 1];
        let is_unchanged =
            C::ENCODES && self.canvas.count_repeats(simd, row_start, self.canvas.frame_len, width) == width;
        let contexts = [pack![delta.row_history & 7, was_changed; 1], hash(ROW_BITS, [y as u32])];
        let is_unchanged = delta.rows.code(coder, contexts, is_unchanged);
        delta.row_history = delta.row_history << 1 | u32::from(is_unchanged);
        if is_unchanged {
            return on_span(coder, width, Coding::Unchanged);
        }
        while cursor.x < width {
            let x = cursor.x;
            let coding = match self.delta.as_mut().expect(STARTED).code_run(
                simd,
                coder,
                &self.canvas,
                &mut cursor,
                width,
                row_hint,
            ) {
                true => Coding::Unchanged,
                false => self.code_span::<_, _, true>(simd, coder, &mut cursor),
            };
            if cursor.x > x {
                let is_kept =
                    self.canvas.pixels[row_start + x] == self.canvas.pixels[row_start + x - self.canvas.frame_len];
                on_span(coder, cursor.x, if coding == Coding::Guessed && is_kept { Coding::Unchanged } else { coding });
            }
        }
        self.delta.as_mut().expect(STARTED).record_changes(&self.canvas, row_start, width);
    }
}
