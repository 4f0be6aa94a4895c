//! Small widgets that several panels use.

use eframe::egui::{
    Align, Button, Color32, ComboBox, EventFilter, FontId, Frame, Key, Label, Layout, Margin, Rect, Response, RichText,
    Role, Sense, Shape, Stroke, StrokeKind, Ui, UiBuilder, Vec2, WidgetInfo, WidgetText,
    style::ScrollStyle,
    text::{LayoutJob, TextFormat},
    vec2,
};

use crate::theme::{self, RADIUS};

/// Shorter makes a progress bar smoother, but takes CPU time from the workers.
const PROGRESS_REPAINT_SECS: f32 = 0.2;

const FIELD_NAME_WIDTH: f32 = 66.0;

pub fn panel_frame(ui: &Ui, x: i8, y: i8) -> Frame {
    Frame::new().fill(theme::colors(ui).panel).inner_margin(Margin::symmetric(x, y))
}

/// The button for a view's main action.
pub fn primary_button(ui: &Ui, text: &str) -> Button<'static> {
    let colors = theme::colors(ui);
    Button::new(RichText::new(text).color(colors.on_accent)).fill(colors.accent)
}

pub fn heading_ui(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).size(16.0).strong());
}

/// A line of explanation.
pub fn hint_ui(ui: &mut Ui, text: impl Into<String>) {
    // A column's own layout would justify the text.
    ui.vertical(|ui| ui.add(Label::new(RichText::new(text).small().weak()).wrap()));
}

/// A fixed-width label, so that its neighbours do not move when its text changes.
pub fn fixed_label_ui(ui: &mut Ui, width: f32, text: String) {
    ui.add_sized([width, ui.spacing().interact_size.y], Label::new(text).extend());
}

/// One line of text in a cell of a table. If it is truncated, a tooltip shows the full text.
pub fn cell_ui(ui: &mut Ui, cell: Rect, align: Align, text: impl Into<WidgetText>) -> Response {
    let layout = if align == Align::Max { Layout::right_to_left } else { Layout::left_to_right };
    ui.new_child(UiBuilder::new().max_rect(cell).layout(layout(Align::Center))).add(Label::new(text).truncate())
}

/// Phrases in their own colours, with dots between them.
pub fn separated_line(ui: &Ui, size: f32, phrases: impl IntoIterator<Item = (String, Color32)>) -> LayoutJob {
    let separator = ("  ·  ".to_owned(), theme::colors(ui).weak);
    let mut job = LayoutJob::default();
    for (text, color) in phrases.into_iter().flat_map(|phrase| [separator.clone(), phrase]).skip(1) {
        job.append(&text, 0.0, TextFormat::simple(FontId::proportional(size), color));
    }
    job
}

/// A row of buttons of which one is selected. `add` adds them.
pub fn segments_ui<R>(ui: &mut Ui, add: impl FnOnce(&mut Ui) -> R) -> R {
    let frame = Frame::new().fill(theme::colors(ui).well).corner_radius(RADIUS + 2).inner_margin(2);
    let segments = frame.show(ui, |ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.spacing_mut().interact_size.y = 24.0;
        ui.horizontal(add).inner
    });
    segments.inner
}

/// `items` in the order that makes them read from left to right in this layout.
pub fn reading_order<T>(ui: &Ui, items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.into_iter().collect();
    if ui.layout().prefer_right_to_left() {
        items.reverse();
    }
    items
}

/// A control with its name to its left.
pub fn field_ui<R>(ui: &mut Ui, name: &str, add: impl FnOnce(&mut Ui) -> R) -> R {
    let row = ui.horizontal(|ui| {
        let (cell, _) = ui.allocate_exact_size(vec2(FIELD_NAME_WIDTH, ui.spacing().interact_size.y), Sense::hover());
        let label = cell_ui(ui, cell, Align::Min, name);
        ui.label_inputs_by(label.id, add)
    });
    row.inner
}

/// A named drop-down list, with the current item's summary under it. `describe` returns an item's name and summary.
pub fn choice_ui<T: Copy>(
    ui: &mut Ui,
    name: &str,
    current: T,
    items: impl IntoIterator<Item = T>,
    describe: impl Fn(T) -> (&'static str, &'static str),
) -> Option<T> {
    let (_, summary) = describe(current);
    let picked = list_ui(ui, name, current, items, describe);
    if !summary.is_empty() {
        hint_ui(ui, summary);
    }
    picked
}

/// As [`choice_ui`], with the summaries as tooltips alone. Returns the item that was picked, unless it is `current`.
pub fn list_ui<T: Copy>(
    ui: &mut Ui,
    name: &str,
    current: T,
    items: impl IntoIterator<Item = T>,
    describe: impl Fn(T) -> (&'static str, &'static str),
) -> Option<T> {
    let (current_name, _) = describe(current);
    let entries_ui = |ui: &mut Ui| {
        let mut picked = None;
        for item in items {
            let (item_name, summary) = describe(item);
            let mut entry = ui.selectable_label(item_name == current_name, item_name);
            if !summary.is_empty() {
                entry = entry.on_hover_text(summary);
            }
            if entry.clicked() {
                picked = Some(item);
            }
        }
        picked
    };
    let picked = field_ui(ui, name, |ui| drop_down_ui(ui, ComboBox::from_id_salt(name), current_name, entries_ui));
    picked.filter(|&item| describe(item).0 != current_name)
}

