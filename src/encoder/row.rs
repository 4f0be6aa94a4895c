//! The exact size of a recipe's file.

use crate::{
    Animation, Recipe,
    container::{FileWriter, FrameKind, FrameRecord, PictureFields, StripEntry},
};

/// The size of one recipe's file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// The recipe.
    pub recipe: Recipe,
    /// The exact size of the file that [`Encoder::encode`](crate::Encoder::encode) writes for it.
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
        let file_len = |records: Vec<FrameRecord<'_>>| FileWriter { recipe, frames: &records, animation }.file_len();
        Self {
            recipe,
            bytes: file_len(frames.iter().map(MeasuredFrame::record).collect()),
            unstored_bytes: file_len(frames.iter().map(MeasuredFrame::unstored_record).collect()),
        }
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
    /// What the header says of it.
    pub fn record(&self) -> FrameRecord<'a> {
        let strips = self.strips.iter().map(|(entry, _)| entry.clone()).collect();
        FrameRecord { fields: self.fields, kind: self.kind, strips }
    }

    /// What the header would say if no strip were stored as it is.
    fn unstored_record(&self) -> FrameRecord<'a> {
        let strips = self.strips.iter().map(|(entry, len)| StripEntry { len: *len, is_stored: false, ..entry.clone() });
        FrameRecord { fields: self.fields, kind: self.kind, strips: strips.collect() }
    }
}
