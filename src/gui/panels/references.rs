//! The sizes that the table is compared with: raw, the source file, and other formats.

use eframe::egui::{Align, RichText, Role, ScrollArea, Sense, Ui, WidgetInfo, vec2};
use rle_studio::formats::RleFormat;

use super::size_bar::{ROW_HEIGHT, Scale};
use crate::{
    state::{Comparison, Document},
    theme, widgets, wording,
};

pub struct Reference {
    name: &'static str,
    /// `None` while it is being measured; an error says why the format cannot hold the image.
    size: Option<Result<u64, String>>,
}

impl Reference {
    pub fn bytes(&self) -> Option<u64> {
        self.size.as_ref()?.as_ref().ok().copied()
    }
}

pub fn list(document: &Document) -> Vec<Reference> {
    let source = &document.source;
    let measured = document.comparison.references.done();
    let mut list = vec![Reference { name: "Raw pixels", size: Some(Ok(source.raw_bytes)) }];
    list.extend(source.file.map(|(_, bytes)| Reference { name: "Source file", size: Some(Ok(bytes)) }));
    list.extend(Comparison::PLAIN_FORMATS.map(|format| {
        let row = measured.and_then(|measured| measured.plain.iter().find(|(own, _)| *own == format));
        Reference { name: format.name(), size: row.map(|(_, size)| size.clone()) }
    }));
    list.extend(RleFormat::ALL.iter().map(|&format| {
        let size = document.comparison.standard_size(format);
        Reference { name: format.name(), size: size.map(|size| size.as_ref().copied().map_err(ToString::to_string)) }
    }));
    list
}

pub fn ui(ui: &mut Ui, references: &[Reference], scale: Scale) {
    let colors = theme::colors(ui);
    let (_, title) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
    widgets::cell_ui(ui, title, Align::Min, RichText::new("For comparison").size(13.0).weak());
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for Reference { name, size } in references {
            let (row, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::hover());
            let (name_cell, cell) = row.split_left_right_at_x(row.left() + 90.0);
            let cell = cell.shrink2(vec2(0.0, 1.0));
            widgets::cell_ui(ui, name_cell, Align::Min, RichText::new(*name).size(13.0));
            let (figures, details) = match size {
                Some(Ok(bytes)) => {
                    scale.paint(ui, cell, *bytes, "", colors.weak);
                    (scale.describe(*bytes), wording::count(*bytes, "byte"))
                }
                Some(Err(reason)) => {
                    widgets::cell_ui(
                        ui,
                        cell.shrink2(vec2(6.0, 0.0)),
                        Align::Min,
                        RichText::new("does not fit").small().weak(),
                    );
                    (reason.clone(), reason.clone())
                }
                None => {
                    ui.painter().rect_filled(cell, 4, colors.well.gamma_multiply(0.5));
                    continue;
                }
            };
            response.widget_info(|| WidgetInfo::labeled(Role::Row, true, format!("{name}: {figures}")));
            response.on_hover_text(details);
        }
        ui.add_space(8.0);
        widgets::hint_ui(ui, "A bar is the ratio to raw: longer is better");
    });
}
