//! The results: a card for each stream, with its variant's rule, its packets and its ratio.

use std::cmp::Ordering;

use eframe::egui::{Button, Color32, Label, RichText, Sides, Ui, accesskit::Live, vec2};
use rle_studio::variant::Variant;

use super::{input, packets};
use crate::{
    state::exercise::{Answer, Attempt, Exercise},
    theme::{self, RADIUS},
    widgets, wording,
};

pub fn encoded_ui(ui: &mut Ui, answer: &Answer) {
    let name = answer.variant().name();
    card_ui(ui, |ui| {
        title_ui(ui, name, answer, |ui| {
            // From the right to the left.
            copy_ui(ui, answer.code_name(), name, || answer.code());
            copy_ui(ui, "notation", name, || answer.notation());
        });
        rule_ui(ui, &answer.rule);
        packets::ui(ui, name, answer);
    });
}

/// For a variant that cannot be used as the exercise stands.
pub fn unanswered_ui(ui: &mut Ui, variant: Variant, reason: &str) {
    card_ui(ui, |ui| {
        ui.strong(variant.name());
        ui.colored_label(theme::colors(ui).error, wording::sentence(reason));
    });
}

pub fn decoded_ui(ui: &mut Ui, answer: &Answer) {
    let name = answer.variant().name();
    card_ui(ui, |ui| {
        title_ui(ui, name, answer, |ui| copy_ui(ui, "result", name, || answer.decoded_for_copying()));
        rule_ui(ui, &answer.rule);
        packets::ui(ui, name, answer);
        let mut subject = name;
        if let Some(fault) = answer.describe_fault() {
            outcome_ui(ui, fault, theme::colors(ui).error);
            subject = "What comes before";
        }
        let decoded = RichText::new(format!("{subject} decodes to {}", answer.describe_decoded())).monospace();
        ui.add(Label::new(decoded.size(14.0)).wrap().selectable(true));
    });
}

pub fn check_ui(ui: &mut Ui, ours: &Answer, sample: &str, attempt: Option<&Attempt>, exercise: &mut Exercise) {
    let name = ours.variant().name();
    card_ui(ui, |ui| {
        let read_as = attempt.map(|attempt| attempt.writing);
        input::encoding_ui(ui, "Your answer", &mut exercise.attempt, &mut exercise.writing, read_as);
        match attempt {
            Some(Attempt { answer, verdict, .. }) => {
                let colors = theme::colors(ui);
                outcome_ui(
                    ui,
                    verdict.describe(answer, ours),
                    if verdict.is_right() { colors.good } else { colors.error },
                );
                packets::ui(ui, "Your packets", answer);
            }
            None => {
                _ = ui.label(format!("Encode the data by hand with the {name} variant, and type the result above."))
            }
        }
        rule_ui(ui, &format!("The rule of {name}: {}", ours.rule));
        rule_ui(ui, &format!("In its notation, {sample}"));
    });
    // Ours stays hidden until it is asked for, or there would be nothing left to work out.
    ui.checkbox(&mut exercise.shows_our_answer, "Show our answer");
    if exercise.shows_our_answer {
        encoded_ui(ui, ours);
    }
}

fn rule_ui(ui: &mut Ui, rule: &str) {
    ui.add(Label::new(RichText::new(rule).size(13.0)).wrap());
}

fn card_ui(ui: &mut Ui, add: impl FnOnce(&mut Ui)) {
    widgets::panel_frame(ui, 10, 8).corner_radius(RADIUS).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.spacing_mut().item_spacing.y = 4.0;
        add(ui);
    });
}

/// The name and the figures, with `buttons` at the right.
fn title_ui(ui: &mut Ui, name: &str, answer: &Answer, buttons: impl FnOnce(&mut Ui)) {
    let colors = theme::colors(ui);
    let name_and_figures = |ui: &mut Ui| {
        ui.label(RichText::new(name).size(15.0).strong()).on_hover_text(answer.variant().summary());
        if let Some((figures, size)) = answer.figures() {
            let color = match size {
                Ordering::Less => colors.good,
                Ordering::Equal => colors.text,
                Ordering::Greater => colors.warning,
            };
            let meaning = "The ratio is the original size over the encoded size. Above 100 %, the data got smaller.";
            ui.label(RichText::new(figures).size(13.0).color(color)).on_hover_text(meaning);
        }
    };
    ui.scope(|ui| {
        ui.spacing_mut().interact_size.y = 22.0;
        ui.spacing_mut().button_padding = vec2(8.0, 2.0);
        Sides::new().shrink_left().truncate().show(ui, name_and_figures, buttons);
    });
}

/// `text` is made only on a click, since a long stream's is costly.
fn copy_ui(ui: &mut Ui, what: &str, variant_name: &str, text: impl FnOnce() -> String) {
    let button = ui.add(Button::new(RichText::new(format!("Copy {what}")).small()));
    if button.accessible_name(format!("Copy the {what} of {variant_name}")).clicked() {
        ui.ctx().copy_text(text());
    }
}

/// A verdict or a fault, which a screen reader announces as it changes.
fn outcome_ui(ui: &mut Ui, text: String, color: Color32) {
    let label = ui.add(Label::new(RichText::new(text).size(15.0).color(color)).wrap());
    ui.ctx().accesskit_node_builder(label.id, |node| node.set_live(Live::Polite));
}
