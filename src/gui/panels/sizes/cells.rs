//! A cell of the table of variants: its figures, its marks and its tooltip.

use eframe::egui::{Align, Align2, Color32, FontId, Rect, StrokeKind, Ui, pos2, vec2};
use rle_studio::{Filter, Method};

use super::{
    bar::{self, ROW_HEIGHT},
    times,
};
use crate::{
    names,
    state::{Cell, Document, Entry, Rank, Table},
    theme, widgets, wording,
};

const FONT_SIZE: f32 = 12.0;
/// Between a cell's side and its figures.
const PADDING: f32 = 2.5;
/// Between two figures. The star of stored rows stands in it.
const MIN_GAP: f32 = 4.0;
const MAX_GAP: f32 = 14.0;
/// For the longest name of a filter, and the gap after it.
const FILTER_WIDTH: f32 = 62.0;
const TWO_LINE_HEIGHT: f32 = 32.0;

/// How the cells of a table are laid out. Exact sizes can be long, so a narrow cell has the ratio under its size.
pub struct CellStyle {
    pub height: f32,
    /// Of the widest size.
    size_width: f32,
    /// Of the widest ratio.
    ratio_width: f32,
    gap: f32,
    has_two_lines: bool,
    shows_filter: bool,
    /// The size whose bar fills a cell.
    largest: u64,
    cell_width: f32,
}

impl CellStyle {
    pub fn new(ui: &Ui, table: &Table, document: &Document, column_width: f32) -> Self {
        let cell_width = column_width - 2.0;
        let classic = || table.entries().filter(|entry| entry.recipe.variant().is_some());
        let widest = |text_of: &dyn Fn(Entry) -> String, title| {
            classic().map(|entry| text_width(ui, text_of(entry))).fold(text_width(ui, title), f32::max)
        };
        let size_width = widest(&|entry| wording::number(entry.bytes), "bytes".to_owned());
        let ratio_width = widest(&|entry| ratio(document, entry), "ratio".to_owned());
        let spare = cell_width - 2.0 * PADDING - size_width - MIN_GAP - ratio_width;
        Self {
            height: if spare < 0.0 { TWO_LINE_HEIGHT } else { ROW_HEIGHT },
            size_width,
            ratio_width,
            gap: (MIN_GAP + spare / 2.0).clamp(MIN_GAP, MAX_GAP),
            has_two_lines: spare < 0.0,
            shows_filter: spare >= FILTER_WIDTH + MAX_GAP - MIN_GAP,
            largest: table.entries().map(|entry| entry.bytes).max().unwrap_or(1),
            cell_width,
        }
    }

    /// The filter stands close to its size. At the left of a wide cell it would seem to belong to the one before.
    fn filter_line(&self, line: Rect) -> Rect {
        line.with_max_x(line.right() - self.ratio_width - self.gap - self.size_width - 2.0 * MIN_GAP)
    }

    pub fn paint_subtitles(&self, ui: &Ui, cell: Rect) {
        let color = theme::colors(ui).weak;
        let line = cell.shrink2(vec2(1.0 + PADDING, 0.0)).translate(vec2(0.0, -2.0));
        if self.has_two_lines {
            paint_text(ui, line, Align::Max, "bytes, ratio", color);
            return;
        }
        paint_text(ui, line, Align::Max, "ratio", color);
        paint_text(ui, line.with_max_x(line.right() - self.ratio_width - self.gap), Align::Max, "bytes", color);
        if self.shows_filter {
            paint_text(ui, self.filter_line(line), Align::Max, "filter", color);
        }
    }

    pub fn paint(&self, ui: &Ui, rect: Rect, cell: &Cell, document: &Document) {
        let colors = theme::colors(ui);
        let is_hovered = cell.is_possible && ui.rect_contains_pointer(rect);
        let fill = if cell.is_shown {
            colors.selected
        } else if is_hovered {
            colors.hovered
        } else {
            colors.well
        };
        ui.painter().rect_filled(rect, 3, fill);
        let inside = rect.shrink2(vec2(PADDING, 0.0)).with_max_y(rect.bottom() - 3.0);
        let Some(entry) = cell.entry else {
            paint_text(ui, inside, Align::Center, missing(cell, document), colors.weak);
            return;
        };
        // A whole-image method's cell spans the columns, but its bar has their scale.
        let track = Rect::from_min_size(rect.min, vec2(self.cell_width, rect.height())).shrink2(vec2(PADDING, 1.0));
        bar::paint_bar(ui, track, entry.bytes, self.largest, colors.accent);
        if let Some(rank) = cell.rank {
            paint_rank(ui, rect, rank);
        }

        let ratio = ratio(document, entry);
        let (size_line, ratio_line) = if cell.layout.is_none() {
            // These figures belong to no column, so they stand beside the name.
            let size_end = inside.left() + PADDING + text_width(ui, wording::number(self.largest));
            (inside.with_max_x(size_end), inside.with_max_x(size_end + MAX_GAP + text_width(ui, ratio.clone())))
        } else if self.has_two_lines {
            inside.with_max_x(inside.right() - PADDING).split_top_bottom_at_fraction(0.52)
        } else {
            (inside.with_max_x(inside.right() - self.ratio_width - self.gap), inside)
        };
        let size_color = cell.rank.map_or(colors.strong, |rank| rank_color(ui, rank));
        paint_text(ui, size_line, Align::Max, &wording::number(entry.bytes), size_color);
        paint_text(ui, ratio_line, Align::Max, &ratio, colors.text);
        if entry.has_stored_strips {
            paint_text(ui, size_line.with_min_x(size_line.right()), Align::Min, "*", colors.warning);
        }
        if self.shows_filter
            && let Some(filter) = entry.recipe.filter()
        {
            paint_text(ui, self.filter_line(inside), Align::Max, filter.name(), colors.weak);
        }
    }
}

