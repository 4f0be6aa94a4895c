//! The open image, and the chain of work that follows from it:
//! source, then subject (after any reduction), then comparison and outcome, then analysis.
//!
//! A change of options resets the links that depend on it, and [`Document::advance`] makes them again.

use std::sync::Arc;

use eframe::egui::Context;
use rle_studio::{Bitmap, Choice, Encoded, Encoder, Limits, Progress, RleFile, reduce::Difference};

use super::{Activity, Comparison, Options, Source, View, analysis::Analysis};
use crate::work::{Failure, Step, Work, in_own_pool};

/// The pixels that are compressed.
pub struct Subject {
    pub bitmap: Arc<Bitmap>,
    /// How far a reduction took them from the source's.
    pub difference: Option<Difference>,
}

/// A `.rle` file in memory, with what came out of decoding it again.
pub struct Outcome {
    pub encoded: Arc<Encoded>,
    pub decoded: Arc<Bitmap>,
    /// Whether this is the very file that was opened.
    pub is_as_opened: bool,
}

impl Outcome {
    /// Fails unless the file decodes to exactly `bitmap`, so a faulty one can be neither shown nor saved.
    fn encode(bitmap: &Bitmap, choice: Choice, keep_metadata: bool, progress: &Progress) -> Result<Self, Failure> {
        let encoded =
            Encoder::new(bitmap).with_progress(progress.clone()).with_metadata(keep_metadata).encode(choice)?;
        let mut decoded = parse(&encoded)?.decode(progress)?;
        if !keep_metadata {
            decoded = decoded.with_metadata(bitmap.metadata().clone());
        }
        if decoded != *bitmap {
            return Err(format!("{} did not decode to the same image; please report this", encoded.recipe).into());
        }
        Ok(Self { encoded: Arc::new(encoded), decoded: Arc::new(decoded), is_as_opened: false })
    }

    pub fn bytes(&self) -> u64 {
        self.encoded.bytes.len() as u64
    }
}

pub fn parse(encoded: &Encoded) -> rle_studio::Result<RleFile<'_>> {
    RleFile::parse(&encoded.bytes, Limits::default())
}

pub struct Document {
    pub source: Arc<Source>,
    pub options: Options,
    pub subject: Work<Subject>,
    pub comparison: Comparison,
    pub outcome: Work<Outcome>,
    pub analysis: Analysis,
}

impl Document {
    pub fn new(source: Arc<Source>, keep_metadata: bool) -> Self {
        let options = match &source.stored {
            Some(stored) => Options::AUTO.with_recipe(stored.recipe),
            None => Options { keep_metadata, ..Options::AUTO },
        };
        Self {
            source,
            options,
            subject: Work::NotStarted,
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
            self.subject = Work::NotStarted;
        }
        if (options.reduction, options.keep_metadata) != (old.reduction, old.keep_metadata) {
            self.comparison = Comparison::default();
        }
        self.outcome = Work::NotStarted;
        self.analysis = Analysis::new(if self.offers(self.analysis.view) { self.analysis.view } else { View::Decoded });
        self.resume();
    }

    /// How far a reduction took the pixels from the source's, if it changed any.
    pub fn difference(&self) -> Option<Difference> {
        self.subject.done()?.difference.filter(|difference| !difference.is_identical())
    }

    /// Without a reduction there are no changes to show.
    pub fn offers(&self, view: View) -> bool {
        view != View::Changes || self.options.reduction.is_some()
    }

    pub fn set_view(&mut self, view: View) {
        if self.offers(view) {
            self.analysis.set_view(view);
        }
    }

    pub fn advance(&mut self, ctx: &Context) {
        if self.subject.is_not_started() {
            self.subject = self.start_subject(ctx);
        }
        self.subject.poll();
        let Some(subject) = self.subject.done() else { return };
        self.comparison.advance(ctx, &subject.bitmap, self.options.keep_metadata);
        if self.outcome.is_not_started() {
            self.outcome = self.start_outcome(ctx, subject.bitmap.clone());
        }
        self.outcome.poll();
        if let Some(outcome) = self.outcome.done() {
            self.analysis.advance(ctx, &self.source.bitmap, outcome);
        }
    }

    fn start_subject(&self, ctx: &Context) -> Work<Subject> {
        let original = self.source.bitmap.clone();
        let Some(reduction) = self.options.reduction else {
            return Work::Done(Subject { bitmap: original, difference: None });
        };
        Work::start(ctx, move |progress| {
            in_own_pool(|| {
                let bitmap = reduction.apply(&original, progress)?;
                Ok(Subject { difference: Some(Difference::between(&original, &bitmap)?), bitmap: Arc::new(bitmap) })
            })
        })
    }

    fn start_outcome(&self, ctx: &Context, bitmap: Arc<Bitmap>) -> Work<Outcome> {
        let options = self.options;
        if let Some(stored) = self.source.stored.clone().filter(|it| options == Options::AUTO.with_recipe(it.recipe)) {
            return Work::Done(Outcome { encoded: stored, decoded: bitmap, is_as_opened: true });
        }
        let choice = match options.choice() {
            Ok(choice) => self.comparison.narrow(choice),
            Err(error) => return Work::Failed(error.to_string()),
        };
        Work::start(ctx, move |progress| {
            in_own_pool(|| Outcome::encode(&bitmap, choice, options.keep_metadata, progress))
        })
    }

    pub fn activity(&self) -> Option<Activity> {
        Activity::of("Reducing", &self.subject)
            .or_else(|| Activity::of("Encoding", &self.outcome))
            .or_else(|| Activity::of("Comparing recipes", &self.comparison.measuring))
            .or_else(|| self.analysis.activity())
            .or_else(|| Activity::of("Measuring other formats", &self.comparison.references))
    }

    /// Why there is no outcome and none is coming.
    pub fn obstacle(&self) -> Option<&str> {
        self.subject.obstacle().or(self.outcome.obstacle())
    }

    /// Why the table or what stands beside it stays empty.
    pub fn table_failure(&self) -> Option<&str> {
        let Comparison { measuring, references, .. } = &self.comparison;
        measuring.failure().or(references.failure()).or(self.analysis.run_lengths.failure())
    }

    pub fn can_resume(&self) -> bool {
        self.subject.is_cancelled()
            || self.outcome.is_cancelled()
            || self.comparison.measuring.is_cancelled()
            || self.comparison.references.is_cancelled()
            || self.analysis.can_resume()
    }

    pub fn cancel(&mut self) {
        self.steps().for_each(Step::cancel);
    }

    pub fn resume(&mut self) {
        self.steps().for_each(Step::resume);
    }

    fn steps(&mut self) -> impl Iterator<Item = &mut (dyn Step + 'static)> {
        let Comparison { measuring, references, .. } = &mut self.comparison;
        let own: [&mut dyn Step; 4] = [&mut self.subject, &mut self.outcome, measuring, references];
        own.into_iter().chain(self.analysis.steps())
    }
}
