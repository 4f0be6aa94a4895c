//! What the rows of all tables share: a bar for the size, and text in cells.

use eframe::egui::{Align, Align2, Color32, FontId, Rect, Ui, vec2};

use crate::roving::CELL_PADDING;

pub const ROW_HEIGHT: f32 = 20.0;

/// A line along the bottom of a cell, clear of its figures. As everywhere in the window, a longer bar is more bytes.
/// The bar of `largest` fills the cell.
pub fn paint_bar(ui: &Ui, cell: Rect, bytes: u64, largest: u64, color: Color32) {
    let share = (bytes as f32 / largest.max(1) as f32).min(1.0);
    let bar = cell.with_max_x(cell.left() + (cell.width() * share).max(2.0));
    ui.painter().rect_filled(bar.with_min_y(bar.bottom() - 2.0), 1, color.gamma_multiply(0.8));
}

pub fn paint_text(ui: &Ui, cell: Rect, align: Align, text: &str, color: Color32) {
    let anchor = Align2([align, Align::Center]);
    let at = anchor.pos_in_rect(&cell.shrink2(vec2(CELL_PADDING, 0.0))) - vec2(0.0, 1.0);
    ui.painter().text(at, anchor, text, FontId::proportional(12.5), color);
}

/// Cuts a row into cells whose widths are in these proportions.
pub fn split<const COLUMNS: usize>(row: Rect, weights: [f32; COLUMNS]) -> [Rect; COLUMNS] {
    let unit = row.width() / weights.iter().sum::<f32>();
    let mut left = row.left();
    weights.map(|weight| {
        left += weight * unit;
        Rect::from_x_y_ranges((left - weight * unit).round()..=left.round(), row.y_range())
    })
}
