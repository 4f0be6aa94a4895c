//! The Packets section: every part of the file, in a list whose packets point at their pixels and back.

mod lines;

use std::{
    ops::Range,
    sync::{Arc, Weak},
};

use eframe::egui::{
    Align, Button, FocusDirection, Key, Label, Layout, Popup, Rect, Response, RichText, Role, Sense, StrokeKind, Ui,
    UiBuilder, Vec2, WidgetInfo,
};
use rle_studio::inspect::{Line, Listing, StreamPacket};

use self::lines::Columns;
use super::Commands;
use crate::{
    command::Command,
    long_list::{LINE_HEIGHT, LongList},
    state::Document,
    theme, widgets, wording,
};

const TOOLBAR_HEIGHT: f32 = 26.0;

/// Lines are known by their number in the listing.
#[derive(Default)]
pub struct PacketsPanel {
    /// The listing that the rest is about.
    listing: Weak<Listing>,
    list: LongList,
    selected: Option<u64>,
    /// The line under the pointer.
    hovered: Option<u64>,
    /// The packet of the pixel under the pointer.
    pointed: Option<u64>,
    /// The line that the list last scrolled to.
    revealed: Option<u64>,
    /// Whether the keys have taken over from a pointer that rests on the picture or the list.
    follows_keys: bool,
    /// Whether a click on the picture waits for its packet to be found.
    has_click: bool,
    /// Whether the picture has yet to be moved to the selected packet.
    has_new_selection: bool,
}

/// What the list wants of the pictures.
#[derive(Default)]
pub struct Highlight {
    /// The pixels to outline, numbered row by row.
    pub pixels: Vec<Range<u64>>,
    /// A pixel to bring into view.
    pub reveal: Option<u64>,
}

impl PacketsPanel {
    /// Selects the packet of the pixel under the pointer.
    pub fn select_pointed(&mut self) {
        self.has_click = true;
    }

    pub fn ui(&mut self, ui: &mut Ui, document: &Document, out: &mut Commands) -> Highlight {
        let packets = &document.analysis.packets;
        let Some(listing) = packets.listing.done() else {
            let waiting = if document.is_playing() { "Packets are listed when paused" } else { "Working…" };
            let stop_reason = document.stop_reason().or(packets.listing.stop_reason());
            widgets::hint_ui(ui, wording::sentence(stop_reason.unwrap_or(waiting)));
            return Highlight::default();
        };
        if self.listing.as_ptr() != Arc::as_ptr(listing) {
            let list = LongList::starting_at(first_strip(listing));
            *self = Self { listing: Arc::downgrade(listing), list, ..Self::default() };
        }
        let (toolbar, rest) = ui.max_rect().split_top_bottom_at_y(ui.max_rect().top() + TOOLBAR_HEIGHT);
        let (titles, area) = rest.split_top_bottom_at_y(rest.top() + LINE_HEIGHT);
        let toolbar = UiBuilder::new().max_rect(toolbar).layout(Layout::right_to_left(Align::Center));
        toolbar_ui(&mut ui.new_child(toolbar), document, listing, out);

        let response = ui.interact(area, ui.make_persistent_id("packets"), Sense::focusable_noninteractive());
        response.widget_info(|| WidgetInfo::labeled(Role::List, true, "List of packets"));
        self.follow_pointer(document, listing, &response);
        self.follow_keys(ui, listing, &response, area);
        self.follows_keys &= response.has_focus() && ui.input(|input| input.pointer.delta() == Vec2::ZERO);
        if self.follows_keys {
            self.pointed = None;
        }
        // When the pointer leaves the picture, the list goes back to the selected line.
        let target = self.pointed.or(self.selected);
        if let Some(line) = target
            && target != self.revealed
        {
            self.list.reveal(area, line);
        }
        self.revealed = target;

        let shown = self.list.ui(ui, area, listing.line_count());
        let columns = Columns::new(&document.frame.original);
        let first = shown.iter().find_map(|&(line, _)| packet_at(document, listing, line));
        // A plane is named in the titles only once its heading has scrolled away.
        let top = shown.first().and_then(|&(line, _)| packet_at(document, listing, line));
        columns.paint_titles(ui, LongList::content(titles), first.map(|it| it.unit), top.and_then(|it| it.part));
        let mut lines_ui = ui.new_child(UiBuilder::new().max_rect(area));
        lines_ui.shrink_clip_rect(area);
        self.lines_ui(&lines_ui, document, listing, &shown, &columns, &response);
        if response.has_focus() && self.selected.is_none() {
            ui.painter().rect_stroke(area, 3, (1.5, theme::colors(ui).accent), StrokeKind::Inside);
        }

        let needed = shown.iter().map(|&(line, _)| line).chain(self.selected);
        let mut wanted_rows: Vec<_> = needed.filter_map(|line| top_row(listing, line)).collect();
        wanted_rows.dedup();
        if wanted_rows != packets.wanted_rows {
            out.push(Command::TraceStrips(wanted_rows));
        }
        self.highlight(document, listing)
    }

