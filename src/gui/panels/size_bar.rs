//! A size, its ratio and a bar: a cell of the table or of the references.

use eframe::egui::{Align2, Color32, FontId, Rect, Ui, vec2};

use crate::{theme, wording};

pub const ROW_HEIGHT: f32 = 21.0;

/// The scale that all bars share. A longer bar is a better ratio.
#[derive(Clone, Copy)]
pub struct Scale {
    pub raw_bytes: u64,
    /// The size whose bar is full.
    pub smallest: u64,
}

impl Scale {
    /// `12.3 kB, 21.4:1`.
    pub fn describe(self, bytes: u64) -> String {
        format!("{}, {}", wording::size(bytes), wording::ratio(self.raw_bytes, bytes))
    }

    /// The `note` is left out if there is no room for it.
    pub fn paint(self, ui: &Ui, cell: Rect, bytes: u64, note: &str, color: Color32) {
        let colors = theme::colors(ui);
        let painter = ui.painter_at(cell);
        let font = FontId::proportional(12.5);
        let share = (self.smallest as f32 / bytes.max(1) as f32).min(1.0);
        let bar = cell.with_max_x(cell.left() + (cell.width() * share).max(3.0));
        painter.rect_filled(cell, 3, colors.well);
        // The bar is faint where the figures cross it, and solid below them.
        painter.rect_filled(bar, 3, color.gamma_multiply(0.16));
        painter.rect_filled(bar.with_min_y(bar.bottom() - 2.0), 1, color);

        let inner = cell.shrink2(vec2(6.0, 0.0)).translate(vec2(0.0, -1.0));
        let size =
            painter.text(inner.left_center(), Align2::LEFT_CENTER, wording::size(bytes), font.clone(), colors.strong);
        let ratio = wording::ratio(self.raw_bytes, bytes);
        let ratio = painter.text(inner.right_center(), Align2::RIGHT_CENTER, ratio, font, colors.text);
        let note = painter.layout_no_wrap(note.to_owned(), FontId::proportional(11.5), colors.weak);
        let left = (size.right() + 4.0).max(inner.left() + (cell.width() * 0.36).min(56.0));
        if left + note.size().x + 2.0 < ratio.left() {
            painter.galley([left, inner.center().y - note.size().y / 2.0].into(), note, colors.weak);
        }
    }
}
