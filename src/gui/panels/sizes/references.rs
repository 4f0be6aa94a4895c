//! The result beside raw pixels, the source file and other formats.

use eframe::egui::{Align, Role, ScrollArea, Sense, Ui, WidgetInfo, vec2};
use rle_studio::formats::RleFormat;

use super::{bar, size_and_ratio};
use crate::{
    state::{Document, References},
    theme, widgets, wording,
};

const RESULT: &str = "This result";
const WEIGHTS: [f32; 3] = [102.0, 140.0, 80.0];

/// A size is `None` while it is being measured; an error says why the format cannot hold the image.
fn list(document: &Document) -> Vec<(&'static str, Option<Result<u64, String>>)> {
    let source = &document.source;
    let measured = document.comparison.references.done();
    let mut list = vec![(RESULT, document.outcome.done().map(|outcome| Ok(outcome.bytes())))];
    list.extend(source.file.map(|(_, bytes)| ("Source file", Some(Ok(bytes)))));
    list.extend(References::PLAIN_FORMATS.map(|format| {
        let row = measured.and_then(|measured| measured.plain.iter().find(|(own, _)| *own == format));
        (format.name(), row.map(|(_, size)| size.clone()))
    }));
    list.extend(RleFormat::ALL.iter().map(|&format| {
        let size = document.comparison.standard_size(format);
        (format.name(), size.map(|size| size.as_ref().copied().map_err(wording::error)))
    }));
    list.push(("Raw pixels", Some(Ok(source.raw_bytes))));
    list
}

pub fn ui(ui: &mut Ui, document: &Document) {
    let colors = theme::colors(ui);
    let list = list(document);
    // Raw pixels, which come last, would make all other bars too short to compare.
    let files = list.iter().rev().skip(1).filter_map(|(_, size)| size.as_ref()?.as_ref().ok().copied());
    let largest = files.max().unwrap_or(1);
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        for (index, (name, size)) in list.iter().enumerate() {
            let (row, response) =
                ui.allocate_exact_size(vec2(ui.available_width(), bar::ROW_HEIGHT + 2.0), Sense::hover());
            let [name_cell, size_cell, ratio_cell] = bar::split(row, WEIGHTS);
            bar::paint_text(ui, name_cell, Align::Min, name, colors.text);
            let (figures, details) = match size {
                Some(Ok(bytes)) => {
                    if index + 1 < list.len() {
                        let color = if *name == RESULT { colors.accent } else { colors.weak };
                        bar::paint_bar(ui, size_cell.union(ratio_cell), *bytes, largest, color);
                    }
                    bar::paint_text(ui, size_cell, Align::Min, &wording::bytes(*bytes), colors.strong);
                    let ratio = wording::ratio(document.source.raw_bytes, *bytes);
                    bar::paint_text(ui, ratio_cell, Align::Max, &ratio, colors.text);
                    (size_and_ratio(document, *bytes), wording::size(*bytes))
                }
                Some(Err(reason)) => {
                    bar::paint_text(ui, size_cell, Align::Min, "does not fit", colors.weak);
                    (reason.clone(), reason.clone())
                }
                None => {
                    bar::paint_text(ui, size_cell, Align::Min, "…", colors.weak);
                    continue;
                }
            };
            response.widget_info(|| WidgetInfo::labeled(Role::Row, true, format!("{name}: {figures}")));
            response.on_hover_text(details);
        }
        ui.add_space(8.0);
        widgets::hint_ui(
            ui,
            "Ratios are to the raw pixels. A longer bar is a larger file. Export writes these formats.",
        );
    });
}
