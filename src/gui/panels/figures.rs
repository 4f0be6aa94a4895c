//! The sizes under the two pictures.

use eframe::egui::{
    Align, Color32, FontId, Label, Layout, Rect, RichText, Ui, UiBuilder,
    text::{LayoutJob, TextFormat},
    vec2,
};

use rle_studio::files::Report;

use super::sizes;
use crate::{
    state::{Document, Entry, Outcome, Pinned, Source},
    theme, widgets, wording,
};

const SIZES_HEIGHT: f32 = 57.0;
const HEADLINE_HEIGHT: f32 = 28.0;
const LINE_HEIGHT: f32 = 18.0;

/// What was left out may take a second line.
pub fn height(document: &Document) -> f32 {
    let second_line = if document.source.content_losses.is_empty() { 0.0 } else { LINE_HEIGHT };
    SIZES_HEIGHT + second_line + reason_height(document)
}

/// A lossy source always has room for the reason why it grows, so that the pictures do not jump.
fn reason_height(document: &Document) -> f32 {
    if document.source.is_lossy { LINE_HEIGHT } else { 0.0 }
}

pub fn both_ui(ui: &mut Ui, document: &Document) {
    let area = ui.available_rect_before_wrap();
    let (area, reason) = area.split_top_bottom_at_y(area.bottom() - reason_height(document));
    let (left, right) = area.split_left_right_at_fraction(0.5);
    ui.painter().vline(right.left().round(), area.y_range(), (1.0, theme::colors(ui).line));
    match &document.pinned {
        Some(pinned) => lines_ui(ui, left, "Pinned", pinned_lines(ui, document, pinned)),
        None => lines_ui(ui, left, "Original", source_lines(ui, document)),
    }
    if let Some(outcome) = document.outcome.done() {
        lines_ui(ui, right, "Result", outcome_lines(ui, document, outcome, right.width() > 370.0));
        if document.source.is_lossy && document.source.file.is_some_and(|(_, bytes)| outcome.bytes() > bytes) {
            let text = RichText::new(wording::sentence(Report::LOSSY_SOURCE_GROWS)).small().weak();
            widgets::cell_ui(ui, reason.shrink2(vec2(14.0, 0.0)), Align::Max, text);
        }
    }
}

fn lines_ui(ui: &mut Ui, area: Rect, side: &str, [first, mut second]: [LayoutJob; 2]) {
    let (top, bottom) = area.shrink2(vec2(14.0, 0.0)).split_top_bottom_at_y(area.top() + HEADLINE_HEIGHT);
    let accessible_text = format!("{side}: {}", first.text);
    let headline = widgets::cell_ui(ui, top, Align::Min, first);
    ui.ctx().accesskit_node_builder(headline.id, |node| node.set_value(accessible_text));
    second.wrap.max_rows = ((bottom.height() / LINE_HEIGHT) as usize).max(1);
    let cell = UiBuilder::new().max_rect(bottom.shrink2(vec2(0.0, 2.0))).layout(Layout::top_down(Align::Min));
    ui.new_child(cell).add(Label::new(second).wrap());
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
    let (format, bytes) = source.file.unwrap_or(("raw", source.raw_bytes));
    let shown = &document.frame.original;
    let mut parts = vec![format.to_owned()];
    parts.extend(source.pixels.frames.as_ref().map(|it| wording::count(it.frame_count() as u64, source.pixels.noun())));
    parts.push(format!("{} × {}, {}", shown.width(), shown.height(), shown.pixel_type()));
    parts.push(format!("raw {}", wording::size(source.raw_bytes)));
    [
        line([(wording::size(bytes), 22.0, colors.strong), (format!("   {}", source.name), 14.0, colors.text)]),
        line([(parts.join(", "), 13.0, colors.weak)]),
    ]
}

fn headline(ui: &Ui, source: &Source, outcome: &Outcome, size_color: Color32) -> LayoutJob {
    let colors = theme::colors(ui);
    let ratio = wording::ratio(source.raw_bytes, outcome.bytes());
    let pieces = [
        Some((wording::size(outcome.bytes()), 22.0, size_color)),
        source.content_losses.is_empty().then(|| (format!("   {ratio}"), 22.0, colors.strong)),
        Some((format!("   {}", outcome.recipe()), 14.0, colors.text)),
    ];
    line(pieces.into_iter().flatten())
}

fn pinned_lines(ui: &Ui, document: &Document, pinned: &Pinned) -> [LayoutJob; 2] {
    let colors = theme::colors(ui);
    let times = sizes::times(Entry::of(&pinned.outcome)).unwrap_or("as stored in the file".to_owned());
    let lossy = pinned.difference.map(|_| ("Lossy".to_owned(), colors.warning));
    let notes = lossy.into_iter().chain([(wording::sentence(times), colors.weak)]);
    [headline(ui, &document.source, &pinned.outcome, colors.strong), widgets::separated_line(ui, 13.0, notes)]
}

fn outcome_lines(ui: &Ui, document: &Document, outcome: &Outcome, is_wide: bool) -> [LayoutJob; 2] {
    let colors = theme::colors(ui);
    let source = &document.source;
    let is_whole = source.content_losses.is_empty();
    // A size that leaves content out is no saving.
    let mut notes = if is_whole {
        size_notes(ui, document, outcome)
    } else {
        vec![(format!("But {}", source.content_losses.join("; ")), colors.warning)]
    };
    notes.extend(match document.difference() {
        Some(difference) if is_wide => Some((format!("lossy, {difference}"), colors.warning)),
        Some(_) => Some(("lossy".to_owned(), colors.warning)),
        _ if !is_whole => None,
        _ if outcome.is_as_opened() => Some(("checksums match".to_owned(), colors.weak)),
        _ if is_wide => Some(("every pixel identical".to_owned(), colors.weak)),
        _ => Some(("identical".to_owned(), colors.weak)),
    });
    [headline(ui, source, outcome, colors.accent), widgets::separated_line(ui, 13.0, notes)]
}

/// How the result compares with the pinned one, the file, or with the raw pixels.
fn size_notes(ui: &Ui, document: &Document, outcome: &Outcome) -> Vec<(String, Color32)> {
    let source = &document.source;
    let colors = theme::colors(ui);
    let bytes = outcome.bytes();
    let compare_size = |reference, name: &str| {
        let color = if bytes > reference { colors.warning } else { colors.good };
        (wording::compare_size(bytes, reference, name), color)
    };
    let mut notes = Vec::new();
    match source.file {
        _ if let Some(pinned) = &document.pinned => notes.push(compare_size(pinned.outcome.bytes(), "the pinned one")),
        _ if outcome.is_as_opened() => notes.push(("As stored in the file".to_owned(), colors.text)),
        Some((format, file_bytes)) => {
            let format = if source.stored.is_some() { "opened" } else { format };
            notes.push(compare_size(file_bytes, &format!("the {format} file")));
        }
        None => {}
    }
    if notes.is_empty() || bytes > source.raw_bytes {
        notes.push(compare_size(source.raw_bytes, "raw"));
    }
    notes
}
