//! Makes a table one stop of the Tab key. The arrow keys move a cursor over its cells, and Space or Enter uses one.

use std::ops::Range;

use eframe::egui::{Align, Align2, FontId, Id, Key, Rect, Response, Role, Sense, StrokeKind, Ui, WidgetInfo, vec2};

use crate::{theme, widgets};

/// The rows that Page Up and Page Down move by.
const PAGE_ROWS: isize = 10;

pub struct Roving {
    id: Id,
    /// The column and the row, while the table has the focus.
    pub cursor: Option<[usize; 2]>,
    pub has_moved: bool,
    is_pressed: bool,
}

impl Roving {
    /// `size` is in columns and rows. The cursor is at `start` whenever the table gains the focus.
    pub fn new(ui: &Ui, name: &str, area: Rect, size: [usize; 2], start: [usize; 2]) -> Self {
        let id = ui.make_persistent_id(name);
        let response = ui.interact(area, id, Sense::focusable_noninteractive());
        response.widget_info(|| WidgetInfo::labeled(Role::Grid, true, name));
        let before = ui.data_mut(|data| data.remove_temp::<[usize; 2]>(id));
        if !response.has_focus() {
            return Self { id, cursor: None, has_moved: false, is_pressed: false };
        }
        let presses = |key| ui.input(|input| input.num_presses(key)) as isize;
        let arrows = widgets::arrows(ui, &response);
        let step = [arrows.x as isize, arrows.y as isize + PAGE_ROWS * (presses(Key::PageDown) - presses(Key::PageUp))];
        let from = before.unwrap_or(start);
        let cursor = [0, 1].map(|axis| from[axis].saturating_add_signed(step[axis]).min(size[axis].saturating_sub(1)));
        ui.data_mut(|data| _ = data.insert_temp(id, cursor));
        let is_pressed = presses(Key::Space) + presses(Key::Enter) > 0;
        Self { id, cursor: Some(cursor), has_moved: before != Some(cursor), is_pressed }
    }

    /// A cell that spans `columns`. Call it after painting the cell. Returns whether it was clicked or pressed.
    pub fn cell(&self, ui: &Ui, rect: Rect, columns: Range<usize>, row: usize) -> (Response, bool) {
        let response = ui.interact(rect, self.id.with((columns.start, row)), Sense::CLICK);
        let has_cursor = self.cursor.is_some_and(|[x, y]| y == row && columns.contains(&x));
        if has_cursor {
            ui.painter().rect_stroke(rect, 4, (1.5, theme::colors(ui).strong), StrokeKind::Inside);
            ui.ctx().accesskit_node_builder(self.id, |node| node.set_active_descendant(response.id.accesskit_id()));
        }
        let is_used = response.clicked() || has_cursor && self.is_pressed;
        (response, is_used)
    }

    /// Brings a row of the scrolling part into view, if the cursor has just moved to it.
    pub fn reveal(&self, ui: &Ui, rect: Rect, row: usize) {
        if self.has_moved && self.cursor.is_some_and(|[_, y]| y == row) {
            ui.scroll_to_rect(rect, None);
        }
    }

    /// A cell of the first row, which sorts by its column. `order` is whether in reverse, if it does so now.
    pub fn heading(&self, ui: &Ui, cell: Rect, column: usize, heading: Heading<'_>, order: Option<bool>) -> bool {
        let colors = theme::colors(ui);
        let (response, is_used) = self.cell(ui, cell, column..column + 1, 0);
        let name = format!("Sort by {}", heading.title.to_lowercase());
        response.widget_info(|| WidgetInfo::selected(Role::Button, true, order.is_some(), &name));
        let color = if response.hovered() || order.is_some() { colors.strong } else { colors.weak };
        let anchor = Align2([heading.align, Align::Center]);
        let at = anchor.pos_in_rect(&cell.shrink2(vec2(CELL_PADDING, 0.0)));
        let text = ui.painter().text(at, anchor, heading.title, FontId::proportional(12.0), color);
        if let Some(is_reversed) = order {
            let beside = if heading.align == Align::Max {
                text.left_center() - vec2(7.0, 0.0)
            } else {
                text.right_center() + vec2(8.0, 0.0)
            };
            widgets::paint_caret(ui, Rect::from_pos(beside), is_reversed, color);
        }
        response.on_hover_text(format!("{}. Click to sort.", heading.summary));
        is_used
    }
}

/// Between the side of a cell and its text.
pub const CELL_PADDING: f32 = 5.0;

#[derive(Clone, Copy)]
pub struct Heading<'a> {
    pub title: &'a str,
    pub summary: &'a str,
    pub align: Align,
}
