//! The controls that say how an image is compressed.

use eframe::egui::{DragValue, Slider, Ui};
use rle_studio::{
    Choice, Filter, Layout, Method,
    reduce::{Dither, Reduction},
    variant::{Parameter, Variant},
};

use super::{Commands, goals, metadata};
use crate::{
    command::Command,
    state::{Document, Goal, Options},
    theme,
    widgets::{choice_ui, field_ui, hint_ui},
    wording,
};

/// Change in a parameter per point dragged. Higher crosses the range sooner, but makes an exact value harder to hit.
pub const PARAMETER_DRAG_SPEED: f64 = 0.2;
/// The entries of the Reduce list, with their initial values.
const REDUCTIONS: [Reduction; 4] =
    [Reduction::Colors(16), Reduction::Gray, Reduction::Bilevel(Reduction::DEFAULT_THRESHOLD), Reduction::Bits(4)];

pub fn panel_ui(ui: &mut Ui, document: &Document, out: &mut Commands) {
    let mut options = document.options;
    if let Some(goal) = goals::ui(ui, options.choice().ok(), |goal| goal_size(document, goal)) {
        options = options.with_selection(goal.choice());
    }
    ui.add_space(2.0);
    recipe_ui(ui, &mut options, document.outcome.done().map_or(&[], |outcome| &outcome.escapes));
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

pub fn selection_ui(ui: &mut Ui, current: Choice) -> Option<Choice> {
    choice_ui(ui, "Variant", current, Choice::named(), |selection| (selection.name(), selection.summary()))
}

/// The name of a parameter as a label: `count-bits` is "Count bits".
pub fn parameter_label(parameter: Parameter) -> String {
    wording::sentence(parameter.name().replace('-', " "))
}

/// `escapes` are those that the encoder picked.
fn recipe_ui(ui: &mut Ui, options: &mut Options, escapes: &[u8]) {
    if let Some(selection) = selection_ui(ui, options.selection) {
        *options = options.with_selection(selection);
    }
    if let Some(Method::Classic(mut variant)) = options.selection.method() {
        for parameter in variant.parameters().collect::<Vec<_>>() {
            parameter_ui(ui, &mut variant, parameter, escapes);
        }
        options.selection = variant.into();
    }
    ui.add_enabled_ui(!matches!(options.selection.method(), Some(Method::WholeImage(_))), |ui| {
        let layouts = [None].into_iter().chain(Layout::ALL.iter().copied().map(Some));
        let describe = |layout: Option<Layout>| layout.map_or(("auto", ""), |it| (it.name(), it.summary()));
        if let Some(layout) = choice_ui(ui, "Layout", options.layout, layouts, describe) {
            *options = options.with_layout(layout);
        }
        let filters = [None].into_iter().chain(options.filters().iter().copied().map(Some));
        let describe = |filter: Option<Filter>| filter.map_or(("auto", ""), |it| (it.name(), it.summary()));
        if let Some(filter) = choice_ui(ui, "Filter", options.filter, filters, describe) {
            options.filter = filter;
        }
    });
    if Goal::ALL.iter().any(|goal| goal.choice() == options.selection)
        && (options.layout.is_some() || options.filter.is_some())
    {
        hint_ui(ui, "Choosing a layout or filter leaves only the classic variants");
    }
}

fn parameter_ui(ui: &mut Ui, variant: &mut Variant, parameter: Parameter, escapes: &[u8]) {
    let defaults = variant.name().parse().unwrap_or(*variant);
    let mut value = variant.get(parameter);
    let in_use = value.or(escapes.first().copied());
    ui.horizontal(|ui| {
        let mut number = in_use.unwrap_or(*parameter.range().end());
        let field = DragValue::new(&mut number)
            .range(parameter.range())
            .speed(PARAMETER_DRAG_SPEED)
            .custom_formatter(|number, _| if in_use.is_some() { number.to_string() } else { "–".to_owned() })
            .update_while_editing(false);
        let field = field_ui(ui, &parameter_label(parameter), |ui| ui.add_enabled(value.is_some(), field));
        field.on_hover_text(parameter.summary());
        if parameter == Parameter::Escape && in_use.is_some() {
            ui.weak(format!("hex {number:02x}"));
        }
        let mut is_automatic = value.is_none();
        if defaults.get(parameter).is_none() {
            ui.checkbox(&mut is_automatic, "Automatic").on_hover_text("Picks the value that suits the image");
        }
        value = (!is_automatic).then_some(number);
    });
    if value.is_none() && escapes.len() > 1 {
        hint_ui(ui, format!("Each strip of rows picks its own, in hex: {}", wording::hex(escapes)));
    }
    // A parameter cannot be unset, so the variant is rebuilt from its defaults.
    let values =
        variant.parameters().filter_map(|it| Some((it, if it == parameter { value } else { variant.get(it) }?)));
    *variant = values
        .collect::<Vec<_>>()
        .into_iter()
        .fold(defaults, |built, (it, value)| built.with(it, value).unwrap_or(built));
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
