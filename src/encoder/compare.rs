//! The exact size of every recipe's file.

use super::{Encoder, groups::Group};
use crate::{
    Animation, Recipe, Result,
    container::{FileWriter, FrameKind, FrameRecord, PictureFields, StripEntry},
    sys::parallel,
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

    pub(super) fn of(recipe: Recipe, frames: &[MeasuredFrame<'_>], animation: Option<&Animation>) -> Self {
        let file_len = |may_store: bool| {
            let frames: Vec<_> = frames.iter().map(|frame| frame.record(may_store)).collect();
            FileWriter { recipe, frames: &frames, animation }.file_len()
        };
        Self { recipe, bytes: file_len(true), unstored_bytes: file_len(false) }
    }

    /// Smallest first; ties keep the order of `recipes`.
    pub(super) fn sort(rows: &mut [Self], recipes: &[Recipe]) {
        rows.sort_unstable_by_key(|row| (row.bytes, recipes.iter().position(|&recipe| recipe == row.recipe)));
    }
}

/// A frame's strips, each with the length that the method reached.
pub(super) struct MeasuredFrame<'a> {
    pub fields: &'a PictureFields,
    pub kind: FrameKind,
    pub strips: Vec<(StripEntry, usize)>,
}

impl<'a> MeasuredFrame<'a> {
    pub fn record(&self, may_store: bool) -> FrameRecord<'a> {
        let entry = |(entry, len): &(StripEntry, usize)| match may_store {
            true => entry.clone(),
            false => StripEntry { len: *len, is_stored: false, ..entry.clone() },
        };
        FrameRecord { fields: self.fields, kind: self.kind, strips: self.strips.iter().map(entry).collect() }
    }
}

impl Encoder<'_> {
    /// Finds the size of each recipe's file, and returns them smallest first; ties keep their order.
    /// `on_row` is called with each as soon as it is known.
    pub fn measure(&self, recipes: &[Recipe], on_row: impl Fn(&Row) + Sync) -> Result<Vec<Row>> {
        self.measure_all(recipes, &on_row)
    }

    fn measure_all(&self, recipes: &[Recipe], on_row: &(dyn Fn(&Row) + Sync)) -> Result<Vec<Row>> {
        let whole_image: Vec<_> = recipes.iter().copied().filter(|recipe| recipe.variant().is_none()).collect();
        let groups = self.groups(recipes)?;
        self.progress.expect(u64::from(self.bitmap.height()) * (groups.len() + whole_image.len()) as u64);
        // `None` stands for all the classic recipes.
        let tables = parallel::try_map(whole_image.into_iter().map(Some).chain([None]), |task| {
            let Some(recipe) = task else { return self.measure_groups(&groups, on_row) };
            let row =
                self.row(recipe, self.code_strips(recipe)?.into_iter().map(|it| (it.entry, it.coded_len)).collect());
            on_row(&row);
            Ok(vec![row])
        })?;
        let mut rows = tables.concat();
        Row::sort(&mut rows, recipes);
        Ok(rows)
    }

    pub(super) fn groups(&self, recipes: &[Recipe]) -> Result<Vec<Group>> {
        let Some(&any) = recipes.iter().find(|recipe| recipe.variant().is_some()) else { return Ok(Vec::new()) };
        Group::all(recipes, self.fields(any).picture.shape(&(0..1)))
    }

    fn measure_groups(&self, groups: &[Group], on_row: &(dyn Fn(&Row) + Sync)) -> Result<Vec<Row>> {
        let Some(any) = groups.first().map(|group| group.recipes[0]) else { return Ok(Vec::new()) };
        let strips = parallel::try_map(self.strips(any), |rows| Ok((rows.clone(), self.stored_rows(any, rows)?)))?;
        let tables = parallel::try_map(groups, |group| {
            let lens = parallel::try_map(&strips, |(rows, stored)| {
                let lens = group.payload_lens(None, stored);
                self.progress.advance(rows.len() as u64).map(|()| lens)
            })?;
            let table = group.recipes.iter().enumerate().map(|(index, &recipe)| {
                let entries = strips.iter().zip(&lens).map(|((rows, stored), lens)| {
                    (StripEntry::smaller_of(rows.clone(), rows.clone(), lens[index], stored.len()), lens[index])
                });
                self.row(recipe, entries.collect())
            });
            Ok(table.inspect(on_row).collect::<Vec<_>>())
        })?;
        Ok(tables.concat())
    }

    fn row(&self, recipe: Recipe, strips: Vec<(StripEntry, usize)>) -> Row {
        Row::of(recipe, &[MeasuredFrame { fields: self.fields(recipe), kind: FrameKind::Key, strips }], None)
    }
}
