//! The side panel of the Batch tab.

use eframe::egui::Ui;
use rle_studio::{
    files::{Format, printable},
    formats::ImageFormat,
};

use crate::{
    command::Command,
    panels::{Commands, choosing, goals, metadata, recipe},
    state::{BatchOptions, BatchState, Existing, Purpose},
    widgets::{self, hint_ui},
};

const DECODED_FORMATS: [ImageFormat; 8] = {
    use ImageFormat::*;
    [Png, Gif, Bmp, Tiff, Pnm, Qoi, Tga, Pcx]
};

pub fn ui(ui: &mut Ui, batch: &BatchState, out: &mut Commands) {
    if batch.is_running() {
        ui.disable();
    }
    let mut options = batch.options.clone();
    let decodes = options.decodes;
    options.decodes = widgets::tabs_ui(ui, decodes, &[(false, "Compress"), (true, "Decode")]).unwrap_or(decodes);
    ui.add_space(2.0);
    if decodes {
        decoding_ui(ui, &mut options)
    } else {
        compressing_ui(ui, &mut options)
    }
    metadata::switch_ui(ui, &mut options.compression.keep_metadata);
    ui.separator();
    output_ui(ui, &mut options, out);
    if options != batch.options {
        out.push(Command::SetBatchOptions(options));
    }
}

fn format_ui(ui: &mut Ui, format: &mut Format, formats: impl IntoIterator<Item = Format>) {
    *format = widgets::choice_ui(ui, "Format", *format, formats, |it| (it.name(), "")).unwrap_or(*format);
}

fn compressing_ui(ui: &mut Ui, options: &mut BatchOptions) {
    let is_rle = options.compressed_format == Format::Rle;
    let compression = &mut options.compression;
    ui.add_enabled_ui(is_rle, |ui| {
        let current = is_rle.then_some(compression.choice());
        if let Some(goal) = goals::ui(ui, current, |goal| goal.choice().name().to_owned()) {
            *compression = compression.with_goal(goal);
        }
        choosing::controls_ui(ui, compression);
        choosing::details_ui(ui, compression, &[]);
    });
    format_ui(ui, &mut options.compressed_format, Format::COMPRESSED.iter().copied());
    // The files can have any depth.
    recipe::reduction_ui(ui, &mut compression.reduction, &mut compression.dither, 16);
    ui.checkbox(&mut options.only_smaller, "Only if smaller").on_hover_text("Skips a file that would not shrink");
}

fn decoding_ui(ui: &mut Ui, options: &mut BatchOptions) {
    format_ui(ui, &mut options.decoded_format, DECODED_FORMATS.map(Format::decoded));
    ui.checkbox(&mut options.salvage, "Salvage damaged files")
        .on_hover_text("Writes the rows that survive, and leaves the others blank");
}

fn output_ui(ui: &mut Ui, options: &mut BatchOptions, out: &mut Commands) {
    if ui.radio(options.folder.is_none(), "Beside each input").clicked() {
        options.folder = None;
    }
    if ui.radio(options.folder.is_some(), "In a folder…").clicked() {
        out.push(Command::Ask(Purpose::OutputFolder));
    }
    if let Some(folder) = &options.folder {
        hint_ui(ui, format!("{}, with the subfolders of the inputs", printable(folder)));
    }
    ui.add_space(2.0);
    ui.label("If the name is taken");
    let choices = [(Existing::Skip, "Skip"), (Existing::Replace, "Replace"), (Existing::KeepBoth, "Keep both")];
    options.existing = widgets::tabs_ui(ui, options.existing, &choices).unwrap_or(options.existing);
    hint_ui(
        ui,
        match options.existing {
            Existing::Skip => "The file that is there stays, and none is written",
            Existing::Replace => "But never an input, nor another file's result",
            Existing::KeepBoth => "The new file gets a number, as in logo-2",
        },
    );
}
