//! All the bit-planes as small pictures, each with its compressed size.

use eframe::egui::{Align2, FontId, Frame, Role, ScrollArea, Sense, Stroke, StrokeKind, Ui, WidgetInfo, vec2};

use super::Commands;
use crate::{
    command::Command,
    state::PlanePicture,
    theme::{self, RADIUS},
    viewer::Tiles,
    widgets, wording,
};

const GAP: f32 = 6.0;
const CAPTION: f32 = 39.0;

pub fn sheet_ui(ui: &mut Ui, planes: &[PlanePicture], tiles: &mut Tiles, out: &mut Commands) {
    let largest = planes.iter().map(|plane| plane.bytes).max().unwrap_or(1);
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        Frame::new().inner_margin(10).show(ui, |ui| {
            widgets::hint_ui(ui, "Each is compressed alone; a longer bar is more bytes. Click to look closer.");
            ui.spacing_mut().item_spacing = vec2(GAP, GAP);
            // Eight across puts each channel in a row of its own.
            let columns = planes.len().clamp(2, if ui.available_width() > 700.0 { 8 } else { 4 });
            let width = ((ui.available_width() + GAP) / columns as f32 - GAP).floor();
            for (row, planes) in planes.chunks(columns).enumerate() {
                ui.horizontal(|ui| {
                    for (column, plane) in planes.iter().enumerate() {
                        if plane_ui(ui, plane, width, largest, tiles) {
                            out.push(Command::SetPlane(Some(row * columns + column)));
                        }
                    }
                });
            }
        });
    });
}

/// Returns whether it was clicked.
fn plane_ui(ui: &mut Ui, plane: &PlanePicture, width: f32, largest: u64, tiles: &mut Tiles) -> bool {
    let colors = theme::colors(ui);
    let image = [plane.bitmap.width(), plane.bitmap.height()];
    let height = (width * image[1] as f32 / image[0] as f32).clamp(24.0, width * 1.2).round();
    let (card, response) = ui.allocate_exact_size(vec2(width, height + CAPTION), Sense::click());
    let size = wording::size(plane.bytes);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("{}: {size}", plane.name)));
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    if ui.is_rect_visible(card) {
        let painter = ui.painter_at(card);
        let outline = if response.hovered() || response.has_focus() { colors.accent } else { colors.line };
        painter.rect(card, RADIUS, colors.panel, Stroke::new(1.0, outline), StrokeKind::Inside);
        let (picture, caption) = card.shrink(4.0).split_top_bottom_at_y(card.top() + height);
        tiles.paint_small(&painter, &plane.bitmap, picture, Stroke::new(1.0, colors.line));

        let font = FontId::proportional(11.5);
        painter.text(caption.left_top() + vec2(2.0, 1.0), Align2::LEFT_TOP, &plane.name, font.clone(), colors.weak);
        painter.text(caption.left_top() + vec2(2.0, 16.0), Align2::LEFT_TOP, size, font, colors.strong);
        let bar = caption.with_max_x(caption.left() + caption.width() * plane.bytes as f32 / largest.max(1) as f32);
        painter.rect_filled(bar.with_min_y(bar.bottom() - 3.0), 1, colors.accent);
    }
    response.clicked()
}
