//! Frames in a row that are narrowed alike, so that each can be coded against the one before.

use std::ops::Range;

use super::steps::{self, SceneFrames};
use crate::{
    Bitmap, FrameSource, Progress, Recipe, Result,
    bitmap::{colors::ColorCensus, narrowing::Narrowing},
    codec::method::coder::Storage,
    container::{PackedMetadata, PictureFields},
};

/// What must be found out about each frame. Each takes time, so it is done only if a recipe asks for it.
#[derive(Clone, Copy)]
pub(super) struct Needs {
    narrowing: bool,
    census: bool,
    /// Whether [`Storage::Original`] takes the narrowing too.
    narrows_original: bool,
}

impl Needs {
    pub fn of(recipes: &[Recipe], frame_count: usize) -> Self {
        let narrows_original = frame_count > 1;
        Self {
            narrowing: narrows_original || recipes.iter().any(|recipe| recipe.storage() != Storage::Original),
            census: recipes.iter().any(|recipe| matches!(recipe.storage(), Storage::Leveled | Storage::Tabled)),
            narrows_original,
        }
    }
}

/// Frames in a row that differ in their pixels alone. A still image is a scene of one frame.
pub(super) struct Scene {
    indices: Range<usize>,
    pub metadata: PackedMetadata,
    /// Without the channels and bytes that say nothing in any of the frames.
    narrowing: Narrowing,
    census: ColorCensus,
    needs: Needs,
}

impl Scene {
    /// `index` is the frame's place in its source.
    pub fn start(index: usize, frame: &Bitmap, metadata: PackedMetadata, needs: Needs) -> Self {
        let narrowing = if needs.narrowing { Narrowing::find(frame) } else { Narrowing::none(frame.pixel_type()) };
        let census = if needs.census { ColorCensus::of(frame) } else { ColorCensus::default() };
        Self { indices: index..index + 1, metadata, narrowing, census, needs }
    }

    pub fn add(&mut self, frame: &Bitmap) {
        self.indices.end += 1;
        // Once a frame has needed all of its channels and bytes, no other can change the answer.
        if !self.narrowing.is_identity() {
            self.narrowing = Narrowing::find(frame).union(&self.narrowing);
        }
        if self.needs.census {
            self.census.add(frame);
        }
    }

    /// How its frames are stored for a recipe. `last` is the last of them; the others are seldom read again.
    pub fn fields(
        &self,
        recipe: Recipe,
        last: &Bitmap,
        source: &dyn FrameSource,
        progress: &Progress,
    ) -> Result<PictureFields> {
        let frames = SceneFrames { last, source, earlier: self.indices.start..self.indices.end - 1, progress };
        let narrowed = self.narrowing.clone();
        let narrowing = match recipe.storage() {
            Storage::Original if self.needs.narrows_original => narrowed,
            Storage::Original => Narrowing::none(last.pixel_type()),
            Storage::Differenced => steps::with_differences(&frames, steps::with_levels(&frames, narrowed)?, recipe)?,
            Storage::Leveled => match narrowed.with_bilevel_table(&self.census) {
                untabled if untabled.table.is_empty() => steps::with_levels(&frames, untabled)?,
                tabled => tabled,
            },
            Storage::Tabled => narrowed.with_table(&self.census),
        };
        Ok(PictureFields::new(last, narrowing, self.metadata.clone()))
    }
}
