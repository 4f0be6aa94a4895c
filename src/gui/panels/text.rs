//! The Text tab: each classic variant's packets for what is typed.

use eframe::egui::{
    Align, Button, DragValue, FontId, Frame, Label, Margin, Panel, Rect, RichText, Role, ScrollArea, Sense, Sides,
    StrokeKind, TextEdit, Ui, UiBuilder, Vec2, WidgetInfo, vec2,
};
use rle_studio::{
    inspect::Coding,
    variant::{PacketKind, Parameter, Variant},
};

use super::{Commands, recipe};
use crate::{
    command::Command,
    state::exercise::{Answer, Direction, Exercise, PacketText, Worksheet},
    theme::{self, RADIUS, maps},
    widgets::{self, heading_ui, hint_ui},
    wording,
};

const NAME_WIDTH: f32 = 116.0;
const FIGURES_WIDTH: f32 = 190.0;

pub fn options_ui(ui: &mut Ui, current: &Exercise, out: &mut Commands) {
    let mut exercise = current.clone();
    heading_ui(ui, "Exercise");
    for (direction, name) in [
        (Direction::EncodeText, "Encode text"),
        (Direction::EncodeHex, "Encode hex"),
        (Direction::DecodeHex, "Decode hex"),
    ] {
        if ui.radio(direction == current.direction, name).clicked() && direction != current.direction {
            exercise = current.with_direction(direction);
        }
    }
    if exercise.direction == Direction::DecodeHex {
        let describe = |variant: Variant| (variant.name(), "The variant that the hex is in");
        let picked = widgets::choice_ui(ui, "Variant", exercise.variant, Variant::ALL.iter().copied(), describe);
        exercise.variant = picked.unwrap_or(exercise.variant);
    }
    ui.separator();
    heading_ui(ui, "Parameters");
    for (parameter, value) in &mut exercise.parameters {
        widgets::field_ui(ui, &recipe::parameter_label(*parameter), |ui| {
            ui.add(DragValue::new(value).range(parameter.range()).speed(recipe::PARAMETER_DRAG_SPEED));
            if *parameter == Parameter::Escape && value.is_ascii_graphic() {
                ui.weak(format!("“{}”, hex {value:02x}", char::from(*value)));
            }
        });
        let owners = Variant::ALL.iter().filter(|variant| variant.parameters().any(|own| own == *parameter));
        let owners: Vec<_> = owners.map(|variant| variant.name()).collect();
        hint_ui(ui, format!("For {}. {}", owners.join(", "), parameter.summary()));
    }
    ui.separator();
    for (coding, meaning) in
        [(Coding::Run, "A run: (5)A is five As"), (Coding::Literal, "A literal: symbols as they are")]
    {
        ui.horizontal(|ui| {
            widgets::swatch_ui(ui, maps::key(coding).color);
            ui.small(meaning);
        });
    }
    hint_ui(ui, "Under each packet are its bytes in hex, or its bits if it is not byte-aligned");
    if exercise != *current {
        out.push(Command::SetExercise(Box::new(exercise)));
    }
}

pub fn sheet_ui(ui: &mut Ui, sheet: &Worksheet, out: &mut Commands) {
    Panel::top("exercise").frame(widgets::panel_frame(ui, 14, 10)).show(ui, |ui| input_ui(ui, sheet, out));
    let Ok(answers) = &sheet.answers else { return };
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        Frame::new().inner_margin(10).show(ui, |ui| {
            let card = widgets::panel_frame(ui, 10, 6).corner_radius(RADIUS);
            ui.spacing_mut().item_spacing.y = 5.0;
            let direction = sheet.exercise.direction;
            // A stream is in one variant, so that it is none of the others' is no error.
            let (own, others) = answers.split_at(if direction == Direction::DecodeHex { 1 } else { answers.len() });
            let (valid, invalid): (Vec<_>, Vec<_>) = others.iter().partition(|(_, answer)| answer.is_ok());
            for (index, (variant, answer)) in own.iter().chain(valid).enumerate() {
                if index == own.len() {
                    ui.add_space(8.0);
                    ui.weak("The same bytes, read as other variants");
                }
                card.show(ui, |ui| answer_ui(ui, *variant, answer, direction));
            }
            if !invalid.is_empty() {
                let names: Vec<_> = invalid.iter().map(|(variant, _)| variant.name()).collect();
                hint_ui(ui, format!("They are no whole stream of {}", names.join(", ")));
            }
        });
    });
}

fn input_ui(ui: &mut Ui, sheet: &Worksheet, out: &mut Commands) {
    let mut input = sheet.exercise.input.clone();
    let name = match sheet.exercise.direction {
        Direction::EncodeText => "Text to encode",
        Direction::EncodeHex => "Hex to encode",
        Direction::DecodeHex => "Hex to decode",
    };
    let size = sheet.exercise.bytes().map(|bytes| wording::count(bytes.len() as u64, "byte")).unwrap_or_default();
    let (label, _) = Sides::new().height(16.0).show(ui, |ui| ui.weak(name), |ui| ui.weak(size));
    let field = TextEdit::multiline(&mut input).font(FontId::monospace(15.0)).char_limit(Exercise::MAX_CHARACTERS);
    let field = field.desired_rows(2).desired_width(f32::INFINITY).margin(Margin::same(6));
    let scrolled = ScrollArea::vertical().min_scrolled_height(80.0).max_height(80.0);
    if scrolled.show(ui, |ui| ui.add(field)).inner.labelled_by(label.id).changed() {
        out.push(Command::SetExercise(Box::new(Exercise { input, ..sheet.exercise.clone() })));
    }
    if let Err(error) = &sheet.answers {
        ui.colored_label(theme::colors(ui).error, error);
    } else if sheet.exercise.input.chars().count() >= Exercise::MAX_CHARACTERS {
        let limit = wording::count(Exercise::MAX_CHARACTERS as u64, "character");
        ui.colored_label(theme::colors(ui).warning, format!("The field takes no more than {limit}"));
    }
}

