//! The list of packets as text, for the clipboard or a file. Tabs part the columns, so it pastes into a spreadsheet.

use std::{fmt::Write, sync::Arc};

use rle_studio::{
    Encoded, Error, Progress,
    inspect::{Line, Listing, StripTrace, Unstored},
};

use super::{Document, Notice, Severity, State, outcome};
use crate::{
    wording,
    work::{Failure, Work, in_own_pool},
};

/// More takes in longer lists, but few programs can paste them.
const MAX_COPIED_BYTES: usize = 128_000_000;
/// The text is held in memory until it is saved.
pub(super) const MAX_SAVED_BYTES: usize = 1_000_000_000;
const COLUMNS: &str = "Item\tRow\tColumn\tBytes\tBytes in the file\tData\n";

/// The frame of a result whose packets are to be listed.
#[derive(Clone)]
pub struct PacketText {
    encoded: Arc<Encoded>,
    frame: usize,
}

impl PacketText {
    pub fn of(document: &Document) -> Option<Self> {
        Some(Self { encoded: document.outcome.done()?.encoded.clone(), frame: document.frame.index })
    }

    /// Fails if the text would be longer than `max_bytes`.
    pub(super) fn text(&self, max_bytes: usize, progress: &Progress) -> rle_studio::Result<String> {
        let listing = Listing::new(&self.encoded.bytes, outcome::no_limits(), self.frame, progress)?;
        let file = Unstored::new(&outcome::parse(&self.encoded)?.at_frame(self.frame)?);
        let mut loaded: Option<StripTrace> = None;
        let mut text = COLUMNS.to_owned();
        for number in 0..listing.line_count() {
            match listing.line(number) {
                Line::Heading(heading) => text += heading,
                Line::Part(part) => {
                    text += &format!("{}\t\t", part.name);
                    push_size(&mut text, part.bits as f64, part.is_in_file);
                    text += &wording::part_data(part, usize::MAX);
                }
                Line::Packet { top, index, is_in_file, .. } => {
                    let trace = match loaded.take() {
                        Some(trace) if trace.rows().start == top => trace,
                        _ => file.trace(top, progress)?,
                    };
                    let packet = loaded.insert(trace).packet(index);
                    let [x, y] = packet.start;
                    text += &format!("{}\t{y}\t{x}", wording::packet(packet.coding, packet.count, packet.unit));
                    push_size(&mut text, packet.bits, is_in_file);
                    text += &wording::packet_data(&packet, usize::MAX);
                }
                _ => {}
            }
            text.push('\n');
            if text.len() > max_bytes {
                let limit = max_bytes as u64;
                return Err(Error::Limit { needed: limit + 1, limit, unit: "or more bytes of text" });
            }
            if progress.is_cancelled() {
                return Err(Error::Cancelled);
            }
        }
        Ok(text)
    }
}

/// Fills the two columns of sizes. Three decimals hold any whole number of bits exactly.
fn push_size(text: &mut String, bits: f64, is_in_file: bool) {
    let bytes = (bits / 8.0 * 1000.0).round() / 1000.0;
    let in_file = if is_in_file { bytes } else { 0.0 };
    // Writing to a string cannot fail.
    let _ = write!(text, "\t{bytes}\t{in_file}\t");
}

impl State {
    pub fn copy_packets(&mut self) {
        let Some(list) = self.document.as_ref().and_then(PacketText::of) else { return };
        self.copying = Work::start(&self.ctx, move |progress| {
            in_own_pool(|| list.text(MAX_COPIED_BYTES, progress).map_err(Failure::from))
        });
    }

    pub(super) fn advance_copying(&mut self) {
        match self.copying.take() {
            Some(Ok(text)) => {
                self.ctx.copy_text(text);
                self.notify(Notice::new(Severity::Success, "Copied the list of packets", &[]));
            }
            Some(Err(failure)) => self.notify(Notice::error("The list was not copied", wording::sentence(failure))),
            None => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use rle_studio::{Bitmap, Encoder, PixelType, variant::Variant};

    use super::*;

    #[test]
    fn a_text_past_the_limit_is_refused_and_not_cut() {
        let bitmap = Bitmap::new(200, 1, PixelType::Gray8, (0..200).collect()).unwrap();
        let list = PacketText { encoded: Encoder::new(&bitmap).encode(Variant::PAIRS).unwrap().into(), frame: 0 };
        let len = list.text(MAX_SAVED_BYTES, &Progress::new()).unwrap().len();
        assert_eq!(list.text(len, &Progress::new()).unwrap().len(), len);
        assert!(matches!(list.text(len - 1, &Progress::new()), Err(Error::Limit { .. })));
    }
}
