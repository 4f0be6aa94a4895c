//! The open image, and the pipeline that runs on it:
//! source, then prepared pixels (after any reduction), then comparison and outcome, then the analysis
//! of the frame that is shown.
//!
//! A change of options resets the stages that depend on it, and [`Document::advance`] runs them again.

use std::sync::Arc;

use eframe::egui::Context;
use rle_studio::reduce::Difference;

use super::{
    Activity, Comparison, Entry, Frame, Options, Outcome, Pinned, Section, Source, Timeline, View, analysis::Analysis,
    encoding::Prepared,
};
use crate::{
    tone::SampleRange,
    work::{Cancellable, Work},
};

pub struct Document {
    pub source: Arc<Source>,
    pub options: Options,
    pub prepared: Work<Prepared>,
    pub comparison: Comparison,
    pub outcome: Work<Outcome>,
    /// The size that the result would have with no dither.
    pub undithered_bytes: Work<u64>,
    pub pinned: Option<Pinned>,
    /// The picture or frame on the screen.
    pub frame: Frame,
    /// For a file of several frames or pages.
    pub timeline: Option<Timeline>,
    pub analysis: Analysis,
}

impl Document {
    /// A `.rle` file opens with its own recipe, and any other image with `preferred`.
    pub fn new(source: Arc<Source>, preferred: Options) -> Self {
        let options = match &source.stored {
            Some(stored) => Options::AUTO.with_recipe(stored.recipe),
            None => preferred,
        };
        Self {
            frame: Frame { index: 0, original: source.pixels.first.clone(), decoded: None },
            timeline: Timeline::new(&source),
            source,
            options,
            prepared: Work::NotStarted,
            comparison: Comparison::default(),
            outcome: Work::NotStarted,
            undithered_bytes: Work::NotStarted,
            pinned: None,
            analysis: Analysis::new(View::Decoded),
        }
    }

    pub fn set_options(&mut self, options: Options) {
        let old = std::mem::replace(&mut self.options, options);
        if options == old {
            return;
        }
        let changes_pixels = options.reduction != old.reduction || options.dither != old.dither;
        if changes_pixels {
            self.prepared = Work::NotStarted;
        }
        if changes_pixels || options.keep_metadata != old.keep_metadata {
            self.comparison = Comparison::default();
        }
        self.discard_outcome();
        self.resume();
    }

    pub(super) fn discard_outcome(&mut self) {
        self.outcome = Work::NotStarted;
        self.undithered_bytes = Work::NotStarted;
        self.frame.decoded = None;
        if let Some(timeline) = &mut self.timeline {
            timeline.reset();
        }
        self.analysis =
            Analysis::new(if self.supports_view(self.analysis.view) { self.analysis.view } else { View::Decoded });
    }

    /// Pins the result to the left side, or takes the pinned one away.
    pub fn toggle_pin(&mut self) {
        self.pinned = match self.pinned {
            Some(_) => None,
            None => self.outcome.done().map(|outcome| Pinned::new(outcome.clone(), self.difference())),
        };
        if !self.supports_view(self.analysis.view) {
            self.analysis.set_view(View::Decoded);
        }
    }

    /// The result as an entry of the table.
    pub fn shown_entry(&self) -> Option<Entry> {
        let entry = Entry::of(self.outcome.done()?);
        // An opened file need not have the size that was measured for its recipe.
        match self.comparison.entry(entry.recipe) {
            Some(listed) if listed.bytes == entry.bytes => {
                Some(Entry { timing: listed.timing.or(entry.timing), ..listed })
            }
            _ => Some(entry),
        }
    }

    /// The range to stretch both sides to. A reduction to 8 bits ends that, so that its effect shows as it is.
    pub fn stretch(&self) -> Option<SampleRange> {
        let is_deep = self.prepared.done().is_none_or(|prepared| prepared.pixels.first.pixel_type().depth() == 16);
        if is_deep { self.source.narrow_range } else { None }
    }

    /// How much the reduced pixels differ from the source, if any do.
    pub fn difference(&self) -> Option<Difference> {
        self.prepared.done()?.difference.filter(|difference| !difference.is_identical())
    }

    pub fn supports_view(&self, view: View) -> bool {
        match view {
            View::Changes => self.options.reduction.is_some(),
            View::Difference => self.pinned.is_some(),
            _ => true,
        }
    }

    pub fn set_view(&mut self, view: View) {
        if !self.supports_view(view) {
            return;
        }
        self.analysis.set_view(view);
        if view.needs_pause()
            && let Some(timeline) = &mut self.timeline
        {
            timeline.playhead.pause();
        }
    }

