//! Every method with its best recipe: size, ratio and times. A click picks it.

use eframe::egui::{
    Align, Button, Layout as UiLayout, Rect, RichText, Role, ScrollArea, Ui, UiBuilder, WidgetInfo, vec2,
};
use rle_studio::{Layout, Method};

use super::{
    Commands,
    bar::{self, Rank},
    headings_ui, listed, size_and_ratio, sorted, times,
};
use crate::{
    command::Command,
    roving::{Heading, Roving},
    state::{Document, Entry, Settings, SortKey},
    theme, widgets, wording,
};

pub const FOOTER_HEIGHT: f32 = 28.0;
const WEIGHTS: [f32; 5] = [102.0, 54.0, 52.0, 57.0, 57.0];

pub fn ui(ui: &mut Ui, document: &Document, settings: &Settings, out: &mut Commands) {
    let (table, footer) = ui.max_rect().split_top_bottom_at_y(ui.max_rect().bottom() - FOOTER_HEIGHT);
    table_ui(&mut ui.new_child(UiBuilder::new().max_rect(table)), document, settings, out);
    let footer = footer.with_min_y(footer.top() + 4.0);
    footer_ui(
        &mut ui.new_child(UiBuilder::new().max_rect(footer).layout(UiLayout::left_to_right(Align::Center))),
        settings,
        out,
    );
}

fn table_ui(ui: &mut Ui, document: &Document, settings: &Settings, out: &mut Commands) {
    let methods = sorted(Method::all(), &document.comparison, settings);
    let rows: Vec<_> = methods.into_iter().map(|method| (method, listed(document, method, Layout::ALL))).collect();
    let shown = rows.iter().position(|(_, listed)| listed.is_some_and(|(_, is_shown)| is_shown)).unwrap_or(0);
    let roving = Roving::new(ui, "Table of variants", ui.max_rect(), [WEIGHTS.len(), 1 + rows.len()], [0, 1 + shown]);
    let headings = [
        ("Variant", "A way to write runs as bytes", Align::Min, Some(SortKey::Name)),
        ("Size", "Of the file, with the variant's best layout and filter", Align::Max, Some(SortKey::Best)),
        ("Ratio", "Raw pixels to file", Align::Max, None),
        ("Encode", "The time that it took here, on all cores", Align::Max, Some(SortKey::EncodeTime)),
        ("Decode", "The time that it took here, on all cores", Align::Max, Some(SortKey::DecodeTime)),
    ];
    let cells = bar::split(bar::next_row(ui), WEIGHTS).into_iter().zip(headings);
    let columns = cells.map(|(cell, (title, summary, align, key))| (cell, Heading { title, summary, align }, key));
    headings_ui(ui, &roving, columns, settings, out);

    let largest = rows.iter().filter_map(|(_, listed)| listed.map(|(entry, _)| entry.bytes)).max().unwrap_or(1);
    let winners = document.comparison.winners();
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for ((method, listed), number) in rows.into_iter().zip(1..) {
            let row = bar::next_row(ui);
            let entry = listed.map(|(entry, _)| entry);
            let is_shown = listed.is_some_and(|(_, is_shown)| is_shown);
            let rank = document.comparison.best_of(method, None).and_then(|best| Rank::of(best.recipe, winners));
            let colors = theme::colors(ui);
            if is_shown || ui.rect_contains_pointer(row) {
                ui.painter().rect_filled(row, 4, if is_shown { colors.selected } else { colors.control });
            }
            paint_row(ui, row, document, method, entry, rank, largest);
            roving.reveal(ui, row, number);
            let (response, is_used) = roving.cell(ui, row, 0..WEIGHTS.len(), number);
            response.widget_info(|| {
                let figures = entry.map_or("not tried".to_owned(), |entry| size_and_ratio(document, entry.bytes));
                let parts = [Some(figures), entry.and_then(times), rank.map(|rank| rank.name().to_owned())];
                let parts: Vec<_> = parts.into_iter().flatten().collect();
                WidgetInfo::selected(Role::Button, true, is_shown, format!("{}: {}", method.name(), parts.join(", ")))
            });
            response.on_hover_ui(|ui| {
                ui.label(entry.map_or("Not tried yet. Click to try it.".to_owned(), |entry| {
                    format!("{}: {}", entry.recipe, wording::count(entry.bytes, "byte"))
                }));
                widgets::hint_ui(ui, method.summary());
            });
            if is_used && !is_shown {
                let options = document.options;
                out.push(Command::SetOptions(match entry {
                    Some(entry) => options.with_recipe(entry.recipe),
                    None => options.with_layout(None).with_selection(method.into()),
                }));
            }
        }
    });
}

fn paint_row(
    ui: &Ui,
    row: Rect,
    document: &Document,
    method: Method,
    entry: Option<Entry>,
    rank: Option<Rank>,
    largest: u64,
) {
    let colors = theme::colors(ui);
    let [name, size, ratio, encode, decode] = bar::split(row, WEIGHTS);
    let name = bar::paint_text(ui, name, Align::Min, method.name(), colors.text);
    if let Some(rank) = rank {
        rank.paint(ui, name.right_center() + vec2(9.0, 0.5));
    }
    let Some(entry) = entry else {
        let text = if document.activity().is_some() { "…" } else { "not tried" };
        bar::paint_text(ui, size, Align::Max, text, colors.weak);
        return;
    };
    let track = size.union(ratio).shrink2(vec2(1.0, 1.0));
    bar::paint_bar(ui, track, entry.bytes, largest, rank.map_or(colors.accent, |rank| rank.color(ui)));
    bar::paint_text(ui, size, Align::Max, &wording::size(entry.bytes), colors.strong);
    bar::paint_text(ui, ratio, Align::Max, &wording::ratio(document.source.raw_bytes, entry.bytes), colors.strong);
    if let Some(timing) = entry.timing {
        bar::paint_text(ui, encode, Align::Max, &wording::duration(timing.encode), colors.weak);
        bar::paint_text(ui, decode, Align::Max, &wording::duration(timing.decode), colors.weak);
    }
}

fn footer_ui(ui: &mut Ui, settings: &Settings, out: &mut Commands) {
    ui.spacing_mut().item_spacing.x = 0.0;
    ui.spacing_mut().interact_size.y = 22.0;
    for rank in [Rank::Best, Rank::BestClassic] {
        let (_, mark) = ui.allocate_space(vec2(18.0, 18.0));
        rank.paint(ui, mark.center());
        ui.label(RichText::new(rank.name()).small().weak());
        ui.add_space(6.0);
    }
    ui.with_layout(UiLayout::right_to_left(Align::Center), |ui| {
        let button = ui.add(Button::new(RichText::new("All layouts").size(13.0)).selected(settings.layouts));
        if button.on_hover_text("Each classic variant by scanlines, channels and bit-planes (T)").clicked() {
            out.push(Command::change_settings(settings, |settings| settings.layouts ^= true));
        }
    });
}
