//! A bitmap to a `.rle` file.

mod compare;
mod shortlist;

use std::{borrow::Cow, ops::Range, sync::OnceLock};

pub use compare::Row;
use rayon::prelude::*;

use crate::{
    Bitmap, Choice, Progress, Recipe, Result, adaptive,
    bitmap::narrowing::Narrowing,
    container::{
        Header, MOST_STRIP_ROWS,
        strip::{CodedStrip, StripCoder},
    },
};

/// About the most symbols in a strip of a classic variant: few enough to stay in cache and to share among threads.
const STRIP_SYMBOLS: usize = 1 << 19;

/// Compresses one bitmap, in as many ways as it is asked to. It works on all of rayon's threads, and writes the same
/// bytes however many there are.
///
/// ```
/// use rle_studio::{Bitmap, Choice, Encoder, PixelType, Recipe};
///
/// let bitmap = Bitmap::new(64, 64, PixelType::Gray8, (0..64 * 64).map(|at| (at / 500) as u8).collect())?;
/// let encoder = Encoder::new(&bitmap);
///
/// let table = encoder.measure(&Recipe::all(), |_| {})?;
/// assert_eq!(encoder.encode(Choice::AUTO)?.bytes.len() as u64, table[0].bytes);
/// # Ok::<(), rle_studio::Error>(())
/// ```
#[derive(Debug)]
pub struct Encoder<'a> {
    bitmap: &'a Bitmap,
    progress: Progress,
    keeps_metadata: bool,
    /// `adaptive` learns an image's colours by itself, so it takes no colour table.
    adaptive_header: OnceLock<Header>,
    classic_header: OnceLock<Header>,
}

/// A `.rle` file in memory.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Encoded {
    /// The whole file.
    pub bytes: Vec<u8>,
    /// The recipe that it was made with.
    pub recipe: Recipe,
}

impl<'a> Encoder<'a> {
    /// An encoder that keeps the bitmap's metadata.
    pub fn new(bitmap: &'a Bitmap) -> Self {
        let (adaptive_header, classic_header) = Default::default();
        Self { bitmap, progress: Progress::new(), keeps_metadata: true, adaptive_header, classic_header }
    }

    /// Reports to `progress`, and stops when that is cancelled.
    #[must_use]
    pub fn with_progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Whether the colour space and resolution go into the file. The palette and colour key always do.
    #[must_use]
    pub fn with_metadata(self, keeps_metadata: bool) -> Self {
        Self { keeps_metadata, ..Self::new(self.bitmap).with_progress(self.progress) }
    }

    /// Writes the file for a recipe, or the smallest file for a [`Choice`].
    ///
    /// On images past a megapixel, [`Choice::AUTO`] passes over the recipes that a sample shows to be far behind.
    pub fn encode(&self, choice: impl Into<Choice>) -> Result<Encoded> {
        let mut recipes = choice.into().recipes();
        if let [only] = recipes[..] {
            return self.write(only);
        }
        let mut adaptive = None;
        if recipes.pop_if(|last| *last == Recipe::ADAPTIVE).is_some() {
            let to_beat = adaptive.insert(self.write(Recipe::ADAPTIVE)?).bytes.len() as u64;
            recipes = self.shortlist(recipes, to_beat)?;
        }
        let rows = self.measure(&recipes, |_| {})?;
        match adaptive.filter(|adaptive| rows.iter().all(|row| row.bytes > adaptive.bytes.len() as u64)) {
            Some(smallest) => Ok(smallest),
            None => self.write(rows[0].recipe),
        }
    }

    fn write(&self, recipe: Recipe) -> Result<Encoded> {
        self.progress.expect(self.bitmap.height().into());
        Ok(Encoded { bytes: self.header(recipe).write_file(recipe, self.code_strips(recipe)?), recipe })
    }

    fn code_strips(&self, recipe: Recipe) -> Result<Vec<CodedStrip<'a>>> {
        let coder = self.strip_coder(recipe);
        let strips = self.strips(recipe).into_par_iter().with_max_len(1);
        strips.map(|rows| coder.encode(self.stored_rows(recipe, rows), &self.progress)).collect()
    }

    fn header(&self, recipe: Recipe) -> &Header {
        let header = |narrowing| Header::new(self.bitmap, narrowing, self.keeps_metadata);
        let plain = self.adaptive_header.get_or_init(|| header(Narrowing::find(self.bitmap)));
        if recipe == Recipe::ADAPTIVE {
            return plain;
        }
        self.classic_header.get_or_init(|| header(plain.narrowing.clone().with_table(self.bitmap)))
    }

    fn strip_coder(&self, recipe: Recipe) -> StripCoder {
        StripCoder { recipe, pixel_type: self.header(recipe).narrowing.stored(), width: self.bitmap.width() }
    }

    /// The rows of each strip.
    fn strips(&self, recipe: Recipe) -> Vec<Range<u32>> {
        if recipe == Recipe::ADAPTIVE {
            return adaptive::plan_strips(self.bitmap);
        }
        let (stored, height) = (self.header(recipe).narrowing.stored(), self.bitmap.height());
        let row_symbols = stored.row_bytes(self.bitmap.width()) / stored.bytes_per_pixel();
        let count = height.div_ceil(((STRIP_SYMBOLS / row_symbols) as u32).clamp(1, MOST_STRIP_ROWS));
        let rows = height.div_ceil(count);
        (0..height).step_by(rows as usize).map(|top| top..height.min(top + rows)).collect()
    }

    fn stored_rows(&self, recipe: Recipe, rows: Range<u32>) -> Cow<'a, [u8]> {
        let row_bytes = self.bitmap.row_bytes();
        let data = &self.bitmap.data()[rows.start as usize * row_bytes..rows.end as usize * row_bytes];
        self.header(recipe).narrowing.narrow(self.bitmap.width(), data)
    }
}
