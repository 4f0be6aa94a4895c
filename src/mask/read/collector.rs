//! Gathers what the reader of any format finds.

use std::{collections::HashMap, fmt::Display};

use crate::{
    Error, Limits, Result,
    mask::{
        Format, LossKind, MaskFile, Picture, Place, Record, Size,
        classes::ClassTable,
        details::{Details, Fields, Packed},
        loss::Losses,
        shape::Shape,
    },
    sys::memory,
};

/// Pictures are named by their index, in the order in which they were first met.
#[derive(Default)]
pub(in crate::mask) struct Collector {
    pub classes: ClassTable,
    pub pictures: Vec<Picture>,
    /// Pictures that are not known to be blank, though they have no mask.
    pub undrawn: Vec<Picture>,
    /// What the file says of the whole dataset.
    pub fields: Fields,
    pub losses: Losses,
    pub limits: Limits,
    format: Option<Format>,
    /// The errors of the rows and annotations that were left out, if reading goes on after them.
    refused: Option<Vec<Error>>,
    by_id: HashMap<Box<str>, usize>,
    unnamed_by_size: HashMap<Option<Size>, usize>,
    notes: Vec<String>,
    masks_met: u64,
    skipped: usize,
}

impl Collector {
    /// It stops at the first bad row or annotation.
    pub fn strict(limits: Limits) -> Self {
        Self { limits, ..Self::default() }
    }

    pub fn lenient(limits: Limits) -> Self {
        Self { refused: Some(Vec::new()), ..Self::strict(limits) }
    }

    pub fn format(&self) -> Option<Format> {
        self.format
    }

    pub fn found(&mut self, format: Format) {
        self.format.get_or_insert(format);
    }

    /// The picture with this id, which is also its name until it gets another.
    pub fn picture(&mut self, id: &str) -> usize {
        self.by_id.get(id).copied().unwrap_or_else(|| {
            self.by_id.insert(id.into(), self.pictures.len());
            self.new_picture(id, None)
        })
    }

    /// The picture of the masks of this size that name none.
    pub fn unnamed_picture(&mut self, size: Option<Size>) -> usize {
        self.unnamed_by_size.get(&size).copied().unwrap_or_else(|| {
            self.unnamed_by_size.insert(size, self.pictures.len());
            self.new_picture("", size)
        })
    }

    pub fn new_picture(&mut self, name: &str, size: Option<Size>) -> usize {
        self.push_picture(Picture::new(name, size))
    }

    pub fn push_picture(&mut self, picture: Picture) -> usize {
        self.pictures.push(picture);
        self.pictures.len() - 1
    }

    /// Replaces the id that a picture was named by so far.
    pub fn set_name(&mut self, index: usize, name: &str) -> Result<()> {
        let old = &mut self.pictures[index].name;
        if **old != *name && self.by_id.get(old) != Some(&index) {
            return Err(Error::invalid(format!("both {old} and {name} have this id")));
        }
        *old = name.into();
        Ok(())
    }

    pub fn set_size(&mut self, index: usize, size: Option<Size>) -> Result<()> {
        let known = &mut self.pictures[index].size;
        match (*known, size) {
            (Some(old), Some(new)) if old != new => {
                return Err(Error::invalid(format!("its size is {new}, but the picture was given as {old} before")));
            }
            _ => *known = known.or(size),
        }
        Ok(())
    }

    pub fn next_place(&mut self) -> Place {
        self.masks_met += 1;
        Place::Nth(self.masks_met)
    }

    pub fn add(
        &mut self,
        picture: usize,
        place: Place,
        class: Option<&str>,
        shape: Shape,
        details: &Details,
    ) -> Result<()> {
        let records = &mut self.pictures[picture].records;
        // Many pictures have one mask, and a vector would start with room for four.
        if records.is_empty() {
            records.reserve_exact(1);
        }
        memory::reserve(records, 1)?;
        records.push(Record {
            place,
            class: class.map(|id| self.classes.index_of(id)),
            shape,
            details: Packed::new(details),
        });
        Ok(())
    }

    /// Counts an annotation that is no mask.
    pub fn skip(&mut self) {
        self.skipped += 1;
    }

    pub fn note(&mut self, note: &str) {
        if !self.notes.iter().any(|known| known == note) {
            self.notes.push(note.to_owned());
        }
    }

    /// Makes of a wrong value an error that says where the file has it. That ends the reading, or is put aside.
    pub fn refuse(&mut self, place: impl Display, error: Error) -> Result<()> {
        let Error::InvalidArgument(reason) = error else { return Err(error) };
        let error = Error::malformed(self.format.map_or("mask", Format::title), format!("{place}: {reason}"));
        let Some(refused) = &mut self.refused else { return Err(error) };
        memory::reserve(refused, 1)?;
        refused.push(error);
        Ok(())
    }

    pub fn refuse_in(&mut self, picture: usize, place: Place, error: Error) -> Result<()> {
        match self.pictures[picture].name() {
            "" => self.refuse(place, error),
            name => self.refuse(format!("{place}, of image {name}"), error),
        }
    }

    /// The file, and the errors that were put aside.
    pub fn finish(mut self) -> Result<(MaskFile, Vec<Error>)> {
        let format = self.format.ok_or_else(super::no_masks)?;
        let mut refused = self.refused.take().unwrap_or_default();
        let has_masks = !refused.is_empty() || self.pictures.iter().any(|picture| !picture.records.is_empty());
        match self.skipped {
            _ if self.pictures.is_empty() && !refused.is_empty() => return Err(refused.swap_remove(0)),
            0 if self.pictures.is_empty() && self.undrawn.is_empty() => {
                return Err(Error::invalid(format!("the {format} file has no pictures")));
            }
            0 if !self.pictures.is_empty() => {}
            _ if !has_masks => return Err(Error::invalid("none of its annotations is a mask")),
            1 => self.note("1 annotation is no mask, and is left out"),
            count => self.note(&format!("{count} annotations are no masks, and are left out")),
        }
        self.losses.add(LossKind::OtherAnnotations, self.skipped);
        let Self { pictures, undrawn, notes, losses, limits, .. } = self;
        let (classes, used_class_count) = self.classes.finish();
        let fields = Packed::new(&self.fields);
        Ok((MaskFile { format, pictures, undrawn, classes, used_class_count, fields, losses, notes, limits }, refused))
    }
}
