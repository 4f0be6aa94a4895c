//! The walk over a picture of one-bit pixels: its glyphs first, and then its rows, with the glyphs as hints.
//!
//! `docs/spec/dense-bilevel.md` specifies it.

pub(super) mod bit;
mod clusters;
mod components;
mod glyph_list;
mod glyphs;
pub(super) mod numbers;

use fearless_simd::{Level, Simd};

use self::{
    bit::BitContext,
    clusters::Clusters,
    glyphs::{ALWAYS_INK, Glyphs, NEVER_INK, Shapes, level_of},
    numbers::Field,
};
use super::{
    Cursor, STARTED, SpanModel,
    matches::Matches,
    mixing::{FlagModel, Flags},
    prior::Prior,
    runs::{BILEVEL_LAYOUT, RunContext, RunKind, Runs},
};
use crate::{
    Progress, Result,
    codec::{
        method::coder::{Coding, Shape},
        modeling::{
            canvas::{Canvas, near},
            context::hash,
            runs::RunCandidate,
        },
    },
    sys::{memory, simd::dispatch},
};

/// A shorter run is coded better pixel by pixel; a higher limit is slower.
const MIN_RUN_LEN: usize = 4;

pub(super) struct BilevelModel {
    level: Level,
    /// The pixels that the tables are made for.
    table_pixels: usize,
    runs: Runs,
    numbers: FlagModel,
    bits: FlagModel,
    glyphs: Glyphs,
    /// Only an encoder has any.
    clusters: Clusters,
    page: Option<Page>,
}

/// In its canvas 1 is ink, so that the margin is paper.
struct Page {
    /// The pixel value of paper.
    paper: u8,
    canvas: Canvas<u8>,
    rows: usize,
    matches: Matches,
    cursor: Cursor<u8>,
    /// How many rows each column has gone without a change, with a column of margin.
    heights: Vec<u8>,
}

impl BilevelModel {
    pub fn new(level: Level, prior: &Prior, pixels: usize) -> Result<Self> {
        Ok(Self {
            level,
            table_pixels: pixels,
            runs: Runs::new(level, &BILEVEL_LAYOUT, prior, pixels)?,
            numbers: FlagModel::new(level, &numbers::LAYOUT, prior, pixels)?,
            bits: FlagModel::new(level, &bit::LAYOUT, prior, pixels)?,
            glyphs: Glyphs::default(),
            clusters: Clusters::default(),
            page: None,
        })
    }

    /// Codes what comes before the rows, which only an encoder passes in.
    pub fn start(&mut self, flags: &mut Flags<'_>, shape: Shape, rows: &[u8], progress: &Progress) -> Result<()> {
        if let Some(page) = self.page.take() {
            self.glyphs.learn_above(&page.canvas, page.rows);
        }
        // Forget all shapes while there is still room, so that this page can add its own.
        if self.glyphs.shapes.area > glyph_list::MAX_SHAPE_AREA / 2 {
            self.glyphs.shapes = Shapes::default();
            self.clusters = Clusters::default();
        }
        let ones: usize = rows.iter().map(|byte| byte.count_ones() as usize).sum();
        // Paper is the commoner value.
        let paper = numbers::code(&mut self.numbers, flags, Field::Count, [1; 2], (ones > 4 * rows.len()).into());
        let canvas = Canvas::new(shape)?;
        self.page = Some(Page {
            paper: (paper != 0).into(),
            matches: Matches::new(&canvas, self.table_pixels / 4 + 1)?,
            canvas,
            rows: shape.rows,
            cursor: Cursor::at_row(0, 0),
            heights: memory::zeroed(shape.width + 2)?,
        });
        for (y, row) in rows.chunks_exact(shape.row_bytes()).enumerate() {
            self.load_row(y, row);
        }
        let canvas = &self.page.as_ref().expect(STARTED).canvas;
        let mut glyphs = Vec::new();
        if flags.encodes {
            glyphs = self.clusters.glyphs(&components::find(canvas, shape.rows)?, shape.width, shape.rows, progress)?;
        }
        let glyphs = glyph_list::code(&mut self.numbers, flags, &mut self.glyphs.shapes, shape, &glyphs)?;
        self.glyphs.start_page(canvas, glyphs)
    }

    pub fn load_row(&mut self, y: usize, row: &[u8]) {
        let page = self.page.as_mut().expect(STARTED);
        let flipped_bits = if page.paper == 1 { u8::MAX } else { 0 };
        let inked: Vec<_> = row.iter().map(|byte| byte ^ flipped_bits).collect();
        page.canvas.load_row(y, &inked);
    }

