//! Delta frames: unchanged rows and runs, and what earlier frames tell of the other pixels.

use fearless_simd::Simd;

use super::{
    delta_guess::{DeltaGuesser, Past},
    guess::Exclusions,
    logistic::{LearningRate, LogisticModel},
    model::{Cursor, Model},
    pixel_context::PixelContext,
    runs::Runs,
};
use crate::{
    Result,
    codec::{
        method::coder::Coding,
        modeling::{
            canvas::Canvas,
            changes::Changes,
            context::{hash, pack},
            pixel::Pixel,
            range_coder::Coder,
        },
    },
};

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
    changes: Changes<P>,
}

impl<P: Pixel> DeltaModel<P> {
    fn new(canvas: &Canvas<P>) -> Result<Self> {
        Ok(Self {
            rows: LogisticModel::new(ROW_RATE),
            row_history: 0,
            runs: Runs::new(),
            guesser: DeltaGuesser::new(),
            changes: Changes::new(canvas)?,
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
        let (older_color, age) = self.changes.last_change(canvas, position);
        let past = Past {
            window: canvas.window(before),
            east: canvas.pixels[before + 1],
            south: canvas.pixels[before + canvas.stride],
            older_color,
            age,
        };
        self.guesser.code(simd, coder, context, past, exclusions)
    }

    /// Codes a run of unchanged pixels if one is likely, and returns whether it did.
    #[inline(always)]
    fn code_run<S: Simd, C: Coder>(
        &mut self,
        simd: S,
        coder: &mut C,
        canvas: &Canvas<P>,
        cursor: &mut Cursor<P>,
        row_hint: u32,
    ) -> bool {
        let Cursor { row_start, x, may_run, .. } = *cursor;
        let position = row_start + x;
        let before = position - canvas.frame_len;
        if !may_run {
            return false;
        }
        let Some(run) = self.changes.run(simd, canvas, position, x, row_hint) else {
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
        delta.changes.frame += 1;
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
        // One flag can skip the whole row. A row that changed in the last frame is likely to change again.
        let was_changed = delta.changes.find_recent(&self.canvas, row_start, width).is_some();
        let row_hint = pack![delta.row_history & 3, was_changed; 1];
        let is_unchanged =
            C::ENCODES && self.canvas.count_repeats(simd, row_start, self.canvas.frame_len, width) == width;
        let contexts = [pack![delta.row_history & 7, was_changed; 1], hash(ROW_BITS, [y as u32])];
        let is_unchanged = delta.rows.code(coder, contexts, is_unchanged);
        delta.row_history = delta.row_history << 1 | u32::from(is_unchanged);
        if is_unchanged {
            on_span(coder, width, Coding::Unchanged);
            return;
        }
        while cursor.x < width {
            let x = cursor.x;
            let delta = self.delta.as_mut().expect(STARTED);
            let coding = if delta.code_run(simd, coder, &self.canvas, &mut cursor, row_hint) {
                Coding::Unchanged
            } else {
                self.code_span::<_, _, true>(simd, coder, &mut cursor)
            };
            if cursor.x > x {
                // For the report only: a guessed pixel that is as it was in the frame before counts as unchanged.
                let is_kept =
                    self.canvas.pixels[row_start + x] == self.canvas.pixels[row_start + x - self.canvas.frame_len];
                on_span(coder, cursor.x, if coding == Coding::Guessed && is_kept { Coding::Unchanged } else { coding });
            }
        }
        self.delta.as_mut().expect(STARTED).changes.record_row(&self.canvas, row_start);
    }
}