    /// Of a pixel's packets, it takes the one in the channel or plane that the user is looking at.
    fn follow_pointer(&mut self, document: &Document, listing: &Listing, list: &Response) {
        let analysis = &document.analysis;
        let Some([x, y]) = analysis.pointer else {
            self.pointed = None;
            self.has_click = false;
            return;
        };
        let Some(trace) = analysis.trace_of(y) else { return };
        let viewed_plane = analysis.planes.done().zip(analysis.plane).and_then(|(planes, index)| planes.get(index));
        let selected_part = self.selected.and_then(|line| packet_at(document, listing, line)?.part);
        let part = viewed_plane.map(|plane| plane.name.as_str()).or(selected_part);
        let indices = trace.indices(x, y);
        let index = indices.iter().find(|&&index| trace.packet(index).part == part).unwrap_or(&indices[0]);
        self.pointed = listing.line_of(trace.rows().start, *index);
        if std::mem::take(&mut self.has_click) {
            self.selected = self.pointed;
            self.follows_keys = false;
            list.request_focus();
            list.ctx.request_repaint();
        }
    }

    fn follow_keys(&mut self, ui: &Ui, listing: &Listing, list: &Response, area: Rect) {
        let presses = |key| ui.input(|input| input.num_presses(key)) as i64;
        let has_arrow = [Key::ArrowUp, Key::ArrowDown, Key::ArrowLeft, Key::ArrowRight].map(presses) != [0; 4];
        let is_unclaimed = ui.memory(|memory| memory.focused().is_none() && memory.top_modal_layer().is_none());
        if has_arrow && is_unclaimed && !Popup::is_any_open(ui.ctx()) {
            list.request_focus();
            ui.memory_mut(|memory| memory.move_focus(FocusDirection::None));
            ui.ctx().request_repaint();
        }
        if !list.has_focus() {
            return;
        }
        let arrows = widgets::arrows(ui, list);
        let page = (area.height() / LINE_HEIGHT) as i64;
        let whole = listing.line_count() as i64;
        let step = (arrows.x + arrows.y) as i64
            + page * (presses(Key::PageDown) - presses(Key::PageUp))
            + whole * (presses(Key::End) - presses(Key::Home));
        if step == 0 {
            return;
        }
        let last = listing.line_count() - 1;
        let line = match self.selected {
            None if has_arrow => (0..=last).find(|&line| top_row(listing, line).is_some()).unwrap_or(last),
            selected => selected.unwrap_or(0).saturating_add_signed(step).min(last),
        };
        let is_selectable = |&line: &u64| !matches!(listing.line(line), Line::Heading(_));
        let above = if step < 0 { (0..=line).rfind(is_selectable) } else { None };
        self.selected = above.or_else(|| (line..=last).find(is_selectable));
        self.has_new_selection = true;
        self.follows_keys = true;
    }

