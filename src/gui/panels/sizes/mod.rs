//! The lower part of the side panel, with its sections, and the table of layouts.

mod bar;
mod histogram;
mod layouts;
mod plot;
mod references;
mod variants;

use eframe::egui::{Rect, ScrollArea, Ui, UiBuilder};
use rle_studio::{Layout, Method};

use self::bar::ROW_HEIGHT;
pub use self::layouts::{height as layouts_height, ui as layouts_ui};
use super::{Commands, metadata, probe};
use crate::{
    command::Command,
    roving::{Heading, Roving},
    state::{Comparison, Document, Entry, Section, Settings, SortKey, State},
    widgets, wording,
};

const SECTIONS: [(Section, &str); 5] = [
    (Section::Variants, "Variants"),
    (Section::Plot, "Plot"),
    (Section::Formats, "Formats"),
    (Section::Packets, "Packets"),
    (Section::Info, "Info"),
];
const TABS_HEIGHT: f32 = 34.0;

/// With room for every variant.
pub fn height() -> f32 {
    16.0 + TABS_HEIGHT + (1 + Method::all().count()) as f32 * ROW_HEIGHT + variants::FOOTER_HEIGHT
}

pub fn ui(ui: &mut Ui, state: &State, document: &Document, out: &mut Commands) {
    let body = ui.max_rect().with_min_y(ui.max_rect().top() + TABS_HEIGHT);
    out.extend(widgets::tabs_ui(ui, state.section, &SECTIONS).map(Command::SetSection));
    let mut child = |rect: Rect| ui.new_child(UiBuilder::new().id_salt(state.section as usize).max_rect(rect));
    match state.section {
        Section::Variants => variants::ui(&mut child(body), document, &state.settings, out),
        Section::Plot => plot::ui(&mut child(body), document, out),
        Section::Formats => references::ui(&mut child(body), document),
        Section::Packets => {
            let (top, bottom) = body.shrink(4.0).split_top_bottom_at_fraction(0.52);
            histogram::ui(&mut child(top), document);
            probe::list_ui(&mut child(bottom.with_min_y(bottom.top() + 8.0)), document);
        }
        Section::Info => {
            ScrollArea::vertical().auto_shrink(false).show(&mut child(body.shrink(4.0)), |ui| {
                metadata::details_ui(ui, &document.source, document.options.keep_metadata);
            });
        }
    }
}

/// What a table lists for a method in some `layouts`: the result if that is one of them, and else the best recipe.
/// The flag is whether it is the result.
fn listed(document: &Document, method: Method, layouts: &[Layout]) -> Option<(Entry, bool)> {
    let is_here = |entry: &Entry| {
        entry.recipe.variant_name() == method.name() && entry.recipe.layout().is_none_or(|it| layouts.contains(&it))
    };
    let only_layout = if layouts.len() < Layout::ALL.len() { layouts.first().copied() } else { None };
    let best = || document.comparison.best_of(method, only_layout).map(|entry| (entry, false));
    document.shown_entry().filter(is_here).map(|entry| (entry, true)).or_else(best)
}

/// Sorting by figures waits for all sizes, so that rows do not move while they arrive.
fn sorted(methods: impl Iterator<Item = Method>, comparison: &Comparison, settings: &Settings) -> Vec<Method> {
    let mut methods: Vec<_> = methods.collect();
    let timing = |method: &Method| comparison.best_of(*method, None).and_then(|entry| entry.timing).ok_or(());
    // A slow method that is still to come is likely to be the smallest, so it waits at the top.
    let bytes = |method: &Method, layout| {
        comparison.best_of(*method, layout).or_else(|| comparison.best_of(*method, None)).map(|entry| entry.bytes)
    };
    match &settings.sort_key {
        SortKey::Name => methods.sort_by_key(|method| method.name()),
        _ if !comparison.is_complete() => return methods,
        SortKey::Best => methods.sort_by_cached_key(|method| bytes(method, None)),
        SortKey::Layout(name) => methods.sort_by_cached_key(|method| bytes(method, name.parse().ok())),
        SortKey::EncodeTime => methods.sort_by_cached_key(|method| timing(method).map(|it| it.encode)),
        SortKey::DecodeTime => methods.sort_by_cached_key(|method| timing(method).map(|it| it.decode)),
    }
    if settings.sort_reversed {
        methods.reverse();
    }
    methods
}

/// The first row of a table, whose cells sort it.
fn headings_ui<'a>(
    ui: &Ui,
    roving: &Roving,
    columns: impl Iterator<Item = (Rect, Heading<'a>, Option<SortKey>)>,
    settings: &Settings,
    out: &mut Commands,
) {
    for (column, (cell, heading, key)) in columns.enumerate() {
        // A heading with no key of its own sorts by size, and leaves the mark to the one that has.
        let order = (key.as_ref() == Some(&settings.sort_key)).then_some(settings.sort_reversed);
        if roving.heading(ui, cell, column, heading, order) {
            // A third click goes back to the best first.
            out.push(Command::change_settings(settings, |settings| {
                settings.sort_key = if order == Some(true) { SortKey::Best } else { key.unwrap_or(SortKey::Best) };
                settings.sort_reversed = order == Some(false);
            }));
        }
    }
}

/// `12.3 kB, 21.4:1`.
fn size_and_ratio(document: &Document, bytes: u64) -> String {
    format!("{}, {}", wording::size(bytes), wording::ratio(document.source.raw_bytes, bytes))
}

/// `encodes in 12 ms, decodes in 3.0 ms`.
pub fn times(entry: Entry) -> Option<String> {
    let timing = entry.timing?;
    Some(format!("encodes in {}, decodes in {}", wording::duration(timing.encode), wording::duration(timing.decode)))
}
