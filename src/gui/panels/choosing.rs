//! The controls for the variant, the layout, the filter and the parameters. The Image and Batch tabs share them.

use eframe::egui::{Align, Button, ComboBox, DragValue, RichText, Ui, vec2};
use rle_studio::{
    Choice, Filter, Layout, Method,
    variant::{Parameter, Variant},
};

use super::recipe::{PARAMETER_DRAG_SPEED, parameter_label};
use crate::{
    names,
    state::Options,
    theme,
    widgets::{self, field_ui, hint_ui},
    wording,
};

/// Of the open Variant list, which has a description beside each name.
const LIST_WIDTH: f32 = 490.0;
const LIST_NAME_WIDTH: f32 = 104.0;
const LAYOUTS: [(Option<Layout>, &str); 4] = [
    (None, "auto"),
    (Some(Layout::Scanlines), "scanlines"),
    (Some(Layout::BitPlanes), "bit-planes"),
    (Some(Layout::Channels), "channels"),
];

/// The Variant list, the Layout switch and the Filter list. Their height never changes.
pub fn controls_ui(ui: &mut Ui, options: &mut Options) {
    if let Some(selection) = variant_ui(ui, options.selection) {
        *options = options.with_selection(selection);
    }
    ui.add_enabled_ui(!options.is_whole_image(), |ui| {
        if let Some(layout) = widgets::switch_ui(ui, "Layout", options.layout, &LAYOUTS) {
            *options = options.with_layout(layout);
        }
        let filters = [None].into_iter().chain(options.filters().iter().copied().map(Some));
        let describe = |filter: Option<Filter>| match filter {
            Some(filter) => (filter.name(), filter.summary()),
            None => ("auto", "Whichever gives the smallest file"),
        };
        if let Some(filter) = widgets::list_ui(ui, "Filter", options.filter, filters, describe) {
            options.filter = filter;
        }
    });
}

/// Says what those choices mean, and has the variant's parameters. `escapes` are those that the encoder picked.
pub fn details_ui(ui: &mut Ui, options: &mut Options, escapes: &[u8]) {
    let mut lines = vec![names::description(options.selection).to_owned()];
    if options.is_whole_image() {
        lines.push(format!("{} has no layout and no filter", options.selection.name()));
    } else {
        lines.extend(options.layout.map(|layout| format!("{}: {}", wording::sentence(layout), layout.summary())));
        lines.extend(options.filter.map(|filter| format!("Filter: {}", filter.summary())));
        let is_narrowed = options.layout.is_some() || options.filter.is_some();
        if is_narrowed && [Choice::AUTO, Choice::AUTO_MAX].contains(&options.selection) {
            lines.push("With a layout or a filter, only the classic variants are tried".to_owned());
        }
    }
    hint_ui(ui, lines.join("\n"));
    if let Some(Method::Classic(chosen)) = options.selection.method() {
        let mut variant = chosen;
        for parameter in chosen.parameters() {
            parameter_ui(ui, &mut variant, parameter, escapes);
        }
        *options = options.with_variant(variant);
    }
}

fn variant_ui(ui: &mut Ui, current: Choice) -> Option<Choice> {
    let picked = field_ui(ui, "Variant", |ui| {
        let list = ComboBox::from_id_salt("Variant").height(ui.ctx().content_rect().height() - 160.0);
        widgets::drop_down_ui(ui, list, current.name(), |ui| {
            ui.set_min_width(LIST_WIDTH);
            ui.spacing_mut().interact_size.y = 22.0;
            ui.spacing_mut().button_padding.y = 2.0;
            let mut picked = None;
            for (title, choices) in names::grouped_choices() {
                ui.add_space(4.0);
                ui.label(RichText::new(title).small().color(theme::colors(ui).accent));
                for choice in choices {
                    if entry_ui(ui, choice, choice.name() == current.name()) {
                        picked = Some(choice);
                    }
                }
            }
            picked
        })
    });
    picked.filter(|choice| choice.name() != current.name())
}

/// Returns whether it was clicked.
fn entry_ui(ui: &mut Ui, choice: Choice, is_current: bool) -> bool {
    let entry = ui.add(Button::selectable(is_current, choice.name()).min_size(vec2(LIST_WIDTH, 0.0)));
    let description = RichText::new(names::description(choice)).size(13.0).weak();
    widgets::cell_ui(ui, entry.rect.with_min_x(entry.rect.left() + LIST_NAME_WIDTH), Align::Min, description);
    entry.clicked()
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
