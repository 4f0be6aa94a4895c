//! The timeline of an animation or of pages: the transport buttons, and a bar for each frame's bytes.

use eframe::egui::{
    Align, Button, Key, KeyboardShortcut, Layout, Rect, Response, RichText, Sense, Shape, Stroke, StrokeKind, Ui,
    UiBuilder, WidgetInfo,
    accesskit::{Action, ActionData},
    pos2, vec2,
};

use super::Commands;
use crate::{
    command::Command,
    input,
    state::{Document, FrameCost, Timeline},
    theme, widgets, wording,
};

pub const HEIGHT: f32 = 60.0;
const CAPTION_HEIGHT: f32 = 18.0;
const BUTTON_SIZE: f32 = 30.0;
/// In points. Where frames are narrower than this, one bar stands for the largest of several.
const MIN_BAR_WIDTH: f32 = 2.0;
/// The height of the mark over a key frame's bar.
const KEY_MARK: f32 = 5.0;

#[derive(Clone, Copy)]
enum Icon {
    Previous,
    Play,
    Pause,
    Next,
}

pub fn ui(ui: &mut Ui, document: &Document, timeline: &Timeline, out: &mut Commands) {
    ui.horizontal_centered(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        buttons_ui(ui, document, timeline, out);
        ui.add_space(10.0);
        let area = ui.available_rect_before_wrap();
        let (caption, track) = area.split_top_bottom_at_y(area.top() + CAPTION_HEIGHT);
        caption_ui(ui, caption, document, timeline);
        track_ui(ui, track.with_min_y(track.top() + 2.0), document, timeline, out);
    });
}

fn buttons_ui(ui: &mut Ui, document: &Document, timeline: &Timeline, out: &mut Commands) {
    let noun = document.source.pixels.noun();
    let position = timeline.playhead.position();
    let (icon, name) = if timeline.playhead.is_playing() { (Icon::Pause, "Pause") } else { (Icon::Play, "Play") };
    let mut button_ui = |icon, name: &str, shortcut: KeyboardShortcut, command| {
        let button = ui.add_sized([BUTTON_SIZE; 2], Button::new("")).accessible_name(name);
        paint_icon(ui, button.rect, icon);
        if button.on_hover_text(format!("{name} ({})", shortcut.logical_key.symbol_or_name())).clicked() {
            out.push(command);
        }
    };
    button_ui(
        Icon::Previous,
        &format!("Previous {noun}"),
        input::PREVIOUS_FRAME,
        Command::Seek(position.saturating_sub(1)),
    );
    button_ui(icon, name, input::PLAY, Command::TogglePlayback);
    button_ui(Icon::Next, &format!("Next {noun}"), input::NEXT_FRAME, Command::Seek(position + 1));
}

/// The built-in fonts have no such symbols.
fn paint_icon(ui: &Ui, button: Rect, icon: Icon) {
    let color = theme::colors(ui).text;
    let center = button.center();
    let bar = |x: f32| ui.painter().vline(center.x + x, center.y - 5.5..=center.y + 5.5, Stroke::new(2.5, color));
    let triangle = |base: f32, tip: f32| {
        let corners = [vec2(base, -6.0), vec2(tip, 0.0), vec2(base, 6.0)].map(|corner| center + corner);
        ui.painter().add(Shape::convex_polygon(corners.into(), color, Stroke::NONE))
    };
    match icon {
        Icon::Previous => _ = [bar(-4.5), triangle(5.0, -3.0)],
        Icon::Play => _ = triangle(-4.0, 6.0),
        Icon::Pause => _ = [bar(-3.0), bar(3.0)],
        Icon::Next => _ = [triangle(-5.0, 3.0), bar(4.5)],
    }
}

fn caption_ui(ui: &mut Ui, area: Rect, document: &Document, timeline: &Timeline) {
    let colors = theme::colors(ui);
    let mut ui = ui.new_child(UiBuilder::new().max_rect(area).layout(Layout::right_to_left(Align::Center)));
    ui.label(RichText::new("key frame").small().weak()).on_hover_text("It decodes without those before it");
    let (mark, _) = ui.allocate_exact_size(vec2(12.0, CAPTION_HEIGHT), Sense::hover());
    widgets::paint_caret(&ui, mark, true, colors.warning);
    ui.add_space(8.0);
    ui.label(RichText::new(format!("bars: bytes per {}", document.source.pixels.noun())).small().weak())
        .on_hover_text("A bar's height is the square root of its bytes, so that small ones show beside a key frame");
    let text = match &timeline.failure {
        Some(failure) => RichText::new(wording::sentence(failure)).color(colors.error),
        None => RichText::new(describe(document, document.frame.index)),
    };
    let rest = ui.available_rect_before_wrap();
    widgets::cell_ui(&mut ui, rest, Align::Min, text.size(13.0));
}

