//! What the user wants done with the files of a batch.

use std::path::PathBuf;

use rle_studio::{
    Limits,
    files::{self, Batch, Destination, Format},
    formats::ImageFormat,
};

use crate::state::Options;

/// What to do if an output's name is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existing {
    Skip,
    Replace,
    KeepBoth,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BatchOptions {
    /// Whether `.rle` files are decoded, in place of images being compressed.
    pub decodes: bool,
    pub compressed_format: Format,
    pub decoded_format: Format,
    /// The same choices as for one image. Decoding follows only its switch for metadata.
    pub compression: Options,
    /// `None` puts each result beside its input.
    pub folder: Option<PathBuf>,
    /// Whether to skip a file that compressing would not shrink.
    pub only_smaller: bool,
    /// Whether decoding takes the rows that survive in a damaged file.
    pub salvage: bool,
    pub existing: Existing,
}

impl Default for BatchOptions {
    fn default() -> Self {
        Self {
            decodes: false,
            compressed_format: Format::Rle,
            decoded_format: Format::Image(ImageFormat::Png),
            compression: Options::AUTO,
            folder: None,
            only_smaller: true,
            salvage: false,
            existing: Existing::Skip,
        }
    }
}

impl BatchOptions {
    pub fn format(&self) -> Format {
        if self.decodes { self.decoded_format } else { self.compressed_format }
    }

    pub(super) fn batch(&self, limits: Limits) -> Batch {
        let mut settings = files::Settings::new(self.format());
        settings.strip = !self.compression.keep_metadata;
        if !self.decodes {
            settings.only_smaller = self.only_smaller;
            settings.reduction = self.compression.reduction;
            settings.dither = self.compression.dither;
        }
        if self.format() == Format::Rle {
            settings.choice = self.compression.choice();
        }
        Batch::new(settings)
            .with_destination(self.folder.clone().map_or(Destination::BesideInput, Destination::Folder))
            .with_overwrite(self.existing == Existing::Replace)
            .with_numbering(self.existing == Existing::KeepBoth)
            .with_salvage(self.decodes && self.salvage)
            .with_limits(limits)
    }
}
