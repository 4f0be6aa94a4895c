//! The open image, and the pipeline that runs on it:
//! source, then prepared pixels (after any reduction), then comparison and outcome, then the analysis
//! of the frame that is shown.
//!
//! A change of options resets the stages that depend on it, and [`Document::advance`] runs them again.

use std::sync::Arc;

use eframe::egui::Context;
use rle_studio::{Choice, reduce::Difference};

use super::{
    Activity, Comparison, Entry, Frame, Options, Outcome, Pinned, Pixels, Source, Timeline, View, analysis::Analysis,
};
use crate::{
    tone::SampleRange,
    work::{Cancellable, Work, in_own_pool},
};

/// The pixels that are compressed.
pub struct Prepared {
    pub pixels: Pixels,
    /// How much they differ from the source, after a reduction.
    pub difference: Option<Difference>,
}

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
    pub fn new(source: Arc<Source>, keep_metadata: bool) -> Self {
        let options = match &source.stored {
            Some(stored) => Options::AUTO.with_recipe(stored.recipe),
            None => Options { keep_metadata, ..Options::AUTO },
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

    fn discard_outcome(&mut self) {
        self.outcome = Work::NotStarted;
        self.undithered_bytes = Work::NotStarted;
        self.frame.decoded = None;
        self.timeline.iter_mut().for_each(Timeline::reset);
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

    /// The result as an entry of the tables. Its parameters, layout and filter need not be those that they list.
    pub fn shown_entry(&self) -> Option<Entry> {
        let entry = Entry::of(self.outcome.done()?);
        let listed_timing = self.comparison.entry(entry.recipe).and_then(|listed| listed.timing);
        Some(Entry { timing: listed_timing.or(entry.timing), ..entry })
    }

    /// The range to stretch both sides to. A reduction to 8 bits ends that, so that its effect shows as it is.
    pub fn stretch(&self) -> Option<SampleRange> {
        let is_deep = self.prepared.done().is_none_or(|prepared| prepared.pixels.first.pixel_type().depth() == 16);
        self.source.narrow_range.filter(|_| is_deep)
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
        if let Some(timeline) = self.timeline.as_mut().filter(|_| view.needs_pause()) {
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
            || self.pinned.as_ref().is_some_and(is_pinned_busy)
            || self.timeline.as_ref().is_some_and(Timeline::is_reading)
    }

    /// `counts_runs` is whether the histogram is on the screen.
    pub fn advance(&mut self, ctx: &Context, counts_runs: bool) {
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
            if counts_runs && is_at_rest {
                self.analysis.count_runs(ctx, self.frame.index, outcome);
            }
            let pinned = self.pinned.as_ref().map(|pinned| &pinned.outcome);
            self.analysis.advance(ctx, &self.frame, outcome, pinned, is_at_rest);
        }
        if let Some(pinned) = &mut self.pinned {
            pinned.advance(ctx, &self.frame, &self.analysis, is_at_rest);
        }
    }

    fn advance_encoding(&mut self, ctx: &Context) {
        if self.prepared.is_not_started() {
            self.prepared = self.start_preparing(ctx);
        }
        self.prepared.poll();
        let Some(pixels) = self.prepared.done().map(|prepared| prepared.pixels.clone()) else { return };
        let choice = match self.options.choice() {
            Ok(choice) => choice,
            Err(error) => return self.outcome = Work::Failed(error.to_string()),
        };
        self.comparison.poll();
        self.outcome.poll();
        // The first result does not wait for the classic recipes, so one of them may still beat it.
        if let Some(outcome) = self.outcome.done().filter(|outcome| !outcome.is_as_opened())
            && self.comparison.smallest(choice).is_some_and(|smallest| smallest.recipe != outcome.recipe())
        {
            self.discard_outcome();
        }
        if self.outcome.is_not_started() {
            self.outcome = self.start_outcome(ctx, &pixels, choice);
        }
        if let Options { reduction: Some(reduction), dither: Some(_), keep_metadata, .. } = self.options
            && self.undithered_bytes.is_not_started()
            && self.outcome.done().is_some()
        {
            let original = self.source.pixels.clone();
            self.undithered_bytes = Work::start(ctx, move |progress| {
                in_own_pool(|| {
                    let (plain, _) = original.reduce(reduction, None, progress)?;
                    Ok(plain.encode(choice, keep_metadata, progress)?.bytes.len() as u64)
                })
            });
        }
        self.undithered_bytes.poll();
        if !self.outcome.is_running() && !self.outcome.is_cancelled() && !self.undithered_bytes.is_running() {
            self.comparison.start_next(ctx, &pixels, self.options.keep_metadata, choice);
        }
    }

    fn start_preparing(&self, ctx: &Context) -> Work<Prepared> {
        let original = self.source.pixels.clone();
        let Some(reduction) = self.options.reduction else {
            return Work::Done(Prepared { pixels: original, difference: None });
        };
        let dither = self.options.dither;
        Work::start(ctx, move |progress| {
            let (pixels, difference) = in_own_pool(|| Ok(original.reduce(reduction, dither, progress)?))?;
            Ok(Prepared { pixels, difference: Some(difference) })
        })
    }

    /// It stays unstarted while the comparison is still encoding a whole-image method of `choice`.
    fn start_outcome(&self, ctx: &Context, pixels: &Pixels, choice: Choice) -> Work<Outcome> {
        let options = self.options;
        if let Some(stored) = self.source.stored.clone().filter(|it| options == Options::AUTO.with_recipe(it.recipe)) {
            return Outcome::as_opened(stored, pixels.first.clone())
                .map_or_else(|error| Work::Failed(error.to_string()), Work::Done);
        }
        let start = |choice| Outcome::start(ctx, pixels.clone(), choice, options.keep_metadata);
        match (self.comparison.smallest(choice), self.comparison.failure_of(choice)) {
            (Some(Entry { recipe, .. }), _) => {
                self.comparison.kept(recipe).map_or_else(|| start(recipe.into()), |kept| Work::Done(kept.clone()))
            }
            (None, Some(failure)) => Work::Failed(failure.to_owned()),
            (None, None) if choice.recipes().iter().all(|recipe| recipe.variant().is_some()) => start(choice),
            (None, None) => Work::NotStarted,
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
        self.steps().for_each(Cancellable::cancel);
    }

    pub fn resume(&mut self) {
        self.steps().for_each(Cancellable::resume);
    }

    fn steps(&mut self) -> impl Iterator<Item = &mut (dyn Cancellable + 'static)> {
        let own: [&mut dyn Cancellable; 3] = [&mut self.prepared, &mut self.outcome, &mut self.undithered_bytes];
        let pinned = self.pinned.iter_mut().flat_map(|pinned| pinned.analysis.steps());
        own.into_iter().chain(self.comparison.steps()).chain(self.analysis.steps()).chain(pinned)
    }
}
