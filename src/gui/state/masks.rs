//! A file or a pasted string of segmentation masks. What is chosen of it becomes the open image.

use std::{
    fs::File,
    io::Read,
    path::{Path, PathBuf},
    sync::Arc,
};

use rle_studio::{
    Limits, Progress,
    mask::{self, Geometry, MaskFile, Order, Values},
};

use super::Source;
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
