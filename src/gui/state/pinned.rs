//! A result that stays on the left side, for others to be compared with.

use std::sync::Arc;

use eframe::egui::Context;
use rle_studio::{Bitmap, reduce::Difference};

use super::{Frame, Outcome, View, analysis::Analysis, outcome::parse};
use crate::work::{Work, in_own_pool};

pub struct Pinned {
    pub outcome: Outcome,
    /// What a reduction had changed when it was pinned.
    pub difference: Option<Difference>,
    pub analysis: Analysis,
    /// The frame that `decoded` and `analysis` are of.
    index: usize,
    pub(super) decoded: Work<Arc<Bitmap>>,
}

impl Pinned {
    pub fn new(outcome: Outcome, difference: Option<Difference>) -> Self {
        Self { outcome, difference, analysis: Analysis::new(View::Decoded), index: 0, decoded: Work::NotStarted }
    }

    /// Follows the frame, the view and the pointer of the right side. Frames that only pass by are left out.
    pub(super) fn advance(&mut self, ctx: &Context, shown: &Frame, right: &Analysis, is_at_rest: bool) {
        let index = shown.index;
        if std::mem::replace(&mut self.index, index) != index {
            self.analysis = Analysis::new(View::Decoded);
            self.decoded = Work::NotStarted;
        }
        self.analysis.set_view(if matches!(right.view, View::Runs | View::Cost) { right.view } else { View::Decoded });
        self.analysis.pointer = right.pointer;
        if self.decoded.is_not_started() && index == 0 {
            self.decoded = Work::Done(self.outcome.decoded.clone());
        } else if self.decoded.is_not_started() && is_at_rest {
            let encoded = self.outcome.encoded.clone();
            self.decoded = Work::start(ctx, move |progress| {
                in_own_pool(|| Ok(Arc::new(parse(&encoded)?.at_frame(index)?.decode(progress)?)))
            });
        }
        self.decoded.poll();
        let frame = Frame { index, original: shown.original.clone(), decoded: self.decoded.done().cloned() };
        self.analysis.advance(ctx, &frame, &self.outcome, None, is_at_rest);
    }

    /// What the left side shows, once it is ready.
    pub fn picture(&self) -> Option<&Arc<Bitmap>> {
        if self.analysis.view == View::Decoded { self.decoded.done() } else { self.analysis.layer.done() }
    }
}
