//! The controls that say how an image is compressed.

use eframe::egui::{Align, Button, Label, Layout, RichText, Slider, Ui, vec2};
use rle_studio::{
    reduce::{Dither, Reduction},
    variant::Parameter,
};

use super::{Commands, choosing, goals, metadata};
use crate::{
    command::Command,
    names,
    state::{Document, Goal, Options, SavedRecipe, Settings},
    theme,
    widgets::{choice_ui, field_ui, hint_ui},
    wording,
};

/// Change in a parameter per point dragged. Higher crosses the range sooner, but makes an exact value harder to hit.
pub const PARAMETER_DRAG_SPEED: f64 = 0.2;
/// The entries of the Reduce list, with their initial values.
const REDUCTIONS: [Reduction; 4] =
    [Reduction::Colors(16), Reduction::Gray, Reduction::Bilevel(Reduction::DEFAULT_THRESHOLD), Reduction::Bits(4)];

/// The controls that stay in view.
pub fn main_ui(ui: &mut Ui, document: &Document, out: &mut Commands) {
    let mut options = document.options;
    if let Some(goal) = goals::ui(ui, Some(options.choice()), |goal| goal_size(document, goal)) {
        options = options.with_goal(goal);
    }
    choosing::controls_ui(ui, &mut options);
    if options != document.options {
        out.push(Command::SetOptions(options));
    }
}

/// The controls below those, which scroll in a short window.
pub fn details_ui(ui: &mut Ui, document: &Document, settings: &Settings, out: &mut Commands) {
    let mut options = document.options;
    choosing::details_ui(ui, &mut options, document.outcome.done().map_or(&[], |outcome| &outcome.escapes));
    if let Some(packed) = document.outcome.done().and_then(|outcome| outcome.packed_type) {
        hint_ui(ui, format!("The pixels are first packed as {}, without loss", names::pixel_type(packed)));
    }
    reset_ui(ui, &mut options, settings);
    ui.separator();
    let depth = document.source.pixels.first.pixel_type().depth();
    reduction_ui(ui, &mut options.reduction, &mut options.dither, depth);
    if let (Some(outcome), Some(&plain)) = (document.outcome.done(), document.undithered_bytes.done()) {
        let verb = if outcome.bytes() < plain { "saves" } else { "costs" };
        let change = wording::size(outcome.bytes().abs_diff(plain));
        ui.label(format!("Dithering {verb} {change}: {} without it", wording::size(plain)));
    }
    if let Some(difference) = document.prepared.done().and_then(|prepared| prepared.difference) {
        ui.colored_label(theme::colors(ui).warning, format!("Lossy: {difference}"));
    }
    ui.horizontal_wrapped(|ui| {
        metadata::switch_ui(ui, &mut options.keep_metadata);
        metadata::gps_ui(ui, &document.source.metadata, options.keep_metadata);
    });
    if options != document.options {
        out.push(Command::SetOptions(options));
    }
}

fn goal_size(document: &Document, goal: Goal) -> String {
    match document.comparison.smallest(goal.choice()) {
        Some(entry) => wording::size(entry.bytes),
        None if document.activity().is_some() => "…".to_owned(),
        None => "not tried".to_owned(),
    }
}

/// Says that the recipe is not the automatic one, and leads back to that.
fn reset_ui(ui: &mut Ui, options: &mut Options, settings: &Settings) {
    let automatic = options.with_goal(Goal::Balanced);
    if *options == automatic {
        return;
    }
    let is_kept = SavedRecipe::of(*options) == settings.recipe;
    let note = if is_kept { "Kept for the next image" } else { "The file's own recipe" };
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 20.0), Layout::right_to_left(Align::Center), |ui| {
        ui.spacing_mut().interact_size.y = 20.0;
        ui.spacing_mut().button_padding = vec2(8.0, 2.0);
        if ui.add(Button::new(RichText::new("Back to automatic").size(13.0))).clicked() {
            *options = automatic;
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add(Label::new(RichText::new(note).small().weak()).truncate());
        });
    });
}

/// The name of a parameter as a label: `count-bits` is "Count bits".
pub fn parameter_label(parameter: Parameter) -> String {
    wording::sentence(parameter.name().replace('-', " "))
}

pub fn reduction_ui(ui: &mut Ui, reduction: &mut Option<Reduction>, dither: &mut Option<Dither>, depth: usize) {
    let describe = |reduction: Option<Reduction>| {
        let Some(reduction) = reduction else { return ("off", "") };
        let name = match reduction {
            Reduction::Colors(_) => "fewer colours",
            Reduction::Gray => "grey",
            Reduction::Bilevel(_) => "black and white",
            _ => "fewer bits",
        };
        (name, reduction.summary())
    };
    if let Some(picked) = choice_ui(ui, "Reduce", *reduction, [None].into_iter().chain(REDUCTIONS.map(Some)), describe)
    {
        *reduction = picked;
    }
    dither.take_if(|_| !reduction.is_some_and(Reduction::can_dither));
    ui.spacing_mut().slider_width = ui.available_width() - 132.0;
    let (name, slider) = match reduction {
        Some(Reduction::Colors(colors)) => ("Colours", Slider::new(colors, Reduction::COLORS).logarithmic(true)),
        Some(Reduction::Bilevel(threshold)) => ("White from", Slider::new(threshold, 0..=255)),
        Some(Reduction::Bits(bits)) => ("Bits", Slider::new(bits, 1..=depth.max(8) as u8)),
        _ => return,
    };
    field_ui(ui, name, |ui| ui.add(slider.update_while_editing(false)));
    let dithers = [None].into_iter().chain(Dither::ALL.iter().copied().map(Some));
    let describe = |dither: Option<Dither>| dither.map_or(("none", ""), |it| (it.name(), it.summary()));
    *dither = choice_ui(ui, "Dither", *dither, dithers, describe).unwrap_or(*dither);
}
