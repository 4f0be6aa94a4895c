//! The sizes under the two pictures.

use eframe::egui::{
    Align, Color32, FontId, Rect, Ui,
    text::{LayoutJob, TextFormat},
    vec2,
};

use crate::{
    state::{Document, Outcome},
    theme, widgets, wording,
};

pub fn both_ui(ui: &mut Ui, document: &Document) {
    let area = ui.available_rect_before_wrap();
    let (left, right) = area.split_left_right_at_fraction(0.5);
    ui.painter().vline(right.left().round(), area.y_range(), (1.0, theme::colors(ui).line));
    lines_ui(ui, left, "Original", source_lines(ui, document));
    if let Some(outcome) = document.outcome.done() {
        lines_ui(ui, right, "Result", outcome_lines(ui, document, outcome, right.width() > 370.0));
    }
}

fn lines_ui(ui: &mut Ui, area: Rect, side: &str, [first, second]: [LayoutJob; 2]) {
    let (top, bottom) = area.shrink2(vec2(14.0, 0.0)).split_top_bottom_at_fraction(0.58);
    let accessible_text = format!("{side}: {}", first.text);
    let headline = widgets::cell_ui(ui, top, Align::Min, first);
    ui.ctx().accesskit_node_builder(headline.id, |node| node.set_value(accessible_text));
    widgets::cell_ui(ui, bottom, Align::Min, second);
}

fn line(pieces: impl IntoIterator<Item = (String, f32, Color32)>) -> LayoutJob {
    let mut job = LayoutJob::default();
    for (text, size, color) in pieces {
        let format = TextFormat { valign: Align::Center, ..TextFormat::simple(FontId::proportional(size), color) };
        job.append(&text, 0.0, format);
    }
    job
}

fn source_lines(ui: &Ui, document: &Document) -> [LayoutJob; 2] {
    let colors = theme::colors(ui);
    let source = &document.source;
    let (format, bytes) = source.file.unwrap_or(("raw", source.raw_bytes()));
    let (width, height) = (source.bitmap.width(), source.bitmap.height());
    let pixel_type = source.bitmap.pixel_type();
    let pixels = format!("{width} × {height}, {pixel_type}, raw {}", wording::size(source.raw_bytes()));
    [
        line([(wording::size(bytes), 22.0, colors.strong), (format!("   {}", source.name), 14.0, colors.text)]),
        line([(format!("{format}, {pixels}"), 13.0, colors.weak)]),
    ]
}

fn outcome_lines(ui: &Ui, document: &Document, outcome: &Outcome, is_wide: bool) -> [LayoutJob; 2] {
    let colors = theme::colors(ui);
    let source = &document.source;
    let bytes = outcome.bytes();
    let compare_size = |reference, name: &str| {
        let color = if bytes > reference { colors.warning } else { colors.good };
        (wording::compare_size(bytes, reference, name), 13.0, color)
    };
    let mut notes = Vec::new();
    match source.file {
        _ if outcome.is_as_opened => notes.push(("As stored in the file".to_owned(), 13.0, colors.text)),
        Some((format, file_bytes)) => {
            let format = if source.stored.is_some() { "opened" } else { format };
            notes.push(compare_size(file_bytes, &format!("the {format} file")));
        }
        None => {}
    }
    if notes.is_empty() || bytes > source.raw_bytes() {
        notes.push(compare_size(source.raw_bytes(), "raw"));
    }
    notes.push(match document.difference() {
        Some(difference) if is_wide => (format!("lossy, {difference}"), 13.0, colors.warning),
        Some(_) => ("lossy".to_owned(), 13.0, colors.warning),
        _ if outcome.is_as_opened => ("checksums match".to_owned(), 13.0, colors.weak),
        _ if is_wide => ("every pixel identical".to_owned(), 13.0, colors.weak),
        _ => ("identical".to_owned(), 13.0, colors.weak),
    });
    let separated = notes.into_iter().flat_map(|note| [("  ·  ".to_owned(), 13.0, colors.weak), note]).skip(1);
    let headline = [
        (wording::size(bytes), 22.0, colors.accent),
        (format!("   {}", wording::ratio(source.raw_bytes(), bytes)), 22.0, colors.strong),
        (format!("   {}", outcome.encoded.recipe), 14.0, colors.text),
    ];
    [line(headline), line(separated)]
}