fn answer_ui(ui: &mut Ui, variant: Variant, answer: &rle_studio::Result<Answer>, direction: Direction) {
    let colors = theme::colors(ui);
    let first_line = Rect::from_min_size(ui.cursor().min, vec2(ui.available_width(), 36.0));
    ui.expand_to_include_rect(first_line);
    let (name_cell, rest) = first_line.split_left_right_at_x(first_line.left() + NAME_WIDTH);
    let (middle, figures) = rest.split_left_right_at_x(rest.right() - FIGURES_WIDTH);
    widgets::cell_ui(ui, name_cell, Align::Min, variant.name()).on_hover_text(variant.summary());
    let answer = match answer {
        Ok(answer) => answer,
        Err(error) => {
            widgets::cell_ui(ui, rest, Align::Min, RichText::new(wording::sentence(error)).color(colors.error));
            return;
        }
    };

    let (figures, button) = figures.split_left_right_at_x(figures.right() - 58.0);
    let decoded = answer.decoded.len() as u64;
    let encoded = answer.encoded.len() as u64;
    let text = format!("{}, {}", wording::count(encoded, "byte"), wording::ratio(decoded, encoded));
    let color = if encoded < decoded {
        colors.good
    } else if encoded > decoded {
        colors.warning
    } else {
        colors.text
    };
    if encoded > 0 {
        widgets::cell_ui(ui, figures.shrink2(vec2(4.0, 0.0)), Align::Max, RichText::new(text).size(13.0).color(color));
    }
    let decodes = direction == Direction::DecodeHex;
    let copy = ui.place(button.shrink2(vec2(2.0, 5.0)), Button::new("Copy"));
    let copy = copy.accessible_name(format!("Copy the result of {}", variant.name()));
    if copy.on_hover_text("Copies the result as hex").clicked() {
        ui.ctx().copy_text(wording::hex(if decodes { &answer.decoded } else { &answer.encoded }));
    }

    ui.scope_builder(UiBuilder::new().max_rect(middle), |ui| {
        packets_ui(ui, variant, &answer.packets);
        if answer.omitted > 0 {
            hint_ui(ui, format!("and {}", wording::count(answer.omitted as u64, "more packet")));
        }
        if decodes {
            let text =
                format!("{} decodes to {}: {}", variant.name(), wording::count(decoded, "byte"), answer.decoded_text());
            ui.add(Label::new(RichText::new(text).monospace()).wrap().selectable(true));
        }
    });
}

/// Coloured boxes that flow like words. To a screen reader they are one line of text.
fn packets_ui(ui: &mut Ui, variant: Variant, packets: &[PacketText]) {
    const PADDING: Vec2 = vec2(6.0, 3.0);
    let colors = theme::colors(ui);
    let origin = ui.cursor().min;
    let width = ui.available_width();
    let mut at = Vec2::ZERO;
    let mut bottom = 0.0_f32;
    for packet in packets {
        let layout = |text: &str, size, color| {
            ui.painter().layout(text.to_owned(), FontId::monospace(size), color, width - 2.0 * PADDING.x)
        };
        let notation = layout(&packet.notation, 14.0, colors.strong);
        let code = layout(&packet.code, 11.0, colors.text);
        let size = vec2(notation.size().x.max(code.size().x), notation.size().y + code.size().y) + 2.0 * PADDING;
        if at.x > 0.0 && at.x + size.x > width {
            at = vec2(0.0, bottom + 3.0);
        }
        let rect = Rect::from_min_size(origin + at, size);
        if ui.is_rect_visible(rect) {
            let color = maps::key(if packet.kind == PacketKind::Run { Coding::Run } else { Coding::Literal }).color;
            ui.painter().rect(
                rect,
                4,
                color.gamma_multiply(0.28),
                (1.0, color.gamma_multiply(0.8)),
                StrokeKind::Inside,
            );
            ui.painter().galley(rect.min + PADDING + vec2(0.0, notation.size().y), code, colors.text);
            ui.painter().galley(rect.min + PADDING, notation, colors.strong);
        }
        at.x = at.x + size.x + 3.0;
        bottom = bottom.max(at.y + size.y);
    }
    ui.allocate_response(vec2(width, bottom), Sense::hover()).widget_info(|| {
        let join = |part: fn(&PacketText) -> &str| packets.iter().map(part).collect::<Vec<_>>().join(" ");
        let text = format!("{}: {}, coded as {}", variant.name(), join(|it| &it.notation), join(|it| &it.code));
        WidgetInfo::labeled(Role::Group, true, text)
    });
}
