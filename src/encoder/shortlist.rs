//! Ruling out the classic recipes that cannot beat a whole-image method, without measuring them.

use std::ops::Range;

use super::{groups::Group, plan::PlannedFrame};
use crate::{Recipe, Result, sys::parallel, variant::Variant};

/// Images up to this size are not sampled. Higher is surer, and slower.
const MAX_UNSAMPLED_PIXELS: u64 = 1_000_000;
/// The rows of the image for each row of the sample. Fewer estimate better, and take longer.
const SPARSENESS: u32 = 128;
/// The sample is spread over this many bands of rows, and a strip is bounded in as many, if there are rows enough.
const BANDS: u32 = 8;
/// Shorter bands end the work sooner, but each loosens the bound.
const MIN_BAND_ROWS: u32 = 16;
/// More than cutting a stream adds to the lower bound of any variant.
const MAX_CUT_BYTES: usize = 12;
/// A recipe stays unless its estimate is this many times the size to beat. Higher is surer, and slower.
const MARGIN: f64 = 1.5;

/// The classic `recipes` that may code this frame in fewer bytes than `to_beat`, in their order.
pub(super) fn shortlist(frame: &PlannedFrame<'_>, recipes: Vec<Recipe>, to_beat: u64) -> Result<Vec<Recipe>> {
    keep_possible(frame, keep_likely(frame, recipes, to_beat)?, to_beat)
}

/// Judges by a lower bound on their sizes.
fn keep_possible(frame: &PlannedFrame<'_>, mut recipes: Vec<Recipe>, to_beat: u64) -> Result<Vec<Recipe>> {
    let mut tallies = Tally::of_each_group(frame, &recipes)?;
    for (rows, is_top) in frame.strips.iter().cloned().flat_map(bands_of) {
        // Most groups are out after a small part of the image.
        if tallies.is_empty() {
            break;
        }
        let above = if is_top { None } else { Some(frame.stored_rows(&(rows.start - 1..rows.start))?) };
        let stored = frame.stored_rows(&rows)?;
        parallel::map(&mut tallies, |tally| {
            let mut lens = tally.group.min_payload_lens(above.as_deref(), &stored);
            for (len, &recipe) in lens.iter_mut().zip(&tally.group.recipes) {
                *len = len.saturating_sub(band_slack(recipe, tally.group.part_count(), stored.len() / rows.len()));
            }
            tally.add(&lens, &stored);
        });
        tallies.retain(|tally| tally.up_to(to_beat as f64).next().is_some());
    }
    recipes.retain(|recipe| tallies.iter().any(|tally| tally.up_to(to_beat as f64).any(|it| it == recipe)));
    Ok(recipes)
}

/// Judges by a sample of the rows of a large image.
fn keep_likely(frame: &PlannedFrame<'_>, mut recipes: Vec<Recipe>, to_beat: u64) -> Result<Vec<Recipe>> {
    let height = frame.bitmap.height();
    if frame.bitmap.pixel_count() <= MAX_UNSAMPLED_PIXELS || height < 2 * BANDS {
        return Ok(recipes);
    }
    let band_count = height.div_ceil(SPARSENESS).min(BANDS);
    let band_rows = (height / SPARSENESS / band_count).max(1);
    let mut bands = Vec::new();
    for band in 0..band_count {
        // Each band starts in the middle of its share of the image.
        let top = (2 * band + 1) * height / (2 * band_count);
        bands.push((frame.stored_rows(&(top - 1..top))?, frame.stored_rows(&(top..top + band_rows))?));
    }
    let scale = f64::from(height) / f64::from(band_count * band_rows);

    let tallies = parallel::map(Tally::of_each_group(frame, &recipes)?, |mut tally| {
        for (above, rows) in &bands {
            tally.add(&tally.group.payload_lens(Some(above), rows), rows);
        }
        tally
    });
    let max_sum = to_beat as f64 * MARGIN / scale;
    recipes.retain(|recipe| tallies.iter().any(|tally| tally.up_to(max_sum).any(|it| it == recipe)));
    Ok(recipes)
}

/// The bands of a strip, and whether each is its first. All but the last have whole bytes in each bit-plane.
fn bands_of(strip: Range<u32>) -> impl Iterator<Item = (Range<u32>, bool)> {
    let rows = (strip.len() as u32).div_ceil(BANDS).max(MIN_BAND_ROWS).next_multiple_of(8);
    strip.clone().step_by(rows as usize).map(move |top| (top..strip.end.min(top + rows), top == strip.start))
}

/// What a band may take by itself that it would not take within its strip. Each of its channels or planes cuts a
/// packet, and has no row of its own above it.
fn band_slack(recipe: Recipe, parts: usize, row_bytes: usize) -> usize {
    let lacks_rows = parts > 1 && recipe.variant().is_some_and(Variant::uses_rows);
    parts * MAX_CUT_BYTES + if lacks_rows { 2 * row_bytes } else { 0 }
}

/// The bytes of each of a group's recipes so far.
struct Tally {
    group: Group,
    sums: Vec<usize>,
}

impl Tally {
    fn of_each_group(frame: &PlannedFrame<'_>, recipes: &[Recipe]) -> Result<Vec<Self>> {
        let groups = Group::all(recipes, frame.fields.picture.shape(&(0..1)))?;
        Ok(groups.into_iter().map(|group| Self { sums: vec![0; group.recipes.len()], group }).collect())
    }

    /// Rows that a recipe would make larger are stored.
    fn add(&mut self, lens: &[usize], rows: &[u8]) {
        for (sum, &len) in self.sums.iter_mut().zip(lens) {
            *sum += len.min(rows.len());
        }
    }

    fn up_to(&self, max_sum: f64) -> impl Iterator<Item = &Recipe> {
        self.group.recipes.iter().zip(&self.sums).filter(move |&(_, &sum)| sum as f64 <= max_sum).map(|(it, _)| it)
    }
}
