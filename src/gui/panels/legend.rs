//! What the colours of the right side mean.

use eframe::egui::{Align2, Color32, FontId, Rect, RichText, Sense, Ui, vec2};
use rle_studio::{Layout, Method, inspect::Coding};

use super::Commands;
use crate::{
    command::Command,
    state::{Document, View},
    theme::{self, maps},
    widgets, wording,
};

const HEIGHT: f32 = 26.0;

/// For a layout that runs from right to left, so the widgets are added in reverse order.
pub fn ui(ui: &mut Ui, document: &Document, out: &mut Commands) {
    let analysis = &document.analysis;
    ui.spacing_mut().interact_size.y = if analysis.view == View::Runs { 18.0 } else { HEIGHT };
    ui.horizontal(|ui| match analysis.view {
        View::Decoded => {}
        View::Runs => codings_ui(ui, document),
        View::Cost => {
            scale_ui(ui, "bits per pixel", &maps::heat(), maps::MIN_HEAT_EXPONENT, 4);
            if document.timeline.is_some() {
                key_ui(ui, maps::key(Coding::Unchanged));
            }
        }
        View::Changes => scale_ui(ui, "largest change of a sample", &maps::changed(), 0, 2),
        View::Planes => {
            if ui.button("All planes").clicked() {
                out.push(Command::SetPlane(None));
            }
            if let Some(plane) = analysis.planes.done().zip(analysis.plane).and_then(|(all, index)| all.get(index)) {
                ui.label(format!("{}: {}", plane.name, wording::size(plane.bytes)));
            }
        }
    });
}

fn codings_ui(ui: &mut Ui, document: &Document) {
    let Some(recipe) = document.outcome.done().map(|outcome| outcome.encoded.recipe) else { return };
    let may_be_stored = document.comparison.rows.iter().all(|row| row.recipe != recipe || row.has_stored_strips());
    let is_possible = |key: &&maps::Key| match key.coding {
        Coding::Mixed => recipe.layout().is_some_and(|layout| layout != Layout::Scanlines),
        Coding::Copy | Coding::Guessed => matches!(recipe.method(), Method::WholeImage(_)),
        Coding::Stored => may_be_stored,
        Coding::Unchanged => document.timeline.is_some(),
        _ => true,
    };
    ui.label(RichText::new("darker: a packet starts").small().weak());
    maps::CODINGS.iter().filter(is_possible).rev().for_each(|key| key_ui(ui, key));
}

fn key_ui(ui: &mut Ui, key: &maps::Key) {
    ui.spacing_mut().item_spacing.x = 5.0;
    ui.add_space(4.0);
    ui.small(key.name).on_hover_text(key.meaning);
    widgets::swatch_ui(ui, key.color);
}

/// Each step doubles the value, from 2 to the `first_power`. Every `stride`th power is written under its step.
fn scale_ui(ui: &mut Ui, unit: &str, steps: &[Color32], first_power: i32, stride: i32) {
    ui.small(unit);
    let (rect, _) = ui.allocate_exact_size(vec2(176.0, HEIGHT), Sense::hover());
    let size = vec2(rect.width() / steps.len() as f32, 9.0);
    for ((step, &color), power) in steps.iter().enumerate().zip(first_power..) {
        let cell = Rect::from_min_size(rect.min + vec2(size.x * step as f32, 3.0), size);
        ui.painter().rect_filled(cell, 0, color);
        if power % stride == 0 {
            let value = format!("{}{}", if power < 0 { "1/" } else { "" }, 1 << power.abs());
            let font = FontId::proportional(11.0);
            let color = theme::colors(ui).text;
            ui.painter().text(cell.center_bottom() + vec2(0.0, 1.0), Align2::CENTER_TOP, value, font, color);
        }
    }
}
