//! The table of variants, with the layouts side by side. A click on a name picks that variant, and a click on a cell
//! its layout too. Nothing else changes.

use eframe::egui::{
    Align, Button, Layout as UiLayout, Rect, RichText, Role, ScrollArea, Ui, UiBuilder, WidgetInfo, vec2,
};
use rle_studio::{Filter, WholeImage, variant::Variant};

use super::{
    Commands,
    bar::{self, ROW_HEIGHT},
    cells::{self, CellStyle},
};
use crate::{
    command::Command,
    names,
    roving::{Heading, Roving},
    state::{Document, Rank, Settings, SortKey, Table, TableRow},
    theme, widgets, wording,
};

const NAME_WIDTH: f32 = 86.0;
const SUBTITLE_HEIGHT: f32 = 14.0;
const NOTE_HEIGHT: f32 = 18.0;
const LEGEND_HEIGHT: f32 = 22.0;

/// With room for every row on one line.
pub fn height() -> f32 {
    ROW_HEIGHT + SUBTITLE_HEIGHT + rows_height(ROW_HEIGHT) + NOTE_HEIGHT + LEGEND_HEIGHT
}

/// A title stands between the classic variants and the whole-image methods.
fn rows_height(classic_row_height: f32) -> f32 {
    Variant::ALL.len() as f32 * classic_row_height + (1 + WholeImage::ALL.len()) as f32 * ROW_HEIGHT
}

/// `name` tells the table in the side panel from the wide one.
pub fn ui(ui: &mut Ui, name: &str, document: &Document, settings: &Settings, out: &mut Commands) {
    let table = Table::new(document, settings);
    let area = ui.max_rect();
    let (rest, legend) = area.split_top_bottom_at_y(area.bottom() - LEGEND_HEIGHT);
    let (rest, note) = rest.split_top_bottom_at_y(rest.bottom() - NOTE_HEIGHT);
    table_ui(&mut ui.new_child(UiBuilder::new().max_rect(rest)), name, &table, document, settings, out);
    widgets::cell_ui(
        ui,
        note.shrink2(vec2(4.0, 0.0)),
        Align::Min,
        RichText::new(note_on(&table, document)).small().weak(),
    );
    let legend = UiBuilder::new().max_rect(legend).layout(UiLayout::left_to_right(Align::Center));
    legend_ui(&mut ui.new_child(legend), settings, out);
    ui.advance_cursor_after_rect(area);
}

fn table_ui(ui: &mut Ui, name: &str, table: &Table, document: &Document, settings: &Settings, out: &mut Commands) {
    let area = ui.max_rect();
    let (titles, body) = area.split_top_bottom_at_y(area.top() + ROW_HEIGHT + SUBTITLE_HEIGHT);
    widgets::show_scroll_bars(ui);
    let style_for = |width: f32| CellStyle::new(ui, table, document, (width - NAME_WIDTH) / table.layouts.len() as f32);
    let overflows = rows_height(style_for(area.width()).height) > body.height() + 0.5;
    let width = area.width() - if overflows { ui.spacing().scroll.allocated_width() } else { 0.0 };
    let style = style_for(width);

    let shown = table.rows().zip(1..).find_map(|(row, y)| Some([1 + row.cells.iter().position(|it| it.is_shown)?, y]));
    let size = [1 + table.layouts.len(), 1 + table.rows().count()];
    let roving = Roving::new(ui, name, area, size, shown.unwrap_or([1, 1]));
    titles_ui(ui, &roving, titles.with_max_x(area.left() + width), table, &style, settings, out);

    let rows = Rows { roving: &roving, document, style: &style, columns: table.layouts.len() };
    ScrollArea::vertical().auto_shrink(false).show(&mut ui.new_child(UiBuilder::new().max_rect(body)), |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut numbers = 1..;
        for (row, number) in table.classic.iter().zip(&mut numbers) {
            let (_, rect) = ui.allocate_space(vec2(width, style.height));
            rows.row_ui(ui, rect, row, number, out);
        }
        let (_, title) = ui.allocate_space(vec2(width, ROW_HEIGHT));
        bar::paint_text(
            ui,
            title.translate(vec2(0.0, 2.0)),
            Align::Min,
            "Whole image, with no layout",
            theme::colors(ui).weak,
        );
        for (row, number) in table.whole_image.iter().zip(numbers) {
            let (_, rect) = ui.allocate_space(vec2(width, ROW_HEIGHT));
            rows.row_ui(ui, rect, row, number, out);
        }
    });
}

/// Returns the place of the name, and one for each of the cells.
fn split(row: Rect, cells: usize) -> (Rect, impl Iterator<Item = Rect>) {
    let (name, rest) = row.split_left_right_at_x(row.left() + NAME_WIDTH);
    let edge = move |cell: usize| (rest.left() + rest.width() * cell as f32 / cells as f32).round();
    (name, (0..cells).map(move |cell| Rect::from_x_y_ranges(edge(cell)..=edge(cell + 1), row.y_range())))
}

