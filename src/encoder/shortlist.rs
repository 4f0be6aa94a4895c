//! Ruling out, from a sample of a large image, the classic recipes that cannot beat a whole-image method.

use super::Encoder;
use crate::{Recipe, Result, parallel};

/// Images up to this size get the whole table. Higher is surer, and slower.
const MAX_UNSAMPLED_PIXELS: u64 = 1_000_000;
/// One row in so many is sampled. More rows estimate better, and take longer.
const SPARSENESS: u32 = 128;
/// The sample is spread over this many bands of rows, if there are rows enough.
const BANDS: u32 = 8;
/// A recipe stays unless its estimate is this many times the size to beat. Higher is surer, and slower.
const MARGIN: f64 = 1.5;

impl Encoder<'_> {
    /// The classic `recipes` whose files may be smaller than `to_beat`, in their order.
    pub(super) fn shortlist(&self, mut recipes: Vec<Recipe>, to_beat: u64) -> Result<Vec<Recipe>> {
        let any = recipes[0];
        let height = self.bitmap.height();
        if self.bitmap.pixel_count() <= MAX_UNSAMPLED_PIXELS || height < 2 * BANDS {
            return Ok(recipes);
        }
        let band_count = height.div_ceil(SPARSENESS).min(BANDS);
        let band_rows = (height / SPARSENESS / band_count).max(1);
        let bands = (0..band_count)
            .map(|band| (2 * band + 1) * height / (2 * band_count))
            .map(|top| Ok((self.stored_rows(any, top - 1..top)?, self.stored_rows(any, top..top + band_rows)?)))
            .collect::<Result<Vec<_>>>()?;
        let scale = f64::from(height) / f64::from(band_count * band_rows);

        let groups = self.groups(&recipes)?;
        let hopeful = parallel::map(&groups, |group| {
            let mut sums = vec![0; group.recipes.len()];
            for (above, rows) in &bands {
                for (sum, len) in sums.iter_mut().zip(group.payload_lens(Some(above), rows)) {
                    *sum += len.min(rows.len());
                }
            }
            let estimates = group.recipes.iter().zip(sums);
            estimates
                .filter(|&(_, sum)| sum as f64 * scale <= to_beat as f64 * MARGIN)
                .map(|(&recipe, _)| recipe)
                .collect::<Vec<_>>()
        });
        let hopeful = hopeful.concat();
        recipes.retain(|recipe| hopeful.contains(recipe));
        Ok(recipes)
    }
}
