//! What the colours of the right side mean.

use eframe::egui::{Color32, Rect, Sense, Ui, vec2};
use rle_studio::{Layout, inspect::Coding};

use super::Commands;
use crate::{
    command::Command,
    state::{Document, View},
    theme::maps,
    widgets, wording,
};

/// For a layout that runs from right to left, so the last words come first.
pub fn ui(ui: &mut Ui, document: &Document, out: &mut Commands) {
    let analysis = &document.analysis;
    ui.spacing_mut().interact_size.y = 18.0;
    ui.horizontal(|ui| match analysis.view {
        View::Decoded => {}
        View::Runs => codings_ui(ui, document),
        View::Cost => {
            let (least, steps) = (1 << -maps::COLDEST_POWER, maps::heat());
            let most = 1 << (steps.len() as i32 - 1 + maps::COLDEST_POWER);
            scale_ui(ui, &format!("1/{least}"), &steps, &format!("{most} bits a pixel"));
        }
        View::Changes => scale_ui(ui, "Changed by 1", &maps::changed(), "255"),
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
        Coding::Copy | Coding::Guessed => recipe.variant().is_none(),
        Coding::Stored => may_be_stored,
        _ => true,
    };
    widgets::hint_ui(ui, "darker: a packet starts");
    for key in maps::CODINGS.iter().filter(is_possible).rev() {
        ui.spacing_mut().item_spacing.x = 5.0;
        ui.add_space(4.0);
        ui.small(key.name).on_hover_text(key.meaning);
        widgets::swatch_ui(ui, key.color);
    }
}

fn scale_ui(ui: &mut Ui, low: &str, steps: &[Color32], high: &str) {
    ui.small(high);
    let (rect, _) = ui.allocate_exact_size(vec2(128.0, 10.0), Sense::hover());
    let size = vec2(rect.width() / steps.len() as f32, rect.height());
    for (step, &color) in steps.iter().enumerate() {
        ui.painter().rect_filled(Rect::from_min_size(rect.min + vec2(size.x * step as f32, 0.0), size), 0, color);
    }
    ui.small(low);
}
