//! Each method's size against its decoding time, on logarithmic axes. Both follow the chosen layout, filter and
//! parameters. A click picks a point's method.

use std::time::Duration;

use eframe::egui::{
    Align2, FontId, Pos2, Rangef, Rect, Role, Sense, Shape, Stroke, Ui, Vec2, WidgetInfo, emath, pos2, vec2,
};
use rle_studio::Method;

use super::{Commands, size_and_ratio, times};
use crate::{
    command::Command,
    names,
    state::{Cell, Document, Entry},
    theme, wording,
};

/// The room around the outermost points, as a share of the axis.
const AXIS_MARGIN: f32 = 0.1;
/// An axis spans at least this number of decades, so that near-equal values are not torn apart.
const MIN_DECADES: f32 = 0.6;
/// In points, between the labels of an axis.
const MIN_TICK_GAPS: Vec2 = vec2(56.0, 30.0);

struct Point {
    entry: Entry,
    is_shown: bool,
    /// Whether it is the smallest of the classic variants.
    is_best_classic: bool,
    /// The decimal logarithms of the nanoseconds and of the bytes.
    position: Pos2,
}

pub fn ui(ui: &mut Ui, document: &Document, out: &mut Commands) {
    let colors = theme::colors(ui);
    let options = document.options;
    let layout_of = |method| if let Method::Classic(_) = method { options.layout } else { None };
    let cells: Vec<_> = options.methods().map(|method| Cell::new(document, method, layout_of(method))).collect();
    let classic = cells.iter().filter_map(|cell| cell.entry).filter(|entry| entry.recipe.variant().is_some());
    let best_classic = classic.min_by_key(Entry::order).map(|entry| entry.recipe);
    let point = |cell: &Cell| {
        let entry = cell.entry?;
        let nanos = entry.timing?.decode.as_nanos().max(1) as f32;
        let position = pos2(nanos.log10(), (entry.bytes as f32).log10());
        Some(Point { entry, is_shown: cell.is_shown, is_best_classic: Some(entry.recipe) == best_classic, position })
    };
    let points: Vec<_> = cells.iter().filter_map(point).collect();
    let area = ui.max_rect();
    let plot = Rect::from_min_max(area.min + vec2(52.0, 4.0), area.max - vec2(4.0, 36.0));
    ui.painter().rect_filled(plot, 4, colors.well);
    let font = FontId::proportional(11.5);
    let is_waiting = points.len() < cells.len() && document.activity().is_some();
    let caption = if is_waiting {
        "Size against decoding time. More are to come…"
    } else {
        "Size against decoding time. Lower left is better."
    };
    ui.painter().text(area.center_bottom(), Align2::CENTER_BOTTOM, caption, font.clone(), colors.weak);
    if points.is_empty() {
        return;
    }
    let bounds = points.iter().fold(Rect::NOTHING, |bounds, point| bounds.union(Rect::from_pos(point.position)));
    let bounds = Rect::from_center_size(
        bounds.center(),
        bounds.size().max(Vec2::splat(MIN_DECADES)) * (1.0 + 2.0 * AXIS_MARGIN),
    );
    let x_of = |log: f32| emath::remap(log, bounds.x_range(), plot.x_range());
    let y_of = |log: f32| emath::remap(log, bounds.y_range(), plot.bottom()..=plot.top());
    for nanos in ticks(bounds.x_range(), plot.width() / MIN_TICK_GAPS.x) {
        let x = x_of((nanos as f32).log10());
        ui.painter().vline(x, plot.y_range(), (1.0, colors.line));
        let label = wording::duration(Duration::from_nanos(nanos));
        ui.painter().text(pos2(x, plot.bottom() + 3.0), Align2::CENTER_TOP, label, font.clone(), colors.weak);
    }
    for bytes in ticks(bounds.y_range(), plot.height() / MIN_TICK_GAPS.y) {
        let y = y_of((bytes as f32).log10());
        ui.painter().hline(plot.x_range(), y, (1.0, colors.line));
        ui.painter().text(
            pos2(plot.left() - 4.0, y),
            Align2::RIGHT_CENTER,
            wording::size(bytes),
            font.clone(),
            colors.weak,
        );
    }
    let placed: Vec<_> =
        points.into_iter().map(|it| Point { position: pos2(x_of(it.position.x), y_of(it.position.y)), ..it }).collect();
    points_ui(ui, plot, &placed, document, out);
    paint_names(ui, plot, &placed);
}

