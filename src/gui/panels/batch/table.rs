//! The list of a batch's files. Only the rows on the screen are drawn, so its length costs nothing.

use eframe::egui::{
    Align, Color32, CursorIcon, FontId, Key, Rect, RichText, Role, ScrollArea, Ui, UiBuilder, Vec2, WidgetInfo,
    text::{LayoutJob, TextFormat},
    vec2,
};
use rle_studio::files::printable;

use super::{Thumbnails, saving};
use crate::{
    command::Command,
    panels::Commands,
    roving::{CELL_PADDING, Heading, Roving},
    state::{BatchColumn, BatchRow, BatchState, Finished, Status},
    theme, widgets, wording,
};

const HEADING_HEIGHT: f32 = 26.0;
const ROW_HEIGHT: f32 = 36.0;
const THUMBNAIL_SIZE: Vec2 = vec2(42.0, 30.0);
/// Of the button at the end of a row.
const REMOVE_WIDTH: f32 = 36.0;
/// A narrower list leaves the recipe to the tooltip.
const MIN_WIDTH_FOR_RECIPE: f32 = 800.0;

/// A column, and its share of the width.
struct Column(BatchColumn, Heading<'static>, f32);

fn columns(decodes: bool, width: f32) -> Vec<Column> {
    let column = |column, title, summary, align, weight| Column(column, Heading { title, summary, align }, weight);
    let mut columns = vec![
        column(BatchColumn::File, "File", "Its path within the folder that was added", Align::Min, 36.0),
        column(BatchColumn::Before, "Before", "The size of the file", Align::Max, 8.5),
        column(BatchColumn::After, "After", "The size of its result", Align::Max, 8.5),
        column(BatchColumn::Saving, "Saving", "The result against the file", Align::Max, 13.0),
        column(BatchColumn::Recipe, "Recipe", "How the result is coded", Align::Min, 14.0),
        column(BatchColumn::Status, "Status", "What needs attention comes first", Align::Min, 21.0),
    ];
    columns.retain(|Column(column, ..)| match column {
        BatchColumn::Saving => !decodes,
        BatchColumn::Recipe => !decodes && width >= MIN_WIDTH_FOR_RECIPE,
        _ => true,
    });
    columns
}

fn cells(row: Rect, columns: &[Column]) -> impl Iterator<Item = (Rect, &Column)> {
    let unit = (row.width() - REMOVE_WIDTH) / columns.iter().map(|Column(.., weight)| weight).sum::<f32>();
    columns.iter().scan(row.left(), move |left, column| {
        let cell = Rect::from_x_y_ranges(*left..=*left + column.2 * unit, row.y_range());
        *left = cell.right();
        // Text that starts at the left keeps clear of figures that end at the right.
        let gap = if column.0 != BatchColumn::File && column.1.align == Align::Min { 10.0 } else { 0.0 };
        Some((cell.with_min_x(cell.left() + gap), column))
    })
}

pub fn ui(ui: &mut Ui, batch: &BatchState, thumbnails: &mut Thumbnails, out: &mut Commands) {
    let list = batch.list();
    let ui = &mut ui.new_child(UiBuilder::new().max_rect(ui.available_rect_before_wrap().shrink2(vec2(6.0, 2.0))));
    ui.spacing_mut().item_spacing.y = 0.0;
    let columns = columns(batch.options.decodes, ui.available_width());
    let roving = Roving::new(ui, "List of files", ui.max_rect(), [columns.len() + 1, 1 + list.rows.len()], [0, 1]);
    let (_, headings) = ui.allocate_space(vec2(ui.available_width(), HEADING_HEIGHT));
    for (number, (cell, &Column(column, heading, _))) in cells(headings, &columns).enumerate() {
        let order = list.sorting.filter(|&(sorted, _)| sorted == column).map(|(_, is_reversed)| is_reversed);
        if roving.heading(ui, cell, number, heading, order) {
            out.push(Command::SortBatch(column));
        }
    }
    ScrollArea::vertical().auto_shrink(false).show_rows(ui, ROW_HEIGHT, list.rows.len(), |ui, positions| {
        let first = Rect::from_min_size(ui.cursor().min, vec2(ui.available_width(), ROW_HEIGHT));
        if let Some([_, y]) = roving.cursor.filter(|&[_, y]| y > 0) {
            roving.reveal(ui, first.translate(vec2(0.0, ((y - 1) as f32 - positions.start as f32) * ROW_HEIGHT)), y);
        }
        for position in positions {
            let index = list.order[position];
            let row = &list.rows[index];
            let (_, rect) = ui.allocate_space(first.size());
            let (opener, remover) = rect.split_left_right_at_x(rect.right() - REMOVE_WIDTH);
            let colors = theme::colors(ui);
            let stripe = if position.is_multiple_of(2) { colors.panel } else { Color32::TRANSPARENT };
            ui.painter().rect_filled(rect, 4, if ui.rect_contains_pointer(rect) { colors.control } else { stripe });
            cells_ui(
                &mut ui.new_child(UiBuilder::new().id_salt(index).max_rect(rect)),
                rect,
                &columns,
                row,
                thumbnails,
            );

            let (response, opens) = roving.cell(ui, opener, 0..columns.len(), position + 1);
            response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Open {}", row.name)));
            response
                .on_hover_cursor(CursorIcon::PointingHand)
                .on_hover_ui_at_pointer(|ui| _ = ui.label(details(ui, row)));
            if opens {
                out.push(Command::OpenFromBatch(row.job.input().to_owned()));
            }
            if !batch.is_running() && remove_ui(ui, remover.shrink(6.0), &roving, [columns.len(), position + 1], row) {
                out.push(Command::RemoveFromBatch(index));
            }
        }
    });
}

/// Returns whether the row is to be removed.
fn remove_ui(ui: &Ui, cell: Rect, roving: &Roving, [column, y]: [usize; 2], row: &BatchRow) -> bool {
    let colors = theme::colors(ui);
    let (response, is_used) = roving.cell(ui, cell, column..column + 1, y);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Remove {}", row.name)));
    let color = if response.hovered() { colors.error } else { colors.weak };
    for arm in [vec2(4.0, 4.0), vec2(4.0, -4.0)] {
        ui.painter().line_segment([cell.center() - arm, cell.center() + arm], (1.3, color));
    }
    response.on_hover_text("Remove from the list (Delete). The file itself stays.");
    is_used || roving.cursor.is_some_and(|[_, own]| own == y) && ui.input(|input| input.key_pressed(Key::Delete))
}

fn cells_ui(ui: &mut Ui, rect: Rect, columns: &[Column], row: &BatchRow, thumbnails: &mut Thumbnails) {
    let colors = theme::colors(ui);
    for (cell, Column(column, heading, _)) in cells(rect, columns) {
        let cell = cell.shrink2(vec2(CELL_PADDING, 0.0));
        let content = match column {
            BatchColumn::File => {
                let frame = Rect::from_min_size(cell.left_center() - vec2(0.0, THUMBNAIL_SIZE.y / 2.0), THUMBNAIL_SIZE);
                thumbnails.paint(ui, frame, row.job.input(), row.job.input_bytes());
                let cell = cell.with_min_x(frame.right() + 8.0);
                widgets::cell_ui(ui, cell, Align::Min, path_text(ui, &row.name, cell.width()));
                None
            }
            BatchColumn::Before => row.input_bytes().map(|bytes| (wording::size(bytes), colors.text)),
            BatchColumn::After => row.finished().map(|finished| match wording::size(finished.report.summary.bytes) {
                size if finished.report.is_skipped => (format!("({size})"), colors.weak),
                size => (size, colors.text),
            }),
            BatchColumn::Saving => row.written().map(|finished| {
                if finished.is_incomplete() {
                    ("incomplete".to_owned(), colors.warning)
                } else {
                    saving(ui, finished.report.source_bytes, finished.report.summary.bytes)
                }
            }),
            BatchColumn::Recipe => row.finished().map(|finished| (finished.coding(), colors.weak)),
            BatchColumn::Status => Some(status(ui, row)),
        };
        if let Some((text, color)) = content {
            widgets::cell_ui(ui, cell, heading.align, RichText::new(text).size(13.0).color(color));
        }
    }
}

/// The folders dim, and the file's name bright. If it is too long, the outer folders give way first.
fn path_text(ui: &Ui, path: &str, width: f32) -> LayoutJob {
    let colors = theme::colors(ui);
    let font = FontId::proportional(13.0);
    let starts: Vec<_> = path.match_indices(std::path::is_separator).map(|(at, _)| at + 1).collect();
    let (folders, name) = path.split_at(starts.last().copied().unwrap_or(0));
    let fits = |folders: &String| {
        ui.painter().layout_no_wrap(format!("{folders}{name}"), font.clone(), colors.text).size().x <= width
    };
    let mut shortened = starts.iter().map(|&start| format!("…{}", &folders[start - 1..]));
    let folders = [folders.to_owned()]
        .into_iter()
        .chain(shortened.clone())
        .find(fits)
        .or(shortened.next_back())
        .unwrap_or_default();
    let mut job = LayoutJob::default();
    job.append(&folders, 0.0, TextFormat::simple(font.clone(), colors.weak));
    job.append(name, 0.0, TextFormat::simple(font, colors.strong));
    job
}

fn status(ui: &Ui, row: &BatchRow) -> (String, Color32) {
    let colors = theme::colors(ui);
    match &row.status {
        Status::Waiting => ("Waiting".to_owned(), colors.weak),
        Status::Working => ("Working…".to_owned(), colors.accent),
        Status::Done(finished) => done(ui, row, finished),
        Status::NoSmaller(_) => ("Skipped: no smaller".to_owned(), colors.text),
        Status::Skipped(reason) => (format!("Skipped: {reason}"), colors.text),
        Status::Failed(cause) => (cause.clone(), colors.error),
    }
}

fn done(ui: &Ui, row: &BatchRow, finished: &Finished) -> (String, Color32) {
    let colors = theme::colors(ui);
    let summary = &finished.report.summary;
    let is_numbered = finished.output.file_stem() != row.job.input().file_stem();
    let done =
        if is_numbered { format!("Done as {}", wording::file_name(&finished.output)) } else { "Done".to_owned() };
    let mut losses: Vec<_> = summary.losses.iter().map(ToString::to_string).collect();
    if finished.is_lossy()
        && let Some(difference) = summary.difference
    {
        losses.push(format!("lossy, {difference}"));
    }
    match printable([&losses[..], &summary.notes].concat().join("; ")) {
        remarks if remarks.is_empty() => (done, colors.good),
        remarks if losses.is_empty() => (format!("{done}; {remarks}"), colors.good),
        remarks => (format!("{done}, but {remarks}"), colors.warning),
    }
}

fn details(ui: &Ui, row: &BatchRow) -> String {
    let mut lines = vec![printable(row.job.input())];
    lines.extend(row.written().map(|finished| format!("To {} ({})", printable(&finished.output), finished.coding())));
    lines.push(status(ui, row).0);
    lines.join("\n")
}