fn text_width(ui: &Ui, text: String) -> f32 {
    ui.painter().layout_no_wrap(text, FontId::proportional(FONT_SIZE), Color32::WHITE).size().x
}

fn paint_text(ui: &Ui, line: Rect, align: Align, text: &str, color: Color32) {
    let anchor = Align2([align, Align::Center]);
    let at = pos2(anchor.pos_in_rect(&line).x, line.center().y);
    ui.painter().text(at, anchor, text, FontId::proportional(FONT_SIZE), color);
}

fn ratio(document: &Document, entry: Entry) -> String {
    wording::ratio(document.source.raw_bytes, entry.bytes)
}

/// What stands in a cell that has no size.
fn missing(cell: &Cell, document: &Document) -> &'static str {
    if !cell.is_possible {
        "–"
    } else if document.activity().is_some() {
        "…"
    } else {
        "not tried"
    }
}

pub fn rank_name(rank: Rank) -> &'static str {
    match rank {
        Rank::Smallest => "smallest",
        Rank::BestInLayout => "best in its layout",
    }
}

fn rank_color(ui: &Ui, rank: Rank) -> Color32 {
    match rank {
        Rank::Smallest => theme::colors(ui).good,
        Rank::BestInLayout => theme::colors(ui).warning,
    }
}

/// The two outlines differ in weight as well as in colour.
pub fn paint_rank(ui: &Ui, rect: Rect, rank: Rank) {
    let width = if rank == Rank::Smallest { 2.0 } else { 1.0 };
    ui.painter().rect_stroke(rect, 3, (width, rank_color(ui, rank)), StrokeKind::Middle);
}

/// For a screen reader: `jump in scanlines: 1,200 bytes, 5.12:1, up filter, best in its layout`.
pub fn label(method: Method, cell: &Cell, document: &Document) -> String {
    let name = match cell.layout {
        Some(layout) => format!("{} in {layout}", method.name()),
        None => method.name().to_owned(),
    };
    let Some(entry) = cell.entry else { return format!("{name}: {}", missing(cell, document)) };
    let mut parts = vec![wording::bytes(entry.bytes), ratio(document, entry)];
    if let Some(filter) = entry.recipe.filter().filter(|&filter| filter != Filter::None) {
        parts.push(format!("{filter} filter"));
    }
    if entry.has_stored_strips {
        parts.push("stored".to_owned());
    }
    parts.extend(cell.rank.map(|rank| rank_name(rank).to_owned()));
    format!("{name}: {}", parts.join(", "))
}

/// The recipe, its times, and the sizes with the other filters.
pub fn details_ui(ui: &mut Ui, method: Method, cell: &Cell, document: &Document) {
    let Some(entry) = cell.entry else {
        ui.label(if cell.is_possible {
            "Not tried yet. Click to try it."
        } else {
            "The chosen filter does not go with this layout"
        });
        return;
    };
    ui.label(format!("{}: {}", names::recipe(entry.recipe), wording::bytes(entry.bytes)));
    widgets::hint_ui(ui, format!("{} to the raw pixels", ratio(document, entry)));
    if let Some(times) = times(entry) {
        widgets::hint_ui(ui, wording::sentence(times));
    }
    if entry.has_stored_strips {
        widgets::hint_ui(ui, format!("* {}", super::why_stored(entry)));
    }
    for other in document.comparison.entries_of(method, cell.layout, None) {
        match other.recipe.filter() {
            filter if filter == entry.recipe.filter() => {}
            Some(Filter::None) | None => {
                widgets::hint_ui(ui, format!("With no filter: {}", wording::bytes(other.bytes)))
            }
            Some(filter) => widgets::hint_ui(ui, format!("With the {filter} filter: {}", wording::bytes(other.bytes))),
        }
    }
}
