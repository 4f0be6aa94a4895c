//! The strip over the pictures: what each side shows, the button that pins, and the legend.

use eframe::egui::{Align, Button, Label, Layout, Rect, RichText, Ui, UiBuilder, vec2};

use super::{Commands, legend};
use crate::{
    command::Command,
    state::{Document, State, View},
    widgets,
};

pub const HEIGHT: f32 = 30.0;

pub fn ui(ui: &mut Ui, strip: Rect, state: &State, document: &Document, out: &mut Commands) {
    let strip = strip.shrink2(vec2(12.0, 0.0)).with_min_y(strip.top() + 3.0);
    let mut child =
        |rect, layout: fn(Align) -> Layout| ui.new_child(UiBuilder::new().max_rect(rect).layout(layout(Align::Center)));
    let mut right = child(strip, Layout::right_to_left);
    legend::ui(&mut right, document, out);
    let legend_left = right.cursor().right() - 8.0;

    let middle = strip.center().x;
    let mut left = child(strip.with_max_x(legend_left.min(middle - 8.0)), Layout::left_to_right);
    left_ui(&mut left, document, out);
    if left.available_width() > 40.0
        && let Some(note) = tone_note(state, document)
    {
        left.add(Label::new(RichText::new(note).small().weak()).truncate());
    }

    let caption = RichText::new(document.analysis.view.caption()).size(13.0);
    let cell = strip.with_min_x(middle + 12.0).with_max_x(legend_left);
    // The view's own button names it too, so the caption gives way to the legend.
    if cell.width() > 110.0 {
        widgets::cell_ui(ui, cell, Align::Min, caption);
    }
}

fn left_ui(ui: &mut Ui, document: &Document, out: &mut Commands) {
    ui.spacing_mut().interact_size.y = 22.0;
    ui.spacing_mut().button_padding = vec2(8.0, 2.0);
    let (caption, action, hint) = match &document.pinned {
        Some(pinned) => {
            let caption = match (pinned.picture(), pinned.analysis.view) {
                (None, _) => "Original",
                (Some(_), View::Decoded) => "Pinned",
                (Some(_), view) => &format!("Pinned: {}", view.name().to_lowercase()),
            };
            (caption.to_owned(), "Unpin", "Shows the original on this side again (L)")
        }
        None => (
            "Original".to_owned(),
            "Pin the result here",
            "Keeps it on this side, to compare other recipes with it (L)",
        ),
    };
    ui.label(RichText::new(caption).size(13.0));
    let is_possible = document.pinned.is_some() || document.outcome.done().is_some();
    if ui.add_enabled(is_possible, Button::new(RichText::new(action).small())).on_hover_text(hint).clicked() {
        out.push(Command::TogglePin);
    }
}

/// How the pictures differ from the plain samples.
fn tone_note(state: &State, document: &Document) -> Option<String> {
    if state.settings.stretch
        && let Some(range) = document.stretch()
    {
        return Some(format!("Preview stretched: samples {} to {}", range.low, range.high));
    }
    let is_usable = document.source.is_profile_usable?;
    Some(if is_usable { "Colour profile applied" } else { "Its colour profile cannot be applied" }.to_owned())
}
