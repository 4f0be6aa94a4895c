//! The Batch tab.

use eframe::egui::{Align, Button, Color32, Frame, Layout, Margin, Panel, Rect, RichText, ScrollArea, Sense, Ui, vec2};
use rle_studio::{
    files::{Format, Job, Report, printable},
    formats::ImageFormat,
};

use super::{Commands, metadata, recipe};
use crate::{
    command::Command,
    state::{BatchOptions, BatchState, List, Purpose},
    theme,
    widgets::{self, heading_ui, hint_ui},
    wording,
};

const ROW_HEIGHT: f32 = 26.0;
/// Each with its share of the width.
const COLUMNS: [(&str, f32, Align); 6] = [
    ("File", 0.23, Align::Min),
    ("Before", 0.1, Align::Max),
    ("After", 0.1, Align::Max),
    ("Saving", 0.16, Align::Max),
    ("Recipe", 0.17, Align::Min),
    ("Status", 0.24, Align::Min),
];

pub fn options_ui(ui: &mut Ui, batch: &BatchState, out: &mut Commands) {
    if batch.is_running() {
        ui.disable();
    }
    let mut options = batch.options.clone();
    heading_ui(ui, "Job");
    widgets::segments_ui(ui, |ui| {
        for (name, decodes, format) in [("Compress", false, Format::Rle), ("Decode", true, BatchOptions::DECODED)] {
            let is_current = options.decodes() == decodes;
            if ui.add_sized([109.0, 24.0], Button::selectable(is_current, name)).clicked() && !is_current {
                options.format = format;
            }
        }
    });
    let plain =
        [ImageFormat::Png, ImageFormat::Gif, ImageFormat::Bmp, ImageFormat::Tiff, ImageFormat::Pnm, ImageFormat::Qoi]
            .map(Format::Image);
    let formats = if options.decodes() { &plain } else { Format::COMPRESSED }.iter().copied();
    options.format =
        widgets::choice_ui(ui, "Format", options.format, formats, |it| (it.name(), "")).unwrap_or(options.format);
    if options.format == Format::Rle {
        options.selection = recipe::selection_ui(ui, options.selection).unwrap_or(options.selection);
    }
    metadata::switch_ui(ui, &mut options.keep_metadata);

    ui.separator();
    heading_ui(ui, "Output");
    if ui.radio(options.folder.is_none(), "Beside each input").clicked() {
        options.folder = None;
    }
    if ui.radio(options.folder.is_some(), "In a folder…").clicked() {
        out.push(Command::Ask(Purpose::OutputFolder));
    }
    if let Some(folder) = &options.folder {
        hint_ui(ui, format!("{}, with the subfolders of the inputs", printable(folder)));
    }
    if !options.decodes() {
        ui.checkbox(&mut options.only_smaller, "Only if smaller");
        hint_ui(ui, "Skips a file that would not shrink");
    }
    ui.checkbox(&mut options.replace, "Replace existing files");
    hint_ui(ui, "An input is never replaced");
    if options != batch.options {
        out.push(Command::SetBatchOptions(options));
    }
}

pub fn list_ui(ui: &mut Ui, batch: &BatchState, out: &mut Commands) {
    let toolbar = Panel::top("batch toolbar").exact_size(41.0).frame(widgets::panel_frame(ui, 14, 6));
    toolbar.show(ui, |ui| ui.horizontal_centered(|ui| toolbar_ui(ui, batch, out)));
    let Some(List { plan, sizes }) = batch.list.done() else {
        let text = if batch.is_empty() { "Drop files or folders here" } else { "Looking for images…" };
        ui.centered_and_justified(|ui| {
            ui.label(RichText::new(batch.list.stop_reason().unwrap_or(text)).size(20.0).weak())
        });
        return;
    };
    let totals = Panel::bottom("batch totals").exact_size(44.0).frame(widgets::panel_frame(ui, 14, 6));
    totals.show(ui, |ui| ui.horizontal_centered(|ui| totals_ui(ui, batch, plan.skipped().len())));
    let reasons = [
        (
            batch.totals.incomplete > 0,
            "incomplete: image content was left out or changed. Point at the status to see what",
        ),
        (batch.totals.has_grown_lossy_source, Report::LOSSY_SOURCE_GROWS),
    ];
    for (_, reason) in reasons.into_iter().filter(|&(applies, _)| applies) {
        let panel = Panel::bottom(reason).resizable(false).frame(widgets::panel_frame(ui, 14, 6));
        panel.show(ui, |ui| hint_ui(ui, wording::sentence(reason)));
    }

    Frame::new().inner_margin(Margin::symmetric(6, 4)).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        row_ui(ui, Color32::TRANSPARENT, COLUMNS.map(|(title, ..)| RichText::new(title).weak()));
        ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW_HEIGHT, plan.jobs().len(), |ui, rows| {
            for index in rows {
                ui.push_id(index, |ui| job_ui(ui, batch, index, &plan.jobs()[index], sizes[index]));
            }
        });
    });
}

fn toolbar_ui(ui: &mut Ui, batch: &BatchState, out: &mut Commands) {
    let mut button_ui = |ui: &mut Ui, is_enabled: bool, button: Button<'_>, command| {
        if ui.add_enabled(is_enabled, button).clicked() {
            out.push(command);
        }
    };
    let is_idle = !batch.is_running();
    button_ui(ui, is_idle, Button::new("Add files…"), Command::Ask(Purpose::BatchFiles));
    button_ui(ui, is_idle, Button::new("Add a folder…"), Command::Ask(Purpose::BatchFolder));
    button_ui(ui, is_idle && !batch.is_empty(), Button::new("Clear"), Command::ClearBatch);
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        if is_idle {
            let text = if batch.results.is_empty() || !batch.has_jobs_left() { "Start" } else { "Continue" };
            button_ui(ui, batch.has_jobs_left(), widgets::primary_button(ui, text), Command::StartBatch);
        } else {
            button_ui(ui, true, Button::new("Cancel the batch"), Command::CancelBatch);
            widgets::progress_ui(ui, 160.0, batch.fraction(), "Progress of the batch");
        }
    });
}

