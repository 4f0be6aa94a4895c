//! The three-way choice between speed and size.

use eframe::egui::{Align2, FontId, Role, Sense, StrokeKind, Ui, WidgetInfo, vec2};
use rle_studio::Choice;

use crate::{
    state::Goal,
    theme::{self, RADIUS},
};

const HEIGHT: f32 = 44.0;
const GAP: f32 = 6.0;

/// A card for each goal, with the line that `figure` gives it. Returns the goal that was clicked.
pub fn ui(ui: &mut Ui, current: Option<Choice>, figure: impl Fn(Goal) -> String) -> Option<Goal> {
    let colors = theme::colors(ui);
    let width = ((ui.available_width() + GAP) / Goal::ALL.len() as f32 - GAP).floor();
    let mut picked = None;
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = GAP;
        for goal in Goal::ALL {
            let is_current = current == Some(goal.choice());
            let figure = figure(goal);
            let (card, response) = ui.allocate_exact_size(vec2(width, HEIGHT), Sense::click());
            response.widget_info(|| {
                WidgetInfo::selected(
                    Role::RadioButton,
                    ui.is_enabled(),
                    is_current,
                    format!("{}: {figure}", goal.name()),
                )
            });
            let (fill, outline) = match (is_current, response.hovered()) {
                (true, _) => (colors.selected, colors.accent),
                (false, true) => (colors.hovered, colors.hovered),
                (false, false) => (colors.control, colors.control),
            };
            let outline = if response.has_focus() { colors.strong } else { outline };
            let painter = ui.painter();
            painter.rect(card, RADIUS + 2, fill, (1.5, outline), StrokeKind::Inside);
            let line = |y: f32, text: &str, size, color| {
                painter.text(
                    card.center() + vec2(0.0, y),
                    Align2::CENTER_CENTER,
                    text,
                    FontId::proportional(size),
                    color,
                )
            };
            line(-9.0, goal.name(), 15.0, colors.strong);
            line(9.0, &figure, 13.0, if is_current { colors.strong } else { colors.weak });
            if response.on_hover_text(summary(goal)).clicked() {
                picked = Some(goal);
            }
        }
    });
    picked
}

fn summary(goal: Goal) -> &'static str {
    match goal {
        Goal::Fast => "quick: the least time to encode and to decode",
        Goal::Balanced => "auto: the smallest file that takes no long wait",
        Goal::Smallest => "auto-max: the smallest file of all, for archives. It is slow both ways",
    }
}
