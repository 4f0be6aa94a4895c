//! Drawing. Panels read the state and push commands; they change only their own view state, such as the zoom.

mod batch;
mod dialogs;
mod export;
mod figures;
mod footer;
mod histogram;
mod legend;
mod menus;
mod metadata;
mod notice;
mod planes;
mod preview;
mod probe;
mod recipe;
mod references;
mod size_bar;
mod status;
mod table;
mod text;
mod timeline;
mod welcome;

use eframe::egui::{Align2, CentralPanel, Context, FontId, Frame, Id, LayerId, Order, Panel, ScrollArea, Ui};

use crate::{
    command::Command,
    state::{Document, State, Tab},
    theme,
    viewer::Tiles,
    widgets::panel_frame,
};

type Commands = Vec<Command>;

/// The state that only drawing needs.
pub struct Screen {
    tiles: Tiles,
    welcome: welcome::Welcome,
    preview: preview::Preview,
    dialogs: dialogs::Dialogs,
}

impl Screen {
    pub fn new(ctx: &Context) -> Self {
        Self {
            tiles: Tiles::new(ctx),
            welcome: welcome::Welcome::new(ctx),
            preview: preview::Preview::default(),
            dialogs: dialogs::Dialogs::default(),
        }
    }

    pub fn is_busy(&self) -> bool {
        self.tiles.is_busy() || self.welcome.is_busy()
    }

    pub fn ui(&mut self, ui: &mut Ui, state: &State) -> Commands {
        let mut commands = Commands::new();
        let out = &mut commands;
        self.tiles.begin_frame();
        self.welcome.poll();

        Panel::top("menus").frame(panel_frame(ui, 10, 6)).show(ui, |ui| menus::bar_ui(ui, state, out));
        if let Some(notice) = &state.notice {
            notice::banner_ui(ui, notice, out);
        }
        if state.tab == Tab::Image && state.document.is_some() || state.activity().is_some() {
            let status = Panel::bottom("status").exact_size(32.0).frame(panel_frame(ui, 14, 3));
            status.show(ui, |ui| status::bar_ui(ui, state, out));
        }
        match (state.tab, &state.document) {
            (Tab::Image, Some(document)) => self.image_ui(ui, state, document, out),
            (Tab::Image, None) => well_ui(ui, |ui| self.welcome.ui(ui, state, &mut self.tiles, out)),
            (Tab::Batch, _) => {
                side_ui(ui, |ui| batch::options_ui(ui, &state.batch, out));
                well_ui(ui, |ui| batch::list_ui(ui, &state.batch, out));
            }
            (Tab::Text, _) => {
                side_ui(ui, |ui| text::options_ui(ui, &state.worksheet.exercise, out));
                well_ui(ui, |ui| text::sheet_ui(ui, &state.worksheet, out));
            }
        }
        self.dialogs.ui(ui, state, &mut self.tiles, out);
        if ui.input(|input| !input.raw.hovered_files.is_empty()) {
            paint_drop_hint(ui, if state.tab == Tab::Batch { "Drop to add to the batch" } else { "Drop to open" });
        }
        commands
    }

    fn image_ui(&mut self, ui: &mut Ui, state: &State, document: &Document, out: &mut Commands) {
        if state.settings.table {
            // In a short window the table shrinks before the pictures do.
            let reserved = 350.0 + document.timeline.as_ref().map_or(0.0, |_| timeline::HEIGHT);
            let height = (ui.available_height() - reserved).clamp(130.0, table::height() + 18.0);
            let comparison = Panel::bottom("comparison").exact_size(height).frame(panel_frame(ui, 14, 8));
            comparison.show(ui, |ui| table::comparison_ui(ui, document, &state.settings, out));
        }
        side_ui(ui, |ui| {
            recipe::panel_ui(ui, document, out);
            metadata::details_ui(ui, &document.source, document.options.keep_metadata);
        });
        well_ui(ui, |ui| self.preview.ui(ui, state, document, &mut self.tiles, out));
    }
}

fn side_ui(ui: &mut Ui, add: impl FnOnce(&mut Ui)) {
    Panel::left("side").resizable(false).exact_size(252.0).frame(panel_frame(ui, 0, 0)).show(ui, |ui| {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| panel_frame(ui, 14, 12).show(ui, add));
    });
}

fn well_ui(ui: &mut Ui, add: impl FnOnce(&mut Ui)) {
    CentralPanel::no_frame().frame(Frame::new().fill(theme::colors(ui).well)).show(ui, add);
}

fn paint_drop_hint(ui: &Ui, hint: &str) {
    let colors = theme::colors(ui);
    let window = ui.ctx().content_rect();
    let painter = ui.ctx().layer_painter(LayerId::new(Order::Foreground, Id::unique("drop hint")));
    painter.rect_filled(window, 0, colors.well.gamma_multiply(0.9));
    painter.text(window.center(), Align2::CENTER_CENTER, hint, FontId::proportional(28.0), colors.accent);
}
