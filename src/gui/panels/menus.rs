//! The bar at the top: menus, the main buttons and the tabs.

use eframe::egui::{
    Align, Button, Frame, KeyboardShortcut, Layout, Margin, MenuBar, ThemePreference, Ui, containers::menu::MenuButton,
    gui_zoom,
};
use rle_studio::files::printable;

use super::{Commands, export};
use crate::{
    command::Command,
    input,
    state::{Document, Purpose, Settings, State, Tab, View},
    theme, widgets, wording,
};

pub fn bar_ui(ui: &mut Ui, state: &State, out: &mut Commands) {
    let style = ui.style().clone();
    MenuBar::new().ui(ui, |ui| {
        ui.set_min_height(28.0);
        ui.spacing_mut().button_padding.x = 8.0;
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.menu_button("File", |ui| menu_ui(ui, |ui| file_ui(ui, state, out)));
        ui.menu_button("View", |ui| menu_ui(ui, |ui| view_ui(ui, state, out)));
        ui.menu_button("Help", |ui| {
            menu_ui(ui, |ui| {
                item_ui(ui, "Keyboard shortcuts", Some(input::SHORTCUTS), Command::ShowShortcuts, out);
                item_ui(ui, "About RLE Studio", None, Command::ShowAbout, out);
            });
        });
        ui.set_style(style);
        ui.add_space(10.0);
        if let (Tab::Image, Some(document)) = (state.tab, &state.document) {
            let (text, command) = if state.is_from_batch {
                ("Back to the batch", Command::SetTab(Tab::Batch))
            } else {
                ("Open…", Command::Ask(Purpose::Open))
            };
            if ui.button(text).clicked() {
                out.push(command);
            }
            save_buttons_ui(ui, document, out);
            let button = Button::new("Export").min_size([82.0, 0.0].into()).right_text(());
            let (button, _) =
                MenuButton::from_button(button).ui(ui, |ui| menu_ui(ui, |ui| export::menu_ui(ui, document, out)));
            widgets::paint_caret(ui, button.rect.with_min_x(button.rect.right() - 28.0), true, theme::colors(ui).text);
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            widgets::segments_ui(ui, |ui| {
                ui.spacing_mut().button_padding.x = 12.0;
                for (tab, shortcut) in widgets::reading_order(ui, Tab::ALL.into_iter().zip(input::TABS)) {
                    let button = ui.selectable_label(tab == state.tab, tab.name());
                    if button.on_hover_text(ui.ctx().format_shortcut(&shortcut)).clicked() {
                        out.push(Command::SetTab(tab));
                    }
                }
            });
        });
    });
}

/// Whoever opens a `.rle` file most likely wants the image out of it.
fn save_buttons_ui(ui: &mut Ui, document: &Document, out: &mut Commands) {
    let is_rle = document.source.is_rle();
    if is_rle && ui.add(widgets::primary_button(ui, "Save as image…")).clicked() {
        out.push(Command::SaveImage);
    }
    let text = "Save .rle…";
    let button = if is_rle { Button::new(text) } else { widgets::primary_button(ui, text) };
    if ui.add_enabled(document.outcome.done().is_some(), button).clicked() {
        out.push(Command::SaveRle);
    }
}

fn menu_ui(ui: &mut Ui, add: impl FnOnce(&mut Ui)) {
    ui.set_min_width(240.0);
    ui.spacing_mut().button_padding.x = 8.0;
    ui.spacing_mut().item_spacing.y = 1.0;
    add(ui);
}

/// Lines boxes and radio buttons up with the text of a menu's items.
fn switches_ui<R>(ui: &mut Ui, add: impl FnOnce(&mut Ui) -> R) -> R {
    Frame::new().inner_margin(Margin::symmetric(8, 0)).show(ui, add).inner
}