    pub fn is_playing(&self) -> bool {
        self.timeline.as_ref().is_some_and(|timeline| timeline.playhead.is_playing())
    }

    pub fn toggle_playback(&mut self, now: f64) {
        let Some(Timeline { playhead, .. }) = &mut self.timeline else { return };
        if playhead.is_playing() {
            return playhead.pause();
        }
        playhead.play(now);
        if self.analysis.view.needs_pause() {
            self.analysis.set_view(View::Decoded);
        }
    }

    pub fn seek(&mut self, index: usize) {
        if let Some(timeline) = &mut self.timeline {
            timeline.playhead.seek(index);
        }
    }

    /// Whether work runs that is too brief for the status bar.
    pub fn has_brief_work(&self) -> bool {
        let is_pinned_busy = |pinned: &Pinned| pinned.decoded.is_running() || pinned.analysis.is_tracing();
        self.analysis.is_tracing()
            || self.analysis.packets.tracing.is_running()
            || self.pinned.as_ref().is_some_and(is_pinned_busy)
            || self.timeline.as_ref().is_some_and(Timeline::is_reading)
    }

    /// `section` is what the side panel shows.
    pub fn advance(&mut self, ctx: &Context, section: Section) {
        self.advance_encoding(ctx);
        let outcome = self.outcome.done();
        if self.frame.index == 0 && self.frame.decoded.is_none() {
            self.frame.decoded = outcome.map(|outcome| outcome.decoded.clone());
        }
        if let Some(timeline) = &mut self.timeline
            && let Some(reply) = timeline.advance(ctx, &self.source, outcome, &self.frame, self.analysis.view)
        {
            self.frame = reply.frame;
            self.analysis.show(&self.frame, reply.layer);
        }
        let is_at_rest = self.timeline.as_ref().is_none_or(Timeline::is_at_rest);
        if let Some(outcome) = outcome {
            let pinned = self.pinned.as_ref().map(|pinned| &pinned.outcome);
            self.analysis.advance(ctx, &self.frame, outcome, pinned, is_at_rest);
            match section {
                Section::Packets if is_at_rest => self.analysis.packets.start(ctx, self.frame.index, outcome),
                Section::Lengths if is_at_rest => self.analysis.count_runs(ctx, self.frame.index, outcome),
                _ => {}
            }
        }
        if let Some(pinned) = &mut self.pinned {
            pinned.advance(ctx, &self.frame, &self.analysis, is_at_rest);
        }
    }

    pub fn activity(&self) -> Option<Activity> {
        Activity::of("Reducing", &self.prepared)
            .or_else(|| Activity::of("Encoding", &self.outcome))
            .or_else(|| Activity::of("Encoding with no dither", &self.undithered_bytes))
            .or_else(|| self.analysis.activity())
            .or_else(|| self.pinned.as_ref()?.analysis.activity())
            .or_else(|| self.comparison.activity())
    }

    /// Why there is no decoded picture, if the work failed or was cancelled.
    pub fn stop_reason(&self) -> Option<&str> {
        let unreadable = self.timeline.as_ref().and_then(|timeline| timeline.failure.as_deref());
        let abandoned = (self.outcome.is_not_started() && self.comparison.can_resume()).then_some("cancelled");
        self.prepared.stop_reason().or(self.outcome.stop_reason()).or(abandoned).or(unreadable)
    }

    /// The error, if the table, the references or the histogram failed.
    pub fn table_failure(&self) -> Option<&str> {
        self.comparison.failure().or(self.analysis.run_lengths.failure())
    }

    pub fn can_resume(&self) -> bool {
        self.prepared.is_cancelled()
            || self.outcome.is_cancelled()
            || self.undithered_bytes.is_cancelled()
            || self.comparison.can_resume()
            || self.analysis.can_resume()
            || self.pinned.as_ref().is_some_and(|pinned| pinned.analysis.can_resume())
    }

    pub fn cancel(&mut self) {
        for step in self.steps() {
            step.cancel();
        }
    }

    pub fn resume(&mut self) {
        for step in self.steps() {
            step.resume();
        }
    }

    fn steps(&mut self) -> impl Iterator<Item = &mut (dyn Cancellable + 'static)> {
        let own: [&mut dyn Cancellable; 3] = [&mut self.prepared, &mut self.outcome, &mut self.undithered_bytes];
        let pinned = self.pinned.iter_mut().flat_map(|pinned| pinned.analysis.steps());
        own.into_iter().chain(self.comparison.steps()).chain(self.analysis.steps()).chain(pinned)
    }
}
