//! Images on their way into a mask format.

use std::{
    collections::{BTreeMap, HashSet},
    io::Write,
    path::Path,
};

use super::{
    Class, Format, Geometry, Mask, Order, Picture, Place, Record, Size, coco,
    details::Packed,
    labels::{self, Label},
    loss::Losses,
    shape::Shape,
    write::{self, Dataset},
};
use crate::{
    Bitmap, Error, Limits, Progress, Result,
    files::{FileError, Saver, printable},
    sys::memory,
};

/// The masks of one or more images, to be written in any [`Format`]. They stay compressed until then.
#[derive(Clone, Debug, Default)]
pub struct MaskSet {
    pictures: Vec<Picture>,
    names: HashSet<String>,
    /// Each label's index among the classes, which are in the order in which they were met.
    class_indices: BTreeMap<Label, u32>,
    has_label_images: bool,
    is_dataset: bool,
}

impl MaskSet {
    /// A set with no images.
    pub fn new() -> Self {
        Self::default()
    }

    /// As [`new`](Self::new), for a set that is a dataset in COCO even if it gets only one mask.
    pub fn dataset() -> Self {
        Self { is_dataset: true, ..Self::default() }
    }

    /// Adds an image as one mask, by the rules of [`Mask::from_bitmap`]. Fails if the name is taken.
    pub fn add_image(&mut self, name: &str, bitmap: &Bitmap) -> Result<()> {
        self.add_mask(name, Mask::from_bitmap(bitmap)?)
    }

    /// Adds a picture with this one mask. Fails if the name is taken.
    pub fn add_mask(&mut self, name: &str, mask: Mask) -> Result<()> {
        self.add(name, mask.size(), [(Label::Foreground, mask)].into())
    }

    /// Adds a label image: each value or colour of its foreground is a mask, whose class is named after it.
    pub fn add_labels(&mut self, name: &str, bitmap: &Bitmap) -> Result<()> {
        self.add(name, labels::size_of_image(bitmap), labels::split(bitmap)?)?;
        self.has_label_images = true;
        Ok(())
    }

    /// The text of the file. `order` counts only where the format has no [order](Format::order) of its own.
    ///
    /// In COCO, one image that is one mask becomes `{"size": ..., "counts": ...}`, and all else a dataset.
    pub fn write(&self, format: Format, order: Order) -> Result<String> {
        let mut text = Vec::new();
        self.write_to(format, order, &mut text, &Progress::new())?;
        Ok(String::from_utf8(text).expect("all formats are written as UTF-8"))
    }

    /// As [`write`](Self::write), a mask at a time.
    pub fn write_to(&self, format: Format, order: Order, mut output: impl Write, progress: &Progress) -> Result<()> {
        if let (Format::Coco, [picture]) = (format, &self.pictures[..])
            && let (Some(size), [record]) = (picture.size, &picture.records[..])
            && !self.has_label_images
            && !self.is_dataset
        {
            let mask = record.shape.to_mask(size, order, Limits::default())?;
            return Ok(writeln!(output, "{}", coco::segmentation(&mask)?)?);
        }
        let geometry = Geometry::new(None, order);
        let mut dataset = Dataset::new(self.pictures.iter().collect(), self.classes(), geometry, progress);
        dataset.has_class_column = self.has_label_images;
        write::write(&dataset, format, Losses::default(), &mut output).map(drop)
    }

    /// As [`write_to`](Self::write_to), to a file.
    pub fn save(
        &self,
        path: &Path,
        format: Format,
        order: Order,
        saver: &Saver,
        progress: &Progress,
    ) -> Result<(), FileError> {
        saver.save_stream(path, |output| self.write_to(format, order, output, progress))
    }

    fn classes(&self) -> Vec<Class> {
        let mut classes = vec![Class::named(""); self.class_indices.len()];
        for (position, (label, &index)) in self.class_indices.iter().enumerate() {
            classes[index as usize] = Class { position: Some(position), ..Class::named(&label.name()) };
        }
        classes
    }

    fn add(&mut self, name: &str, size: Size, masks: BTreeMap<Label, Mask>) -> Result<()> {
        Size::stated(size.width.into(), size.height.into())?;
        // XML cannot hold control codes.
        let name = printable(name);
        if self.names.contains(&name) {
            return Err(Error::invalid(format!("another image has the name {name}")));
        }
        let mut picture = Picture::new(&name, Some(size));
        picture.records = memory::with_capacity(masks.len())?;
        for ((label, mask), nth) in masks.into_iter().zip(1..) {
            let next_index = self.class_indices.len() as u32;
            let class = Some(*self.class_indices.entry(label).or_insert(next_index));
            let shape = Shape::of_mask(&mask)?;
            picture.records.push(Record { place: Place::Nth(nth), class, shape, details: Packed::default() });
        }
        memory::reserve(&mut self.pictures, 1)?;
        self.pictures.push(picture);
        self.names.insert(name);
        Ok(())
    }
}