fn item_ui(ui: &mut Ui, text: &str, shortcut: Option<KeyboardShortcut>, command: Command, out: &mut Commands) {
    let mut button = Button::new(text);
    if let Some(shortcut) = shortcut {
        button = button.shortcut_text(ui.ctx().format_shortcut(&shortcut));
    }
    if ui.add(button).accessible_name(text).clicked() {
        out.push(command);
        ui.close();
    }
}

fn file_ui(ui: &mut Ui, state: &State, out: &mut Commands) {
    item_ui(ui, "Open files…", Some(input::OPEN), Command::Ask(Purpose::Open), out);
    item_ui(ui, "Open a typed path…", Some(input::OPEN_PATH), Command::AskByTyping(Purpose::Open), out);
    ui.add_enabled_ui(!state.settings.recent.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| {
            menu_ui(ui, |ui| {
                for path in &state.settings.recent {
                    if ui.button(wording::file_name(path)).on_hover_text(printable(path)).clicked() {
                        out.push(Command::Open(vec![path.clone()]));
                    }
                }
                ui.separator();
                item_ui(
                    ui,
                    "Clear the list",
                    None,
                    Command::change_settings(&state.settings, |settings| settings.recent.clear()),
                    out,
                );
            });
        });
    });
    item_ui(ui, "Paste an image", Some(input::PASTE), Command::RequestPaste, out);
    ui.separator();
    ui.add_enabled_ui(state.document.is_some() && state.tab == Tab::Image, |ui| {
        item_ui(ui, "Save as .rle…", Some(input::SAVE_RLE), Command::SaveRle, out);
        item_ui(ui, "Save as an image…", Some(input::SAVE_IMAGE), Command::SaveImage, out);
        item_ui(ui, "Close the image", Some(input::CLOSE), Command::Close, out);
    });
    ui.separator();
    let mut settings = state.settings.clone();
    switches_ui(ui, |ui| ui.checkbox(&mut settings.system_dialogs, "Use the system's file dialogs"));
    ui.menu_button("Size limit", |ui| {
        menu_ui(ui, |ui| {
            switches_ui(ui, |ui| {
                widgets::hint_ui(ui, "The most memory that an image's raw pixels may take");
                for gib in Settings::LIMITS_GIB {
                    ui.radio_value(&mut settings.limit_gib, gib, format!("{gib} GiB"));
                }
            });
        });
    });
    if settings != state.settings {
        out.push(Command::SetSettings(settings));
    }
    ui.separator();
    item_ui(ui, "Quit", Some(input::QUIT), Command::Quit, out);
}

fn view_ui(ui: &mut Ui, state: &State, out: &mut Commands) {
    for (view, shortcut) in View::ALL.into_iter().zip(input::VIEWS) {
        ui.add_enabled_ui(state.document.as_ref().is_some_and(|document| document.supports_view(view)), |ui| {
            let text = format!("Show {}", view.name().to_lowercase());
            item_ui(ui, &text, Some(shortcut), Command::SetView(view), out);
        });
    }
    ui.separator();
    let mut settings = state.settings.clone();
    switches_ui(ui, |ui| {
        ui.checkbox(&mut settings.split, "Split slider");
        ui.checkbox(&mut settings.pixel_grid, "Pixel grid when close");
        ui.checkbox(&mut settings.stretch, "Stretch dim 16-bit images");
        ui.checkbox(&mut settings.layouts, "Wide table of variants");
    });
    if settings != state.settings {
        out.push(Command::SetSettings(settings));
    }
    ui.separator();
    let current = ui.ctx().options(|options| options.theme_preference);
    for (theme, name) in [
        (ThemePreference::System, "The system's theme"),
        (ThemePreference::Light, "Light theme"),
        (ThemePreference::Dark, "Dark theme"),
    ] {
        if switches_ui(ui, |ui| ui.radio(theme == current, name)).clicked() {
            ui.ctx().set_theme(theme);
        }
    }
    ui.separator();
    ui.menu_button("Size of text and controls", |ui| menu_ui(ui, gui_zoom::zoom_menu_buttons));
}
