//! The pictures and masks of a file or a pasted string.

use std::fmt;

use super::{
    Class, Format, Geometry, Mask, Size,
    details::{Details, Fields, Packed},
    loss::Losses,
    shape::{Extent, Shape},
};
use crate::{Error, Limits, PixelType, Result};

/// The masks that a text holds, by picture. They stay compressed until they are asked for.
#[derive(Clone, Debug)]
pub struct MaskFile {
    pub(super) format: Format,
    pub(super) pictures: Vec<Picture>,
    /// Images that Label Studio has no brush on. A conversion keeps them, but they are not known to be blank.
    pub(super) undrawn: Vec<Picture>,
    /// Those that masks have come first, and then those that are only declared.
    pub(super) classes: Vec<Class>,
    pub(super) used_class_count: usize,
    pub(super) fields: Packed<Fields>,
    /// What reading has left out, and so every conversion lacks.
    pub(super) losses: Losses,
    pub(super) notes: Vec<String>,
    pub(super) limits: Limits,
}

/// An image that masks are about.
#[derive(Clone, Debug)]
pub struct Picture {
    pub(super) name: Box<str>,
    pub(super) size: Option<Size>,
    pub(super) records: Vec<Record>,
    pub(super) id: Option<Box<str>>,
    /// The name with its folders, where the name is only the end of an address.
    pub(super) path: Option<Box<str>>,
    pub(super) fields: Packed<Fields>,
}

impl Picture {
    pub(super) fn new(name: &str, size: Option<Size>) -> Self {
        Self { name: name.into(), size, records: Vec::new(), id: None, path: None, fields: Packed::default() }
    }

    /// Its file name or id, or nothing. It may hold any character: see [`printable`](crate::files::printable) and
    /// [`MaskFile::file_stems`].
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its size, if the file stores that.
    pub fn size(&self) -> Option<Size> {
        self.size
    }

    /// Its masks, in the order of the file. There may be none.
    pub fn masks(&self) -> &[Record] {
        &self.records
    }
}

/// One mask in a file.
#[derive(Clone, Debug)]
pub struct Record {
    pub(super) place: Place,
    pub(super) class: Option<u32>,
    pub(super) shape: Shape,
    pub(super) details: Packed<Details>,
}

impl Record {
    /// Where the file has it.
    pub fn place(&self) -> Place {
        self.place
    }

    /// Its class, as an index into [`MaskFile::classes`].
    pub fn class(&self) -> Option<usize> {
        self.class.map(|index| index as usize)
    }

    /// How sure a detector was of it.
    pub fn score(&self) -> Option<f64> {
        self.details.get().score
    }

    /// Whether it covers a crowd of objects that were not told apart.
    pub fn is_crowd(&self) -> bool {
        self.details.get().is_crowd
    }

    pub(super) fn details(&self) -> Details {
        let mut details = self.details.get();
        if let Place::Annotation(id) = self.place {
            details.id = Some(id.to_string());
        }
        details
    }
}

/// How a user finds a mask in its file. It displays as `row 3`, `annotation 17` or `mask 2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Place {
    /// A line of a CSV file, from 1.
    Row(u64),
    /// The COCO annotation with this id.
    Annotation(u64),
    /// The mask or result at this position in the file, from 1.
    Nth(u64),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Row(line) => write!(f, "row {line}"),
            Self::Annotation(id) => write!(f, "annotation {id}"),
            Self::Nth(position) => write!(f, "mask {position}"),
        }
    }
}

impl MaskFile {
    /// The format that its content showed.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The pictures, in the order of the file. There is at least one.
    pub fn pictures(&self) -> &[Picture] {
        &self.pictures
    }

    /// How many more images its tasks of Label Studio name, on which there is no brush. A conversion keeps them.
    pub fn unmarked_image_count(&self) -> usize {
        self.undrawn.len()
    }

    /// The classes that its masks have.
    pub fn classes(&self) -> &[Class] {
        &self.classes[..self.used_class_count]
    }

    /// Those, and then the classes that the file declares and no mask has.
    pub fn all_classes(&self) -> &[Class] {
        &self.classes
    }

    /// Removes the masks with a lower score, and returns how many those were. Masks with no score stay.
    pub fn remove_scores_below(&mut self, least: f64) -> usize {
        let count_before = self.mask_count();
        for picture in &mut self.pictures {
            picture.records.retain(|record| record.score().is_none_or(|score| score >= least));
        }
        count_before - self.mask_count()
    }

