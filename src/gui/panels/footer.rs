//! The buttons at the bottom of a dialog.

use eframe::egui::{Align, Layout, Ui};

use super::Commands;
use crate::{command::Command, widgets};

/// The dialog's action button, which is disabled without a command, and Cancel.
pub fn buttons_ui(ui: &mut Ui, action: &str, command: Option<Command>, out: &mut Commands) {
    footer_ui(ui, |ui| {
        if ui.add_enabled(command.is_some(), widgets::primary_button(ui, action)).clicked() {
            out.extend(command);
        }
        if ui.button("Cancel").clicked() {
            out.push(Command::CloseDialog);
        }
    });
}

fn footer_ui(ui: &mut Ui, add: impl FnOnce(&mut Ui)) {
    ui.add_space(8.0);
    ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), add));
}

pub fn close_ui(ui: &mut Ui, out: &mut Commands) {
    footer_ui(ui, |ui| {
        if ui.button("Close").clicked() {
            out.push(Command::CloseDialog);
        }
    });
}
