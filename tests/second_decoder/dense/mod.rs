//! dense.md: "Coders and frames". Values have the names that the pages give them.

mod bilevel;
mod color;
mod matcher;
mod mixing;
mod notation;
mod runs;

use std::ops::Range;

pub use self::mixing::Flags;
use self::{bilevel::BilevelModel, color::ColorModel};
use crate::{
    adaptive::flags::RangeCoder,
    pixels::{Pixel, Type},
    reading::{Result, require},
};

/// What is known of a strip besides its payload.
pub struct Strip<'a> {
    pub stored: Type,
    /// It is empty unless the strip has a palette.
    pub palette: &'a [[u8; 4]],
    pub width: usize,
    /// The rows that the payload holds.
    pub rows: Range<usize>,
    /// For a delta frame, the whole strip as the frame before left it.
    pub before: Option<&'a [Pixel]>,
}

impl Strip<'_> {
    fn whole_rows(&self) -> usize {
        self.before.map_or(self.rows.len(), |pixels| pixels.len() / self.width)
    }
}

pub struct StripCoder {
    is_in_sequence: bool,
    bilevel: Option<BilevelModel>,
    color: Option<ColorModel>,
}

impl StripCoder {
    pub fn new(is_in_sequence: bool) -> Self {
        Self { is_in_sequence, bilevel: None, color: None }
    }

    /// Returns the pixels of the rows that the payload holds.
    pub fn decode(&mut self, payload: &[u8], strip: &Strip) -> Result<Vec<Pixel>> {
        let mut coder = RangeCoder::new(payload);
        let pixels = self.read(&mut coder, strip)?;
        require(coder.is_at_the_end(), "the payload has the wrong length")?;
        Ok(pixels)
    }

    pub fn read(&mut self, coder: &mut dyn Flags, strip: &Strip) -> Result<Vec<Pixel>> {
        let room = (strip.width * strip.whole_rows()) as i64 * if self.is_in_sequence { 8 } else { 1 };
        if strip.stored.depth == 1 && strip.before.is_none() {
            if let Some(color) = &mut self.color {
                color.forget_picture();
            }
            self.bilevel.get_or_insert_with(|| BilevelModel::new(room)).decode(coder, strip)
        } else {
            Ok(self.color.get_or_insert_with(|| ColorModel::new(room)).decode(coder, strip))
        }
    }

    pub fn shape_count(&self) -> usize {
        self.bilevel.as_ref().map_or(0, |model| model.shapes.len())
    }
}
