//! The exact size of every recipe's file. Each stream is made and scanned once; its variants only count.

use std::{borrow::Cow, collections::HashMap};

use rayon::prelude::*;

use super::Encoder;
use crate::{
    Arrangement, Recipe, Result,
    container::{StripEntry, strip::payload_len},
    variant::scan::Scan,
};

/// The size of one recipe's file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// The recipe.
    pub recipe: Recipe,
    /// The exact size of the file that [`Encoder::encode`] writes for it.
    pub bytes: u64,
    /// The size that the file would have if strips that grow were not stored as they are.
    pub unstored_bytes: u64,
}

impl Row {
    /// Whether the variant made some strips larger than their pixels, so that those are stored as they are.
    pub fn has_stored_strips(&self) -> bool {
        self.unstored_bytes > self.bytes
    }
}

/// Classic recipes that share a stream. With one channel, so do those of different layouts.
pub(super) struct Group {
    arrangement: Arrangement,
    pub recipes: Vec<Recipe>,
}

impl Group {
    /// The length of each recipe's payload for these stored rows.
    pub fn payload_lens(&self, above: Option<&[u8]>, rows: &[u8]) -> Vec<usize> {
        let stream = self.arrangement.split_below(above, rows);
        let scan = Scan::new(&stream, self.arrangement.symbol_size()).kept();
        let mut known = HashMap::new();
        let variants = self.recipes.iter().filter_map(|recipe| recipe.variant());
        variants.map(|variant| *known.entry(variant).or_insert_with(|| payload_len(variant, &scan))).collect()
    }
}

impl Encoder<'_> {
    /// Finds the size of each recipe's file, and gives them smallest first; ties keep their order.
    /// `on_row` hears of each as soon as it is known.
    pub fn measure(&self, recipes: &[Recipe], on_row: impl Fn(&Row) + Sync) -> Result<Vec<Row>> {
        let (groups, has_adaptive) = (self.groups(recipes)?, recipes.contains(&Recipe::ADAPTIVE));
        self.progress.expect(u64::from(self.bitmap.height()) * (groups.len() as u64 + u64::from(has_adaptive)));
        let (adaptive, classic) = rayon::join(
            || has_adaptive.then(|| self.measure_adaptive().inspect(&on_row)).transpose(),
            || self.measure_groups(&groups, &on_row),
        );
        let mut rows = classic?;
        rows.extend(adaptive?);
        rows.sort_by_cached_key(|row| (row.bytes, recipes.iter().position(|&recipe| recipe == row.recipe)));
        Ok(rows)
    }

    pub(super) fn groups(&self, recipes: &[Recipe]) -> Result<Vec<Group>> {
        let mut groups: Vec<Group> = Vec::new();
        for (recipe, classic) in recipes.iter().filter_map(|&recipe| Some((recipe, recipe.as_classic()?))) {
            let arrangement = self.strip_coder(recipe).arrangement(classic)?;
            match groups.iter_mut().find(|group| group.arrangement.has_stream_of(&arrangement)) {
                Some(group) => group.recipes.push(recipe),
                None => groups.push(Group { arrangement, recipes: vec![recipe] }),
            }
        }
        Ok(groups)
    }

    fn measure_adaptive(&self) -> Result<Row> {
        let strips = self.code_strips(Recipe::ADAPTIVE)?;
        Ok(self.row(Recipe::ADAPTIVE, strips.iter().map(|strip| (strip.entry, strip.coded_len))))
    }

    fn measure_groups(&self, groups: &[Group], on_row: &(impl Fn(&Row) + Sync)) -> Result<Vec<Row>> {
        let Some(any) = groups.first().map(|group| group.recipes[0]) else { return Ok(Vec::new()) };
        let strips: Vec<(u32, Cow<'_, [u8]>)> =
            self.strips(any).into_par_iter().map(|rows| (rows.len() as u32, self.stored_rows(any, rows))).collect();
        let tables = groups.par_iter().with_max_len(1).map(|group| {
            let lens = strips.par_iter().with_max_len(1).map(|(row_count, rows)| {
                let lens = group.payload_lens(None, rows);
                self.progress.advance((*row_count).into()).map(|()| lens)
            });
            let lens: Vec<_> = lens.collect::<Result<_>>()?;
            let rows = group.recipes.iter().enumerate().map(|(index, &recipe)| {
                let entries = strips.iter().zip(&lens).map(|((row_count, rows), lens)| {
                    (StripEntry::smaller_of(*row_count, lens[index], rows.len()), lens[index])
                });
                self.row(recipe, entries)
            });
            Ok(rows.inspect(on_row).collect())
        });
        Ok(tables.collect::<Result<Vec<Vec<_>>>>()?.concat())
    }

    /// From each strip's entry and the length that the variant gave it.
    fn row(&self, recipe: Recipe, strips: impl Iterator<Item = (StripEntry, usize)>) -> Row {
        let (written, unstored): (Vec<_>, Vec<_>) =
            strips.map(|(entry, len)| (entry, StripEntry { len, is_stored: false, ..entry })).unzip();
        let header = self.header(recipe);
        Row { recipe, bytes: header.file_len(recipe, &written), unstored_bytes: header.file_len(recipe, &unstored) }
    }
}
