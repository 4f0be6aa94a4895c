//! The middle of the Image tab: the two pictures, with their controls above and their figures below.

use std::{
    ops::Range,
    sync::{Arc, Weak},
};

use eframe::egui::{Align, Button, Label, Layout, Panel, RichText, Ui, UiBuilder};
use rle_studio::Bitmap;

use super::{Commands, captions, figures, packets::Highlight, planes, sizes, timeline};
use crate::{
    command::Command,
    input,
    state::{Document, Entry, Section, Source, State, View},
    theme,
    viewer::{Right, Scene, Tiles, Viewer},
    widgets, wording,
};

const CONTROLS_HEIGHT: f32 = 36.0;
/// A panel below never leaves the pictures less than this.
const MIN_PICTURE_HEIGHT: f32 = 160.0;
/// In a narrower toolbar the buttons move closer together.
const MIN_ROOMY_WIDTH: f32 = 760.0;

pub fn min_height(document: &Document) -> f32 {
    let timeline = document.timeline.as_ref().map_or(0.0, |_| timeline::HEIGHT);
    CONTROLS_HEIGHT + captions::HEIGHT + MIN_PICTURE_HEIGHT + timeline + figures::height(document)
}

#[derive(Default)]
pub struct Preview {
    viewer: Viewer,
    /// The image that the viewer's zoom is for.
    source: Weak<Source>,
}

impl Preview {
    /// `highlight` is from the list of packets, while that shows. Returns whether a pixel was clicked.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        state: &State,
        document: &Document,
        highlight: Option<&Highlight>,
        tiles: &mut Tiles,
        out: &mut Commands,
    ) -> bool {
        if self.source.as_ptr() != Arc::as_ptr(&document.source) {
            *self = Self { viewer: Viewer::default(), source: Arc::downgrade(&document.source) };
        }
        let controls = Panel::top("view controls").exact_size(CONTROLS_HEIGHT).frame(widgets::panel_frame(ui, 8, 3));
        controls.show(ui, |ui| self.controls_ui(ui, state, document, out));
        let figures =
            Panel::bottom("figures").exact_size(figures::height(document)).frame(widgets::panel_frame(ui, 0, 2));
        figures.show(ui, |ui| figures::both_ui(ui, document));
        if let Some(timeline) = &document.timeline {
            let panel = Panel::bottom("timeline").exact_size(timeline::HEIGHT).frame(widgets::panel_frame(ui, 14, 5));
            panel.show(ui, |ui| timeline::ui(ui, document, timeline, out));
        }
        stored_note_ui(ui, state, document);

        let (captions, area) =
            ui.available_rect_before_wrap().split_top_bottom_at_y(ui.cursor().top() + captions::HEIGHT);
        captions::ui(ui, captions, state, document, out);
        let analysis = &document.analysis;
        let all_planes = if analysis.plane.is_none() { analysis.planes.done() } else { None };
        let outline = highlight.map_or_else(|| pointed_pixels(document), |highlight| highlight.pixels.clone());
        if let Some(pixel) = highlight.and_then(|highlight| highlight.reveal) {
            self.viewer.reveal(pixel);
        }
        let scene = Scene {
            left: document.pinned.as_ref().and_then(|pinned| pinned.picture()).unwrap_or(&document.frame.original),
            right: if all_planes.is_some() { Right::Empty } else { right_picture(document).into() },
            lost_rows: document.source.lost_rows.get(document.frame.index).map_or(&[], |rows| rows),
            split: state.settings.split && all_planes.is_none(),
            is_sequence: document.timeline.is_some(),
            grid: state.settings.pixel_grid,
            outline: &outline,
        };
        let shown = self.viewer.ui(ui, area, tiles, &scene);
        if shown.pointer != analysis.pointer {
            out.push(Command::PointAt(shown.pointer));
        }

        let right = shown.right;
        if let Some(all) = all_planes {
            planes::sheet_ui(&mut ui.new_child(UiBuilder::new().max_rect(right)), all, tiles, out);
        } else if let Right::Pending = scene.right {
            let stop_reason = document.stop_reason().or(analysis.layer.stop_reason()).or(analysis.planes.stop_reason());
            let text = stop_reason.map_or("Working…".to_owned(), wording::sentence);
            let mut ui = ui.new_child(UiBuilder::new().max_rect(right.shrink(12.0)));
            ui.centered_and_justified(|ui| ui.strong(text));
        }
        shown.is_clicked
    }

    fn controls_ui(&mut self, ui: &mut Ui, state: &State, document: &Document, out: &mut Commands) {
        if ui.available_width() < MIN_ROOMY_WIDTH {
            ui.spacing_mut().button_padding.x = 5.0;
        }
        ui.horizontal_centered(|ui| {
            ui.scope(|ui| self.viewer.zoom_ui(ui, state.dialog.is_none() && !ui.ctx().text_edit_focused()));
            let split = ui.selectable_label(state.settings.split, "Split");
            if split.on_hover_text("One picture under a slider, in place of two side by side (S)").clicked() {
                out.push(Command::change_settings(&state.settings, |settings| settings.split ^= true));
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                widgets::segments_ui(ui, |ui| {
                    for (view, key) in widgets::reading_order(ui, View::ALL.into_iter().zip(input::VIEWS)) {
                        let button = Button::selectable(view == document.analysis.view, view.name());
                        let button = ui
                            .add_enabled(document.supports_view(view), button)
                            .on_hover_text(format!("{} ({})", view.summary(), ui.ctx().format_shortcut(&key)))
                            .on_disabled_hover_text(match view {
                                View::Difference => "Pin a result first, and then choose another recipe",
                                _ => "Nothing changes unless Reduce is on",
                            });
                        if button.clicked() {
                            out.push(Command::SetView(view));
                        }
                    }
                });
            });
        });
    }
}

