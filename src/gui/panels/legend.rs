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
/// A narrower strip has room for the colours alone.
const MIN_ROOMY_WIDTH: f32 = 760.0;

/// For a layout that runs from right to left, so the widgets are added in reverse order.
pub fn ui(ui: &mut Ui, document: &Document, out: &mut Commands) {
    let analysis = &document.analysis;
    ui.spacing_mut().interact_size.y = 22.0;
    ui.spacing_mut().button_padding.y = 2.0;
    match analysis.view {
        View::Decoded => {}
        View::Runs => codings_ui(ui, document),
        View::Cost => {
            scale_ui(ui, "bits per pixel", &maps::heat(), maps::MIN_HEAT_EXPONENT, 4);
            if document.timeline.is_some() {
                key_ui(ui, maps::key(Coding::Unchanged));
            }
        }
        View::Changes => scale_ui(ui, "largest change of a sample", &maps::changed(), 0, 2),
        View::Difference => excess_ui(ui),
        View::Planes => {
            if let Some(plane) = analysis.planes.done().zip(analysis.plane).and_then(|(all, index)| all.get(index)) {
                if ui.button("All planes").clicked() {
                    out.push(Command::SetPlane(None));
                }
                ui.label(format!("{}: {}", plane.name, wording::size(plane.bytes)));
            }
        }
    }
}

fn codings_ui(ui: &mut Ui, document: &Document) {
    let outcomes = || document.outcome.done().into_iter().chain(document.pinned.as_ref().map(|pinned| &pinned.outcome));
    let is_possible = |key: &&maps::Key| {
        outcomes().any(|outcome| match key.coding {
            Coding::Mixed => outcome.recipe().layout().is_some_and(|layout| layout != Layout::Scanlines),
            Coding::Copy => outcome.recipe().variant().is_none_or(|variant| variant.uses_rows()),
            Coding::Guessed => matches!(outcome.recipe().method(), Method::WholeImage(_)),
            // Stored rows are shown as the variant would code them.
            Coding::Stored => false,
            Coding::Unchanged => document.timeline.is_some(),
            _ => true,
        })
    };
    if ui.available_width() > MIN_ROOMY_WIDTH {
        ui.label(RichText::new("darker: a packet starts").small().weak());
    }
    for key in maps::CODINGS.iter().filter(is_possible).rev() {
        key_ui(ui, key);
    }
}

/// The steps are in the order of [`maps::excess`].
fn excess_ui(ui: &mut Ui) {
    ui.small("right spends more");
    let label = |step: usize| {
        let distance = step.abs_diff(maps::EXCESS_STEPS) as i32;
        let power = maps::MIN_EXCESS_EXPONENT + 2 * (distance - 1);
        match distance {
            0 => Some("same".to_owned()),
            _ => (power == 0).then(|| "1 bit".to_owned()),
        }
    };
    steps_ui(ui, &maps::excess(), label);
    ui.small("left spends more");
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
    steps_ui(ui, steps, |step| {
        let power = first_power + step as i32;
        (power % stride == 0).then(|| format!("{}{}", if power < 0 { "1/" } else { "" }, 1 << power.abs()))
    });
}

fn steps_ui(ui: &mut Ui, steps: &[Color32], label: impl Fn(usize) -> Option<String>) {
    let (rect, _) = ui.allocate_exact_size(vec2(176.0, HEIGHT), Sense::hover());
    let size = vec2(rect.width() / steps.len() as f32, 9.0);
    let colors = theme::colors(ui);
    for (step, &color) in steps.iter().enumerate() {
        let cell = Rect::from_min_size(rect.min + vec2(size.x * step as f32, 3.0), size);
        ui.painter().rect_filled(cell.expand2(vec2(0.3, 0.0)), 0, color);
        if let Some(text) = label(step) {
            let at = cell.center_bottom() + vec2(0.0, 1.0);
            ui.painter().text(at, Align2::CENTER_TOP, text, FontId::proportional(11.0), colors.text);
        }
    }
}