/// `Frame 1 of 46: 40 ms, 1.20 kB, key frame`.
fn describe(document: &Document, index: usize) -> String {
    let pixels = &document.source.pixels;
    let delay = pixels.source().animation().and_then(|animation| animation.delays.get(index));
    let cost = costs(document).get(index);
    let details = [
        delay.map(|delay| format!("{:.0} ms", delay.as_millis())),
        cost.map(|cost| wording::size(cost.bytes)),
        cost.filter(|cost| cost.is_key).map(|_| "key frame".to_owned()),
    ];
    let details = details.into_iter().flatten().collect::<Vec<_>>().join(", ");
    let separator = if details.is_empty() { "" } else { ": " };
    format!(
        "{} {} of {}{separator}{details}",
        wording::sentence(pixels.noun()),
        index + 1,
        pixels.source().frame_count()
    )
}

/// Empty until the file is encoded.
fn costs(document: &Document) -> &[FrameCost] {
    document.outcome.done().map_or(&[], |outcome| &outcome.frames)
}

fn track_ui(ui: &mut Ui, track: Rect, document: &Document, timeline: &Timeline, out: &mut Commands) {
    let colors = theme::colors(ui);
    let count = timeline.playhead.count();
    let position = timeline.playhead.position();
    let response = ui.interact(track, ui.make_persistent_id("track"), Sense::click_and_drag());
    response.widget_info(|| WidgetInfo::slider(true, (position + 1) as f64, "Timeline"));
    ui.ctx().accesskit_node_builder(response.id, |node| {
        node.set_min_numeric_value(1.0);
        node.set_max_numeric_value(count as f64);
        node.set_numeric_value_step(1.0);
        for action in [Action::Increment, Action::Decrement, Action::SetValue] {
            node.add_action(action);
        }
    });
    let index_at = |x: f32| (((x - track.left()) / track.width() * count as f32) as usize).min(count - 1);
    if let Some(pointer) = response.interact_pointer_pos() {
        response.request_focus();
        let index = index_at(pointer.x);
        if index != position || timeline.playhead.is_playing() {
            out.push(Command::Seek(index));
        }
    } else {
        out.extend(key_command(ui, &response, position));
    }

    let width = track.width() / count as f32;
    let middle = track.left() + width * (position as f32 + 0.5);
    let cursor = Rect::from_center_size(pos2(middle, track.center().y), vec2(width.max(MIN_BAR_WIDTH), track.height()));
    ui.painter().rect_filled(track, 3, colors.well);
    ui.painter().rect_filled(cursor, 2, colors.selected);
    paint_bars(ui, track, costs(document));
    ui.painter().rect_stroke(cursor, 2, Stroke::new(1.0, colors.strong), StrokeKind::Outside);
    if response.has_focus() {
        ui.painter().rect_stroke(track.expand(1.0), 3, Stroke::new(1.0, colors.accent), StrokeKind::Outside);
    }
    if let Some(pointer) = response.hover_pos() {
        response.on_hover_text_at_pointer(describe(document, index_at(pointer.x)));
    }
}

/// What the keyboard or a screen reader asks of the track.
fn key_command(ui: &Ui, track: &Response, position: usize) -> Option<Command> {
    let requests = |action| ui.input(|input| input.num_accesskit_action_requests(track.id, action)) as isize;
    let steps = widgets::arrows(ui, track).x as isize + requests(Action::Increment) - requests(Action::Decrement);
    ui.input(|input| {
        let mut values = input.accesskit_action_requests(track.id, Action::SetValue);
        if let Some(ActionData::NumericValue(number)) = values.find_map(|request| request.data.as_ref()) {
            Some(Command::Seek((*number as usize).saturating_sub(1)))
        } else if steps != 0 {
            Some(Command::Seek(position.saturating_add_signed(steps)))
        } else {
            None
        }
    })
    .or_else(|| {
        (track.has_focus() && ui.input(|input| input.key_pressed(Key::Space))).then_some(Command::TogglePlayback)
    })
}

fn paint_bars(ui: &Ui, track: Rect, costs: &[FrameCost]) {
    let colors = theme::colors(ui);
    let Some(largest) = costs.iter().map(|cost| cost.bytes.max(1)).max() else { return };
    let frame_width = track.width() / costs.len() as f32;
    let group_len = ((MIN_BAR_WIDTH / frame_width).ceil() as usize).max(1);
    for (group, first) in costs.chunks(group_len).zip((0_usize..).step_by(group_len)) {
        let bytes = group.iter().map(|cost| cost.bytes).max().unwrap_or_default();
        let height = ((track.height() - KEY_MARK - 2.0) * (bytes as f32 / largest as f32).sqrt()).max(1.0);
        let left = track.left() + frame_width * first as f32;
        let column = Rect::from_x_y_ranges(left..=left + frame_width * group.len() as f32, track.y_range());
        let bar = column.shrink2(vec2((column.width() * 0.12).min(6.0), 0.0)).with_min_y(track.bottom() - height);
        let is_key = group.iter().any(|cost| cost.is_key);
        let color = if is_key { colors.warning } else { colors.accent };
        ui.painter().rect_filled(bar, 0, color);
        if is_key {
            widgets::paint_caret(ui, column.with_max_y(track.top() + KEY_MARK + 2.0), true, color);
        }
    }
}
