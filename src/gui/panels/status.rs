//! The bar at the bottom: the pixel under the pointer, the running work, and successes.

use eframe::egui::{Align, Label, Layout, RichText, Ui, accesskit::Live};

use super::{Commands, probe};
use crate::{
    command::Command,
    state::{Document, State, Tab, Toast},
    theme, widgets,
};

/// How long a success stays before it starts to fade. Longer is easier to catch, but hides the pixel's line.
const TOAST_SECS: f64 = 5.0;
const FADE_SECS: f64 = 0.6;

pub fn bar_ui(ui: &mut Ui, state: &State, out: &mut Commands) {
    ui.spacing_mut().interact_size.y = 20.0;
    ui.spacing_mut().button_padding.y = 2.0;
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
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| line_ui(ui, state));
    });
}

fn line_ui(ui: &mut Ui, state: &State) {
    let now = ui.input(|input| input.time);
    if let Some(toast) = state.toast.as_ref().filter(|toast| now < toast.since + TOAST_SECS + FADE_SECS) {
        return toast_ui(ui, toast, now);
    }
    let hint = match (state.tab, &state.document) {
        _ if state.has_stray_dialog() => "The system's file dialog is still open. What you confirm there still counts.",
        (Tab::Image, Some(document)) => return probe::line_ui(ui, document),
        (Tab::Image, None) => "A folder or several files go to the Batch tab. F1 lists the keys.",
        (Tab::Batch, _) => "Click a file to open it in the Image tab, and a heading to sort.",
        (Tab::Text, _) => "Point at a packet to see what it stands for.",
    };
    ui.add(Label::new(RichText::new(hint).weak()).truncate());
}

fn toast_ui(ui: &mut Ui, toast: &Toast, now: f64) {
    let until_fade = toast.since + TOAST_SECS - now;
    ui.ctx().request_repaint_after_secs(until_fade.max(0.0) as f32);
    ui.set_opacity((1.0 + until_fade / FADE_SECS).min(1.0) as f32);
    let colors = theme::colors(ui);
    let frame = widgets::panel_frame(ui, 10, 2).fill(colors.panel.lerp_to_gamma(colors.good, 0.18)).corner_radius(10);
    frame.show(ui, |ui| {
        let label = ui.add(Label::new(RichText::new(&toast.text).color(colors.good)).truncate());
        ui.ctx().accesskit_node_builder(label.id, |node| node.set_live(Live::Polite));
    });
}