fn totals_ui(ui: &mut Ui, batch: &BatchState, other_files: usize) {
    let colors = theme::colors(ui);
    let totals = &batch.totals;
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        ui.spacing_mut().item_spacing.x = 14.0;
        if totals.incomplete > 0 {
            // A size that leaves content out is no saving.
            ui.colored_label(colors.warning, format!("{} incomplete", totals.incomplete));
        } else if totals.done > 0 {
            ui.label(saving(ui, totals.before, totals.after).size(20.0));
        }
        if totals.done > 0 {
            ui.label(format!("{} became {}", wording::size(totals.before), wording::size(totals.after)));
        }
        let done = format!("{} of {} done", totals.done, wording::count(batch.job_count() as u64, "file"));
        let counts = [
            Some((done, colors.text)),
            (totals.skipped > 0).then(|| (format!("{} skipped", totals.skipped), colors.text)),
            (totals.failed > 0).then(|| (format!("{} failed", totals.failed), colors.error)),
            (other_files > 0)
                .then(|| (format!("{} ignored", wording::count(other_files as u64, "other file")), colors.weak)),
        ];
        let line = widgets::separated_line(ui, 14.0, counts.into_iter().flatten());
        widgets::cell_ui(ui, ui.available_rect_before_wrap(), Align::Min, line);
    });
}

/// In words, since a minus sign could be read either way.
fn saving(ui: &Ui, before: u64, after: u64) -> RichText {
    let colors = theme::colors(ui);
    let share = wording::percent(before.abs_diff(after) as f64 / before.max(1) as f64);
    if after > before {
        RichText::new(format!("{share} larger")).color(colors.warning)
    } else {
        RichText::new(format!("{share} smaller")).color(colors.good)
    }
}

fn job_ui(ui: &mut Ui, batch: &BatchState, index: usize, job: &Job, size: Option<u64>) {
    let colors = theme::colors(ui);
    let mut cells: [RichText; COLUMNS.len()] = Default::default();
    cells[0] = wording::file_name(job.input()).into();
    cells[1] = size.map(wording::size).unwrap_or_default().into();
    let mut details = format!("From {}\nTo {}", printable(job.input()), printable(job.output()));
    cells[5] = match batch.results.get(index) {
        Some(Ok(report)) => {
            let summary = &report.summary;
            cells[1] = wording::size(report.source_bytes).into();
            let size = wording::size(summary.bytes);
            cells[2] = if report.is_skipped { RichText::new(format!("({size})")).weak() } else { size.into() };
            cells[3] = match report.content_losses().next() {
                _ if report.is_skipped => RichText::default(),
                Some(_) => RichText::new("incomplete").color(colors.warning),
                None => saving(ui, report.source_bytes, summary.bytes),
            };
            cells[4] = summary.recipe.map_or(batch.options.format.name().to_owned(), |it| it.to_string()).into();
            details.extend(summary.notes.iter().map(|note| format!("\n{}", wording::sentence(note))));
            status(ui, report)
        }
        Some(Err(failure)) if failure.path == job.input() => {
            RichText::new(wording::sentence(&failure.error)).color(colors.error)
        }
        Some(Err(failure)) => {
            RichText::new(format!("{}: {}", wording::file_name(&failure.path), failure.error)).color(colors.error)
        }
        None if batch.is_running() && index == batch.results.len() => RichText::new("Working…").color(colors.accent),
        None => RichText::new("Waiting").weak(),
    };
    let fill = if index.is_multiple_of(2) { colors.panel } else { Color32::TRANSPARENT };
    let name_cell = row_ui(ui, fill, cells);
    ui.interact(name_cell, ui.make_persistent_id("paths"), Sense::hover()).on_hover_text(details);
}

fn status(ui: &Ui, report: &Report) -> RichText {
    let colors = theme::colors(ui);
    let summary = &report.summary;
    let remarks: Vec<_> = summary.losses.iter().map(ToString::to_string).chain(summary.notes.clone()).collect();
    if report.is_skipped {
        RichText::new("Skipped: no smaller")
    } else if !summary.losses.is_empty() {
        RichText::new(format!("Done, but {}", remarks.join("; "))).color(colors.warning)
    } else if !remarks.is_empty() {
        RichText::new(format!("Done; {}", remarks.join("; "))).color(colors.good)
    } else {
        RichText::new("Done").color(colors.good)
    }
}

/// Returns the rectangle of the first cell.
fn row_ui(ui: &mut Ui, fill: Color32, cells: [RichText; COLUMNS.len()]) -> Rect {
    let (_, row) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
    ui.painter().rect_filled(row, 4, fill);
    let mut rest = row;
    for ((_, share, align), text) in COLUMNS.into_iter().zip(cells) {
        let cell;
        (cell, rest) = rest.split_left_right_at_x(rest.left() + row.width() * share);
        if !text.is_empty() {
            widgets::cell_ui(ui, cell.shrink2(vec2(7.0, 0.0)), align, text.size(13.0));
        }
    }
    row.with_max_x(row.left() + row.width() * COLUMNS[0].1)
}
