//! Drawing. Panels read the state and push commands; they change only their own view state, such as the zoom.

mod batch;
mod captions;
mod choosing;
mod dialogs;
mod export;
mod figures;
mod footer;
mod goals;
mod legend;
mod masks;
mod menus;
mod metadata;
mod notice;
mod packets;
mod planes;
mod preview;
mod probe;
mod recipe;
mod sizes;
mod status;
mod text;
mod timeline;
mod welcome;

use eframe::egui::{
    Align2, CentralPanel, Context, FontId, Frame, Id, LayerId, Order, Panel, ScrollArea, Ui, UiBuilder,
};

use crate::{
    command::Command,
    state::{Document, State, Tab},
    theme,
    viewer::Tiles,
    widgets::{self, panel_frame},
};

type Commands = Vec<Command>;

/// The side panel never leaves less than this for the pictures and their toolbar.
const MIN_WELL_WIDTH: f32 = 590.0;
/// In a short window the list of variants scrolls before the controls over it have less than this.
const MIN_CONTROLS_HEIGHT: f32 = 258.0;
/// Around the sections of the side panel.
const SECTION_MARGIN: f32 = 6.0;

/// The state that only drawing needs.
pub struct Screen {
    tiles: Tiles,
    welcome: welcome::Welcome,
    preview: preview::Preview,
    packets: packets::PacketsPanel,
    thumbnails: batch::Thumbnails,
    dialogs: dialogs::Dialogs,
}

impl Screen {
    pub fn new(ctx: &Context) -> Self {
        Self {
            tiles: Tiles::new(ctx),
            welcome: welcome::Welcome::new(ctx),
            preview: preview::Preview::default(),
            packets: packets::PacketsPanel::default(),
            thumbnails: batch::Thumbnails::default(),
            dialogs: dialogs::Dialogs::default(),
        }
    }

    pub fn is_busy(&self) -> bool {
        self.tiles.is_busy() || self.welcome.is_busy() || self.thumbnails.is_busy()
    }

    pub fn ui(&mut self, ui: &mut Ui, state: &State) -> Commands {
        let mut commands = Commands::new();
        let out = &mut commands;
        let stretch = state.document.as_ref().and_then(Document::stretch);
        self.tiles.begin_frame(if state.settings.stretch { stretch } else { None });
        self.thumbnails.begin_frame();
        self.welcome.poll();

        Panel::top("menus").frame(panel_frame(ui, 10, 5)).show(ui, |ui| menus::bar_ui(ui, state, out));
        if let Some(notice) = &state.notice {
            notice::banner_ui(ui, notice, out);
        }
        let status = Panel::bottom("status").exact_size(26.0).frame(panel_frame(ui, 14, 2));
        status.show(ui, |ui| status::bar_ui(ui, state, out));
        match (state.tab, &state.document) {
            (Tab::Image, Some(document)) => self.image_ui(ui, state, document, out),
            (Tab::Image, None) => well_ui(ui, |ui| self.welcome.ui(ui, state, &mut self.tiles, out)),
            (Tab::Batch, _) => {
                side_ui(ui, "batch options", 310.0, |ui| {
                    scrolled_ui(ui, |ui| batch::options_ui(ui, &state.batch, out))
                });
                well_ui(ui, |ui| batch::ui(ui, &state.batch, &mut self.thumbnails, out));
            }
            (Tab::Text, _) => {
                let exercise = &state.worksheet.exercise;
                side_ui(ui, "text options", 280.0, |ui| scrolled_ui(ui, |ui| text::options_ui(ui, exercise, out)));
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
        let mut highlight = None;
        side_ui(ui, "recipe and table", 360.0, |ui| {
            let area = ui.max_rect();
            let wanted_height = sizes::height() + 2.0 * SECTION_MARGIN;
            let sizes_height = wanted_height.min(area.height() - MIN_CONTROLS_HEIGHT).max(area.height() * 0.4);
            let (controls, sizes) = area.split_top_bottom_at_y(area.bottom() - sizes_height);
            let mut child = |name: &str, rect| ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect));
            controls_ui(&mut child("controls", controls), state, document, out);
            highlight =
                sizes::ui(&mut child("sizes", sizes.shrink(SECTION_MARGIN)), state, document, &mut self.packets, out);
            ui.painter().hline(area.x_range(), sizes.top(), (1.0, theme::colors(ui).line));
        });
        if let Some(masks) = &state.masks {
            let bar = Panel::top("masks").exact_size(masks::HEIGHT).frame(panel_frame(ui, 12, 6));
            bar.show(ui, |ui| masks::ui(ui, masks, &document.source, out));
        }
        if state.settings.layouts {
            let heights = 140.0..=(ui.available_height() - preview::min_height(document)).max(140.0);
            let panel = Panel::bottom("layouts").resizable(true).default_size(sizes::table_height() + 14.0);
            panel.size_range(heights).frame(panel_frame(ui, 10, 6)).show(ui, |ui| {
                sizes::table_ui(ui, "Wide table of variants", document, &state.settings, out);
            });
        }
        well_ui(ui, |ui| {
            let is_clicked = self.preview.ui(ui, state, document, highlight.as_ref(), &mut self.tiles, out);
            if is_clicked && highlight.is_some() {
                self.packets.select_pointed();
                ui.ctx().request_repaint();
            }
        });
    }
}

fn controls_ui(ui: &mut Ui, state: &State, document: &Document, out: &mut Commands) {
    ui.spacing_mut().item_spacing.y = 4.0;
    ui.add_space(8.0);
    panel_frame(ui, 10, 0).show(ui, |ui| recipe::main_ui(ui, document, out));
    widgets::show_scroll_bars(ui);
    ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show(ui, |ui| {
        panel_frame(ui, 10, 2).show(ui, |ui| recipe::details_ui(ui, document, &state.settings, out));
    });
}

fn side_ui(ui: &mut Ui, name: &str, default_width: f32, add: impl FnOnce(&mut Ui)) {
    let narrowest = default_width.min(310.0);
    let widths = narrowest..=(ui.available_width() - MIN_WELL_WIDTH).clamp(narrowest, 560.0);
    let panel = Panel::left(name).resizable(true).default_size(default_width).size_range(widths);
    panel.frame(panel_frame(ui, 0, 0)).show(ui, |ui| {
        // In a child, nothing that is added can widen the panel.
        let area = ui.available_rect_before_wrap();
        add(&mut ui.new_child(UiBuilder::new().max_rect(area)));
        ui.advance_cursor_after_rect(area);
    });
}

fn scrolled_ui(ui: &mut Ui, add: impl FnOnce(&mut Ui)) {
    widgets::show_scroll_bars(ui);
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| panel_frame(ui, 12, 10).show(ui, add));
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
