//! The lower part of the side panel, with its sections.

mod bar;
mod cells;
mod histogram;
mod plot;
mod references;
mod variants;

use eframe::egui::{Rect, ScrollArea, Ui, UiBuilder};

pub use self::variants::{height as table_height, ui as table_ui};
use super::{
    Commands, metadata,
    packets::{Highlight, PacketsPanel},
    probe,
};
use crate::{
    command::Command,
    state::{Document, Entry, Section, State},
    widgets, wording,
};

const SECTIONS: [(Section, &str); 6] = [
    (Section::Variants, "Variants"),
    (Section::Packets, "Packets"),
    (Section::Lengths, "Lengths"),
    (Section::Plot, "Plot"),
    (Section::Formats, "Formats"),
    (Section::Info, "Info"),
];
const TABS_HEIGHT: f32 = 32.0;

/// With room for every variant.
pub fn height() -> f32 {
    TABS_HEIGHT + table_height()
}

/// Returns the pixels that the list of packets points at, while it shows.
pub fn ui(
    ui: &mut Ui,
    state: &State,
    document: &Document,
    packets: &mut PacketsPanel,
    out: &mut Commands,
) -> Option<Highlight> {
    let body = ui.max_rect().with_min_y(ui.max_rect().top() + TABS_HEIGHT);
    out.extend(widgets::tabs_ui(ui, state.section, &SECTIONS).map(Command::SetSection));
    let mut child = |rect: Rect| ui.new_child(UiBuilder::new().id_salt(state.section as usize).max_rect(rect));
    match state.section {
        Section::Variants => variants::ui(&mut child(body), "Table of variants", document, &state.settings, out),
        Section::Packets => return Some(packets.ui(&mut child(body), document, out)),
        Section::Lengths => {
            let (top, bottom) = body.shrink(4.0).split_top_bottom_at_fraction(0.52);
            histogram::ui(&mut child(top), document);
            probe::list_ui(&mut child(bottom.with_min_y(bottom.top() + 8.0)), document);
        }
        Section::Plot => plot::ui(&mut child(body), document, out),
        Section::Formats => references::ui(&mut child(body), document),
        Section::Info => {
            ScrollArea::vertical().auto_shrink(false).show(&mut child(body.shrink(4.0)), |ui| {
                metadata::details_ui(ui, &document.source, document.options.keep_metadata);
            });
        }
    }
    None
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

/// A sentence on a result that stores rows as they are.
pub fn why_stored(entry: Entry) -> String {
    let reason =
        format!("The file stores rows as they are, because {} would enlarge them", entry.recipe.variant_name());
    match entry.unstored_bytes {
        Some(bytes) => {
            format!("{reason}: it would have {}, not {}.", wording::bytes(bytes), wording::number(entry.bytes))
        }
        None => format!("{reason}."),
    }
}
