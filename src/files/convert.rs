//! Turns a bitmap into the files of any format, in memory.

use std::{
    borrow::Cow,
    ffi::{OsStr, OsString},
    path::Path,
};

use super::Format;
use crate::{
    Bitmap, Choice, Encoded, Encoder, Error, Filter, Layout, Metadata, Progress, Recipe, Result,
    firmware::{self, CExport, Conversion, PixelFormat},
    formats::{self, Loss, Written},
    reduce::{Difference, Dither, Reduction},
};

/// How an image is to be written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The format of the output.
    pub format: Format,
    /// The recipes to pick from, for [`Format::Rle`] and [`Format::C`].
    pub choice: Choice,
    /// A lossy step that comes first.
    pub reduction: Option<Reduction>,
    /// How that step dithers, if at all.
    pub dither: Option<Dither>,
    /// The pixel format, for [`Format::C`] and [`Format::Lvgl`]. Without one it is the narrowest that loses nothing.
    pub pixel: Option<PixelFormat>,
    /// Whether to leave the metadata out.
    pub strip: bool,
    /// Whether a batch skips an input whose output would be no smaller.
    pub only_smaller: bool,
    /// The one frame to take of each input, from 0. Without one, all are taken.
    pub frame: Option<usize>,
}

impl Settings {
    /// The settings that lose the least, and take the smallest recipe.
    pub fn new(format: Format) -> Self {
        Self {
            format,
            choice: Choice::AUTO,
            reduction: None,
            dither: None,
            pixel: None,
            strip: false,
            only_smaller: false,
            frame: None,
        }
    }

    /// Fails if the format cannot take these settings, or would ignore one, whatever the image.
    pub fn check(&self) -> Result<()> {
        if self.dither.is_some() && !self.reduction.is_some_and(Reduction::can_dither) {
            return Err(Error::invalid("dithering needs a reduction to colors=N, bilevel or bits=N"));
        }
        let name = self.format.name();
        match self.format {
            Format::C => firmware::check_c(self.pixel, self.choice),
            format if format != Format::Rle && self.choice != Choice::AUTO => {
                Err(Error::invalid(format!("{name} has packets of its own, and takes no variant, layout or filter")))
            }
            Format::Lvgl => firmware::check_lvgl(self.pixel),
            _ if self.pixel.is_some() => Err(Error::invalid(format!("a pixel format is for C and LVGL, not {name}"))),
            _ => Ok(()),
        }
    }
}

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

    fn of_firmware(bytes: u64, ram: u64, mut notes: Vec<String>, pixels: &Conversion) -> Self {
        notes.retain(|note| pixels.losses.iter().all(|loss| loss.to_string() != *note));
        let difference = Some(pixels.difference).filter(|it| !it.is_identical());
        let losses = pixels.losses.clone();
        Self { pixel: Some(pixels.format), ram: Some(ram), difference, losses, notes, ..Self::of_size(bytes) }
    }
}

/// Writes `bitmap` as the settings say. Only C looks at `path`, where the output is to go, for its names.
///
/// A setting that the format has no use for is ignored; [`Settings::check`] finds those.
pub fn convert(bitmap: &Bitmap, settings: &Settings, path: &Path, progress: &Progress) -> Result<Converted> {
    let source = match settings.reduction {
        Some(reduction) => Cow::Owned(reduction.apply_dithered(bitmap, settings.dither, progress)?),
        None => Cow::Borrowed(bitmap),
    };
    // The encoder can leave the metadata out with no copy of the pixels.
    let source = if settings.strip && settings.format != Format::Rle { stripped(source)? } else { source };
    let (mut converted, pixels) = match settings.format {
        Format::Rle => (rle(&source, settings, progress)?, None),
        Format::Standard(format) => (formats::write_rle(&source, format)?.into(), None),
        Format::Image(format) => (formats::write(&source, format)?.into(), None),
        Format::Lvgl => lvgl(&source, settings, progress)?,
        Format::C => c(firmware::export_c(&source, stem(path), settings.pixel, settings.choice, progress)?, path)?,
    };

    if settings.reduction.is_some() {
        let result = pixels.as_ref().map_or(&*source, |pixels| &pixels.preview);
        converted.summary.difference = Some(Difference::between(bitmap, result)?);
    }
    Ok(converted)
}

pub(super) fn stripped(bitmap: Cow<'_, Bitmap>) -> Result<Cow<'_, Bitmap>> {
    if *bitmap.metadata() == Metadata::default() {
        return Ok(bitmap);
    }
    Ok(Cow::Owned(Bitmap::try_from_cow(bitmap)?.with_metadata(Metadata::default())))
}

fn rle(bitmap: &Bitmap, settings: &Settings, progress: &Progress) -> Result<Converted> {
    let encoder = Encoder::new(bitmap).with_progress(progress.clone()).with_metadata(!settings.strip);
    Ok(encoder.encode(settings.choice)?.into())
}

fn lvgl(bitmap: &Bitmap, settings: &Settings, progress: &Progress) -> Result<(Converted, Option<Conversion>)> {
    let export = firmware::export_lvgl(bitmap, settings.pixel, progress)?;
    let summary = Summary::of_firmware(export.bytes.len() as u64, export.ram, export.notes(), &export.conversion);
    Ok((Converted { bytes: export.bytes, companions: Vec::new(), summary }, Some(export.conversion)))
}

/// What the names in C come from.
pub(super) fn stem(path: &Path) -> &OsStr {
    path.file_stem().unwrap_or_default()
}

pub(super) fn c(export: CExport, path: &Path) -> Result<(Converted, Option<Conversion>)> {
    let recipe = Recipe::classic(export.variant, Layout::Scanlines, Filter::None)?;
    let summary = Summary::of_firmware(export.flash.total(), export.ram, export.notes(), &export.conversion);
    let summary = Summary { recipe: Some(recipe), ..summary };
    let companions = vec![
        Companion { name: [stem(path), ".h".as_ref()].into_iter().collect(), bytes: export.header.into() },
        Companion { name: export.decoder_name.into(), bytes: export.decoder.into() },
    ];
    Ok((Converted { bytes: export.source.into(), companions, summary }, Some(export.conversion)))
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
