//! The table of classic variants by layouts. A click picks a recipe.

use eframe::egui::{Align, Button, Color32, Rect, RichText, Role, ScrollArea, Ui, WidgetInfo, vec2};
use rle_studio::{Layout, Method};

use super::{
    Commands,
    bar::{self, ROW_HEIGHT, Rank},
    headings_ui, listed, size_and_ratio, sorted,
};
use crate::{
    command::Command,
    roving::{Heading, Roving},
    state::{Comparison, Document, Entry, Settings, SortKey, classic_methods},
    theme, widgets, wording,
};

const NAME_WIDTH: f32 = 94.0;
/// Of a cell's size, filter and ratio.
const WEIGHTS: [f32; 3] = [52.0, 58.0, 46.0];
/// The figures of a cell stay this close together, however long its bar can be.
const MAX_FIGURES_WIDTH: f32 = 220.0;

/// Of the two lines of headings and a row for each variant.
pub fn height() -> f32 {
    (2 + classic_methods().count()) as f32 * ROW_HEIGHT
}

pub fn ui(ui: &mut Ui, document: &Document, settings: &Settings, out: &mut Commands) {
    let comparison = &document.comparison;
    let columns = distinct_layouts(comparison);
    let methods = sorted(classic_methods(), comparison, settings);
    let cells: Vec<Vec<_>> = methods
        .iter()
        .map(|&method| columns.iter().map(|layouts| listed(document, method, layouts)).collect())
        .collect();
    let is_shown = |cell: &Option<(Entry, bool)>| cell.is_some_and(|(_, is_shown)| is_shown);
    let shown = cells.iter().zip(1..).find_map(|(row, y)| Some([1 + row.iter().position(is_shown)?, y]));
    let size = [1 + columns.len(), 1 + methods.len()];
    let roving = Roving::new(ui, "Table of layouts", ui.max_rect(), size, shown.unwrap_or([1, 1]));
    titles_ui(ui, &roving, &columns, settings, out);

    let largest = cells.iter().flatten().flatten().map(|(entry, _)| entry.bytes).max().unwrap_or(1);
    let winners = comparison.winners();
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for ((&method, row_cells), y) in methods.iter().zip(&cells).zip(1..) {
            let row = bar::next_row(ui);
            let (name, rects) = split(row, columns.len());
            roving.reveal(ui, row, y);
            bar::paint_text(ui, name, Align::Min, method.name(), theme::colors(ui).text);
            for (x, (rect, cell)) in rects.zip(row_cells).enumerate() {
                let Some((entry, is_shown)) = *cell else { continue };
                let rank = Rank::of(entry.recipe, winners);
                paint_cell(ui, rect, document, entry, is_shown, rank, largest);
                // The first cell also takes the cursor while that is in the column of names.
                let (response, is_used) = roving.cell(ui, rect, if x == 0 { 0..2 } else { x + 1..x + 2 }, y);
                response.widget_info(|| {
                    let marks = [rank.map(Rank::name), entry.has_stored_strips.then_some("stored")];
                    let marks: String = marks.into_iter().flatten().map(|mark| format!(", {mark}")).collect();
                    let name = format!("{}: {}{marks}", entry.recipe, size_and_ratio(document, entry.bytes));
                    WidgetInfo::selected(Role::Button, true, is_shown, name)
                });
                response.on_hover_ui(|ui| details_ui(ui, comparison, method, entry));
                if is_used && !is_shown {
                    out.push(Command::SetOptions(document.options.with_recipe(entry.recipe)));
                }
            }
        }
    });
}

/// The layouts, with those that give every variant the same size in one column. An image of one channel has the same
/// scanlines as channels, for one.
fn distinct_layouts(comparison: &Comparison) -> Vec<Vec<Layout>> {
    let mut columns: Vec<Vec<Layout>> = Vec::new();
    for &layout in Layout::ALL {
        let bytes = |method, layout| comparison.best_of(method, Some(layout)).map(|entry| entry.bytes);
        let is_same = |other: Layout| {
            classic_methods().all(|method| bytes(method, layout).is_none_or(|own| bytes(method, other) == Some(own)))
        };
        match columns.iter_mut().find(|column| comparison.is_complete() && is_same(column[0])) {
            Some(column) => column.push(layout),
            None => columns.push(vec![layout]),
        }
    }
    columns
}

