//! Ruling out the classic recipes that cannot beat a whole-image method, without measuring them.

use super::{Encoder, groups::Group};
use crate::{Recipe, Result, parallel};

/// Images up to this size are not sampled. Higher is surer, and slower.
const MAX_UNSAMPLED_PIXELS: u64 = 1_000_000;
/// One row in so many is sampled. More rows estimate better, and take longer.
const SPARSENESS: u32 = 128;
/// The sample is spread over this many bands of rows, if there are rows enough.
const BANDS: u32 = 8;
/// A recipe stays unless its estimate is this many times the size to beat. Higher is surer, and slower.
const MARGIN: f64 = 1.5;

impl Encoder<'_> {
    /// The classic `recipes` whose files may be smaller than `to_beat`, in their order.
    pub(super) fn shortlist(&self, recipes: Vec<Recipe>, to_beat: u64) -> Result<Vec<Recipe>> {
        self.keep_possible(self.keep_likely(recipes, to_beat)?, to_beat)
    }

    /// By a lower bound on their sizes.
    fn keep_possible(&self, mut recipes: Vec<Recipe>, to_beat: u64) -> Result<Vec<Recipe>> {
        let Some(&any) = recipes.first() else { return Ok(recipes) };
        let mut groups: Vec<_> = self.groups(&recipes)?.into_iter().map(Tally::new).collect();
        for rows in self.strips(any) {
            let stored = self.stored_rows(any, rows)?;
            parallel::map(&mut groups, |tally| tally.add(&tally.group.min_payload_lens(&stored), &stored));
            groups.retain(|tally| tally.up_to(to_beat as f64).next().is_some());
            if groups.is_empty() {
                break;
            }
        }
        recipes.retain(|recipe| groups.iter().any(|tally| tally.up_to(to_beat as f64).any(|it| it == recipe)));
        Ok(recipes)
    }

    /// By a sample of the rows of a large image.
    fn keep_likely(&self, mut recipes: Vec<Recipe>, to_beat: u64) -> Result<Vec<Recipe>> {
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

        let tallies = parallel::map(self.groups(&recipes)?, |group| {
            let mut tally = Tally::new(group);
            for (above, rows) in &bands {
                tally.add(&tally.group.payload_lens(Some(above), rows), rows);
            }
            tally
        });
        let max_sum = to_beat as f64 * MARGIN / scale;
        recipes.retain(|recipe| tallies.iter().any(|tally| tally.up_to(max_sum).any(|it| it == recipe)));
        Ok(recipes)
    }
}

/// The bytes of each of a group's recipes so far.
struct Tally {
    group: Group,
    sums: Vec<usize>,
}

impl Tally {
    fn new(group: Group) -> Self {
        Self { sums: vec![0; group.recipes.len()], group }
    }

    /// Rows that a recipe would make larger are stored.
    fn add(&mut self, lens: &[usize], rows: &[u8]) {
        self.sums.iter_mut().zip(lens).for_each(|(sum, &len)| *sum += len.min(rows.len()));
    }

    fn up_to(&self, max_sum: f64) -> impl Iterator<Item = &Recipe> {
        self.group.recipes.iter().zip(&self.sums).filter(move |&(_, &sum)| sum as f64 <= max_sum).map(|(it, _)| it)
    }
}
