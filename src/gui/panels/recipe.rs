//! The Recipe and Reduce sections.

use eframe::egui::{DragValue, Slider, Ui};
use rle_studio::{
    Filter, Layout,
    reduce::Reduction,
    variant::{Parameter, Variant},
};

use super::Commands;
use crate::{
    command::Command,
    state::{Document, Method, Options},
    theme,
    widgets::{choice_ui, field_ui, heading_ui, hint_ui},
    wording,
};

const REDUCTIONS: [Reduction; 4] =
    [Reduction::Colors(16), Reduction::Gray, Reduction::Bilevel(Reduction::DEFAULT_THRESHOLD), Reduction::Bits(4)];

pub fn panel_ui(ui: &mut Ui, document: &Document, out: &mut Commands) {
    let mut options = document.options;
    heading_ui(ui, "Recipe");
    recipe_ui(ui, &mut options);
    metadata_ui(ui, &mut options.keep_metadata);
    ui.separator();
    heading_ui(ui, "Reduce (lossy)");
    reduction_ui(ui, &mut options.reduction, document.source.bitmap.pixel_type().depth());
    if let Some(difference) = document.subject.done().and_then(|subject| subject.difference) {
        ui.colored_label(theme::colors(ui).warning, wording::sentence(difference));
    }
    if options != document.options {
        out.push(Command::SetOptions(options));
    }
}

pub fn method_ui(ui: &mut Ui, current: Method) -> Option<Method> {
    choice_ui(ui, "Variant", current, Method::all(), |method| (method.name(), method.summary()))
}

pub fn metadata_ui(ui: &mut Ui, keep: &mut bool) {
    ui.checkbox(keep, "Keep metadata").on_hover_text("The colour profile, gamma and resolution");
}

/// The name of a parameter as a label: `count-bits` is "Count bits".
pub fn parameter_label(parameter: Parameter) -> String {
    wording::sentence(parameter.name().replace('-', " "))
}

fn recipe_ui(ui: &mut Ui, options: &mut Options) {
    if let Some(method) = method_ui(ui, options.method) {
        *options = options.with_method(method);
    }
    if let Method::Classic(variant) = &mut options.method {
        variant.parameters().for_each(|parameter| parameter_ui(ui, variant, parameter));
    }
    ui.add_enabled_ui(options.method != Method::Adaptive, |ui| {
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
    if options.method == Method::Auto && (options.layout.is_some() || options.filter.is_some()) {
        hint_ui(ui, "A set layout or filter leaves out adaptive, which has neither");
    }
}

fn parameter_ui(ui: &mut Ui, variant: &mut Variant, parameter: Parameter) {
    let plain = variant.name().parse().unwrap_or(*variant);
    let mut value = variant.get(parameter);
    ui.horizontal(|ui| {
        let mut number = value.unwrap_or(*parameter.range().end());
        let field = DragValue::new(&mut number).range(parameter.range()).speed(0.2).update_while_editing(false);
        let field = field_ui(ui, &parameter_label(parameter), |ui| ui.add_enabled(value.is_some(), field));
        field.on_hover_text(parameter.summary());
        let mut is_open = value.is_none();
        if plain.get(parameter).is_none() {
            ui.checkbox(&mut is_open, "Automatic").on_hover_text("Picks the value that suits the image");
        }
        value = (!is_open).then_some(number);
    });
    // A parameter cannot be unset, so the variant is made again from its defaults.
    let values =
        variant.parameters().filter_map(|it| Some((it, if it == parameter { value } else { variant.get(it) }?)));
    *variant =
        values.collect::<Vec<_>>().into_iter().fold(plain, |made, (it, value)| made.with(it, value).unwrap_or(made));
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
