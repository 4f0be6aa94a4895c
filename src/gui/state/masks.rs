//! A file or a pasted string of segmentation masks. What is chosen of it becomes the open image.

use std::{
    fs::File,
    io::Read,
    path::{Path, PathBuf},
    sync::Arc,
};

use rle_studio::{
    Limits, Progress,
    files::{FileError, Saver},
    mask::{self, Format, Geometry, MaskFile, Order, Values},
};

use super::{Notice, Severity, Source};
use crate::{wording, work::Failure};

/// Enough of a file to tell masks by.
const START_BYTES: u64 = 4096;

/// What is shown of the masks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct MaskChoice {
    pub picture: usize,
    /// `None` shows all of the picture's masks.
    pub mask: Option<usize>,
    pub geometry: Geometry,
}

#[derive(Clone)]
pub struct Masks {
    pub file: Arc<MaskFile>,
    pub choice: MaskChoice,
    /// Why `choice` cannot be drawn. The last one that could stays on the screen.
    pub error: Option<String>,
    name: String,
    path: Option<PathBuf>,
}

/// The whole file on its way into another format.
#[derive(Clone)]
pub struct MaskConversion {
    file: Arc<MaskFile>,
    geometry: Geometry,
    pub format: Format,
}

impl MaskConversion {
    pub(super) fn save(&self, path: &Path, saver: &Saver, progress: &Progress) -> Result<Notice, FileError> {
        let written = self.file.save_as(path, self.format, self.geometry, saver, progress)?;
        let masks = wording::count(written.masks as u64, "mask");
        let pictures = wording::count(written.pictures as u64, "picture");
        let severity = if written.losses.is_empty() { Severity::Success } else { Severity::Warning };
        let losses: Vec<_> = written.losses.iter().map(|loss| format!("Not kept: {loss}")).collect();
        Ok(Notice::new(severity, format!("Saved {}, {masks} of {pictures}", wording::file_name(path)), &losses))
    }
}

impl Masks {
    pub fn are_in(path: &Path) -> bool {
        let mut start = Vec::new();
        path.is_file()
            && File::open(path).and_then(|file| file.take(START_BYTES).read_to_end(&mut start)).is_ok()
            && mask::recognizes(&start)
    }

    pub fn open(path: &Path, limits: Limits, progress: &Progress) -> Result<Source, Failure> {
        let name = wording::file_name(path);
        let masks = Self::new(MaskFile::open(path, limits, progress)?, name.clone(), Some(std::path::absolute(path)?));
        Ok(masks.draw().map_err(|error| format!("{name}: {error}"))?)
    }

    pub fn pasted(text: &str, limits: Limits) -> Result<Source, Failure> {
        Ok(Self::new(MaskFile::parse(text.as_bytes(), limits)?, "pasted".to_owned(), None).draw()?)
    }

    fn new(file: MaskFile, name: String, path: Option<PathBuf>) -> Self {
        let choice =
            MaskChoice { picture: 0, mask: None, geometry: Geometry::new(file.plausible_size(), Order::Column) };
        Self { file: Arc::new(file), choice, error: None, name, path }
    }

    /// `order` is for writing Kaggle's runs. A file that has such runs itself keeps the order that is chosen for it.
    pub(super) fn conversion(&self, format: Format, order: Order) -> MaskConversion {
        let chosen = self.choice.geometry;
        // The size is only a placeholder unless the bar shows it.
        let size = if self.file.needs_size() { chosen.size } else { None };
        let geometry = Geometry::new(size, if self.file.needs_order() { chosen.order } else { order });
        MaskConversion { file: self.file.clone(), geometry, format }
    }

    /// Several masks get a colour each, and one alone is white on black.
    pub(super) fn draw(self) -> rle_studio::Result<Source> {
        let MaskChoice { picture, mask, geometry } = self.choice;
        let mut notes = self.file.notes().to_vec();
        let bitmap = match mask {
            Some(index) => self.file.mask(picture, index, geometry)?.to_bitmap()?,
            None if self.file.pictures()[picture].masks().len() < 2 => {
                self.file.render(picture, geometry, Values::Binary)?.bitmap
            }
            None => {
                let rendered = self.file.render_colored(picture, geometry)?;
                notes.extend(rendered.overlaps.iter().map(|overlap| {
                    format!("{} covers {} of {}", overlap.above, wording::count(overlap.pixels, "pixel"), overlap.below)
                }));
                rendered.bitmap
            }
        };
        let source = Source::of_bitmap(self.name.clone(), bitmap);
        Ok(Source { path: self.path.clone(), notes, masks: Some(self), ..source })
    }
}
