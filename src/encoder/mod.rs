//! Frames to a `.rle` file. A still image is a source of one frame.
//!
//! The frames are read once for each pass: one to [`plan`], and then one to [`code`] each whole-image method and one to
//! [`count`] all the classic recipes.

mod code;
mod count;
mod edges;
mod groups;
mod plan;
mod row;
mod scene;
mod sequence;
mod shortlist;
mod steps;

use std::{
    borrow::Cow,
    fmt,
    panic::{RefUnwindSafe, UnwindSafe},
    sync::OnceLock,
};

use plan::{Pass, Plan};
pub use row::Row;
pub use sequence::SequenceEncoder;

use crate::{
    Bitmap, Choice, FrameSource, Progress, Recipe, Result, bitmap::frames, codec::method::coder::Storage,
    container::FileWriter, sys::parallel,
};

/// Compresses an image, an animation or a document of several pages, in as many ways as it is asked to.
///
/// It works on all of rayon's threads, and writes the same bytes however many there are. Memory holds a few frames,
/// however many the source has.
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
pub struct Encoder<'a> {
    source: &'a dyn FrameSource,
    progress: Progress,
    keeps_metadata: bool,
    /// The frame of a source that has only one and cannot lend it, so that it is decoded only once.
    only_frame: OnceLock<Bitmap>,
    /// One for each [`Storage`], made when a recipe first needs it.
    plans: [OnceLock<Plan>; Storage::COUNT],
}

