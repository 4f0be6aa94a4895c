//! What the rows of all tables share: a bar for the size, and the marks of the winners.

use eframe::egui::{Align, Align2, Color32, FontId, Pos2, Rect, Shape, Stroke, Ui, vec2};
use rle_studio::Recipe;

use crate::{roving::CELL_PADDING, theme};

pub const ROW_HEIGHT: f32 = 20.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rank {
    Best,
    BestClassic,
}

impl Rank {
    /// `winners` are as [`Comparison::winners`](crate::state::Comparison::winners) returns them.
    pub fn of(recipe: Recipe, winners: Option<[Recipe; 2]>) -> Option<Self> {
        let place = winners?.iter().position(|&winner| winner == recipe)?;
        Some([Self::Best, Self::BestClassic][place])
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Best => "smallest",
            Self::BestClassic => "best classic",
        }
    }

    pub fn color(self, ui: &Ui) -> Color32 {
        let colors = theme::colors(ui);
        if self == Self::Best { colors.good } else { colors.warning }
    }

    /// The two marks differ in shape as well as in colour.
    pub fn paint(self, ui: &Ui, center: Pos2) {
        let diamond = [vec2(0.0, -4.5), vec2(4.5, 0.0), vec2(0.0, 4.5), vec2(-4.5, 0.0)].map(|corner| center + corner);
        ui.painter().add(match self {
            Self::Best => Shape::circle_filled(center, 4.0, self.color(ui)),
            Self::BestClassic => Shape::convex_polygon(diamond.into(), self.color(ui), Stroke::NONE),
        });
    }
}

/// As everywhere in the window, a longer bar is more bytes. The bar of `largest` fills the cell.
pub fn paint_bar(ui: &Ui, cell: Rect, bytes: u64, largest: u64, color: Color32) {
    let share = (bytes as f32 / largest.max(1) as f32).min(1.0);
    let bar = cell.with_max_x(cell.left() + (cell.width() * share).max(3.0));
    // The bar is faint where the figures cross it, and solid below them.
    ui.painter().rect_filled(bar, 3, color.gamma_multiply(0.13));
    ui.painter().rect_filled(bar.with_min_y(bar.bottom() - 2.0), 1, color.gamma_multiply(0.8));
}

/// Returns the rectangle of the text.
pub fn paint_text(ui: &Ui, cell: Rect, align: Align, text: &str, color: Color32) -> Rect {
    let anchor = Align2([align, Align::Center]);
    let at = anchor.pos_in_rect(&cell.shrink2(vec2(CELL_PADDING, 0.0))) - vec2(0.0, 1.0);
    ui.painter().text(at, anchor, text, FontId::proportional(12.5), color)
}

pub fn next_row(ui: &mut Ui) -> Rect {
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT)).1.shrink2(vec2(0.0, 0.5))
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
