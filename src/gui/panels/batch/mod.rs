//! The Batch tab: its toolbar and totals, around the list.

mod options;
mod table;
mod thumbnails;

use eframe::egui::{Align, Button, Color32, Layout, Panel, RichText, Ui};
use rle_studio::files::Report;

pub use self::{options::ui as options_ui, thumbnails::Thumbnails};
use super::Commands;
use crate::{
    command::Command,
    state::{BatchState, Purpose},
    theme, widgets, wording,
};

pub fn ui(ui: &mut Ui, batch: &BatchState, thumbnails: &mut Thumbnails, out: &mut Commands) {
    let toolbar = Panel::top("batch toolbar").exact_size(41.0).frame(widgets::panel_frame(ui, 14, 6));
    toolbar.show(ui, |ui| ui.horizontal_centered(|ui| toolbar_ui(ui, batch, out)));
    let list = batch.list();
    if list.rows.is_empty() {
        let text = match (batch.is_empty(), batch.is_searching(), batch.options.decodes) {
            (true, ..) => "Drop files or folders here",
            (_, true, _) => "Looking for files…",
            (.., true) => "There are no .rle files to decode here",
            (.., false) => "There are no images to compress here",
        };
        ui.centered_and_justified(|ui| ui.label(RichText::new(text).size(20.0).weak()));
        return;
    }
    let totals = Panel::bottom("batch totals").exact_size(58.0).frame(widgets::panel_frame(ui, 14, 5));
    totals.show(ui, |ui| ui.with_layout(Layout::right_to_left(Align::Center), |ui| totals_ui(ui, batch, out)));
    let reasons = [
        (
            list.totals.incomplete > 0,
            "incomplete: image content was left out or changed. Point at the status to see what",
        ),
        (list.totals.has_grown_lossy_source, Report::LOSSY_SOURCE_GROWS),
    ];
    for (_, reason) in reasons.into_iter().filter(|&(applies, _)| applies) {
        let panel = Panel::bottom(reason).resizable(false).frame(widgets::panel_frame(ui, 14, 6));
        panel.show(ui, |ui| widgets::hint_ui(ui, wording::sentence(reason)));
    }
    table::ui(ui, batch, thumbnails, out);
}

fn button_ui(ui: &mut Ui, is_enabled: bool, button: Button<'_>, command: Command, out: &mut Commands) {
    if ui.add_enabled(is_enabled, button).clicked() {
        out.push(command);
    }
}

fn toolbar_ui(ui: &mut Ui, batch: &BatchState, out: &mut Commands) {
    let is_idle = !batch.is_running();
    button_ui(ui, is_idle, Button::new("Add files…"), Command::Ask(Purpose::BatchFiles), out);
    button_ui(ui, is_idle, Button::new("Add a folder…"), Command::Ask(Purpose::BatchFolder), out);
    button_ui(ui, is_idle && !batch.is_empty(), Button::new("Clear"), Command::ClearBatch, out);
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        if is_idle {
            let list = batch.list();
            let start = widgets::primary_button(ui, if batch.can_continue() { "Continue" } else { "Start" });
            button_ui(
                ui,
                !batch.is_busy() && !list.rows.is_empty(),
                start.min_size([84.0, 0.0].into()),
                Command::StartBatch,
                out,
            );
            if list.totals.failed > 0 {
                button_ui(ui, !batch.is_busy(), Button::new("Retry failed"), Command::RetryFailed, out);
            }
        } else {
            button_ui(ui, true, Button::new("Cancel the batch"), Command::CancelBatch, out);
            widgets::progress_ui(ui, ui.available_width().min(200.0), batch.fraction(), "Progress of the batch");
        }
    });
}

fn totals_ui(ui: &mut Ui, batch: &BatchState, out: &mut Commands) {
    let colors = theme::colors(ui);
    let list = batch.list();
    let totals = &list.totals;
    button_ui(ui, totals.done > 0, Button::new("Open output folder"), Command::ShowOutputFolder, out);
    let (top, bottom) = ui.available_rect_before_wrap().split_top_bottom_at_fraction(0.56);

    let verdict = match totals.incomplete {
        // A size that leaves content out is no saving, and a decoded file is meant to be larger.
        0 if batch.options.decodes => None,
        0 => Some(saving(ui, totals.before, totals.after)),
        count => Some((format!("{count} incomplete"), colors.warning)),
    };
    let sizes = (format!("{} became {}", wording::size(totals.before), wording::size(totals.after)), colors.strong);
    let lossy = (totals.lossy > 0).then(|| ("lossy".to_owned(), colors.warning));
    let headline: Vec<_> = match totals.done {
        0 => vec![(
            format!(
                "{} to {}",
                wording::count(list.rows.len() as u64, "file"),
                if batch.options.decodes { "decode" } else { "compress" }
            ),
            colors.strong,
        )],
        _ => verdict.into_iter().chain([sizes]).chain(lossy).collect(),
    };
    widgets::cell_ui(ui, top, Align::Min, widgets::separated_line(ui, 18.0, headline));

    let counts = [
        Some((
            format!("{} of {} done", wording::number(totals.done), wording::count(list.rows.len() as u64, "file")),
            colors.text,
        )),
        (totals.skipped > 0).then(|| (format!("{} skipped", wording::number(totals.skipped)), colors.text)),
        (totals.failed > 0).then(|| (format!("{} failed", wording::number(totals.failed)), colors.error)),
        (list.other_files > 0)
            .then(|| (format!("{} ignored", wording::count(list.other_files as u64, "other file")), colors.weak)),
    ];
    widgets::cell_ui(ui, bottom, Align::Min, widgets::separated_line(ui, 13.0, counts.into_iter().flatten()));
}

/// In words, since a minus sign could be read either way.
fn saving(ui: &Ui, before: u64, after: u64) -> (String, Color32) {
    let colors = theme::colors(ui);
    let share = wording::percent(before.abs_diff(after) as f64 / before.max(1) as f64);
    if after > before { (format!("{share} larger"), colors.warning) } else { (format!("{share} smaller"), colors.good) }
}
