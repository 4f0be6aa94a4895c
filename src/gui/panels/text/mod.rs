//! The Text tab: a lesson in the classic variants, on whatever is typed or painted.

mod cards;
mod grid;
mod input;
mod options;
mod packets;

use eframe::egui::{Frame, Panel, ScrollArea, Ui};

use super::Commands;
use crate::{
    command::Command,
    state::exercise::{EXAMPLES, Exercise, Results, Solution, Worksheet},
    theme::{self, RADIUS},
    widgets,
};

pub fn options_ui(ui: &mut Ui, current: &Exercise, out: &mut Commands) {
    edit(current, out, |exercise| options::ui(ui, exercise));
}

pub fn sheet_ui(ui: &mut Ui, sheet: &Worksheet, out: &mut Commands) {
    edit(&sheet.exercise, out, |exercise| {
        Panel::top("exercise").frame(widgets::panel_frame(ui, 14, 10)).show(ui, |ui| input::ui(ui, sheet, exercise));
        let Ok(solution) = &sheet.solution else { return };
        // Each task and variant starts at the top, where the chosen variant is.
        let area = ScrollArea::vertical().id_salt((sheet.exercise.task as u8, sheet.exercise.variant.name()));
        area.auto_shrink(false).show(ui, |ui| {
            Frame::new().inner_margin(10).show(ui, |ui| {
                lesson_ui(ui, &sheet.exercise);
                packets::legend_ui(ui);
                results_ui(ui, solution, exercise);
            });
        });
    });
}

/// Lets `change` work on a copy of the exercise, and sends the copy on if it differs.
fn edit(current: &Exercise, out: &mut Commands, change: impl FnOnce(&mut Exercise)) {
    let mut exercise = current.clone();
    change(&mut exercise);
    if exercise != *current {
        out.push(Command::SetExercise(Box::new(exercise)));
    }
}

/// What to notice in a worked example, if the exercise is one.
fn lesson_ui(ui: &mut Ui, exercise: &Exercise) {
    // The scope is there even when it is empty, so that the controls after it keep their ids, and so the focus.
    ui.scope(|ui| {
        let Some(example) = EXAMPLES.iter().find(|example| (example.exercise)() == *exercise) else { return };
        let frame = widgets::panel_frame(ui, 10, 8).fill(theme::colors(ui).selected).corner_radius(RADIUS);
        frame.show(ui, |ui| {
            ui.set_width(ui.available_width());
            ui.strong(example.title);
            ui.label(example.lesson);
        });
    });
}

fn results_ui(ui: &mut Ui, solution: &Solution, exercise: &mut Exercise) {
    match &solution.results {
        Results::Encoded(answers) => {
            for (variant, answer) in answers {
                match answer {
                    Ok(answer) => cards::encoded_ui(ui, answer),
                    Err(reason) => cards::unanswered_ui(ui, *variant, reason),
                }
            }
        }
        Results::Decoded { own, others, .. } => {
            cards::decoded_ui(ui, own);
            if !others.is_empty() {
                ui.add_space(8.0);
                ui.weak("The same input, read as other variants");
            }
            for other in others {
                cards::decoded_ui(ui, other);
            }
        }
        Results::Checked { ours, sample, attempt } => cards::check_ui(ui, ours, sample, attempt.as_deref(), exercise),
    }
}
