//! What is drawn onto a picture: the pixel grid, outlines, and the hatching of lost rows.

use std::ops::Range;

use eframe::egui::{Align2, Color32, FontId, Painter, Rect, Stroke, StrokeKind, vec2};

use super::camera::Placement;
use crate::theme::Colors;

/// In points.
const HATCH_SPACING: usize = 12;

pub fn paint_grid(painter: &Painter, placement: Placement) {
    let [from, to] = placement.visible(painter.clip_rect());
    let area = placement.rect(from, to);
    let stroke = Stroke::new(1.0 / painter.pixels_per_point(), Color32::from_rgba_unmultiplied(110, 110, 110, 90));
    for x in from[0]..=to[0] {
        painter.vline(placement.corner([x, from[1]]).x, area.y_range(), stroke);
    }
    for y in from[1]..=to[1] {
        painter.hline(area.x_range(), placement.corner([from[0], y]).y, stroke);
    }
}

/// White inside black shows on any picture.
pub fn paint_outline(painter: &Painter, rect: Rect) {
    let rect = rect.intersect(painter.clip_rect().expand(4.0));
    painter.rect_stroke(rect, 0, Stroke::new(2.0, Color32::from_black_alpha(200)), StrokeKind::Outside);
    painter.rect_stroke(rect, 0, Stroke::new(1.0, Color32::WHITE), StrokeKind::Outside);
}

/// Outlines pixels that follow one another in an image of that `width`: the end of a row, whole rows, and a row's start.
pub fn paint_stretch(painter: &Painter, placement: Placement, width: u32, pixels: &Range<u64>) {
    let place = |pixel: u64| [(pixel % u64::from(width)) as u32, (pixel / u64::from(width)) as u32];
    let [mut x, mut y] = place(pixels.start);
    let [end_x, end_y] = place(pixels.end);
    let mut rects = Vec::new();
    if x > 0 && y < end_y {
        rects.push(placement.rect([x, y], [width, y + 1]));
        [x, y] = [0, y + 1];
    }
    if y < end_y {
        rects.push(placement.rect([0, y], [width, end_y]));
    }
    if x < end_x {
        rects.push(placement.rect([x, end_y], [end_x, end_y + 1]));
    }
    for rect in rects.into_iter().filter(|rect| rect.intersects(painter.clip_rect())) {
        paint_outline(painter, rect);
    }
}

/// Hatches rows that are blank only because they are lost, so that they are not taken for black ones.
pub fn paint_lost(painter: &Painter, rows: Rect, colors: &Colors) {
    let area = rows.intersect(painter.clip_rect());
    if !area.is_positive() {
        return;
    }
    let painter = painter.with_clip_rect(area);
    painter.rect_filled(area, 0, colors.panel);
    for offset in (0..(area.width() + area.height()) as usize).step_by(HATCH_SPACING) {
        let top = area.left_top() + vec2(offset as f32, 0.0);
        painter
            .line_segment([top, top + vec2(-area.height(), area.height())], (1.5, colors.error.gamma_multiply(0.45)));
    }
    let text = painter.layout_no_wrap("Lost rows".to_owned(), FontId::proportional(13.0), colors.error);
    let label = Align2::CENTER_CENTER.align_size_within_rect(text.size(), area);
    if area.contains_rect(label.expand(4.0)) {
        painter.rect_filled(label.expand(4.0), 4, colors.panel);
        painter.galley(label.min, text, colors.error);
    }
}
