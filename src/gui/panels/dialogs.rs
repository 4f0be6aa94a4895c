//! The window's own dialogs.

use eframe::egui::{
    Frame, Grid, Id, Key, Modal, TextEdit, Ui,
    text::{CCursor, CCursorRange},
};
use rle_studio::files::printable;

use super::{
    Commands, export,
    footer::{buttons_ui, close_ui},
};
use crate::{
    command::Command,
    input,
    state::{Dialog, Prompt, Purpose, State},
    theme, typed_path,
    viewer::{Tiles, Viewer},
    widgets, wording,
};

const WIDTH: f32 = 480.0;

/// State that lasts only while a dialog is open.
#[derive(Default)]
pub struct Dialogs {
    typed_path: Option<String>,
    firmware_viewer: Viewer,
}

impl Dialogs {
    pub fn ui(&mut self, ui: &mut Ui, state: &State, tiles: &mut Tiles, out: &mut Commands) {
        let Some(dialog) = &state.dialog else {
            *self = Self::default();
            return;
        };
        let frame = Frame::popup(ui.style()).inner_margin(18).corner_radius(12);
        let modal = Modal::new(Id::unique(std::mem::discriminant(dialog))).frame(frame).show(ui.ctx(), |ui| {
            ui.set_width(WIDTH);
            match dialog {
                Dialog::System(purpose) => {
                    ui.heading(purpose.title());
                    ui.label("Waiting for the file dialog.");
                    buttons_ui(ui, "Type a path instead", Some(Command::AskByTyping(purpose.clone())), out);
                }
                Dialog::TypePath(prompt) => self.path_ui(ui, prompt, out),
                Dialog::SaveDamaged(purpose) => {
                    ui.heading("Save only the rows that survive?");
                    let losses = state.document.iter().flat_map(|document| &document.source.content_losses);
                    for loss in losses {
                        ui.colored_label(theme::colors(ui).warning, wording::sentence(loss));
                    }
                    ui.label("The new file will not show that those rows were lost. Keep the damaged file too.");
                    buttons_ui(ui, "Save anyway…", Some(Command::Ask(purpose.clone())), out);
                }
                Dialog::Replace { request, existing } => {
                    ui.heading(format!("Replace {}?", wording::file_name(existing)));
                    ui.label(format!("{} already exists. Its contents will be lost.", printable(existing)));
                    if request.has_companions() {
                        ui.label("The source, the header and the decoder are all replaced if they exist.");
                    }
                    buttons_ui(ui, "Replace", Some(Command::ConfirmReplace), out);
                }
                Dialog::Firmware(firmware) => {
                    export::firmware_ui(ui, firmware, &state.settings, &mut self.firmware_viewer, tiles, out);
                }
                Dialog::Shortcuts => shortcuts_ui(ui, out),
                Dialog::About => about_ui(ui, out),
            }
        });
        // A stray click must not abandon a file dialog that is still open.
        if modal.should_close() && !matches!(dialog, Dialog::System(_)) {
            out.push(Command::CloseDialog);
        }
    }

    fn path_ui(&mut self, ui: &mut Ui, prompt: &Prompt, out: &mut Commands) {
        let purpose = &prompt.purpose;
        ui.heading(purpose.title());
        if prompt.is_fallback {
            ui.label("This system seems to have no file dialog. Type the path here.");
        }
        let is_new = self.typed_path.is_none() || ui.is_sizing_pass();
        let text = self.typed_path.get_or_insert_with(|| prompt.text.clone());
        let mut field = TextEdit::singleline(text).desired_width(f32::INFINITY).margin(6).show(ui);
        let response = field.response.response.clone().accessible_name("Path");
        let command = (!text.trim().is_empty()).then(|| Command::SubmitPath(text.clone()));
        if response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
            out.extend(command.clone());
        } else if is_new || ui.memory(|memory| memory.focused().is_none()) {
            response.request_focus();
            field.state.cursor.set_char_range(Some(CCursorRange::one(CCursor::new(text.chars().count()))));
            field.state.store(ui.ctx(), response.id);
        }
        let path = typed_path::parse_after(&prompt.prefilled, text);
        match &prompt.error {
            Some(error) if *text == prompt.text => _ = ui.colored_label(theme::colors(ui).error, error),
            _ if path != std::path::Path::new(text) => widgets::hint_ui(ui, format!("That is {}", printable(path))),
            _ => {}
        }
        let action = match purpose {
            Purpose::Open => "Open",
            Purpose::BatchFiles | Purpose::BatchFolder => "Add",
            Purpose::OutputFolder => "Choose",
            Purpose::Save { .. } => "Save",
        };
        buttons_ui(ui, action, command, out);
    }
}

fn shortcuts_ui(ui: &mut Ui, out: &mut Commands) {
    ui.heading("Keyboard shortcuts");
    let keys = |shortcuts: &[_]| shortcuts.iter().map(|it| ui.ctx().format_shortcut(it)).collect::<Vec<_>>().join(", ");
    let rows = [
        (keys(&[input::OPEN, input::OPEN_PATH]), "Open by dialog, by typing a path"),
        (keys(&[input::PASTE]), "Paste an image or a path"),
        (keys(&[input::SAVE_RLE, input::SAVE_IMAGE]), "Save as .rle, as an image"),
        (keys(&[input::CLOSE, input::QUIT]), "Close the image, quit"),
        (keys(&input::TABS), "Image, Batch, Text"),
        (keys(&input::VIEWS), "Decoded, Runs, Cost, Planes, Changes, Difference"),
        (keys(&[input::PIN]), "Pin the result to the left side, or unpin it"),
        (keys(&[input::SPLIT, input::GRID, input::TABLE]), "Split slider, pixel grid, wide table"),
        (keys(&[input::PLAY]), "Play or pause"),
        (", and .".to_owned(), "Previous and next frame"),
        (keys(&[input::FIRST_FRAME, input::LAST_FRAME]), "First frame, last frame"),
        ("+, −, 0, 1".to_owned(), "Zoom in, zoom out, fit, actual size"),
        ("Tab, Space".to_owned(), "Go to the next control, use it"),
        ("Arrows".to_owned(), "Move within a table, step through packets, or pan"),
    ];
    Grid::new("shortcuts").spacing([24.0, 0.0]).show(ui, |ui| {
        for (keys, meaning) in rows {
            ui.monospace(keys);
            ui.label(meaning);
            ui.end_row();
        }
    });
    close_ui(ui, out);
}

fn about_ui(ui: &mut Ui, out: &mut Commands) {
    ui.heading(format!("{} {}", crate::NAME, crate::VERSION));
    ui.label(concat!(env!("CARGO_PKG_DESCRIPTION"), "."));
    ui.weak(concat!("Licence: ", env!("CARGO_PKG_LICENSE")));
    close_ui(ui, out);
}
