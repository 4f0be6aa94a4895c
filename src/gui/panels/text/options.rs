//! The side panel: the task, the variant and its parameters.

use std::ops::RangeInclusive;

use eframe::egui::{
    Button, DragValue, FontId, Label, RichText, TextEdit, Ui, containers::menu::MenuButton, emath::Numeric,
};
use rle_studio::variant::{Parameter, Variant};

use crate::{
    panels::recipe,
    state::exercise::{EXAMPLES, Exercise, Task},
    theme,
    widgets::{self, heading_ui, hint_ui},
    wording,
};

/// Room for `\x24`, and for an emoji of several parts.
const MAX_ESCAPE_CHARACTERS: usize = 16;

pub fn ui(ui: &mut Ui, exercise: &mut Exercise) {
    heading_ui(ui, "Exercise");
    for (task, name) in [(Task::Encode, "Encode"), (Task::Decode, "Decode"), (Task::Check, "Check my answer")] {
        if ui.radio(task == exercise.task, name).clicked() {
            *exercise = exercise.with_task(task);
        }
    }
    variant_ui(ui, exercise);
    examples_ui(ui, exercise);
    ui.separator();
    heading_ui(ui, "Rules");
    rules_ui(ui, exercise);
}

fn variant_ui(ui: &mut Ui, exercise: &mut Exercise) {
    let role = match exercise.task {
        Task::Encode => "It is shown first, and the others below it",
        Task::Decode => "The variant that the stream is in",
        Task::Check => "The variant that your answer is in",
    };
    let variants = Variant::ALL.iter().copied();
    if let Some(picked) = widgets::choice_ui(ui, "Variant", exercise.variant, variants, |it| (it.name(), "")) {
        exercise.variant = picked;
    }
    hint_ui(ui, role);
}

fn examples_ui(ui: &mut Ui, exercise: &mut Exercise) {
    let button = Button::new("Worked examples").min_size([ui.available_width(), 0.0].into()).right_text(());
    let (button, _) = MenuButton::from_button(button).ui(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        for example in &EXAMPLES {
            if ui.button(example.title).clicked() {
                *exercise = (example.exercise)();
                ui.close();
            }
        }
    });
    widgets::paint_caret(ui, button.rect.with_min_x(button.rect.right() - 28.0), true, theme::colors(ui).text);
}

fn rules_ui(ui: &mut Ui, exercise: &mut Exercise) {
    ui.checkbox(&mut exercise.is_textbook, "Textbook rule");
    let owners = names(Variant::has_textbook_rule);
    hint_ui(ui, format!("For {owners}. Every run of two or more is a run, as courses teach"));

    for &parameter in Parameter::ALL {
        let name = recipe::parameter_label(parameter);
        match exercise.number_mut(parameter) {
            Some(number) => number_ui(ui, &name, number, parameter.range()),
            None => escape_ui(ui, &name, exercise),
        }
        let owners = names(|variant| variant.parameters().any(|own| own == parameter));
        hint_ui(ui, format!("For {owners}. {}", parameter.summary()));
    }
    if !exercise.uses_grid() {
        number_ui(ui, "Row", &mut exercise.row_len, 1..=Exercise::MAX_ROW_LEN);
        hint_ui(ui, format!("For {}. The number of symbols in a row", names(Variant::uses_rows)));
    }
}

fn number_ui<N: Numeric>(ui: &mut Ui, name: &str, number: &mut N, range: RangeInclusive<N>) {
    widgets::field_ui(ui, name, |ui| ui.add(DragValue::new(number).range(range).speed(recipe::PARAMETER_DRAG_SPEED)));
}

fn escape_ui(ui: &mut Ui, name: &str, exercise: &mut Exercise) {
    let meaning = exercise.describe_escape();
    widgets::field_ui(ui, name, |ui| {
        let field = TextEdit::singleline(&mut exercise.escape).char_limit(MAX_ESCAPE_CHARACTERS);
        ui.add(field.font(FontId::monospace(14.0)).desired_width(40.0));
        if let Ok(meaning) = &meaning {
            ui.add(Label::new(RichText::new(meaning).small()).truncate());
        }
    });
    if let Err(reason) = meaning {
        ui.colored_label(theme::colors(ui).error, wording::sentence(reason));
    }
}

/// The names of the variants that `applies` holds for.
fn names(applies: impl Fn(Variant) -> bool) -> String {
    let variants = Variant::ALL.iter().copied().filter(|&variant| applies(variant));
    variants.map(Variant::name).collect::<Vec<_>>().join(", ")
}
