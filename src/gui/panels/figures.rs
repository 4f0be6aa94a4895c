//! The sizes under the two pictures.

use eframe::egui::{
    Align, Color32, FontId, Label, Layout, Rect, RichText, Ui, UiBuilder,
    text::{LayoutJob, TextFormat},
    vec2,
};

use rle_studio::files::Report;

use super::sizes;
use crate::{
    names,
    state::{Document, Entry, Outcome, Pinned, Source},
    theme, widgets, wording,
};

const SIZES_HEIGHT: f32 = 64.0;
const HEADLINE_HEIGHT: f32 = 25.0;
const LINE_HEIGHT: f32 = 16.0;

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

/// The headline, the exact size with what it is of, and remarks.
fn lines_ui(ui: &mut Ui, area: Rect, side: &str, [headline, facts, mut remarks]: [LayoutJob; 3]) {
    let (top, rest) = area.shrink2(vec2(14.0, 0.0)).split_top_bottom_at_y(area.top() + HEADLINE_HEIGHT);
    let (middle, bottom) = rest.split_top_bottom_at_y(rest.top() + LINE_HEIGHT);
    let accessible_text = format!("{side}: {}, {}", headline.text, facts.text);
    let headline = widgets::cell_ui(ui, top, Align::Min, headline);
    ui.ctx().accesskit_node_builder(headline.id, |node| node.set_value(accessible_text));
    widgets::cell_ui(ui, middle, Align::Min, facts);
    remarks.wrap.max_rows = ((bottom.height() / LINE_HEIGHT) as usize).max(1);
    ui.new_child(UiBuilder::new().max_rect(bottom).layout(Layout::top_down(Align::Min)))
        .add(Label::new(remarks).wrap());
}

fn line(pieces: impl IntoIterator<Item = (String, f32, Color32)>) -> LayoutJob {
    let mut job = LayoutJob::default();
    for (text, size, color) in pieces {
        let format = TextFormat { valign: Align::Center, ..TextFormat::simple(FontId::proportional(size), color) };
        job.append(&text, 0.0, format);
    }
    job
}

fn source_lines(ui: &Ui, document: &Document) -> [LayoutJob; 3] {
    let colors = theme::colors(ui);
    let source = &document.source;
    let (format, bytes) = source.file.unwrap_or(("raw", source.raw_bytes));
    let shown = &document.frame.original;
    let mut parts = vec![format.to_owned()];
    if document.timeline.is_some() {
        parts.push(wording::count(source.pixels.source().frame_count() as u64, source.pixels.noun()));
    }
    parts.push(format!("{} × {}, {}", shown.width(), shown.height(), names::pixel_type(shown.pixel_type())));
    let sizes = format!("{}; raw pixels {}", wording::bytes(bytes), wording::number(source.raw_bytes));
    [
        line([(wording::size(bytes), 22.0, colors.strong), (format!("   {}", source.name), 14.0, colors.text)]),
        line([(sizes, 13.0, colors.text)]),
        line([(parts.join(", "), 13.0, colors.weak)]),
    ]
}

fn headline(ui: &Ui, source: &Source, outcome: &Outcome, size_color: Color32) -> LayoutJob {
    let colors = theme::colors(ui);
    let mut pieces = vec![(wording::size(outcome.bytes()), 22.0, size_color)];
    if source.content_losses.is_empty() {
        pieces.push((format!("  {}", wording::ratio(source.raw_bytes, outcome.bytes())), 22.0, colors.strong));
        pieces.push((" to the raw pixels".to_owned(), 13.0, colors.weak));
    }
    line(pieces)
}

fn facts(ui: &Ui, outcome: &Outcome) -> LayoutJob {
    let mut text = format!("{} by {}", wording::bytes(outcome.bytes()), names::recipe(outcome.recipe()));
    if outcome.has_stored_strips {
        text += ", with rows left as they are";
    }
    line([(text, 13.0, theme::colors(ui).text)])
}

fn pinned_lines(ui: &Ui, document: &Document, pinned: &Pinned) -> [LayoutJob; 3] {
    let colors = theme::colors(ui);
    let times = sizes::times(Entry::of(&pinned.outcome)).unwrap_or("as stored in the file".to_owned());
    let lossy = pinned.difference.map(|_| ("Lossy".to_owned(), colors.warning));
    let notes = lossy.into_iter().chain([(wording::sentence(times), colors.weak)]);
    [
        headline(ui, &document.source, &pinned.outcome, colors.strong),
        facts(ui, &pinned.outcome),
        widgets::separated_line(ui, 13.0, notes),
    ]
}

fn outcome_lines(ui: &Ui, document: &Document, outcome: &Outcome, is_wide: bool) -> [LayoutJob; 3] {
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
    [headline(ui, source, outcome, colors.accent), facts(ui, outcome), widgets::separated_line(ui, 13.0, notes)]
}

/// How the result compares with the pinned one, the file, or with the raw pixels.
fn size_notes(ui: &Ui, document: &Document, outcome: &Outcome) -> Vec<(String, Color32)> {
    let source = &document.source;
    let colors = theme::colors(ui);
    let bytes = outcome.bytes();
    let compare_size = |reference, name: &str| {
        // Where rows are stored as they are, a saving is not the variant's doing.
        let color = if bytes > reference {
            colors.warning
        } else if outcome.has_stored_strips {
            colors.weak
        } else {
            colors.good
        };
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
    if outcome.has_stored_strips {
        notes.insert(0, ("Stored as is".to_owned(), colors.warning));
    }
    notes
}