/// A drop-down list that fills the row. `entries_ui` adds its entries, and returns the one that was clicked.
pub fn drop_down_ui<T>(
    ui: &mut Ui,
    list: ComboBox<'_>,
    current: &str,
    entries_ui: impl FnOnce(&mut Ui) -> Option<T>,
) -> Option<T> {
    let list = list.width(ui.available_width()).truncate().selected_text(current);
    let list = list.icon(|ui, rect, visuals, _| paint_caret(ui, rect, true, visuals.text_color()));
    let list = list.show_ui(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let picked = entries_ui(ui);
        if picked.is_some() {
            ui.close();
        }
        picked
    });
    let picked = list.inner.flatten();
    // The entry that had the focus is gone with the list.
    if picked.is_some() {
        list.response.request_focus();
    }
    picked
}

/// Selectable buttons that fill the row. Returns the item that was clicked, unless it is `current`.
pub fn tabs_ui<T: Copy + PartialEq>(ui: &mut Ui, current: T, items: &[(T, &str)]) -> Option<T> {
    buttons_ui(ui, current, items, str::to_owned)
}

/// As [`tabs_ui`], with a name to the left.
pub fn switch_ui<T: Copy + PartialEq>(ui: &mut Ui, name: &str, current: T, items: &[(T, &str)]) -> Option<T> {
    field_ui(ui, name, |ui| buttons_ui(ui, current, items, |text| format!("{name} {text}")))
}

/// `spoken` turns a button's text into its name for a screen reader.
fn buttons_ui<T: Copy + PartialEq>(
    ui: &mut Ui,
    current: T,
    items: &[(T, &str)],
    spoken: impl Fn(&str) -> String,
) -> Option<T> {
    // Each button gets the width of its text and an equal share of what is left.
    let text_width = |text: &str| {
        ui.painter().layout_no_wrap(text.to_owned(), FontId::proportional(13.0), Color32::WHITE).size().x.ceil()
    };
    let widths: Vec<_> = items.iter().map(|(_, text)| text_width(text)).collect();
    let spare = (ui.available_width() - 2.0 - widths.iter().sum::<f32>()) / items.len() as f32 - 2.0;
    segments_ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 0.0;
        let mut picked = None;
        for (&(item, text), width) in items.iter().zip(widths) {
            let button = Button::selectable(item == current, RichText::new(text).size(13.0));
            let button = ui.add_sized([width + spare.floor().max(0.0), 24.0], button).accessible_name(spoken(text));
            if button.clicked() && item != current {
                picked = Some(item);
            }
        }
        picked
    })
}

/// Gives the scroll areas in `ui` a bar that shows whenever there is more to see, and not only under the pointer.
pub fn show_scroll_bars(ui: &mut Ui) {
    ui.spacing_mut().scroll = ScrollStyle { foreground_color: true, bar_inner_margin: 2.0, ..ScrollStyle::solid() };
}

pub fn swatch_ui(ui: &mut Ui, color: Color32) {
    let (rect, _) = ui.allocate_exact_size(Vec2::splat(12.0), Sense::hover());
    let outline = Stroke::new(1.0, theme::colors(ui).weak.gamma_multiply(0.5));
    ui.painter().rect(rect, 3, color, outline, StrokeKind::Outside);
}

/// egui's own bar animates; this one repaints only a few times a second.
pub fn progress_ui(ui: &mut Ui, width: f32, fraction: f32, name: &str) {
    let colors = theme::colors(ui);
    let (track, response) = ui.allocate_exact_size(vec2(width, 6.0), Sense::hover());
    let info = WidgetInfo::labeled(Role::ProgressIndicator, true, name);
    response.widget_info(|| WidgetInfo { value: Some(f64::from(fraction * 100.0).floor()), ..info.clone() });
    ui.painter().rect_filled(track, 3, colors.control);
    ui.painter().rect_filled(track.with_max_x(track.left() + (width * fraction).max(6.0)), 3, colors.accent);
    ui.ctx().request_repaint_after_secs(PROGRESS_REPAINT_SECS);
}

/// The arrow keys that were pressed for a focused widget, which keeps them from moving the focus.
pub fn arrows(ui: &Ui, response: &Response) -> Vec2 {
    if !response.has_focus() {
        return Vec2::ZERO;
    }
    let filter = EventFilter { horizontal_arrows: true, vertical_arrows: true, ..Default::default() };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
    let presses = |key| ui.input(|input| input.num_presses(key)) as f32;
    vec2(presses(Key::ArrowRight) - presses(Key::ArrowLeft), presses(Key::ArrowDown) - presses(Key::ArrowUp))
}

/// A small triangle in the middle of `rect`. The built-in fonts have none.
pub fn paint_caret(ui: &Ui, rect: Rect, points_down: bool, color: Color32) {
    let tip = if points_down { 2.5 } else { -2.5 };
    let corners = [vec2(-4.0, -tip), vec2(4.0, -tip), vec2(0.0, tip)].map(|corner| rect.center() + corner);
    ui.painter().add(Shape::convex_polygon(corners.into(), color, Stroke::NONE));
}