/// Round values whose logarithms are in `range`: as many as there is room for.
fn ticks(range: Rangef, room: f32) -> Vec<u64> {
    let (digits, decade_step): (&[u64], _) = match room / range.span() {
        3.0.. => (&[1, 2, 5], 1),
        2.0.. => (&[1, 3], 1),
        per_decade => (&[1], per_decade.recip().ceil().max(1.0) as usize),
    };
    let values =
        (0..18).step_by(decade_step).flat_map(|power| digits.iter().map(move |digit| digit * 10_u64.pow(power)));
    values.filter(|&value| range.contains((value as f32).log10())).collect()
}

fn points_ui(ui: &mut Ui, plot: Rect, points: &[Point], document: &Document, out: &mut Commands) {
    let colors = theme::colors(ui);
    // Where points crowd, the one that is nearest to the pointer is added last, and so gets the click.
    let pointer = ui.input(|input| input.pointer.latest_pos()).filter(|&at| plot.contains(at)).unwrap_or(plot.min);
    let mut order: Vec<_> = points.iter().collect();
    order.sort_by(|a, b| b.position.distance(pointer).total_cmp(&a.position.distance(pointer)));
    for &Point { entry, is_shown, is_best_classic, position } in order {
        let id = ui.make_persistent_id(entry.recipe.variant_name());
        let response = ui.interact(Rect::from_center_size(position, Vec2::splat(18.0)), id, Sense::CLICK);
        let name = names::recipe(entry.recipe);
        let figures = format!("{}, {}", size_and_ratio(document, entry.bytes), times(entry).unwrap_or_default());
        response
            .widget_info(|| WidgetInfo::selected(Role::Button, true, is_shown, format!("Point of {name}: {figures}")));
        if is_best_classic {
            let diamond = [vec2(0.0, -4.5), vec2(4.5, 0.0), vec2(0.0, 4.5), vec2(-4.5, 0.0)].map(|it| position + it);
            ui.painter().add(Shape::convex_polygon(diamond.into(), colors.warning, Stroke::NONE));
        } else if entry.recipe.variant().is_none() {
            ui.painter().circle_filled(position, 4.0, colors.accent);
        } else {
            ui.painter().circle_filled(position, 3.0, colors.weak);
        }
        if is_shown || response.hovered() {
            ui.painter().circle_stroke(position, 7.5, (1.5, if is_shown { colors.accent } else { colors.strong }));
        }
        if response.on_hover_text(format!("{name}\n{figures}")).clicked() && !is_shown {
            out.push(Command::SetOptions(document.options.with_selection(entry.recipe.method().into())));
        }
    }
}

/// Names the points that matter most first, and any others for which there is room.
fn paint_names(ui: &Ui, plot: Rect, points: &[Point]) {
    let colors = theme::colors(ui);
    let is_minor = |point: &Point| point.entry.recipe.variant().is_some() && !point.is_best_classic;
    let mut order: Vec<_> = points.iter().collect();
    order.sort_by_key(|point| (!point.is_shown, is_minor(point)));
    let mut taken: Vec<_> =
        points.iter().map(|point| Rect::from_center_size(point.position, Vec2::splat(8.0))).collect();
    // A name beside a crowd of points would not tell which of them it means.
    let is_alone =
        |point: &Point| points.iter().filter(|other| other.position.distance(point.position) < 12.0).count() == 1;
    for point in order.into_iter().filter(|point| point.is_shown || !is_minor(point) || is_alone(point)) {
        let color = if is_minor(point) && !point.is_shown { colors.weak } else { colors.strong };
        let name = ui.painter().layout_no_wrap(
            point.entry.recipe.variant_name().to_owned(),
            FontId::proportional(12.0),
            color,
        );
        let sides = [Align2::LEFT_CENTER, Align2::RIGHT_CENTER, Align2::CENTER_TOP, Align2::CENTER_BOTTOM];
        let places = sides.map(|side| {
            side.anchor_size(point.position - side.to_sign() * if point.is_shown { 11.0 } else { 8.0 }, name.size())
        });
        let is_free = |place: &Rect| plot.contains_rect(*place) && !taken.iter().any(|other| other.intersects(*place));
        let inside = places.into_iter().find(|place| point.is_shown && plot.contains_rect(*place));
        if let Some(place) = places.into_iter().find(is_free).or(inside) {
            ui.painter().galley(place.min, name, color);
            taken.push(place);
        }
    }
}
