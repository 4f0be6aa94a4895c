//! The output for one input, in memory, and what there is to say of it.

use std::{
    ffi::{OsStr, OsString},
    path::Path,
};

use crate::{
    Encoded, Filter, Layout, Recipe, Result,
    firmware::{self, CExport, Conversion, LvglExport, PixelFormat},
    formats::{Loss, Written},
    reduce::Difference,
};

/// An image's output, ready to be saved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Converted {
    /// The file that was asked for.
    pub bytes: Vec<u8>,
    /// The files that go beside it: the header and the decoder of C source.
    pub companions: Vec<Companion>,
    /// What to tell the user.
    pub summary: Summary,
}

/// A file that belongs beside another.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Companion {
    /// Its name, with no folder.
    pub name: OsString,
    /// The whole file.
    pub bytes: Vec<u8>,
}

impl Companion {
    /// Whether it can take the place of a file of its name with these bytes, and nothing is lost: they are the same
    /// decoder as an earlier release wrote it.
    pub fn supersedes(&self, old: &[u8]) -> bool {
        firmware::is_earlier_decoder(&self.name, old)
    }
}

/// What there is to say of an output.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// The size of the file. For C it is the flash that the data and the decoder take.
    pub bytes: u64,
    /// The recipe that was picked, for `.rle` and C.
    pub recipe: Option<Recipe>,
    /// The pixel format, for C and LVGL.
    pub pixel: Option<PixelFormat>,
    /// The bytes of RAM that showing it takes on the device, for C and LVGL.
    pub ram: Option<u64>,
    /// How far the output is from the image, after a reduction or a pixel format that changes it.
    pub difference: Option<Difference>,
    /// What the image has and the output has not.
    pub losses: Vec<Loss>,
    /// Whatever else the user should know, in sentences.
    pub notes: Vec<String>,
}

impl Summary {
    pub(super) fn of_size(bytes: u64) -> Self {
        Self { bytes, recipe: None, pixel: None, ram: None, difference: None, losses: Vec::new(), notes: Vec::new() }
    }

    fn of_firmware(bytes: u64, ram: u64, notes: Vec<String>, pixels: &Conversion) -> Self {
        let difference = Some(pixels.difference).filter(|it| !it.is_identical());
        let losses = pixels.losses.clone();
        Self { pixel: Some(pixels.format), ram: Some(ram), difference, losses, notes, ..Self::of_size(bytes) }
    }
}

impl Converted {
    /// Also returns the pixels that it holds.
    pub(super) fn of_lvgl(export: LvglExport) -> (Self, Conversion) {
        let summary =
            Summary::of_firmware(export.bytes.len() as u64, export.ram, export.notes_with(&[]), &export.conversion);
        (Self { bytes: export.bytes, companions: Vec::new(), summary }, export.conversion)
    }

    /// Also returns the pixels that it holds. `path` is where the source is to go.
    pub(super) fn of_c(export: CExport, path: &Path) -> Result<(Self, Conversion)> {
        let notes = export.notes_with(&[]);
        let mut summary = Summary::of_firmware(export.flash.total(), export.ram, notes, &export.conversion);
        summary.recipe = Some(Recipe::classic(export.variant, Layout::Scanlines, Filter::None)?);
        let companions = vec![
            Companion { name: [stem(path), ".h".as_ref()].into_iter().collect(), bytes: export.header.into() },
            Companion { name: export.decoder_name.into(), bytes: export.decoder.into() },
        ];
        Ok((Self { bytes: export.source.into(), companions, summary }, export.conversion))
    }
}

/// What the names in C come from.
pub(super) fn stem(path: &Path) -> &OsStr {
    path.file_stem().unwrap_or_default()
}

impl From<Encoded> for Converted {
    fn from(Encoded { bytes, recipe }: Encoded) -> Self {
        let summary = Summary { recipe: Some(recipe), ..Summary::of_size(bytes.len() as u64) };
        Self { bytes, companions: Vec::new(), summary }
    }
}

impl From<Written> for Converted {
    fn from(Written { bytes, losses }: Written) -> Self {
        let summary = Summary { losses, ..Summary::of_size(bytes.len() as u64) };
        Self { bytes, companions: Vec::new(), summary }
    }
}
