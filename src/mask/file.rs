//! The pictures and masks of a file or a pasted string.

use std::fmt;

use super::{
    Class, Format, Geometry, Mask, Size,
    shape::{Extent, Shape},
};
use crate::{Error, Limits, PixelType, Result};

/// The masks that a text holds, by picture. They stay compressed until they are asked for.
#[derive(Clone, Debug)]
pub struct MaskFile {
    pub(super) format: Format,
    pub(super) pictures: Vec<Picture>,
    pub(super) classes: Vec<Class>,
    pub(super) notes: Vec<String>,
    pub(super) limits: Limits,
}

/// An image that masks are about.
#[derive(Clone, Debug)]
pub struct Picture {
    pub(super) name: Box<str>,
    pub(super) size: Option<Size>,
    pub(super) records: Vec<Record>,
}

impl Picture {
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

    /// The classes that its masks have.
    pub fn classes(&self) -> &[Class] {
        &self.classes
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
        for picture in &self.pictures {
            let size = self.size_of(picture, geometry)?;
            for record in &picture.records {
                record.shape.check(size).map_err(|error| located(picture, Some(record), error))?;
            }
        }
        Ok(())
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
