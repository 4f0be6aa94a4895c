//! A stream's packets, as coloured boxes that flow like words.

use eframe::egui::{Color32, FontId, Rect, Role, Sense, Stroke, StrokeKind, Ui, Vec2, WidgetInfo, vec2};
use rle_studio::{inspect::Coding, variant::PacketKind};

use crate::{
    state::exercise::{Answer, PacketText},
    theme::{self, maps},
    widgets::{self, hint_ui},
    wording,
};

const PADDING: Vec2 = vec2(6.0, 3.0);
const GAP: f32 = 3.0;

/// As in the Image tab's Runs view.
fn color_of(kind: PacketKind) -> Color32 {
    maps::key(if kind == PacketKind::Run { Coding::Run } else { Coding::Literal }).color
}

/// How to read the boxes.
pub fn legend_ui(ui: &mut Ui) {
    ui.scope(|ui| {
        ui.spacing_mut().interact_size.y = 16.0;
        ui.horizontal(|ui| {
            ui.small("A box is a packet, over its bytes:");
            for (kind, meaning) in
                [(PacketKind::Run, "a run of one symbol"), (PacketKind::Literal, "a literal, of symbols as they are")]
            {
                widgets::swatch_ui(ui, color_of(kind));
                ui.small(meaning);
            }
        });
    });
}

/// To a screen reader the packets are one line of text, which starts with `name`.
pub fn ui(ui: &mut Ui, name: &str, answer: &Answer) {
    if answer.hidden_before > 0 {
        hint_ui(ui, format!("After {}:", wording::count(answer.hidden_before as u64, "good packet")));
    }
    let origin = ui.cursor().min;
    let width = ui.available_width();
    let mut at = Vec2::ZERO;
    let mut bottom = 0.0_f32;
    let mut pointed_at = None;
    for packet in &answer.shown {
        let colors = theme::colors(ui);
        let layout = |text: &str, size, color| {
            ui.painter().layout(text.to_owned(), FontId::monospace(size), color, width - 2.0 * PADDING.x)
        };
        let notation = layout(&packet.notation, 14.0, colors.strong);
        let code = layout(&packet.code, 11.0, colors.text);
        let size = vec2(notation.size().x.max(code.size().x), notation.size().y + code.size().y) + 2.0 * PADDING;
        if at.x > 0.0 && at.x + size.x > width {
            at = vec2(0.0, bottom + GAP);
        }
        let rect = Rect::from_min_size(origin + at, size);
        if ui.is_rect_visible(rect) {
            paint_box(ui, rect, packet);
            ui.painter().galley(rect.min + PADDING + vec2(0.0, notation.size().y), code, colors.text);
            ui.painter().galley(rect.min + PADDING, notation, colors.strong);
        }
        if ui.rect_contains_pointer(rect) {
            pointed_at = Some(packet);
        }
        at.x += size.x + GAP;
        bottom = bottom.max(at.y + size.y);
    }
    let response = ui.allocate_response(vec2(width, bottom), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Group, true, format!("{name}: {}", answer.describe_shown())));
    if let Some(packet) = pointed_at {
        response.on_hover_text_at_pointer(&packet.meaning);
    }
    if answer.hidden_after > 0 {
        hint_ui(ui, format!("and {}", wording::count(answer.hidden_after as u64, "more packet")));
    }
}

fn paint_box(ui: &Ui, rect: Rect, packet: &PacketText) {
    let error = theme::colors(ui).error;
    let color = packet.kind.map_or(error, color_of);
    let outline = if packet.is_wrong { Stroke::new(2.5, error) } else { Stroke::new(1.0, color.gamma_multiply(0.8)) };
    ui.painter().rect(rect, 4, color.gamma_multiply(0.28), outline, StrokeKind::Inside);
}
