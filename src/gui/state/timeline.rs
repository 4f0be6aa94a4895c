//! Keeps the frame on the screen up with the playhead. One frame is read at a time, and any that fall due meanwhile
//! are skipped.

use std::sync::Arc;

use eframe::egui::Context;

use super::{
    Frame, Outcome, Source, View,
    frame_reader::{FrameReader, Reply},
    playhead::Playhead,
};

pub struct Timeline {
    pub playhead: Playhead,
    /// Why the last frame could not be read.
    pub failure: Option<String>,
    reader: Option<FrameReader>,
    /// Whether the reader has the `.rle` file.
    has_outcome: bool,
}

impl Timeline {
    /// `None` for a still image.
    pub fn new(source: &Source) -> Option<Self> {
        if !source.pixels.has_several_frames() {
            return None;
        }
        let playhead = Playhead::new(source.pixels.source());
        Some(Self { playhead, failure: None, reader: None, has_outcome: false })
    }

    pub fn is_reading(&self) -> bool {
        self.reader.as_ref().is_some_and(FrameReader::is_reading)
    }

    /// Whether the frame on the screen is there to stay.
    pub fn is_at_rest(&self) -> bool {
        !self.playhead.is_playing() && !self.is_reading()
    }

    /// Call it when the outcome is replaced, so that no frame of the old one arrives.
    pub(super) fn reset(&mut self) {
        self.reader = None;
        self.failure = None;
    }

    /// Returns a frame to show in place of `shown`, if one has arrived.
    pub(super) fn advance(
        &mut self,
        ctx: &Context,
        source: &Arc<Source>,
        outcome: Option<&Outcome>,
        shown: &Frame,
        view: View,
    ) -> Option<Reply> {
        if std::mem::replace(&mut self.has_outcome, outcome.is_some()) != outcome.is_some() {
            self.reset();
        }
        let reply = match self.reader.as_mut().map_or(Ok(None), FrameReader::poll) {
            Ok(reply) => reply,
            Err(failure) => {
                self.reader = None;
                self.failure = Some(failure);
                self.playhead.seek(shown.index);
                None
            }
        };
        if self.is_reading() {
            return None;
        }
        let now = ctx.input(|input| input.time);
        self.playhead.tick(now);
        let shown = reply.as_ref().map_or(shown, |reply| &reply.frame);
        let lacks_decoded = outcome.is_some() && shown.decoded.is_none() && self.failure.is_none();
        if shown.index != self.playhead.position() || lacks_decoded {
            let start = || FrameReader::start(ctx, source.clone(), outcome.map(|outcome| outcome.encoded.clone()));
            self.reader.get_or_insert_with(start).request(self.playhead.position(), view);
            self.failure = None;
        } else if let Some(due) = self.playhead.due() {
            ctx.request_repaint_after_secs((due - now) as f32);
        }
        reply
    }
}
