//! The open image, and the pipeline that runs on it:
//! source, then prepared pixels (after any reduction), then comparison and outcome, then the analysis
//! of the frame that is shown.
//!
//! A change of options resets the stages that depend on it, and [`Document::advance`] runs them again.

use std::sync::Arc;

use eframe::egui::Context;
use rle_studio::reduce::Difference;

use super::{Activity, Comparison, Frame, Options, Outcome, Pixels, Source, Timeline, View, analysis::Analysis};
use crate::{
    gate::{self, Checkpoint},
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
            analysis: Analysis::new(View::Decoded),
        }
    }

    pub fn set_options(&mut self, options: Options) {
        let old = std::mem::replace(&mut self.options, options);
        if options == old {
            return;
        }
        if options.reduction != old.reduction {
            self.prepared = Work::NotStarted;
        }
        if options.reduction != old.reduction || options.keep_metadata != old.keep_metadata {
            self.comparison = Comparison::default();
        }
        self.outcome = Work::NotStarted;
        self.frame.decoded = None;
        self.timeline.iter_mut().for_each(Timeline::reset);
        self.analysis =
            Analysis::new(if self.supports_view(self.analysis.view) { self.analysis.view } else { View::Decoded });
        self.resume();
    }

    /// How much the reduced pixels differ from the source, if any do.
    pub fn difference(&self) -> Option<Difference> {
        self.prepared.done()?.difference.filter(|difference| !difference.is_identical())
    }

    /// Without a reduction there are no changes to show.
    pub fn supports_view(&self, view: View) -> bool {
        view != View::Changes || self.options.reduction.is_some()
    }

    /// Planes take too long to play, so they pause.
    pub fn set_view(&mut self, view: View) {
        if self.supports_view(view) {
            self.analysis.set_view(view);
        }
        if let Some(timeline) = self.timeline.as_mut().filter(|_| view == View::Planes) {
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
        if self.analysis.view == View::Planes {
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
        self.analysis.is_tracing() || self.timeline.as_ref().is_some_and(Timeline::is_reading)
    }

    pub fn advance(&mut self, ctx: &Context) {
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
        if let Some(outcome) = outcome {
            self.analysis.advance(ctx, &self.frame, outcome, self.timeline.as_ref().is_none_or(Timeline::is_at_rest));
        }
    }

    fn advance_encoding(&mut self, ctx: &Context) {
        if self.prepared.is_not_started() {
            self.prepared = self.start_preparing(ctx);
        }
        self.prepared.poll();
        let Some(prepared) = self.prepared.done() else { return };
        self.comparison.advance(ctx, &prepared.pixels, self.options.keep_metadata);
        if self.outcome.is_not_started() {
            self.outcome = self.start_outcome(ctx, prepared.pixels.clone());
        }
        self.outcome.poll();
    }

    fn start_preparing(&self, ctx: &Context) -> Work<Prepared> {
        let original = self.source.pixels.clone();
        let Some(reduction) = self.options.reduction else {
            return Work::Done(Prepared { pixels: original, difference: None });
        };
        Work::start(ctx, move |progress| {
            let (pixels, difference) = in_own_pool(|| Ok(original.reduce(reduction, progress)?))?;
            Ok(Prepared { pixels, difference: Some(difference) })
        })
    }

    fn start_outcome(&self, ctx: &Context, pixels: Pixels) -> Work<Outcome> {
        let options = self.options;
        if let Some(stored) = self.source.stored.clone().filter(|it| options == Options::AUTO.with_recipe(it.recipe)) {
            return Outcome::as_opened(stored, pixels.first)
                .map_or_else(|error| Work::Failed(error.to_string()), Work::Done);
        }
        let choice = match options.choice() {
            Ok(choice) => self.comparison.narrow(choice),
            Err(error) => return Work::Failed(error.to_string()),
        };
        let worker_ctx = ctx.clone();
        Work::start(ctx, move |progress| {
            let outcome = in_own_pool(|| Outcome::encode(&pixels, choice, options.keep_metadata, progress));
            gate::pass(&worker_ctx, Checkpoint::AfterEncoding);
            outcome
        })
    }

    pub fn activity(&self) -> Option<Activity> {
        Activity::of("Reducing", &self.prepared)
            .or_else(|| Activity::of("Encoding", &self.outcome))
            .or_else(|| Activity::of("Comparing recipes", &self.comparison.measuring))
            .or_else(|| self.analysis.activity())
            .or_else(|| Activity::of("Measuring other formats", &self.comparison.references))
    }

    /// Why there is no decoded picture, if the work failed or was cancelled.
    pub fn stop_reason(&self) -> Option<&str> {
        let unreadable = self.timeline.as_ref().and_then(|timeline| timeline.failure.as_deref());
        self.prepared.stop_reason().or(self.outcome.stop_reason()).or(unreadable)
    }

    /// The error, if the table, the references or the histogram failed.
    pub fn table_failure(&self) -> Option<&str> {
        let Comparison { measuring, references, .. } = &self.comparison;
        measuring.failure().or(references.failure()).or(self.analysis.run_lengths.failure())
    }

    pub fn can_resume(&self) -> bool {
        self.prepared.is_cancelled()
            || self.outcome.is_cancelled()
            || self.comparison.measuring.is_cancelled()
            || self.comparison.references.is_cancelled()
            || self.analysis.can_resume()
    }

    pub fn cancel(&mut self) {
        self.steps().for_each(Cancellable::cancel);
    }

    pub fn resume(&mut self) {
        self.steps().for_each(Cancellable::resume);
    }

    fn steps(&mut self) -> impl Iterator<Item = &mut (dyn Cancellable + 'static)> {
        let Comparison { measuring, references, .. } = &mut self.comparison;
        let own: [&mut dyn Cancellable; 4] = [&mut self.prepared, &mut self.outcome, measuring, references];
        own.into_iter().chain(self.analysis.steps())
    }
}