/// Wherever packets show, says that the file does not have all of them, and why.
fn stored_note_ui(ui: &mut Ui, state: &State, document: &Document) {
    let has_both_sides = matches!(document.analysis.view, View::Runs | View::Cost | View::Difference);
    let mut entries = Vec::new();
    if has_both_sides && let Some(pinned) = &document.pinned {
        entries.push(("Pinned: ", Entry::of(&pinned.outcome)));
    }
    if has_both_sides || matches!(state.section, Section::Packets | Section::Lengths) {
        entries.extend(document.shown_entry().map(|entry| ("", entry)));
    }
    for (side, entry) in entries.into_iter().filter(|(_, entry)| entry.has_stored_strips) {
        let name = entry.recipe.variant_name();
        let text = format!("{side}{} Shown is what {name} makes of them.", sizes::why_stored(entry));
        let panel = Panel::bottom(("stored rows", side)).resizable(false).frame(widgets::panel_frame(ui, 14, 5));
        panel.show(ui, |ui| ui.add(Label::new(RichText::new(text).size(13.0).color(theme::colors(ui).warning)).wrap()));
    }
}

/// The pixels of the packet under the pointer, unless there is one for each of several channels or planes.
fn pointed_pixels(document: &Document) -> Vec<Range<u64>> {
    let analysis = &document.analysis;
    if let Some([x, y]) = analysis.pointer
        && let Some(trace) = analysis.trace_of(y)
        && let [only] = trace.indices(x, y)[..]
    {
        return trace.packet(only).pixels;
    }
    Vec::new()
}

fn right_picture(document: &Document) -> Option<&Arc<Bitmap>> {
    let analysis = &document.analysis;
    match analysis.view {
        View::Decoded => document.frame.decoded.as_ref(),
        View::Planes => analysis.planes.done()?.get(analysis.plane?).map(|plane| &plane.bitmap),
        View::Runs | View::Cost | View::Changes | View::Difference => analysis.layer.done(),
    }
}
