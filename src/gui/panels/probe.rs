//! The pixel under the pointer: its position and value, and the packets that hold it.

use eframe::egui::{Color32, Label, RichText, Ui};
use rle_studio::{
    Bitmap,
    inspect::{Coding, PixelPacket},
};

use crate::{
    state::Document,
    theme::maps,
    widgets,
    wording::{self, bits},
};

/// More shows more of a packet's bytes, but the status line is truncated sooner.
const MAX_SHOWN_BYTES: usize = 12;
const LINE_HEIGHT: f32 = 16.0;

/// The packets of the pixel that is pointed at, once its strip has been traced.
fn packets(document: &Document) -> Vec<PixelPacket<'_>> {
    let analysis = &document.analysis;
    analysis.pointer.and_then(|[x, y]| Some(analysis.trace_of(y)?.packets(x, y))).unwrap_or_default()
}

pub fn line_ui(ui: &mut Ui, document: &Document) {
    let Some([x, y]) = document.analysis.pointer else {
        let hint = "Point at a pixel to see its packet. Scroll to zoom, drag to pan.";
        ui.add(Label::new(RichText::new(hint).weak()).truncate());
        return;
    };
    let original = &document.frame.original;
    let bitmap = document.frame.decoded.as_ref().unwrap_or(original);
    let [red, green, blue, alpha] = bitmap.rgba8(x, y);
    widgets::swatch_ui(ui, Color32::from_rgba_unmultiplied(red, green, blue, alpha));
    let mut parts = vec![format!("x {x}, y {y}"), value(bitmap, x, y)];
    if original.rgba16(x, y) != bitmap.rgba16(x, y) {
        parts.push(format!("was {}", value(original, x, y)));
    }
    if let Some(trace) = document.analysis.trace_of(y) {
        parts.push(format!("costs {}", bits(trace.mark(x, y).bits)));
        let pinned = document.pinned.as_ref().and_then(|pinned| pinned.analysis.trace_of(y));
        parts.extend(pinned.map(|trace| format!("pinned {}", bits(trace.mark(x, y).bits))));
        let packets = trace.packets(x, y);
        if packets.len() > 1 {
            parts.push(format!("in {} packets, the costliest", packets.len()));
        }
        // Of equals it takes the first, as the list of packets does.
        parts.extend(packets.iter().rev().max_by(|a, b| rate(a).total_cmp(&rate(b))).map(describe));
    } else if document.analysis.is_tracing() {
        parts.push("finding its packet…".to_owned());
    }
    ui.add(Label::new(RichText::new(parts.join("   ")).monospace()).truncate());
}

fn rate(packet: &PixelPacket<'_>) -> f32 {
    packet.bits / packet.count as f32
}

/// The packets of the pixel that is pointed at, one for each channel or plane. If not all fit, the costliest.
pub fn list_ui(ui: &mut Ui, document: &Document) {
    let packets = packets(document);
    if packets.is_empty() {
        return widgets::hint_ui(ui, "Point at a pixel to list its packets here, for each channel or plane");
    }
    let lines = (ui.available_height() / (LINE_HEIGHT + 1.0)) as usize;
    let mut order: Vec<_> = (0..packets.len()).collect();
    order.sort_by(|&a, &b| rate(&packets[b]).total_cmp(&rate(&packets[a])));
    order.truncate(if packets.len() > lines { lines.saturating_sub(1) } else { lines });
    order.sort_unstable();
    ui.spacing_mut().interact_size.y = LINE_HEIGHT - 2.0;
    ui.spacing_mut().item_spacing.y = 2.0;
    for packet in order.iter().map(|&index| &packets[index]) {
        ui.horizontal(|ui| {
            widgets::swatch_ui(ui, maps::key(packet.coding).color);
            ui.add(Label::new(RichText::new(describe(packet)).small()).truncate());
        });
    }
    if packets.len() > order.len() {
        widgets::hint_ui(ui, format!("and {} more of equal or lower cost", packets.len() - order.len()));
    }
}

/// The samples as they are stored.
fn value(bitmap: &Bitmap, x: u32, y: u32) -> String {
    let pixel_type = bitmap.pixel_type();
    let samples = bitmap.samples(x, y);
    let color = |bytes: &[u8]| format!("#{}", wording::hex(bytes).replace(' ', ""));
    let rgba = bitmap.rgba8(x, y);
    match (pixel_type.channels(), pixel_type.depth()) {
        _ if pixel_type.is_indexed() => {
            format!("index {} {}", samples[0], color(&rgba[..if rgba[3] == 255 { 3 } else { 4 }]))
        }
        (channels @ 3.., 8) => color(&rgba[..channels]),
        _ => {
            let named = pixel_type.channel_names().iter().zip(samples).map(|(name, sample)| format!("{name} {sample}"));
            named.collect::<Vec<_>>().join(", ")
        }
    }
}

fn describe(packet: &PixelPacket<'_>) -> String {
    let name = maps::key(packet.coding).name;
    let what = wording::packet(packet.coding, packet.count, packet.unit);
    let mut text = packet.part.map(|part| format!("{part}: ")).unwrap_or_default();
    text += &match (packet.coding, packet.bytes) {
        (Coding::Unchanged, []) => "unchanged: taken from the one before".to_owned(),
        (Coding::Literal | Coding::Guessed, []) => name.to_owned(),
        (_, []) => format!("{what} in {}", bits(packet.bits)),
        (_, bytes) if bytes.len() <= MAX_SHOWN_BYTES => format!("{what}, coded as {}", wording::hex(bytes)),
        (_, bytes) => {
            format!("{what}, coded as {} … ({} bytes)", wording::hex(&bytes[..MAX_SHOWN_BYTES]), bytes.len())
        }
    };
    text
}
