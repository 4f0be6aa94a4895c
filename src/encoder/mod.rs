//! A bitmap, or a sequence of them, to a `.rle` file.

mod compare;
mod groups;
mod sequence;
mod sequence_plan;
mod shortlist;
mod steps;

use std::{borrow::Cow, ops::Range, sync::OnceLock};

pub use compare::Row;
pub use sequence::SequenceEncoder;

use crate::{
    Bitmap, Choice, Progress, Recipe, Result,
    bitmap::{colors::ColorCensus, narrowing::Narrowing},
    codec::method::coder::Storage,
    container::{self, CodedStrip, FileWriter, FrameKind, FrameRecord, Picture, PictureFields},
    sys::{memory, parallel},
};

/// Coding a strip takes at most so many times its bytes in buffers that grow as they please.
const WORKING_COPIES: u64 = 4;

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
    /// Without the channels and bytes that say nothing, which is where every [`Storage`] but the first starts.
    narrowing: OnceLock<Narrowing>,
    /// One for each [`Storage`].
    fields: [OnceLock<PictureFields>; 4],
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
        Self {
            bitmap,
            progress: Progress::new(),
            keeps_metadata: true,
            narrowing: OnceLock::new(),
            fields: Default::default(),
        }
    }

    /// Reports to `progress`, and stops when that is cancelled.
    #[must_use]
    pub fn with_progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Whether the metadata goes into the file. The palette and colour key always do.
    #[must_use]
    pub fn with_metadata(self, keeps_metadata: bool) -> Self {
        Self { keeps_metadata, ..Self::new(self.bitmap).with_progress(self.progress) }
    }

    /// Writes the file for a recipe, or the smallest file for a [`Choice`].
    ///
    /// On images past a megapixel, [`Choice::AUTO`] skips the recipes that a sample shows to be far behind.
    pub fn encode(&self, choice: impl Into<Choice>) -> Result<Encoded> {
        let measure = |recipes, to_beat: Option<u64>| match to_beat {
            Some(bytes) => self.measure(&self.shortlist(recipes, bytes)?, |_| {}),
            None => self.measure(&recipes, |_| {}),
        };
        smallest(choice.into(), &|recipe| self.write(recipe), &measure)
    }

    fn write(&self, recipe: Recipe) -> Result<Encoded> {
        self.progress.expect(self.bitmap.height().into());
        let (strips, payloads) = self.code_strips(recipe)?.into_iter().map(|it| (it.entry, it.payload)).unzip();
        let frames = &[FrameRecord { fields: self.fields(recipe), kind: FrameKind::Key, strips }];
        Ok(Encoded { bytes: FileWriter { recipe, frames, animation: None }.write(payloads)?, recipe })
    }

    fn code_strips(&self, recipe: Recipe) -> Result<Vec<CodedStrip<'a>>> {
        let picture = &self.fields(recipe).picture;
        parallel::try_map(self.strips(recipe), |rows| {
            container::encode_strip(recipe, picture, rows.clone(), self.stored_rows(recipe, rows)?, &self.progress)
        })
    }

    fn fields(&self, recipe: Recipe) -> &PictureFields {
        self.fields[recipe.storage() as usize]
            .get_or_init(|| PictureFields::new(Picture::of(self.bitmap, self.narrowing(recipe), self.keeps_metadata)))
    }

    fn narrowing(&self, recipe: Recipe) -> Narrowing {
        let bitmap = self.bitmap;
        let narrowed = || self.narrowing.get_or_init(|| Narrowing::find(bitmap)).clone();
        match recipe.storage() {
            Storage::Original => Narrowing::none(bitmap.pixel_type()),
            Storage::Differenced => steps::with_differences(bitmap, steps::with_levels(bitmap, narrowed()), recipe),
            Storage::Leveled => match narrowed().with_bilevel_table(&ColorCensus::of(bitmap)) {
                untabled if untabled.table.is_empty() => steps::with_levels(bitmap, untabled),
                tabled => tabled,
            },
            Storage::Tabled => narrowed().with_table(&ColorCensus::of(bitmap)),
        }
    }

    /// The rows of each strip.
    fn strips(&self, recipe: Recipe) -> Vec<Range<u32>> {
        recipe.plan_strips(self.bitmap, self.fields(recipe).picture.narrowing.stored())
    }

    fn stored_rows(&self, recipe: Recipe, rows: Range<u32>) -> Result<Cow<'a, [u8]>> {
        stored_rows(self.bitmap, &self.fields(recipe).picture, &rows)
    }
}

/// Also makes sure of the memory for coding them, so that a lack of it is an error and no abort.
fn stored_rows<'a>(bitmap: &'a Bitmap, picture: &Picture, rows: &Range<u32>) -> Result<Cow<'a, [u8]>> {
    let rows = bitmap.row_range(rows);
    memory::check_spare_on_each_thread(WORKING_COPIES * rows.len() as u64)?;
    Ok(picture.narrowing.narrow(bitmap.width(), rows))
}

/// Finds the sizes of classic recipes. It may leave out those that cannot beat a size.
type Measure<'a> = &'a dyn Fn(Vec<Recipe>, Option<u64>) -> Result<Vec<Row>>;

/// Whole-image methods must be written to be measured; classic recipes are counted, and only the winner is written.
fn smallest(choice: Choice, write: &dyn Fn(Recipe) -> Result<Encoded>, measure: Measure<'_>) -> Result<Encoded> {
    let (classic, whole_image): (Vec<_>, Vec<_>) = choice.recipes().into_iter().partition(|it| it.variant().is_some());
    if let ([only], []) = (&classic[..], &whole_image[..]) {
        return write(*only);
    }
    let mut best: Option<Encoded> = None;
    for recipe in whole_image {
        let encoded = write(recipe)?;
        best = best.filter(|best| best.bytes.len() <= encoded.bytes.len()).or(Some(encoded));
    }
    let to_beat = best.as_ref().map(|best| best.bytes.len() as u64);
    let rows = if classic.is_empty() { Vec::new() } else { measure(classic, to_beat)? };
    match best.filter(|best| rows.iter().all(|row| row.bytes > best.bytes.len() as u64)) {
        Some(best) => Ok(best),
        None => write(rows[0].recipe),
    }
}
