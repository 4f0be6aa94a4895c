//! Writes masks in any of the formats, one at a time, so that the whole text is never in memory.

mod dataset;

use std::{
    io::{BufWriter, Write},
    path::Path,
};

pub(super) use dataset::{Dataset, Instance};

use super::{Format, Geometry, Loss, MaskFile, coco, cvat, kaggle, label_studio, loss::Losses};
use crate::{
    Progress, Result,
    files::{FileError, Saver},
};

/// What a conversion wrote, and what it could not.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Written {
    /// The number of pictures, with those that have no mask.
    pub pictures: usize,
    /// The number of masks.
    pub masks: usize,
    /// What the source has and the output has not.
    pub losses: Vec<Loss>,
}

/// Where a format's writer puts its text, and its account of what the format has no place for.
pub(super) struct Output<'a> {
    pub text: BufWriter<&'a mut dyn Write>,
    pub losses: Losses,
    /// The masks that have been written.
    pub mask_count: usize,
}

impl MaskFile {
    /// Writes all pictures and masks in another format, without drawing them. The order of `geometry` is that of
    /// Kaggle's runs, whether they are read or written. Nothing is written if there is a [fault](Self::faults).
    ///
    /// ```
    /// use rle_studio::mask::{Format, Geometry, MaskFile};
    /// use rle_studio::{Limits, Progress};
    ///
    /// let file = MaskFile::parse(b"id,class,rle,width,height\na.jpg,cat,4 4 9 1 12 1,4,3", Limits::default())?;
    /// let mut xml = Vec::new();
    /// let written = file.write_as(Format::Cvat, Geometry::default(), &mut xml, &Progress::new())?;
    /// assert!(written.losses.is_empty());
    /// assert_eq!(MaskFile::parse(&xml, Limits::default())?.classes()[0].name, "cat");
    /// # Ok::<(), rle_studio::Error>(())
    /// ```
    pub fn write_as(
        &self,
        format: Format,
        geometry: Geometry,
        mut output: impl Write,
        progress: &Progress,
    ) -> Result<Written> {
        if let Some(fault) = self.faults(geometry).next() {
            return Err(fault);
        }
        write(&Dataset::of_file(self, geometry, progress), format, self.losses.clone(), &mut output)
    }

    /// As [`write_as`](Self::write_as), to a file.
    pub fn save_as(
        &self,
        path: &Path,
        format: Format,
        geometry: Geometry,
        saver: &Saver,
        progress: &Progress,
    ) -> Result<Written, FileError> {
        saver.save_stream(path, |output| self.write_as(format, geometry, output, progress))
    }
}

pub(super) fn write(dataset: &Dataset<'_>, format: Format, losses: Losses, text: &mut dyn Write) -> Result<Written> {
    let mut output = Output { text: BufWriter::new(text), losses, mask_count: 0 };
    match format {
        Format::Coco => coco::write(dataset, &mut output)?,
        Format::Kaggle => kaggle::write(dataset, &mut output)?,
        Format::LabelStudio => label_studio::write(dataset, &mut output)?,
        Format::Cvat => cvat::write(dataset, &mut output)?,
    }
    output.text.flush()?;
    Ok(Written { pictures: dataset.pictures.len(), masks: output.mask_count, losses: output.losses.to_list() })
}

/// A JSON array that is being written, with each item on a line of its own.
#[derive(Default)]
pub(super) struct JsonLines {
    has_items: bool,
}

impl JsonLines {
    /// What goes before the next item.
    pub fn separator(&mut self) -> &'static str {
        if std::mem::replace(&mut self.has_items, true) { ",\n" } else { "[\n" }
    }

    pub fn end(self) -> &'static str {
        if self.has_items { "\n]" } else { "[]" }
    }
}

/// Writes numbers with a separator between them.
pub(super) fn write_numbers(
    text: &mut impl Write,
    numbers: impl IntoIterator<Item = u64>,
    separator: &str,
) -> Result<()> {
    for (index, number) in numbers.into_iter().enumerate() {
        write!(text, "{}{number}", if index == 0 { "" } else { separator })?;
    }
    Ok(())
}
