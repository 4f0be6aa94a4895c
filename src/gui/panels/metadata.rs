//! What the file holds besides its pixels, and the switch that drops it.

use eframe::egui::{Label, RichText, Ui};

use crate::{
    state::{Inventory, Source},
    theme,
    widgets::{heading_ui, hint_ui},
    wording,
};

pub fn switch_ui(ui: &mut Ui, keep: &mut bool) {
    ui.checkbox(keep, "Keep metadata")
        .on_hover_text("EXIF, XMP, IPTC, text, the colour profile and the resolution. Off drops all of it.");
}

/// Goes beside the switch, where it shows without a click.
pub fn gps_ui(ui: &mut Ui, metadata: &Inventory, is_kept: bool) {
    match (metadata.has_gps_position, is_kept) {
        (true, true) => {
            _ = ui.label(RichText::new("It includes a GPS position").small().color(theme::colors(ui).warning))
        }
        (true, false) => _ = ui.label(RichText::new("The GPS position is dropped").small().weak()),
        (false, _) => {}
    }
}

/// The file's metadata, and its losses and notes, which stay here after the banner is gone.
pub fn details_ui(ui: &mut Ui, source: &Source, is_kept: bool) {
    let Inventory { kinds, texts, has_more_texts, .. } = &source.metadata;
    heading_ui(ui, "Metadata");
    match kinds.join(", ") {
        list if list.is_empty() => hint_ui(ui, "This image has none"),
        list => _ = ui.label(format!("{}: {list}", if is_kept { "Kept" } else { "Dropped" })),
    }
    for text in texts {
        ui.add(Label::new(RichText::new(text).small().weak()).wrap().selectable(true));
    }
    if *has_more_texts {
        hint_ui(ui, "and more text");
    }
    let remarks = source.remarks();
    if !remarks.is_empty() {
        ui.separator();
        heading_ui(ui, "Notes on the file");
        for remark in &remarks {
            hint_ui(ui, wording::sentence(remark));
        }
    }
}
