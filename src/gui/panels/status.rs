//! The bar at the bottom: the pixel under the pointer, and the running work.

use eframe::egui::{Align, Layout, Ui};

use super::{Commands, probe};
use crate::{
    command::Command,
    state::{Document, State, Tab},
    theme, widgets,
};

pub fn bar_ui(ui: &mut Ui, state: &State, out: &mut Commands) {
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        if let Some(activity) = state.activity() {
            if ui.button("Cancel").clicked() {
                out.push(Command::Cancel);
            }
            widgets::progress_ui(ui, 140.0, activity.fraction, "Progress");
            ui.weak(format!("{}…", activity.label));
        } else if state.document.as_ref().is_some_and(|document| document.can_resume()) {
            if ui.button("Resume").clicked() {
                out.push(Command::Resume);
            }
            ui.weak("Stopped");
        } else if let Some(failure) = state.document.as_ref().and_then(Document::table_failure) {
            ui.colored_label(theme::colors(ui).error, format!("The table is not complete: {failure}"));
        }
        if let (Tab::Image, Some(document)) = (state.tab, &state.document) {
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| probe::line_ui(ui, document));
        }
    });
}