    /// How many masks all pictures have together.
    pub fn mask_count(&self) -> usize {
        self.pictures.iter().map(|picture| picture.records.len()).sum()
    }

    /// What was left out or assumed, in sentences.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Whether any picture takes its size from the [`Geometry`].
    pub fn needs_size(&self) -> bool {
        self.pictures.iter().any(|picture| picture.size.is_none())
    }

    /// Whether the masks take their order from the [`Geometry`].
    pub fn needs_order(&self) -> bool {
        self.format.order().is_none()
    }

    /// A first guess for a user to correct: the size nearest to a square that suits the pictures that store none.
    pub fn plausible_size(&self) -> Option<Size> {
        let records = self.pictures.iter().filter(|it| it.size.is_none()).flat_map(|picture| &picture.records);
        let mut size = Size::new(1, 1);
        for record in records {
            let needed = match record.shape.extent().ok()? {
                Extent::Exactly(pixels) => {
                    let height = (1..=pixels.isqrt()).rfind(|height| pixels % height == 0)?;
                    return Size::stated(pixels / height, height).ok();
                }
                Extent::AtLeast(pixels) => {
                    let side = pixels.saturating_sub(1).isqrt() as u32 + 1;
                    Size::new(side, side)
                }
                Extent::Covers(reach) => reach,
            };
            size = Size::new(size.width.max(needed.width), size.height.max(needed.height));
        }
        Some(size)
    }

    /// Decodes a picture's mask at `index`. Both count from 0.
    pub fn mask(&self, picture: usize, index: usize, geometry: Geometry) -> Result<Mask> {
        let picture = self.picture(picture)?;
        let record = picture.records.get(index).ok_or_else(|| no_such("mask", index))?;
        let mask = record.shape.to_mask(self.size_of(picture, geometry)?, geometry.order, self.limits);
        mask.map_err(|error| located(picture, Some(record), error))
    }

    /// Fails at the first picture that has no size, or mask that does not suit its picture. It draws nothing.
    pub fn check(&self, geometry: Geometry) -> Result<()> {
        let mut faults = self.pictures.iter().flat_map(|picture| self.faults_of(picture, geometry));
        faults.next().map_or(Ok(()), Err)
    }

    /// Every mask that does not suit its picture, and every picture with masks that has no size. They stand in the
    /// way of a conversion.
    pub fn faults(&self, geometry: Geometry) -> impl Iterator<Item = Error> {
        let pictures = self.pictures.iter().filter(|picture| picture.size.is_some() || !picture.records.is_empty());
        pictures.flat_map(move |picture| self.faults_of(picture, geometry))
    }

    fn faults_of(&self, picture: &Picture, geometry: Geometry) -> Vec<Error> {
        let size = match self.size_of(picture, geometry) {
            Ok(size) => size,
            Err(error) => return vec![error],
        };
        let fault_of = |record: &Record| record.shape.check(size).err().map(|it| located(picture, Some(record), it));
        picture.records.iter().filter_map(fault_of).collect()
    }

    pub(super) fn picture(&self, index: usize) -> Result<&Picture> {
        self.pictures.get(index).ok_or_else(|| no_such("picture", index))
    }

    pub(super) fn size_of(&self, picture: &Picture, geometry: Geometry) -> Result<Size> {
        let size = picture.size.or(geometry.size).ok_or_else(|| Error::invalid("the size is not stored"));
        let size = size.and_then(|size| Size::stated(size.width.into(), size.height.into()));
        let size = size.map_err(|error| located(picture, picture.records.first(), error))?;
        self.limits.check_image(size.width, size.height, PixelType::Gray8)?;
        Ok(size)
    }
}

fn no_such(kind: &str, index: usize) -> Error {
    Error::invalid(format!("there is no {kind} {}", index.saturating_add(1)))
}

/// Puts in front of an error which mask and picture it is about.
pub(super) fn located(picture: &Picture, record: Option<&Record>, error: Error) -> Error {
    let Error::InvalidArgument(reason) = &error else { return error };
    match (record, picture.name()) {
        (None, "") => error,
        (None, name) => Error::invalid(format!("image {name}: {reason}")),
        (Some(record), "") => Error::invalid(format!("{}: {reason}", record.place)),
        (Some(record), name) => Error::invalid(format!("{}, of image {name}: {reason}", record.place)),
    }
}
