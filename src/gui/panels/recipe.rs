//! The Recipe and Reduce sections.

use eframe::egui::{DragValue, Slider, Ui};
use rle_studio::{
    Choice, Filter, Layout, Method,
    reduce::Reduction,
    variant::{Parameter, Variant},
};

use super::{Commands, metadata};
use crate::{
    command::Command,
    state::{Document, Options},
    theme,
    widgets::{choice_ui, field_ui, heading_ui, hint_ui},
    wording,
};

/// Change in a parameter per point dragged. Higher crosses the range sooner, but makes an exact value harder to hit.
pub const PARAMETER_DRAG_SPEED: f64 = 0.2;
/// The entries of the Reduce list, with their initial values.
const REDUCTIONS: [Reduction; 4] =
    [Reduction::Colors(16), Reduction::Gray, Reduction::Bilevel(Reduction::DEFAULT_THRESHOLD), Reduction::Bits(4)];

pub fn panel_ui(ui: &mut Ui, document: &Document, out: &mut Commands) {
    let mut options = document.options;
    heading_ui(ui, "Recipe");
    recipe_ui(ui, &mut options);
    metadata::switch_ui(ui, &mut options.keep_metadata);
    metadata::gps_ui(ui, &document.source.metadata, options.keep_metadata);
    ui.separator();
    heading_ui(ui, "Reduce (lossy)");
    reduction_ui(ui, &mut options.reduction, document.source.pixels.first.pixel_type().depth());
    if let Some(difference) = document.prepared.done().and_then(|prepared| prepared.difference) {
        ui.colored_label(theme::colors(ui).warning, wording::sentence(difference));
    }
    if options != document.options {
        out.push(Command::SetOptions(options));
    }
}

pub fn selection_ui(ui: &mut Ui, current: Choice) -> Option<Choice> {
    choice_ui(ui, "Variant", current, Choice::named(), |selection| (selection.name(), selection.summary()))
}

/// The name of a parameter as a label: `count-bits` is "Count bits".
pub fn parameter_label(parameter: Parameter) -> String {
    wording::sentence(parameter.name().replace('-', " "))
}

fn recipe_ui(ui: &mut Ui, options: &mut Options) {
    if let Some(selection) = selection_ui(ui, options.selection) {
        *options = options.with_selection(selection);
    }
    if let Some(Method::Classic(mut variant)) = options.selection.method() {
        for parameter in variant.parameters().collect::<Vec<_>>() {
            parameter_ui(ui, &mut variant, parameter);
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
    if options.selection == Choice::AUTO && (options.layout.is_some() || options.filter.is_some()) {
        hint_ui(ui, "Choosing a layout or filter leaves only the classic variants");
    }
}

fn parameter_ui(ui: &mut Ui, variant: &mut Variant, parameter: Parameter) {
    let defaults = variant.name().parse().unwrap_or(*variant);
    let mut value = variant.get(parameter);
    ui.horizontal(|ui| {
        let mut number = value.unwrap_or(*parameter.range().end());
        let field = DragValue::new(&mut number)
            .range(parameter.range())
            .speed(PARAMETER_DRAG_SPEED)
            .update_while_editing(false);
        let field = field_ui(ui, &parameter_label(parameter), |ui| ui.add_enabled(value.is_some(), field));
        field.on_hover_text(parameter.summary());
        let mut is_automatic = value.is_none();
        if defaults.get(parameter).is_none() {
            ui.checkbox(&mut is_automatic, "Automatic").on_hover_text("Picks the value that suits the image");
        }
        value = (!is_automatic).then_some(number);
    });
    // A parameter cannot be unset, so the variant is rebuilt from its defaults.
    let values =
        variant.parameters().filter_map(|it| Some((it, if it == parameter { value } else { variant.get(it) }?)));
    *variant = values
        .collect::<Vec<_>>()
        .into_iter()
        .fold(defaults, |built, (it, value)| built.with(it, value).unwrap_or(built));
}

fn reduction_ui(ui: &mut Ui, reduction: &mut Option<Reduction>, depth: usize) {
    let describe = |reduction: Option<Reduction>| {
        let Some(reduction) = reduction else { return ("off", "Every pixel stays exactly as it is") };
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
    ui.spacing_mut().slider_width = 92.0;
    let (name, slider) = match reduction {
        Some(Reduction::Colors(colors)) => ("Colours", Slider::new(colors, Reduction::COLORS).logarithmic(true)),
        Some(Reduction::Bilevel(threshold)) => ("White from", Slider::new(threshold, 0..=255)),
        Some(Reduction::Bits(bits)) => ("Bits", Slider::new(bits, 1..=depth.max(8) as u8)),
        _ => return,
    };
    field_ui(ui, name, |ui| ui.add(slider.update_while_editing(false)));
}
