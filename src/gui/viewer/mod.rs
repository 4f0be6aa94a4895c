//! Two pictures of one size under one zoom and pan: side by side, or under a slider.

mod camera;
mod double_buffer;
mod downsample;
mod marks;
mod tiles;

use std::{ops::Range, sync::Arc};

use eframe::egui::{
    CursorIcon, Key, Modifiers, Pos2, Rect, Response, Role, Sense, Stroke, StrokeKind, Ui, Vec2, WidgetInfo,
    accesskit::Action, pos2, vec2,
};
use rle_studio::Bitmap;

use self::{
    camera::{Camera, Stage},
    double_buffer::DoubleBuffer,
    marks::{paint_grid, paint_lost, paint_outline, paint_stretch},
};
pub use self::{downsample::downsample, tiles::Tiles};
use crate::{
    theme,
    widgets::{self, arrows},
};

/// Points per pixel at which the grid appears. Lower shows it sooner, but its lines hide more of the picture.
const MIN_GRID_SCALE: f64 = 10.0;
/// Points of scrolling that zoom by a factor of e. Lower zooms faster, but less precisely.
const SCROLL_PER_ZOOM: f32 = 300.0;
/// Points that an arrow key pans when zoomed out. Higher is faster, but less precise.
const KEY_PAN_STEP: f32 = 40.0;
/// The fraction of the width that an arrow key moves the slider. Higher is faster, but less precise.
const SLIDER_STEP: f32 = 0.05;
/// The slider's distance from either edge, as a fraction. Lower uncovers more, but makes the grip harder to grab.
const SLIDER_MARGIN: f32 = 0.02;

pub struct Scene<'a> {
    pub left: &'a Arc<Bitmap>,
    pub right: Right<'a>,
    /// Rows that a damaged file has lost.
    pub lost_rows: &'a [Range<u32>],
    pub split: bool,
    /// Whether the pictures are frames that follow one another.
    pub is_sequence: bool,
    pub grid: bool,
    /// The pixels of a packet, numbered row by row.
    pub outline: &'a [Range<u64>],
}

#[derive(Clone, Copy)]
pub enum Right<'a> {
    Picture(&'a Arc<Bitmap>),
    /// The left picture, dimmed, so that the side does not flash while its own picture is computed.
    Pending,
    /// Nothing: the side is for other widgets.
    Empty,
}

impl<'a> From<Option<&'a Arc<Bitmap>>> for Right<'a> {
    fn from(picture: Option<&'a Arc<Bitmap>>) -> Self {
        picture.map_or(Self::Pending, Self::Picture)
    }
}

pub struct ViewerOutput {
    pub pointer: Option<[u32; 2]>,
    /// Whether that pixel was clicked.
    pub is_clicked: bool,
    /// The area of the right picture.
    pub right: Rect,
}

#[derive(Clone, Copy)]
enum Zoom {
    In,
    Out,
    Fit,
    Actual,
}

pub struct Viewer {
    camera: Camera,
    /// Where the slider is, from 0 to 1.
    slider: f32,
    /// As of the last frame.
    stage: Option<Stage>,
    frames: DoubleBuffer,
}

impl Default for Viewer {
    fn default() -> Self {
        Self { camera: Camera::default(), slider: 0.5, stage: None, frames: DoubleBuffer::default() }
    }
}

