//! Scrolls a list of any length. egui's own scroll area keeps its offset in an `f32`, which cannot tell the lines of a
//! list apart once there are about a million.

use eframe::egui::{Rect, Role, Sense, Ui, WidgetInfo, vec2};

use crate::theme;

pub const LINE_HEIGHT: f32 = 18.0;
const BAR_WIDTH: f32 = 8.0;
const MIN_HANDLE_HEIGHT: f32 = 24.0;

#[derive(Default)]
pub struct LongList {
    /// The line at the top edge, with the share of it that is scrolled away.
    top: f64,
}

impl LongList {
    pub fn starting_at(line: u64) -> Self {
        Self { top: line as f64 }
    }

    /// The part of `area` that the scroll bar leaves for the lines.
    pub fn content(area: Rect) -> Rect {
        area.with_max_x(area.right() - BAR_WIDTH - 2.0)
    }

    /// Scrolls no further than it takes to show a line.
    pub fn reveal(&mut self, area: Rect, line: u64) {
        self.top = self.top.max((line + 1) as f64 - lines_in(area)).min(line as f64);
    }

    /// Follows the wheel and draws the bar. Returns the lines that show in `area`, each with its place.
    pub fn ui(&mut self, ui: &Ui, area: Rect, count: u64) -> Vec<(u64, Rect)> {
        let max_top = (count as f64 - lines_in(area)).max(0.0);
        if ui.rect_contains_pointer(area) {
            self.top -= f64::from(ui.input(|input| input.smooth_scroll_delta().y) / LINE_HEIGHT);
        }
        self.top = self.top.clamp(0.0, max_top);
        if max_top > 0.0 {
            self.bar_ui(ui, area.with_min_x(area.right() - BAR_WIDTH), count, max_top);
        }
        let content = Self::content(area);
        let end = count.min((self.top + lines_in(area)).ceil() as u64);
        let place = |line: u64| {
            let offset = ((line as f64 - self.top) as f32 * LINE_HEIGHT).round();
            Rect::from_min_size(content.min + vec2(0.0, offset), vec2(content.width(), LINE_HEIGHT))
        };
        (self.top as u64..end).map(|line| (line, place(line))).collect()
    }

    fn bar_ui(&mut self, ui: &Ui, track: Rect, count: u64, max_top: f64) {
        let response = ui.interact(track, ui.make_persistent_id("scroll bar"), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(Role::ScrollBar, true, "Place in the list"));
        let height = (track.height() * (lines_in(track) / count as f64) as f32).max(MIN_HANDLE_HEIGHT);
        let travel = (track.height() - height).max(1.0);
        let handle_at = |top: f64| {
            let offset = travel * (top / max_top) as f32;
            Rect::from_min_size(track.min + vec2(0.0, offset), vec2(track.width(), height))
        };
        if let Some(pointer) = response.interact_pointer_pos() {
            // A press beside the handle brings it there.
            let is_beside = ui.input(|input| input.pointer.any_pressed()) && !handle_at(self.top).contains(pointer);
            let moved = if is_beside { pointer.y - handle_at(self.top).center().y } else { response.drag_delta().y };
            self.top = (self.top + f64::from(moved / travel) * max_top).clamp(0.0, max_top);
        }
        let colors = theme::colors(ui);
        let color = if response.hovered() || response.dragged() { colors.text } else { colors.weak };
        ui.painter().rect_filled(track, 4, colors.well);
        ui.painter().rect_filled(handle_at(self.top), 4, color);
    }
}

fn lines_in(area: Rect) -> f64 {
    f64::from(area.height() / LINE_HEIGHT).max(1.0)
}