    pub fn store_row(&self, y: usize, row: &mut [u8]) {
        let Page { canvas, paper, .. } = self.page.as_ref().expect(STARTED);
        let pixels: Vec<_> =
            canvas.pixels[canvas.row_start(y)..][..canvas.width()].iter().map(|it| it ^ paper).collect();
        crate::bitmap::packing::pack(&pixels, 1, row);
    }

    #[cfg(feature = "training")]
    pub fn parameters(&self) -> [(super::prior::Section, Vec<i32>); 3] {
        use super::prior::Section;

        [(Section::BilevelRuns, &self.runs.model), (Section::Numbers, &self.numbers), (Section::Bits, &self.bits)]
            .map(|(section, model)| (section, model.parameters.clone()))
    }
}

impl SpanModel for BilevelModel {
    fn start_row(&mut self, y: usize) {
        let Page { canvas, cursor, heights, .. } = self.page.as_mut().expect(STARTED);
        *cursor = Cursor::at_row(y, canvas.row_start(y));
        let [above, higher] = [1, 2].map(|up| &canvas.pixels[cursor.position - up * canvas.stride..][..canvas.width()]);
        for (height, (above, higher)) in heights[1..].iter_mut().zip(above.iter().zip(higher)) {
            *height = if above == higher { height.saturating_add(1) } else { 0 };
        }
        self.glyphs.learn_above(canvas, y);
        self.glyphs.paint_from(canvas, y);
        self.runs.start_row();
    }

    fn code_span(&mut self, flags: &mut Flags<'_>) -> Option<(usize, Coding)> {
        let page = self.page.as_mut()?;
        if page.cursor.x >= page.canvas.width() {
            return None;
        }
        let hints = &self.glyphs.hints;
        let coding = dispatch!(self.level, simd => page.code_span(simd, flags, &mut self.runs, &mut self.bits, hints));
        Some((page.cursor.x, coding))
    }
}

impl Page {
    #[inline(always)]
    fn code_span<S: Simd>(
        &mut self,
        simd: S,
        flags: &mut Flags<'_>,
        runs: &mut Runs,
        bits: &mut FlagModel,
        hints: &[u8],
    ) -> Coding {
        let Cursor { x, position, may_run, excluded, .. } = self.cursor;
        let canvas = &mut self.canvas;
        let w = canvas.pixels[position - 1];
        if may_run
            && canvas.window(position).equal_to(simd, w) & near::NINETEEN == near::NINETEEN
            && let Some(mut run) =
                RunCandidate::flat(simd, canvas, self.matches.source(), position, canvas.width() - x, w)
        {
            // It stops short of where a glyph hints at the other colour, in this row or the next.
            let is_against = |&hint: &u8| {
                let level = level_of(hint);
                if w == 0 { level > NEVER_INK } else { (NEVER_INK..ALWAYS_INK).contains(&level) }
            };
            let [here, below] = [0, canvas.stride].map(|offset| &hints[position + offset..][..run.max_len]);
            let stop = here.iter().zip(below).position(|(here, below)| is_against(here) | is_against(below));
            if let Some(stop) = stop {
                run.max_len = stop.saturating_sub(1);
            }
            if run.max_len >= MIN_RUN_LEN {
                let len = if flags.encodes { canvas.count_repeats(simd, position, 1, run.max_len) } else { 0 };
                let end = canvas.window(position + run.max_len.min(canvas.width() - x - 1)).equal_to(simd, 1);
                let end_shape = hash(32, [end & !near::OWN_ROW, stop.is_some().into()]);
                let len =
                    runs.code(flags, run, RunContext { kind: RunKind::Flat, x, expected_len: None, end_shape }, len);
                canvas.repeat(position, 1, len);
                self.cursor.advance(len, false, (len < run.max_len).then_some(w));
                return Coding::Run;
            }
        }
        self.matches.find(simd, canvas, position, x, 0);
        let context =
            BitContext { canvas, hints, cursor: self.cursor, matches: &self.matches.best, heights: &self.heights[x..] };
        let pixel = match excluded {
            Some(other) => other ^ 1,
            None => bit::code(simd, bits, flags, &context).into(),
        };
        self.matches.record_pixel(canvas, position, pixel);
        canvas.pixels[position] = pixel;
        self.cursor.advance(1, true, None);
        if hints[position] != 0 { Coding::Copy } else { Coding::Guessed }
    }
}
