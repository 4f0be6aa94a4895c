//! The fields that data, streams and answers are typed in, with what the tab makes of them.

use eframe::egui::{FontId, Id, Margin, RichText, ScrollArea, Sides, TextEdit, Ui};

use super::grid;
use crate::{
    state::exercise::{Exercise, Form, Results, Solution, Task, Worksheet, Writing},
    theme,
    widgets::{self, hint_ui},
    wording,
};

/// More shows more of a long input at once, but leaves less room for the results.
const FIELD_HEIGHT: f32 = 66.0;
/// More lists more of the characters that were lent a byte, but takes more lines.
const MAX_LISTED_LOANS: usize = 12;

pub fn ui(ui: &mut Ui, sheet: &Worksheet, exercise: &mut Exercise) {
    let solution = sheet.solution.as_ref().ok();
    if exercise.task == Task::Decode {
        let read_as = match solution.map(|solution| &solution.results) {
            Some(Results::Decoded { writing, .. }) => Some(*writing),
            _ => None,
        };
        encoding_ui(ui, "Stream to decode", &mut exercise.stream, &mut exercise.writing, read_as);
    } else {
        data_ui(ui, exercise);
    }
    match &sheet.solution {
        Ok(solution) => hint_ui(ui, describe_symbols(&sheet.exercise, solution)),
        Err(reason) => _ = ui.colored_label(theme::colors(ui).error, wording::sentence(reason)),
    }
}

fn data_ui(ui: &mut Ui, exercise: &mut Exercise) {
    let name = match exercise.form {
        Form::Text => "Text to encode",
        Form::Hex => "Hex to encode",
        Form::Bits => "Bits to encode",
        Form::Grid => "Picture to encode",
    };
    let forms = [(Form::Text, "As text"), (Form::Hex, "As hex"), (Form::Bits, "As bits"), (Form::Grid, "As a grid")];
    let (label, picked) = Sides::new().show(ui, |ui| ui.strong(name), |ui| switch_ui(ui, exercise.form, &forms));
    let (field, hint) = match exercise.form {
        Form::Text => (Some(&mut exercise.text), "Type A{500} for 500 of A."),
        Form::Hex => (Some(&mut exercise.hex), "Two digits for each byte. Type 41{500} for 500 of 41."),
        Form::Bits => (Some(&mut exercise.bits), "Any number of 0 and 1. Type 0{500} for 500 of 0."),
        Form::Grid => (None, ""),
    };
    match field {
        Some(text) => field_ui(ui, name, label.id, text, hint),
        None => grid::ui(ui, &mut exercise.grid),
    }
    if let Some(form) = picked {
        *exercise = exercise.with_form(form);
    }
}

/// A field for an encoding, with the switch that says how it is written. `read_as` is how it was read.
pub fn encoding_ui(
    ui: &mut Ui,
    name: &str,
    text: &mut String,
    writing: &mut Option<Writing>,
    read_as: Option<Writing>,
) {
    let writings = [
        (None, "Automatic"),
        (Some(Writing::Notation), "Notation"),
        (Some(Writing::Hex), "Hex"),
        (Some(Writing::Bits), "Bits"),
    ];
    let (label, picked) = Sides::new().show(ui, |ui| ui.strong(name), |ui| switch_ui(ui, *writing, &writings));
    let hint = match read_as {
        _ if text.is_empty() => "Type it in the variant's notation, in hex or in bits.".to_owned(),
        Some(Writing::Notation) => "Read as notation. Spaces only separate packets: type \\s for a space.".to_owned(),
        Some(other) => format!("Read as {}.", other.name()),
        None => String::new(),
    };
    field_ui(ui, name, label.id, text, &hint);
    if let Some(picked) = picked {
        *writing = picked;
    }
}

/// A row of buttons of which one is on. Returns the item that was clicked.
fn switch_ui<T: Copy + PartialEq>(ui: &mut Ui, current: T, items: &[(T, &str)]) -> Option<T> {
    widgets::segments_ui(ui, |ui| {
        let mut picked = None;
        for &(item, name) in widgets::reading_order(ui, items) {
            if ui.selectable_label(item == current, RichText::new(name).small()).clicked() {
                picked = Some(item);
            }
        }
        picked
    })
}

fn field_ui(ui: &mut Ui, name: &str, label: Id, text: &mut String, hint: &str) {
    let is_full = text.chars().count() >= Exercise::MAX_CHARACTERS;
    // Each field has its own id, and so its own history for undo.
    let field = TextEdit::multiline(text).id_salt(name).font(FontId::monospace(15.0)).margin(Margin::same(6));
    let field = field.char_limit(Exercise::MAX_CHARACTERS).desired_rows(2).desired_width(f32::INFINITY);
    let scrolled = ScrollArea::vertical().id_salt(name).min_scrolled_height(FIELD_HEIGHT).max_height(FIELD_HEIGHT);
    scrolled.show(ui, |ui| ui.add(field)).inner.labelled_by(label);
    if is_full {
        let limit = wording::count(Exercise::MAX_CHARACTERS as u64, "character");
        ui.colored_label(theme::colors(ui).warning, format!("The field takes no more than {limit}"));
    } else {
        hint_ui(ui, hint);
    }
}

/// What a symbol is in this exercise, and how many bytes it counts for.
fn describe_symbols(exercise: &Exercise, solution: &Solution) -> String {
    let mut text = String::new();
    if let Some(count) = solution.symbol_count {
        text += &format!("{}. ", wording::count(count as u64, "symbol"));
    }
    text += match exercise.form {
        _ if exercise.task == Task::Decode => "A symbol counts as 1 byte, and in bit-runs as 1 bit.",
        Form::Text => "Each character is one symbol, and counts as 1 byte.",
        Form::Hex => "Each byte is one symbol.",
        Form::Bits => "Each counts as 1 bit in bit-runs, and as 1 byte in the other variants.",
        Form::Grid => {
            "A pixel counts as 1 bit in bit-runs, with 1 for black. In the other variants it is W or B, and counts as \
             1 byte."
        }
    };
    if !solution.loans.is_empty() {
        let listed = &solution.loans[..solution.loans.len().min(MAX_LISTED_LOANS)];
        text += &format!(" In hex, this exercise writes {}", listed.join(", "));
        text += if listed.len() < solution.loans.len() { ", and so on." } else { "." };
    }
    text
}