// The encoder only reads its source, and a plan is stored only once it is whole.
impl UnwindSafe for Encoder<'_> {}
impl RefUnwindSafe for Encoder<'_> {}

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
    /// An encoder of a still image, which keeps its metadata.
    pub fn new(bitmap: &'a Bitmap) -> Self {
        Self::for_frames(bitmap)
    }

    /// An encoder of any number of frames or pages, which keeps their metadata.
    ///
    /// ```
    /// use rle_studio::{Animation, Bitmap, Choice, Delay, Encoder, Limits, PixelType, RleFile, Sequence};
    ///
    /// let frames = [10, 20].map(|gray| Bitmap::new(8, 8, PixelType::Gray8, vec![gray; 64]));
    /// let animation = Animation::new(vec![Delay::from_millis(40); 2], 0);
    /// let sequence = Sequence::new(frames.into_iter().collect::<Result<_, _>>()?, Some(animation))?;
    ///
    /// let bytes = Encoder::for_frames(&sequence).encode(Choice::AUTO)?.bytes;
    /// assert_eq!(Sequence::read(&RleFile::parse(&bytes, Limits::default())?)?, sequence);
    /// # Ok::<(), rle_studio::Error>(())
    /// ```
    pub fn for_frames(source: &'a dyn FrameSource) -> Self {
        Self {
            source,
            progress: Progress::new(),
            keeps_metadata: true,
            only_frame: OnceLock::new(),
            plans: Default::default(),
        }
    }

    /// Reports to `progress`, and stops when that is cancelled.
    #[must_use]
    pub fn with_progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Whether the metadata goes into the file. Palettes, colour keys and timing always do.
    #[must_use]
    pub fn with_metadata(self, keeps_metadata: bool) -> Self {
        Self { keeps_metadata, plans: Default::default(), ..self }
    }

    /// Writes the file for a recipe, or the smallest file for a [`Choice`].
    ///
    /// On images past a megapixel, [`Choice::AUTO`] skips the recipes that a sample shows to be far behind.
    pub fn encode(&self, choice: impl Into<Choice>) -> Result<Encoded> {
        self.smallest(&choice.into().recipes())
    }

    /// Finds the size of each recipe's file, and returns them smallest first; ties keep their order.
    /// `on_row` is called with each as soon as it is known.
    pub fn measure(&self, recipes: &[Recipe], on_row: impl Fn(&Row) + Sync) -> Result<Vec<Row>> {
        self.measure_all(recipes, &on_row)
    }

    /// The size of the raw pixels of all frames together.
    pub fn raw_bytes(&self) -> Result<u64> {
        if let Some(plan) = self.plans.iter().find_map(OnceLock::get) {
            return Ok(plan.raw_bytes);
        }
        // The frames must be read for this, so the same pass plans for whatever may be asked next.
        self.plan(&Choice::AUTO_MAX.recipes())?;
        self.raw_bytes()
    }

    /// Whole-image methods must be written to be measured. Classic recipes are counted, and only the winner is written.
    fn smallest(&self, recipes: &[Recipe]) -> Result<Encoded> {
        if let [only] = recipes {
            return self.write(*only);
        }
        self.plan(recipes)?;
        let (classic, whole_image) = split_by_kind(recipes);
        let mut best: Option<Encoded> = None;
        for recipe in whole_image {
            let encoded = self.write(recipe)?;
            if best.as_ref().is_none_or(|best| encoded.bytes.len() < best.bytes.len()) {
                best = Some(encoded);
            }
        }
        let mut rows = Vec::new();
        if let Some(&any) = classic.first() {
            let to_beat = best.as_ref().map(|best| best.bytes.len() as u64);
            rows = count::count(self.announce_pass(any)?, &classic, to_beat, &|_| {})?;
            Row::sort(&mut rows, recipes);
        }
        // A classic recipe wins a tie, since it decodes faster.
        if let Some(best) = best
            && rows.first().is_none_or(|row| row.bytes > best.bytes.len() as u64)
        {
            return Ok(best);
        }
        self.write(rows[0].recipe)
    }

    fn write(&self, recipe: Recipe) -> Result<Encoded> {
        let coded = code::code(self.announce_pass(recipe)?, recipe)?;
        let frames: Vec<_> = coded.frames.iter().map(|frame| frame.record()).collect();
        let bytes = FileWriter { recipe, frames: &frames, animation: self.source.animation() }.write(coded.payloads)?;
        Ok(Encoded { bytes, recipe })
    }

    fn measure_all(&self, recipes: &[Recipe], on_row: &(dyn Fn(&Row) + Sync)) -> Result<Vec<Row>> {
        self.plan(recipes)?;
        let (classic, whole_image) = split_by_kind(recipes);
        // Each whole-image method takes a pass, and the first classic recipe stands for the pass of them all.
        let mut passes = Vec::new();
        for &recipe in whole_image.iter().chain(classic.first()) {
            passes.push((recipe, self.announce_pass(recipe)?));
        }
        let tables = parallel::try_map(passes, |(recipe, pass)| {
            if recipe.variant().is_some() {
                return count::count(pass, &classic, None, on_row);
            }
            let row = Row::of(recipe, &code::code(pass, recipe)?.frames, self.source.animation());
            on_row(&row);
            Ok(vec![row])
        })?;
        let mut rows = tables.concat();
        Row::sort(&mut rows, recipes);
        Ok(rows)
    }

    /// Adds a pass over the frames to the work that the progress expects.
    fn announce_pass(&self, recipe: Recipe) -> Result<Pass<'_>> {
        self.plan(&[recipe])?;
        let plan = self.plans[recipe.storage() as usize].get().expect("it has just been planned");
        self.progress.expect(plan.rows);
        Ok(Pass { source: self.frames()?, plan, progress: &self.progress })
    }

    /// Makes all the plans that these recipes still lack, in one pass.
    fn plan(&self, recipes: &[Recipe]) -> Result<()> {
        let mut unplanned: Vec<Recipe> = Vec::new();
        for &recipe in recipes {
            let storage = recipe.storage();
            if self.plans[storage as usize].get().is_none() && unplanned.iter().all(|it| it.storage() != storage) {
                unplanned.push(recipe);
            }
        }
        if unplanned.is_empty() {
            return Ok(());
        }
        let plans = Plan::for_recipes(&unplanned, self.frames()?, self.keeps_metadata, &self.progress)?;
        for (recipe, plan) in unplanned.iter().zip(plans) {
            // Another thread may have stored the same plan meanwhile.
            _ = self.plans[recipe.storage() as usize].set(plan);
        }
        Ok(())
    }

    fn frames(&self) -> Result<&dyn FrameSource> {
        if let Some(frame) = self.only_frame.get() {
            return Ok(frame);
        }
        if self.source.frame_count() > 1 {
            return Ok(self.source);
        }
        Ok(match frames::first_frame(self.source)? {
            Cow::Borrowed(frame) => frame,
            Cow::Owned(frame) => self.only_frame.get_or_init(|| frame),
        })
    }
}

/// The classic recipes, and those of whole-image methods.
fn split_by_kind(recipes: &[Recipe]) -> (Vec<Recipe>, Vec<Recipe>) {
    recipes.iter().partition(|recipe| recipe.variant().is_some())
}

impl fmt::Debug for Encoder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("frames", &self.source.frame_count()).finish_non_exhaustive()
    }
}
