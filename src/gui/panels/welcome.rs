//! What the Image tab shows while nothing is open.

use std::sync::Arc;

use eframe::egui::{
    Align, Align2, Button, Context, FontId, Layout, RichText, Role, ScrollArea, Sense, Stroke, StrokeKind, Ui,
    WidgetInfo, vec2,
};
use rle_studio::{Bitmap, Limits, files::printable, formats};

use super::Commands;
use crate::{
    command::Command,
    state::{Purpose, SAMPLES, Sample, State},
    theme::{self, RADIUS},
    viewer::Tiles,
    widgets, wording,
    work::Work,
};

const CARD: [f32; 2] = [160.0, 158.0];
const GAP: f32 = 10.0;
const WIDTH: f32 = SAMPLES.len() as f32 * (CARD[0] + GAP) - GAP;
/// More would make the row of recent files wider than the row of samples.
const MAX_RECENT_SHOWN: usize = 5;

pub struct Welcome {
    /// The icon, and then each sample.
    pictures: Work<Vec<Arc<Bitmap>>>,
}

impl Welcome {
    pub fn new(ctx: &Context) -> Self {
        let pictures = Work::start(ctx, |_| {
            let files = [crate::ICON].into_iter().chain(SAMPLES.iter().map(|sample| sample.png));
            files.map(|png| Ok(Arc::new(formats::read(png, Limits::default())?.bitmap))).collect()
        });
        Self { pictures }
    }

    pub fn poll(&mut self) {
        self.pictures.poll();
    }

    pub fn is_busy(&self) -> bool {
        self.pictures.is_running()
    }

    pub fn ui(&self, ui: &mut Ui, state: &State, tiles: &mut Tiles, out: &mut Commands) {
        let picture = |index: usize| self.pictures.done().map(|pictures| &pictures[index]);
        // The usual fill of a button is too close to this background.
        ui.visuals_mut().widgets.inactive.weak_bg_fill = theme::colors(ui).panel;
        ui.visuals_mut().widgets.inactive.bg_stroke = Stroke::new(1.0, theme::colors(ui).line);
        let spare_height = (ui.available_height() - 510.0).max(16.0);
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.vertical_centered(|ui| {
                ui.add_space(spare_height * 0.42);
                let (icon, _) = ui.allocate_exact_size(vec2(64.0, 64.0), Sense::hover());
                if let Some(bitmap) = picture(0) {
                    tiles.paint_small(ui.painter(), bitmap, icon, Stroke::NONE);
                }
                ui.label(RichText::new(crate::NAME).size(30.0).strong());
                ui.weak("Compress an image without loss, and see where every byte goes");
                ui.add_space(10.0);
                buttons_ui(ui, out);
                ui.weak("or drop a file anywhere in this window");
                ui.add_space(14.0);
                row_ui(ui, |ui| ui.weak("Samples"));
                row_ui(ui, |ui| {
                    for (sample, index) in SAMPLES.iter().zip(1..) {
                        if sample_ui(ui, sample, picture(index), tiles) {
                            out.push(Command::OpenSample(sample));
                        }
                    }
                });
                recent_ui(ui, state, out);
            });
        });
    }
}

fn row_ui<R>(ui: &mut Ui, add: impl FnOnce(&mut Ui) -> R) {
    ui.allocate_ui_with_layout(vec2(WIDTH, 0.0), Layout::left_to_right(Align::Min), |ui| {
        ui.set_min_width(WIDTH);
        ui.spacing_mut().item_spacing.x = GAP;
        add(ui);
    });
}

fn buttons_ui(ui: &mut Ui, out: &mut Commands) {
    let size = vec2(130.0, 36.0);
    ui.allocate_ui_with_layout(vec2(3.0 * size.x + 16.0, size.y), Layout::left_to_right(Align::Center), |ui| {
        for (button, command) in [
            (widgets::primary_button(ui, "Open an image…"), Command::Ask(Purpose::Open)),
            (Button::new("Type a path…"), Command::AskByTyping(Purpose::Open)),
            (Button::new("Paste"), Command::RequestPaste),
        ] {
            if ui.add_sized(size, button).clicked() {
                out.push(command);
            }
        }
    });
}

/// Returns whether it was clicked.
fn sample_ui(ui: &mut Ui, sample: &Sample, picture: Option<&Arc<Bitmap>>, tiles: &mut Tiles) -> bool {
    let colors = theme::colors(ui);
    let (card, response) = ui.allocate_exact_size(CARD.into(), Sense::click());
    response
        .widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("{}: {}", sample.title, sample.description)));
    let outline = if response.hovered() || response.has_focus() { (1.5, colors.accent) } else { (1.0, colors.line) };
    let painter = ui.painter();
    painter.rect(card, RADIUS + 2, colors.panel, Stroke::from(outline), StrokeKind::Inside);
    let (frame, caption) = card.shrink(8.0).split_top_bottom_at_y(card.top() + 106.0);
    if let Some(bitmap) = picture {
        tiles.paint_small(painter, bitmap, frame, Stroke::new(1.0, colors.line));
    }
    let title = caption.center_top() + vec2(0.0, 8.0);
    painter.text(title, Align2::CENTER_TOP, sample.title, FontId::proportional(14.0), colors.strong);
    painter.text(
        caption.center_bottom(),
        Align2::CENTER_BOTTOM,
        sample.description,
        FontId::proportional(12.0),
        colors.weak,
    );
    response.clicked()
}

fn recent_ui(ui: &mut Ui, state: &State, out: &mut Commands) {
    if state.settings.recent.is_empty() {
        return;
    }
    ui.add_space(8.0);
    row_ui(ui, |ui| ui.weak("Recent files"));
    row_ui(ui, |ui| {
        for path in state.settings.recent.iter().take(MAX_RECENT_SHOWN) {
            let button = Button::new(wording::file_name(path)).truncate();
            if ui.add_sized([CARD[0], 28.0], button).on_hover_text(printable(path)).clicked() {
                out.push(Command::Open(vec![path.clone()]));
            }
        }
    });
}
