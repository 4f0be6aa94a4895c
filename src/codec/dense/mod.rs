//! The `dense` method: `adaptive`'s runs, and a mixture of many models for the pixels that interrupt them.
//!
//! `docs/spec/dense.md` specifies it. Every constant here is part of the file format, unless its module says otherwise.

mod bilevel;
mod color;
mod counters;
mod log2;
mod matches;
mod mixing;
mod prior;
mod runs;
#[cfg(feature = "training")]
pub mod training;

use std::ops::Range;

use fearless_simd::Level;

use self::{bilevel::BilevelModel, color::ColorModel, mixing::Flags, prior::Prior};
use crate::{
    Progress, Result,
    codec::{
        method::coder::{Coding, Definition, Storage, Strip},
        modeling::{range_coder::Coder, rows::RowModel, strips},
    },
};

pub(crate) const DEFINITION: Definition = Definition {
    id: 65,
    name: "dense",
    summary: "The same runs as adaptive, with a far stronger model: the smallest files, for archives, but slow",
    storage: Storage::Leveled,
    learns: true,
    is_slow: true,
    plan_strips: |bitmap| strips::plan_strips(bitmap, STRIP_WORK),
    new_coder: |_, is_in_sequence| Box::new(Dense::new(Level::new(), Prior::trained(), is_in_sequence)),
};

/// The work to aim for in a strip, in pixels that differ from their neighbours. It is no part of the file format. Less
/// spreads a busy image over more cores, but compresses worse.
const STRIP_WORK: u64 = 1 << 21;
/// The size of a sequence's tables, as a multiple of what its first picture alone would get.
const SEQUENCE_ROOM: usize = 8;
const STARTED: &str = "a strip has been started";

struct Dense {
    level: Level,
    prior: Prior,
    is_in_sequence: bool,
    /// Each is made for the first strip that needs it.
    bilevel: Option<BilevelModel>,
    color: Option<ColorModel>,
    active: Option<Kind>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Bilevel,
    Color,
}

impl Dense {
    fn new(level: Level, prior: Prior, is_in_sequence: bool) -> Self {
        Self { level, prior, is_in_sequence, bilevel: None, color: None, active: None }
    }
}

/// Where the walk along a row has got to.
#[derive(Clone, Copy)]
struct Cursor<P> {
    x: usize,
    y: usize,
    position: usize,
    may_run: bool,
    /// After an interrupted run, the colour that would have continued it: the next pixel cannot have it.
    excluded: Option<P>,
}

impl<P> Cursor<P> {
    fn at_row(y: usize, position: usize) -> Self {
        Self { x: 0, y, position, may_run: true, excluded: None }
    }

    fn advance(&mut self, len: usize, may_run: bool, excluded: Option<P>) {
        *self = Self { x: self.x + len, y: self.y, position: self.position + len, may_run, excluded };
    }
}

impl RowModel for Dense {
    fn start(
        &mut self,
        coder: &mut impl Coder,
        strip: Strip<'_>,
        rows: &[u8],
        progress: &Progress,
    ) -> Result<Range<usize>> {
        let shape = strip.whole_shape();
        let pixels = shape.width * shape.rows * if self.is_in_sequence { SEQUENCE_ROOM } else { 1 };
        if shape.pixel_type.depth() == 1 && strip.previous.is_none() {
            self.active = Some(Kind::Bilevel);
            let model = match &mut self.bilevel {
                Some(model) => model,
                none => none.insert(BilevelModel::new(self.level, &self.prior, pixels)?),
            };
            model.start(&mut Flags::new(coder), shape, rows, progress)?;
        } else {
            let has_previous = self.active.replace(Kind::Color) == Some(Kind::Color);
            let model = match &mut self.color {
                Some(model) => model,
                none => none.insert(ColorModel::new(self.level, &self.prior, pixels)?),
            };
            model.start(strip, has_previous)?;
        }
        Ok(strip.coded_rows())
    }

    fn load_row(&mut self, y: usize, row: &[u8]) {
        match self.active.expect(STARTED) {
            Kind::Bilevel => self.bilevel.as_mut().expect(STARTED).load_row(y, row),
            Kind::Color => self.color.as_mut().expect(STARTED).load_row(y, row),
        }
    }

    fn store_row(&self, y: usize, row: &mut [u8]) {
        match self.active.expect(STARTED) {
            Kind::Bilevel => self.bilevel.as_ref().expect(STARTED).store_row(y, row),
            Kind::Color => self.color.as_ref().expect(STARTED).store_row(y, row),
        }
    }

    fn code_row<C: Coder>(&mut self, coder: &mut C, y: usize, on_span: &mut impl FnMut(&C, usize, Coding)) {
        let model: &mut dyn SpanModel = match self.active.expect(STARTED) {
            Kind::Bilevel => self.bilevel.as_mut().expect(STARTED),
            Kind::Color => self.color.as_mut().expect(STARTED),
        };
        model.start_row(y);
        let mut start = 0;
        while let Some((end, coding)) = model.code_span(&mut Flags::new(coder)) {
            // The cost of an empty run goes to the pixel that interrupts it.
            if end > start {
                on_span(coder, end, coding);
            }
            start = end;
        }
    }
}

/// A walk along rows. It is compiled once for both directions: beside the mixing, a dynamic call costs nothing.
trait SpanModel {
    fn start_row(&mut self, y: usize);

    /// Codes a run, which may be empty, or one pixel, and returns the column after it; `None` at the end of the row.
    fn code_span(&mut self, flags: &mut Flags<'_>) -> Option<(usize, Coding)>;
}

#[cfg(test)]
mod tests;
