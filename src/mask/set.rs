//! Images on their way into a mask format.

use std::collections::{BTreeSet, HashSet};

use super::{
    Format, Mask, Order, Size, coco, cvat, kaggle, label_studio,
    labels::{self, Label},
};
use crate::{Bitmap, Error, Result, files::printable};

/// The masks of one or more images, to be written in any [`Format`]. It keeps their runs, not their pixels.
#[derive(Clone, Debug, Default)]
pub struct MaskSet {
    pub(super) images: Vec<Image>,
    names: HashSet<String>,
}

#[derive(Clone, Debug)]
pub(super) struct Image {
    /// Free of control codes, which XML cannot hold.
    pub name: String,
    pub size: Size,
    pub masks: Vec<(Label, Mask)>,
    pub is_split: bool,
}

impl MaskSet {
    /// A set with no images.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an image as one mask, by the rules of [`Mask::from_bitmap`]. Fails if the name is taken.
    pub fn add_image(&mut self, name: &str, bitmap: &Bitmap) -> Result<()> {
        self.add_mask(name, Mask::from_bitmap(bitmap)?)
    }

    /// Adds a picture with this one mask. Fails if the name is taken.
    pub fn add_mask(&mut self, name: &str, mask: Mask) -> Result<()> {
        let size = mask.size();
        self.add(Image { name: printable(name), size, masks: vec![(Label::Foreground, mask)], is_split: false })
    }

    /// Adds a label image: each value or colour of its foreground is a mask, whose class is named after it.
    pub fn add_labels(&mut self, name: &str, bitmap: &Bitmap) -> Result<()> {
        let masks = labels::split(bitmap)?.into_iter().collect();
        self.add(Image { name: printable(name), size: labels::size_of_image(bitmap), masks, is_split: true })
    }

    /// The text of the file. `order` counts only where the format has no [order](Format::order) of its own.
    ///
    /// In COCO, one image that is one mask becomes `{"size": ..., "counts": ...}`, and all else a dataset.
    pub fn write(&self, format: Format, order: Order) -> Result<String> {
        match format {
            Format::Coco => coco::write(self),
            Format::Kaggle => kaggle::write(self, order),
            Format::LabelStudio => label_studio::write(self),
            Format::Cvat => cvat::write(self),
        }
    }

    /// The labels of all images, in order.
    pub(super) fn labels(&self) -> BTreeSet<Label> {
        self.images.iter().flat_map(|image| image.masks.iter().map(|&(label, _)| label)).collect()
    }

    fn add(&mut self, image: Image) -> Result<()> {
        Size::stated(image.size.width.into(), image.size.height.into())?;
        if !self.names.insert(image.name.clone()) {
            return Err(Error::invalid(format!("another image has the name {}", image.name)));
        }
        self.images.push(image);
        Ok(())
    }
}

/// Numbers with a separator between them.
pub(super) fn joined(numbers: impl IntoIterator<Item = impl ToString>, separator: &str) -> String {
    let mut text = String::new();
    for number in numbers {
        if !text.is_empty() {
            text += separator;
        }
        text += &number.to_string();
    }
    text
}

/// A JSON array with each item on a line of its own.
pub(super) fn json_lines(items: &[String]) -> String {
    if items.is_empty() { "[]".to_owned() } else { format!("[\n{}\n]", items.join(",\n")) }
}
