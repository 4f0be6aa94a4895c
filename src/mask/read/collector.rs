//! Gathers what the reader of any format finds.

use std::{collections::HashMap, fmt::Display};

use crate::{
    Error, Limits, Result,
    mask::{Format, MaskFile, Picture, Place, Record, Size, classes::ClassTable, shape::Shape},
    sys::memory,
};

/// Pictures are named by their index, in the order in which they were first met.
#[derive(Default)]
pub(in crate::mask) struct Collector {
    pub classes: ClassTable,
    format: Option<Format>,
    pictures: Vec<Picture>,
    by_id: HashMap<Box<str>, usize>,
    unnamed_by_size: HashMap<Option<Size>, usize>,
    notes: Vec<String>,
    masks_met: u64,
    skipped: u64,
}

impl Collector {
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
        self.pictures.push(Picture { name: name.into(), size, records: Vec::new() });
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

    pub fn add(&mut self, picture: usize, place: Place, class: Option<&str>, shape: Shape) -> Result<()> {
        let records = &mut self.pictures[picture].records;
        // Many pictures have one mask, and a vector would start with room for four.
        if records.is_empty() {
            records.reserve_exact(1);
        }
        memory::reserve(records, 1)?;
        records.push(Record { place, class: class.map(|id| self.classes.index_of(id)), shape });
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

    /// Makes of a wrong value an error that says where the file has it.
    pub fn damaged(&self, place: impl Display, error: Error) -> Error {
        let Error::InvalidArgument(reason) = error else { return error };
        Error::malformed(self.format.map_or("mask", Format::title), format!("{place}: {reason}"))
    }

    pub fn damaged_in(&self, picture: usize, place: Place, error: Error) -> Error {
        match self.pictures[picture].name() {
            "" => self.damaged(place, error),
            name => self.damaged(format_args!("{place}, of image {name}"), error),
        }
    }

    pub fn finish(mut self, limits: Limits) -> Result<MaskFile> {
        let format = self.format.ok_or_else(super::no_masks)?;
        let has_masks = self.pictures.iter().any(|picture| !picture.records.is_empty());
        match self.skipped {
            0 if self.pictures.is_empty() => return Err(Error::invalid(format!("the {format} file has no pictures"))),
            0 => {}
            _ if !has_masks => return Err(Error::invalid("none of its annotations is a mask")),
            1 => self.note("1 annotation is no mask, and is left out"),
            count => self.note(&format!("{count} annotations are no masks, and are left out")),
        }
        Ok(MaskFile { format, pictures: self.pictures, classes: self.classes.finish(), notes: self.notes, limits })
    }
}
