//! The table of variants by layouts. A click picks a recipe.

use eframe::egui::{
    Align, Align2, FontId, Rect, Response, RichText, Role, ScrollArea, Sense, Stroke, StrokeKind, Ui, UiBuilder,
    WidgetInfo, vec2,
};
use rle_studio::{Layout, Method, Row};

use super::{
    Commands, histogram, references,
    size_bar::{ROW_HEIGHT, Scale},
};
use crate::{
    command::Command,
    state::{Comparison, Document, Options, Settings, SortKey},
    theme, widgets, wording,
};

const NAME_WIDTH: f32 = 98.0;

/// Of the heading and a row for each method.
pub fn height() -> f32 {
    (1 + Method::all().count()) as f32 * ROW_HEIGHT
}

/// The table, the references and the histogram, side by side.
pub fn comparison_ui(ui: &mut Ui, document: &Document, settings: &Settings, out: &mut Commands) {
    let references = references::list(document);
    let sizes =
        document.comparison.rows.iter().map(|row| row.bytes).chain(references.iter().filter_map(|it| it.bytes()));
    let scale = Scale { raw_bytes: document.source.raw_bytes, smallest: sizes.min().unwrap_or(1) };

    let area = ui.available_rect_before_wrap();
    let (table, rest) = area.split_left_right_at_fraction(0.58);
    let (others, lengths) = rest.split_left_right_at_fraction(0.58);
    let mut column = |name: &str, rect: Rect| {
        let mut ui = ui.new_child(UiBuilder::new().id_salt(name).max_rect(rect));
        ui.spacing_mut().item_spacing.y = 0.0;
        ui
    };
    table_ui(&mut column("table", table), document, settings, scale, out);
    references::ui(&mut column("references", others.with_min_x(others.left() + 14.0)), &references, scale);
    histogram::ui(&mut column("histogram", lengths.with_min_x(lengths.left() + 22.0)), document);
}

fn table_ui(ui: &mut Ui, document: &Document, settings: &Settings, scale: Scale, out: &mut Commands) {
    let (name_cell, cells) = next_row(ui);
    let columns = Layout::ALL.iter().zip(split(cells)).map(|(layout, cell)| {
        (cell, wording::sentence(layout), layout.summary(), SortKey::Layout(layout.name().to_owned()))
    });
    let first = (name_cell, "Variant".to_owned(), "A way to write runs as bytes", SortKey::Name);
    for (cell, title, summary, key) in [first].into_iter().chain(columns) {
        let order = (settings.sort_key == key).then_some(settings.sort_reversed);
        if heading_ui(ui, cell, &title, order).on_hover_text(format!("{summary}. Click to sort.")).clicked() {
            // A third click goes back to the best first.
            out.push(Command::change_settings(settings, |settings| {
                settings.sort_key = if order == Some(true) { SortKey::Best } else { key };
                settings.sort_reversed = order == Some(false);
            }));
        }
    }
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for method in sorted(&document.comparison, settings) {
            let (name_cell, cells) = next_row(ui);
            widgets::cell_ui(ui, name_cell, Align::Min, RichText::new(method.name()).size(13.0))
                .on_hover_text(method.summary());
            for (&layout, cell) in Layout::ALL.iter().zip(split(cells)) {
                if let Method::WholeImage(_) = method {
                    // One column wide, or its bar could not be compared with the others.
                    cell_ui(ui, cell, document, method, None, scale, out);
                    let note = RichText::new("needs no layout and no filter").small().weak();
                    widgets::cell_ui(ui, cells.with_min_x(cell.right() + 10.0), Align::Min, note);
                    break;
                }
                cell_ui(ui, cell, document, method, Some(layout), scale, out);
            }
        }
    });
}

fn next_row(ui: &mut Ui) -> (Rect, Rect) {
    let (_, row) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
    row.split_left_right_at_x(row.left() + NAME_WIDTH)
}

fn split(cells: Rect) -> impl Iterator<Item = Rect> {
    let size = vec2((cells.width() / Layout::ALL.len() as f32).floor(), cells.height());
    // The gap keeps a cell's ratio apart from its neighbour's size.
    let drawn = vec2(size.x * 0.95, size.y - 2.0).round();
    (0..).map(move |column| Rect::from_min_size(cells.min + vec2(size.x * column as f32, 1.0), drawn))
}