impl Viewer {
    pub fn zoom_ui(&mut self, ui: &mut Ui, takes_keys: bool) {
        let zoom = self.stage.map_or(1.0, |stage| self.camera.zoom(stage));
        ui.spacing_mut().item_spacing.x = 0.0;
        let buttons = [
            (Zoom::Out, "−", "Zoom out", &[Key::Minus][..], false),
            (Zoom::In, "+", "Zoom in", &[Key::Plus, Key::Equals], false),
            (Zoom::Fit, "Fit", "Fit", &[Key::Num0], self.camera.is_fitted()),
            (Zoom::Actual, "1:1", "Actual size", &[Key::Num1], zoom == 1.0 && !self.camera.is_fitted()),
        ];
        for (action, text, name, keys, is_current) in buttons {
            if let Zoom::In = action {
                let decimals = if zoom < 0.1 { 1 } else { 0 };
                widgets::fixed_label_ui(ui, 50.0, format!("{:.decimals$} %", zoom * 100.0));
            }
            let hint = format!("{name} ({})", keys[0].symbol_or_name());
            let button = ui.selectable_label(is_current, text).accessible_name(name).on_hover_text(hint);
            let is_pressed = |&key: &Key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
            if button.clicked() || takes_keys && keys.iter().any(is_pressed) {
                self.zoom(action);
            }
        }
    }

    /// Brings a pixel to the middle if it is out of view. Pixels are numbered row by row.
    pub fn reveal(&mut self, pixel: u64) {
        let Some(stage) = self.stage else { return };
        let width = u64::from(stage.image[0]);
        let [x, y] = [(pixel % width) as u32, (pixel / width) as u32];
        let center = self.camera.placement(stage).rect([x, y], [x + 1, y + 1]).center();
        if !stage.pane.contains(center) {
            self.camera.pan(stage, stage.pane.center() - center);
        }
    }

    fn zoom(&mut self, action: Zoom) {
        let Some(stage) = self.stage else { return };
        match action {
            Zoom::In => self.camera.step(stage, true),
            Zoom::Out => self.camera.step(stage, false),
            Zoom::Fit => self.camera = Camera::default(),
            Zoom::Actual => self.camera.zoom_to(stage, 1.0, stage.pane.center()),
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, area: Rect, tiles: &mut Tiles, scene: &Scene<'_>) -> ViewerOutput {
        let colors = theme::colors(ui);
        let response = ui.allocate_rect(area, Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Picture"));
        let divider = area.left() + area.width() * if scene.split { self.slider } else { 0.5 };
        let sides: [Rect; 2] = area.split_left_right_at_x(divider.round()).into();
        let image = [scene.left.width(), scene.left.height()];
        let stages = sides.map(|side| {
            // Both panes are the same size, or a fitted picture could differ between them.
            let pane = if scene.split { area } else { Rect::from_min_size(side.min, sides[0].size()) };
            Stage { image, pane, pixels_per_point: ui.pixels_per_point() }
        });
        let right = match scene.right {
            Right::Picture(bitmap) => Some(bitmap),
            Right::Pending => Some(scene.left),
            Right::Empty => None,
        };
        let mouse = response.hover_pos().filter(|at| right.is_some() || at.x < divider);
        let stage = if mouse.is_some_and(|at| at.x >= divider) { stages[1] } else { stages[0] };
        if self.stage.is_some_and(|last| last.image != image) {
            // A page of another size could lie outside the old view.
            self.camera = Camera::default();
        }
        self.handle_input(ui, &response, mouse, stage);
        let shown_zoom = self.stage.replace(stage).map(|last| self.camera.zoom(last));
        if shown_zoom != Some(self.camera.zoom(stage)) {
            ui.ctx().request_repaint();
        }

        // With no mouse over it, a focused picture is probed in its middle.
        let probed = mouse.or(response.has_focus().then(|| stage.pane.center()));
        let pointer = probed.and_then(|at| self.camera.placement(stage).pixel_at(at));
        let mut pictures = [Some(scene.left.clone()), right.cloned()];
        if scene.is_sequence {
            pictures = self.frames.present(pictures, |side, bitmap| {
                tiles.prepare(&ui.painter_at(sides[side]), bitmap, self.camera.placement(stages[side]))
            });
        }
        for ((side, stage), bitmap) in sides.into_iter().zip(stages).zip(&pictures) {
            let painter = ui.painter_at(side);
            let placement = self.camera.placement(stage);
            let Some(bitmap) = bitmap else { continue };
            let edge = placement.bounds().intersect(side.expand(2.0));
            painter.rect_stroke(edge, 0, Stroke::new(1.0, colors.line), StrokeKind::Outside);
            tiles.paint_checkers(&painter, placement.bounds(), colors.checkers);
            tiles.paint(&painter, bitmap, placement);
            for rows in scene.lost_rows {
                paint_lost(&painter, placement.rect([0, rows.start], [image[0], rows.end]), colors);
            }
            if scene.grid && placement.points_per_pixel() >= MIN_GRID_SCALE {
                paint_grid(&painter, placement);
            }
            for pixels in scene.outline {
                paint_stretch(&painter, placement, image[0], pixels);
            }
            if let Some([x, y]) = pointer {
                let pixel = placement.rect([x, y], [x + 1, y + 1]);
                paint_outline(&painter, pixel.union(Rect::from_center_size(pixel.center(), Vec2::splat(5.0))));
            }
        }
        if let Right::Pending = scene.right {
            ui.painter().rect_filled(sides[1], 0, colors.well.gamma_multiply(0.75));
        }
        ui.painter().vline(divider.round(), area.y_range(), Stroke::new(1.0, colors.line));
        if scene.split {
            self.slider_ui(ui, area, divider.round());
        }
        if response.has_focus() {
            ui.painter().rect_stroke(area, 0, Stroke::new(1.5, colors.accent), StrokeKind::Inside);
        }
        ViewerOutput { pointer, is_clicked: response.clicked() && pointer.is_some(), right: sides[1] }
    }

    fn handle_input(&mut self, ui: &Ui, response: &Response, mouse: Option<Pos2>, stage: Stage) {
        if let Some(at) = mouse {
            let factor = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta().y / SCROLL_PER_ZOOM).exp());
            if factor != 1.0 {
                self.camera.zoom_to(stage, self.camera.zoom(stage) * f64::from(factor), at);
            }
            ui.ctx().set_cursor_icon(if response.dragged() { CursorIcon::Grabbing } else { CursorIcon::Crosshair });
        }
        if response.double_clicked() {
            self.camera = Camera::default();
        }
        // When zoomed in, an arrow key moves by one pixel.
        let pixel = self.camera.placement(stage).points_per_pixel();
        let stride = if pixel >= MIN_GRID_SCALE { pixel as f32 } else { KEY_PAN_STEP };
        let motion = response.drag_delta() - arrows(ui, response) * stride;
        if motion != Vec2::ZERO {
            self.camera.pan(stage, motion);
        }
    }

