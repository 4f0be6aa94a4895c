//! The preview of a C or LVGL export, with its size, before anything is saved.

use std::sync::Arc;

use eframe::egui::Context;
use rle_studio::{
    Bitmap, Choice, Method, Progress,
    files::{self, Format},
    firmware::{self, PixelFormat},
    reduce::Difference,
};

use super::{Document, Pixels};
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
    /// Says so if the export lacks frames.
    pub left_out: Option<String>,
}

impl Preview {
    fn new(pixels: &Pixels, options: FirmwareOptions, progress: &Progress) -> Result<Self, Failure> {
        let FirmwareOptions { pixel, selection, .. } = options;
        let mut exported_frames = 1;
        let (size, coding, ram, details, conversion) = if options.format == Format::C {
            let export = firmware::export_c_frames(pixels.source(), "image".as_ref(), pixel, selection, progress)?;
            exported_frames = export.image_count;
            let size = format!("{} of flash", wording::size(export.flash.total()));
            let coding = format!("{}, {}", export.conversion.format, export.variant);
            (size, coding, export.ram, [vec![export.flash.to_string()], export.notes()].concat(), export.conversion)
        } else {
            let export = firmware::export_lvgl(&pixels.first, pixel, progress)?;
            let size = wording::size(export.bytes.len() as u64);
            (size, export.conversion.format.to_string(), export.ram, export.notes(), export.conversion)
        };
        let is_first_only = exported_frames < pixels.source().frame_count();
        Ok(Self {
            bitmap: Arc::new(conversion.preview),
            difference: conversion.difference,
            headline: format!("{size}: {coding}  ·  {} of RAM", wording::size(ram)),
            details,
            left_out: is_first_only.then(|| format!("only the first {} is exported", pixels.noun())),
        })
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
        let pixels = document.prepared.done()?.pixels.clone();
        let prepared = pixels.first.clone();
        let preview = Work::start(ctx, move |progress| in_own_pool(|| Preview::new(&pixels, options, progress)));
        let left_out = document.source.content_losses.clone();
        Some(Self { options, prepared, reduced: document.difference(), left_out, preview })
    }
}