/// Sorting by size waits for the whole table, so that rows do not move while results arrive.
fn sorted(comparison: &Comparison, settings: &Settings) -> Vec<Method> {
    let mut methods: Vec<_> = Method::all().collect();
    let smallest = |method: &Method, layout: Option<&str>| {
        let rows = comparison.rows.iter().filter(|row| row.recipe.method() == *method);
        let is_in_column = |row: &&Row| layout.zip(row.recipe.layout()).is_none_or(|(name, own)| own.name() == name);
        rows.filter(is_in_column).map(|row| row.bytes).min()
    };
    match &settings.sort_key {
        SortKey::Name => methods.sort_by_key(|method| method.name()),
        _ if !comparison.is_complete() => return methods,
        SortKey::Best => methods.sort_by_cached_key(|method| smallest(method, None)),
        SortKey::Layout(name) => methods.sort_by_cached_key(|method| smallest(method, Some(name))),
    }
    if settings.sort_reversed {
        methods.reverse();
    }
    methods
}

/// `order` is whether it sorts in reverse, if the table is sorted by it.
fn heading_ui(ui: &mut Ui, cell: Rect, title: &str, order: Option<bool>) -> Response {
    let colors = theme::colors(ui);
    let response = ui.interact(cell, ui.make_persistent_id(title), Sense::click());
    response.widget_info(|| {
        WidgetInfo::selected(Role::Button, true, order.is_some(), format!("Sort by {}", title.to_lowercase()))
    });
    let color = if response.hovered() || order.is_some() { colors.strong } else { colors.weak };
    let text = ui.painter().text(cell.left_center(), Align2::LEFT_CENTER, title, FontId::proportional(13.0), color);
    if let Some(is_reversed) = order {
        widgets::paint_caret(ui, Rect::from_min_size(text.right_top(), vec2(18.0, text.height())), is_reversed, color);
    }
    if response.has_focus() {
        ui.painter().rect_stroke(cell, 4, Stroke::new(1.5, colors.accent), StrokeKind::Middle);
    }
    response
}

/// Shows the variant's best filter in this layout.
fn cell_ui(
    ui: &mut Ui,
    cell: Rect,
    document: &Document,
    method: Method,
    layout: Option<Layout>,
    scale: Scale,
    out: &mut Commands,
) {
    let colors = theme::colors(ui);
    let comparison = &document.comparison;
    let Some(row) = comparison.cell(method, layout).min_by_key(|row| row.bytes) else {
        ui.painter().rect_filled(cell, 4, colors.well.gamma_multiply(0.5));
        return;
    };
    let is_best = comparison.best().is_some_and(|best| best.recipe == row.recipe);
    let shown = document.outcome.done().map(|outcome| outcome.encoded.recipe);
    let is_shown = shown.is_some_and(|recipe| (recipe.variant_name(), recipe.layout()) == (method.name(), layout));
    let filter = row.recipe.filter().map(|filter| filter.name());
    let marks = [is_best.then_some("best"), row.has_stored_strips().then_some("stored")];
    let marks: Vec<_> = marks.into_iter().flatten().collect();

    let response = ui.interact(cell, ui.make_persistent_id((method.name(), layout)), Sense::click());
    response.widget_info(|| {
        let figures = [vec![scale.describe(row.bytes).as_str()], marks.clone()].concat().join(", ");
        WidgetInfo::selected(Role::Button, true, is_shown, format!("{}: {figures}", row.recipe))
    });
    let note = marks.first().copied().or(filter).unwrap_or_default();
    let color = if is_best { colors.good } else { colors.accent };
    scale.paint(ui, cell, row.bytes, note, color);
    if is_shown || response.hovered() || response.has_focus() {
        let color = if response.has_focus() || !is_shown { colors.strong } else { color };
        ui.painter().rect_stroke(cell, 4, Stroke::new(if is_shown { 2.0 } else { 1.0 }, color), StrokeKind::Middle);
    }
    if response.gained_focus() {
        response.scroll_to_me(None);
    }
    let response = response.on_hover_ui(|ui| {
        widgets::hint_ui(ui, method.summary());
        comparison.cell(method, layout).for_each(|row| _ = ui.label(details(row)));
    });
    if response.clicked() {
        out.push(Command::SetOptions(Options::with_recipe(document.options, row.recipe)));
    }
}

fn details(row: &Row) -> String {
    let mut text = format!("{}: {}", row.recipe, wording::count(row.bytes, "byte"));
    if row.has_stored_strips() {
        text += &format!(
            " (rows that would grow are stored as they are; encoding them all would take {})",
            wording::size(row.unstored_bytes)
        );
    }
    text
}
