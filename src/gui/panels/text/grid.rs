//! The black-and-white grid, painted with the mouse or the keyboard.

use eframe::egui::{Color32, DragValue, Pos2, Rect, Response, Role, Sense, StrokeKind, Ui, Vec2, WidgetInfo, vec2};

use crate::{
    panels::recipe,
    state::exercise::Grid,
    theme,
    widgets::{self, hint_ui},
};

/// The room for the grid. More makes its pixels easier to hit, but leaves less for the results.
const AREA: Vec2 = vec2(312.0, 160.0);
const MAX_PIXEL_SIZE: f32 = 20.0;

/// What the grid keeps from frame to frame.
#[derive(Clone, Copy, Default)]
struct Brush {
    /// While the button is down: whether it paints black, and where it was last.
    stroke: Option<(bool, Pos2)>,
    /// The pixel that the keyboard is on.
    cursor: [usize; 2],
}

pub fn ui(ui: &mut Ui, grid: &mut Grid) {
    ui.horizontal_top(|ui| {
        // The room is fixed, so that the size fields stay under the pointer while they are dragged.
        let (area, _) = ui.allocate_exact_size(AREA, Sense::hover());
        picture_ui(ui, area, grid);
        ui.vertical(|ui| size_ui(ui, grid));
    });
}

fn size_ui(ui: &mut Ui, grid: &mut Grid) {
    let (mut width, mut height) = (grid.width(), grid.height());
    for (name, size, max) in [("Width", &mut width, Grid::MAX_WIDTH), ("Height", &mut height, Grid::MAX_HEIGHT)] {
        // Typing 12 must not first crop the picture to 1.
        let field = DragValue::new(size).range(1..=max).speed(recipe::PARAMETER_DRAG_SPEED).update_while_editing(false);
        widgets::field_ui(ui, name, |ui| ui.add(field));
    }
    grid.resize(width, height);
    if ui.button("Clear").clicked() {
        *grid = Grid::white(width, height);
    }
    hint_ui(ui, "Click or drag to paint, or use the arrow keys and Space. The rows are encoded as one line.");
}

fn picture_ui(ui: &mut Ui, area: Rect, grid: &mut Grid) {
    let size = vec2(grid.width() as f32, grid.height() as f32);
    let pixel_size = (area.size() / size).min_elem().min(MAX_PIXEL_SIZE).floor();
    let rect = Rect::from_min_size(area.min, size * pixel_size);
    let response = ui.interact(rect, ui.scope_id().with("grid"), Sense::click_and_drag());
    let pixel_at = |position: Pos2| {
        let place = ((position - rect.min) / pixel_size).floor();
        let is_inside = (0.0..size.x).contains(&place.x) && (0.0..size.y).contains(&place.y);
        is_inside.then_some([place.x as usize, place.y as usize])
    };

    let mut brush: Brush = ui.data(|data| data.get_temp(response.id)).unwrap_or_default();
    paint_by_pointer(&response, &mut brush, grid, pixel_at);
    paint_by_keys(ui, &response, &mut brush, grid);
    ui.data_mut(|data| data.insert_temp(response.id, brush));

    let pixel_rect = |[x, y]: [usize; 2]| {
        Rect::from_min_size(rect.min + vec2(x as f32, y as f32) * pixel_size, Vec2::splat(pixel_size))
    };
    ui.painter().rect_filled(rect.expand(0.5), 0, Color32::GRAY);
    for y in 0..grid.height() {
        for x in 0..grid.width() {
            let color = if grid.is_black([x, y]) { Color32::BLACK } else { Color32::WHITE };
            ui.painter().rect_filled(pixel_rect([x, y]).shrink(0.5), 0, color);
        }
    }
    if response.has_focus() {
        ui.painter().rect_stroke(pixel_rect(brush.cursor), 0, (2.0, theme::colors(ui).accent), StrokeKind::Inside);
    }
    let [x, y] = brush.cursor;
    let color = if grid.is_black(brush.cursor) { "black" } else { "white" };
    let name = format!("Grid: column {}, row {} is {color}", x + 1, y + 1);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));
}

/// A stroke turns its first pixel over, and gives all that it crosses the same colour.
fn paint_by_pointer(
    response: &Response,
    brush: &mut Brush,
    grid: &mut Grid,
    pixel_at: impl Fn(Pos2) -> Option<[usize; 2]>,
) {
    let Some(position) = response.interact_pointer_pos() else {
        brush.stroke = None;
        return;
    };
    let start = response.ctx.input(|input| input.pointer.press_origin()).unwrap_or(position);
    let Some((is_black, from)) = brush.stroke.or_else(|| Some((!grid.is_black(pixel_at(start)?), start))) else {
        return;
    };
    // A fast pointer skips pixels between two frames, so the whole line is painted.
    let steps = from.distance(position).ceil().max(1.0);
    for step in 0..=steps as usize {
        if let Some(pixel) = pixel_at(from.lerp(position, step as f32 / steps)) {
            grid.paint(pixel, is_black);
            brush.cursor = pixel;
        }
    }
    brush.stroke = response.is_pointer_button_down_on().then_some((is_black, position));
}

fn paint_by_keys(ui: &Ui, response: &Response, brush: &mut Brush, grid: &mut Grid) {
    let moved = widgets::arrows(ui, response);
    let step = |at: usize, by: f32, len: usize| at.saturating_add_signed(by as isize).min(len - 1);
    let [x, y] = brush.cursor;
    brush.cursor = [step(x, moved.x, grid.width()), step(y, moved.y, grid.height())];
    // Space and Enter arrive as a click with no pointer.
    if response.clicked() && response.interact_pointer_pos().is_none() {
        grid.paint(brush.cursor, !grid.is_black(brush.cursor));
    }
}