fn titles_ui(
    ui: &Ui,
    roving: &Roving,
    area: Rect,
    table: &Table,
    style: &CellStyle,
    settings: &Settings,
    out: &mut Commands,
) {
    let (titles, subtitles) = area.split_top_bottom_at_y(area.top() + ROW_HEIGHT);
    let mut title_ui = |column, cell, title: &str, summary, align, key: SortKey| {
        let order = (key == settings.sort_key).then_some(settings.sort_reversed);
        if roving.heading(ui, cell, column, Heading { title, summary, align }, order) {
            // A third click goes back to the smallest first.
            out.push(Command::change_settings(settings, |settings| {
                settings.sort_key = if order == Some(true) { SortKey::Best } else { key };
                settings.sort_reversed = order == Some(false);
            }));
        }
    };
    let (name, cells) = split(titles, table.layouts.len());
    title_ui(0, name, "Variant", "A way to write runs as bytes", Align::Min, SortKey::Name);
    for ((cell, layout), column) in cells.zip(&table.layouts).zip(1..) {
        let key = SortKey::Layout(layout.name().to_owned());
        title_ui(column, cell, &wording::sentence(layout.name()), layout.summary(), Align::Max, key);
    }
    for cell in split(subtitles, table.layouts.len()).1 {
        style.paint_subtitles(ui, cell);
    }
}

/// What all rows share.
struct Rows<'a> {
    roving: &'a Roving,
    document: &'a Document,
    style: &'a CellStyle,
    columns: usize,
}

impl Rows<'_> {
    fn row_ui(&self, ui: &Ui, rect: Rect, row: &TableRow, number: usize, out: &mut Commands) {
        let colors = theme::colors(ui);
        let options = self.document.options;
        let with_method = options.with_selection(row.method.into());
        let (name, places) = split(rect, row.cells.len());
        self.roving.reveal(ui, rect, number);

        if ui.rect_contains_pointer(name) {
            ui.painter().rect_filled(name.shrink(1.0), 3, colors.control);
        }
        let is_shown = row.cells.iter().any(|cell| cell.is_shown);
        bar::paint_text(ui, name, Align::Min, row.method.name(), if is_shown { colors.accent } else { colors.text });
        let (response, is_used) = self.roving.cell(ui, name, 0..1, number);
        let label = format!("Row of {}", row.method.name());
        response.widget_info(|| WidgetInfo::selected(Role::Button, true, is_shown, &label));
        response.on_hover_text(names::description(row.method.into()));
        if is_used {
            out.push(Command::SetOptions(with_method));
        }

        for ((place, cell), column) in places.zip(&row.cells).zip(1..) {
            let place = place.shrink(1.0);
            self.style.paint(ui, place, cell, self.document);
            let columns = if cell.layout.is_some() { column..column + 1 } else { 1..1 + self.columns };
            let (response, is_used) = self.roving.cell(ui, place, columns, number);
            response.widget_info(|| {
                let label = cells::label(row.method, cell, self.document);
                WidgetInfo::selected(Role::Button, cell.is_possible, cell.is_shown, label)
            });
            response.on_hover_ui(|ui| cells::details_ui(ui, row.method, cell, self.document));
            if is_used && cell.is_possible {
                out.push(Command::SetOptions(with_method.with_layout(cell.layout.or(options.layout))));
            }
        }
    }
}

/// Says what the figures are of, where the headings do not.
fn note_on(table: &Table, document: &Document) -> String {
    let options = document.options;
    let mut parts = vec![match options.filter {
        None => "Each with its best filter".to_owned(),
        Some(Filter::None) => "With no filter".to_owned(),
        Some(filter) => format!("With the {filter} filter"),
    }];
    parts.extend(options.parameters.changed_variants().map(|variant| variant.to_string()));
    if table.entries().any(|entry| entry.has_stored_strips) {
        parts.push("* stores rows as they are".to_owned());
    }
    parts.join("  ·  ")
}

fn legend_ui(ui: &mut Ui, settings: &Settings, out: &mut Commands) {
    ui.spacing_mut().item_spacing.x = 4.0;
    ui.spacing_mut().interact_size.y = 20.0;
    ui.spacing_mut().button_padding = vec2(6.0, 2.0);
    for rank in [Rank::Smallest, Rank::BestInLayout] {
        ui.add_space(4.0);
        let (_, mark) = ui.allocate_space(vec2(14.0, 10.0));
        cells::paint_rank(ui, mark, rank);
        ui.label(RichText::new(cells::rank_name(rank)).small().weak());
    }
    ui.with_layout(UiLayout::right_to_left(Align::Center), |ui| {
        let button = ui.add(Button::new(RichText::new("Wide table").size(13.0)).selected(settings.layouts));
        if button.on_hover_text("This table under the pictures, with each cell's filter (T)").clicked() {
            out.push(Command::change_settings(settings, |settings| settings.layouts ^= true));
        }
    });
}