fn titles_ui(ui: &mut Ui, roving: &Roving, columns: &[Vec<Layout>], settings: &Settings, out: &mut Commands) {
    let titles: Vec<_> = columns
        .iter()
        .map(|layouts| wording::sentence(layouts.iter().map(|it| it.name()).collect::<Vec<_>>().join(" = ")))
        .collect();
    let (name, cells) = split(bar::next_row(ui), columns.len());
    let first = Heading { title: "Name", summary: "A way to write runs as bytes", align: Align::Min };
    let others = cells.zip(columns).zip(&titles).map(|((cell, layouts), title)| {
        let summary =
            if layouts.len() > 1 { "These layouts are the same for this image" } else { layouts[0].summary() };
        (cell, Heading { title, summary, align: Align::Min }, Some(SortKey::Layout(layouts[0].name().to_owned())))
    });
    headings_ui(ui, roving, [(name, first, Some(SortKey::Name))].into_iter().chain(others), settings, out);

    let (corner, cells) = split(bar::next_row(ui), columns.len());
    let hide = ui
        .place(corner.with_max_x(corner.left() + 48.0).shrink(1.0), Button::new(RichText::new("Hide").small()).small());
    if hide.accessible_name("Hide the layouts").clicked() {
        out.push(Command::change_settings(settings, |settings| settings.layouts = false));
    }
    for cell in cells {
        paint_figures(ui, cell, ["size", "filter", "ratio"].map(|label| (label, theme::colors(ui).weak)));
    }
}

/// Returns the cell of the name, and one for each column.
fn split(row: Rect, columns: usize) -> (Rect, impl Iterator<Item = Rect>) {
    let (name, rest) = row.split_left_right_at_x(row.left() + NAME_WIDTH);
    let step = (rest.width() / columns as f32).floor();
    let size = vec2(step - 4.0, rest.height() - 1.0);
    (name, (0..columns).map(move |column| Rect::from_min_size(rest.min + vec2(step * column as f32, 0.5), size)))
}

fn paint_cell(
    ui: &Ui,
    cell: Rect,
    document: &Document,
    entry: Entry,
    is_shown: bool,
    rank: Option<Rank>,
    largest: u64,
) {
    let colors = theme::colors(ui);
    let fill = match (is_shown, ui.rect_contains_pointer(cell)) {
        (true, _) => colors.selected,
        (false, true) => colors.control,
        (false, false) => colors.well,
    };
    ui.painter().rect_filled(cell, 3, fill);
    bar::paint_bar(ui, cell, entry.bytes, largest, rank.map_or(colors.accent, |rank| rank.color(ui)));
    let size = wording::size(entry.bytes) + if entry.has_stored_strips { "*" } else { "" };
    let filter = entry.recipe.filter().map_or("", |filter| filter.name());
    let ratio = wording::ratio(document.source.raw_bytes, entry.bytes);
    let size_color = rank.map_or(colors.strong, |rank| rank.color(ui));
    paint_figures(ui, cell, [(&size, size_color), (filter, colors.weak), (&ratio, colors.text)]);
}

fn paint_figures(ui: &Ui, cell: Rect, figures: [(&str, Color32); 3]) {
    let parts = bar::split(cell.with_max_x(cell.right().min(cell.left() + MAX_FIGURES_WIDTH)), WEIGHTS);
    for ((part, align), (text, color)) in parts.into_iter().zip([Align::Min, Align::Center, Align::Max]).zip(figures) {
        bar::paint_text(ui, part, align, text, color);
    }
}

/// The sizes with the other filters.
fn details_ui(ui: &mut Ui, comparison: &Comparison, method: Method, entry: Entry) {
    widgets::hint_ui(ui, method.summary());
    for other in comparison.entries_of(method, entry.recipe.layout()) {
        ui.label(format!("{}: {}", other.recipe, wording::count(other.bytes, "byte")));
    }
    if entry.has_stored_strips {
        widgets::hint_ui(ui, "* Rows that would grow are stored as they are");
    }
}