    fn slider_ui(&mut self, ui: &mut Ui, area: Rect, x: f32) {
        let colors = theme::colors(ui);
        let grip = Rect::from_x_y_ranges(x - 8.0..=x + 8.0, area.y_range());
        let response = ui.allocate_rect(grip, Sense::drag()).on_hover_cursor(CursorIcon::ResizeHorizontal);
        response.widget_info(|| WidgetInfo::slider(true, self.slider.into(), "Split position"));
        let requests = |action| ui.input(|input| input.num_accesskit_action_requests(response.id, action)) as f32;
        let steps = arrows(ui, &response).x + requests(Action::Increment) - requests(Action::Decrement);
        let moved = (self.slider + response.drag_delta().x / area.width() + steps * SLIDER_STEP)
            .clamp(SLIDER_MARGIN, 1.0 - SLIDER_MARGIN);
        if std::mem::replace(&mut self.slider, moved) != moved {
            ui.ctx().request_repaint();
        }

        let painter = ui.painter();
        let center = pos2(x, area.center().y);
        painter.vline(x, area.y_range(), Stroke::new(2.0, colors.accent));
        let ring = if response.has_focus() || response.hovered() { colors.strong } else { colors.accent };
        painter.circle(center, 13.0, colors.accent, Stroke::new(2.0, ring));
        for side in [-1.0, 1.0] {
            let chevron = [vec2(3.0, -4.0), vec2(7.0, 0.0), vec2(3.0, 4.0)].map(|point| center + point * side);
            painter.line(chevron.into(), Stroke::new(1.5, colors.on_accent));
        }
    }
}
