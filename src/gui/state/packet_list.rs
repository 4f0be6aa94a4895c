//! The lines of the Packets section. Only the strips whose packets are on the screen are held in memory.

use std::sync::Arc;

use eframe::egui::Context;
use rle_studio::inspect::{Listing, StripTrace, Unstored};

use super::{Outcome, outcome};
use crate::work::{Work, in_own_pool};

#[derive(Default)]
pub struct PacketList {
    pub listing: Work<Arc<Listing>>,
    /// The first row of each strip that the panel needs.
    pub wanted_rows: Vec<u32>,
    traces: Vec<StripTrace>,
    pub tracing: Work<StripTrace>,
}

impl PacketList {
    /// Listing takes as long as decoding, so call this only while the list shows.
    pub(super) fn start(&mut self, ctx: &Context, index: usize, outcome: &Outcome) {
        let encoded = outcome.encoded.clone();
        if self.listing.is_not_started() {
            self.listing = Work::start(ctx, move |progress| {
                in_own_pool(|| Ok(Arc::new(Listing::new(&encoded.bytes, outcome::no_limits(), index, progress)?)))
            });
        } else if self.tracing.is_not_started()
            && let Some(&top) = self.wanted_rows.iter().find(|&&top| self.trace_of(top).is_none())
        {
            self.tracing = Work::start(ctx, move |progress| {
                Ok(Unstored::new(&outcome::parse(&encoded)?.at_frame(index)?).trace(top, progress)?)
            });
        }
    }

    pub(super) fn poll(&mut self) {
        self.listing.poll();
        match self.tracing.take() {
            Some(Ok(trace)) => self.traces.push(trace),
            Some(Err(failure)) => self.listing = Work::Failed(failure),
            None => {}
        }
        if self.listing.failure().is_some() {
            self.wanted_rows.clear();
        }
        self.traces.retain(|trace| self.wanted_rows.contains(&trace.rows().start));
    }

    /// The trace of the strip that starts at this row, if it is loaded.
    pub fn trace_of(&self, top: u32) -> Option<&StripTrace> {
        self.traces.iter().find(|trace| trace.rows().start == top)
    }
}