    fn lines_ui(
        &mut self,
        ui: &Ui,
        document: &Document,
        listing: &Listing,
        shown: &[(u64, Rect)],
        columns: &Columns,
        list: &Response,
    ) {
        let colors = theme::colors(ui);
        self.hovered = None;
        for (slot, &(number, rect)) in shown.iter().enumerate() {
            let line = listing.line(number);
            let packet = packet_at(document, listing, number);
            let is_selectable = !matches!(line, Line::Heading(_));
            let is_selected = self.selected == Some(number);
            let response = ui.interact(rect, list.id.with(slot), Sense::CLICK);
            if is_selected {
                ui.painter().rect_filled(rect, 3, colors.selected);
                ui.ctx().accesskit_node_builder(list.id, |node| node.set_active_descendant(response.id.accesskit_id()));
            } else if self.pointed == Some(number) || response.hovered() && is_selectable {
                ui.painter().rect_filled(rect, 3, colors.hovered);
            }
            columns.paint_line(ui, rect, line, packet.as_ref());
            let sentence = || lines::sentence(line, packet.as_ref());
            response.widget_info(|| WidgetInfo::selected(Role::ListItem, true, is_selected, sentence()));
            if !is_selectable {
                continue;
            }
            if response.hovered() && !self.follows_keys {
                self.hovered = Some(number);
            }
            if response.on_hover_ui(|ui| _ = ui.label(sentence())).clicked() {
                self.selected = Some(number);
                self.has_new_selection = true;
                list.request_focus();
                ui.ctx().request_repaint();
            }
        }
    }

    fn highlight(&mut self, document: &Document, listing: &Listing) -> Highlight {
        let packet_of = |line: Option<u64>| packet_at(document, listing, line?);
        let mut highlight = Highlight::default();
        // The selected packet's strip may still be loading.
        if let Some(packet) = packet_of(self.selected)
            && std::mem::take(&mut self.has_new_selection)
        {
            highlight.reveal = packet.pixels.first().map(|pixels| pixels.start);
        }
        if let Some(packet) = packet_of(self.hovered.or(self.pointed).or(self.selected)) {
            highlight.pixels = packet.pixels;
        }
        highlight
    }
}

fn toolbar_ui(ui: &mut Ui, document: &Document, listing: &Listing, out: &mut Commands) {
    ui.spacing_mut().interact_size.y = 22.0;
    ui.spacing_mut().item_spacing.x = 4.0;
    let buttons = [("Save…", "Save the list", Command::SavePackets), ("Copy", "Copy the list", Command::CopyPackets)];
    for (text, name, command) in buttons {
        let button = ui.add(Button::new(RichText::new(text).size(13.0))).accessible_name(name);
        if button.on_hover_text(format!("{name} as text")).clicked() {
            out.push(command);
        }
    }
    let bytes = document.outcome.done().map_or(0, |outcome| outcome.bytes());
    let summary = format!("{}; file of {}", wording::count(listing.packet_count(), "packet"), wording::bytes(bytes));
    ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
        ui.add(Label::new(RichText::new(summary).size(13.0)).truncate());
    });
}

/// The number of the first strip's heading. The header stands above it.
fn first_strip(listing: &Listing) -> u64 {
    (1..listing.line_count()).find(|&line| matches!(listing.line(line), Line::Heading(_))).unwrap_or(0)
}

/// The first row of the strip that holds the packet on a line.
fn top_row(listing: &Listing, line: u64) -> Option<u32> {
    if let Line::Packet { top, .. } = listing.line(line) { Some(top) } else { None }
}

/// The packet on a line, once its strip is traced.
fn packet_at<'a>(document: &'a Document, listing: &Listing, line: u64) -> Option<StreamPacket<'a>> {
    let Line::Packet { top, index, .. } = listing.line(line) else { return None };
    let analysis = &document.analysis;
    Some(analysis.packets.trace_of(top).or(analysis.trace_of(top))?.packet(index))
}
