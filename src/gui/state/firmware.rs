//! The preview of a C or LVGL export, with its size, before anything is saved.

use std::sync::Arc;

use eframe::egui::Context;
use rle_studio::{
    Bitmap, Choice, Method, Progress,
    files::{self, Format},
    firmware::{self, PixelFormat},
    reduce::Difference,
};

use super::Document;
use crate::{
    wording,
    work::{Failure, Work, in_own_pool},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FirmwareOptions {
    /// C or LVGL.
    pub format: Format,
    /// `None` is the narrowest that loses nothing.
    pub pixel: Option<PixelFormat>,
    /// Ignored for LVGL, which has only one variant.
    pub selection: Choice,
}

impl FirmwareOptions {
    pub fn new(format: Format, document: &Document) -> Self {
        let selection = document.options.selection;
        let is_kept = format == Format::C && matches!(selection.method(), Some(Method::Classic(_)));
        Self { format, pixel: None, selection: if is_kept { selection } else { Choice::AUTO } }
    }

    pub fn settings(self) -> files::Settings {
        let mut settings = files::Settings::new(self.format);
        settings.pixel = self.pixel;
        settings.choice = self.selection;
        settings
    }
}

pub struct Preview {
    /// The picture as the display will show it.
    pub bitmap: Arc<Bitmap>,
    pub difference: Difference,
    pub headline: String,
    pub details: Vec<String>,
}

impl Preview {
    fn new(bitmap: &Bitmap, options: FirmwareOptions, progress: &Progress) -> Result<Self, Failure> {
        let (headline, details, conversion) = if options.format == Format::C {
            let export = firmware::export_c(bitmap, "image".as_ref(), options.pixel, options.selection, progress)?;
            let size = wording::size(export.flash.total());
            let headline = format!("{size} of flash: {}, {}", export.conversion.format, export.variant);
            (headline, [vec![export.flash.to_string()], export.notes()].concat(), export.conversion)
        } else {
            let export = firmware::export_lvgl(bitmap, options.pixel, progress)?;
            let headline = format!("{}: {}", wording::size(export.bytes.len() as u64), export.conversion.format);
            (headline, export.notes(), export.conversion)
        };
        Ok(Self { bitmap: Arc::new(conversion.preview), difference: conversion.difference, headline, details })
    }
}

pub struct Firmware {
    pub options: FirmwareOptions,
    pub prepared: Arc<Bitmap>,
    /// What a reduction has changed already.
    pub reduced: Option<Difference>,
    /// The image content that the export lacks, whatever its options.
    pub left_out: Vec<String>,
    pub preview: Work<Preview>,
}

impl Firmware {
    pub fn new(ctx: &Context, document: &Document, options: FirmwareOptions) -> Option<Self> {
        let prepared = document.prepared.done()?.pixels.first.clone();
        let bitmap = prepared.clone();
        let preview = Work::start(ctx, move |progress| in_own_pool(|| Preview::new(&bitmap, options, progress)));
        let source = &document.source;
        let mut left_out = source.content_losses.clone();
        left_out.extend(
            source.pixels.frames.as_ref().map(|_| format!("only the first {} is exported", source.pixels.noun())),
        );
        Some(Self { options, prepared, reduced: document.difference(), left_out, preview })
    }
}
