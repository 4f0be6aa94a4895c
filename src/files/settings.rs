//! How an image is to be written.

use super::Format;
use crate::{
    Choice, Error, Result,
    firmware::{self, PixelFormat},
    formats::ImageFormat,
    reduce::{Dither, Reduction},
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
    /// Whether a plain TIFF file is [compressed](crate::formats::write_compressed_tiff).
    pub compress_tiff: bool,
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
            compress_tiff: false,
        }
    }

    /// Fails if the format cannot take these settings, or would ignore one, whatever the image.
    pub fn check(&self) -> Result<()> {
        if self.dither.is_some() && !self.reduction.is_some_and(Reduction::can_dither) {
            return Err(Error::invalid("dithering needs a reduction to colors=N, bilevel or bits=N"));
        }
        let name = self.format.name();
        if self.compress_tiff && self.format != Format::Image(ImageFormat::Tiff) {
            return Err(Error::invalid(format!("only TIFF has a choice of being compressed, not {name}")));
        }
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
