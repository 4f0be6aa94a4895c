//! The stages from a document's source to its result: reduce, find the recipe, encode.

use eframe::egui::Context;
use rle_studio::{Choice, reduce::Difference};

use super::{Document, Entry, Options, Outcome, Pixels};
use crate::work::{Work, in_own_pool};

/// The pixels that are compressed.
pub struct Prepared {
    pub pixels: Pixels,
    /// How much they differ from the source, after a reduction.
    pub difference: Option<Difference>,
    /// How many masks they hold, if they look like a mask or a label image.
    pub label_count: Option<usize>,
}

impl Document {
    pub(super) fn advance_encoding(&mut self, ctx: &Context) {
        if self.prepared.is_not_started() {
            self.prepared = self.start_preparing(ctx);
        }
        self.prepared.poll();
        let Some(pixels) = self.prepared.done().map(|prepared| prepared.pixels.clone()) else { return };
        let choice = self.options.choice();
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
            self.comparison.start_next(ctx, &pixels, self.options);
        }
    }

    fn start_preparing(&self, ctx: &Context) -> Work<Prepared> {
        let original = self.source.pixels.clone();
        let Some(reduction) = self.options.reduction else {
            return Work::Done(Prepared { pixels: original, difference: None, label_count: self.source.label_count });
        };
        let dither = self.options.dither;
        Work::start(ctx, move |progress| {
            let (pixels, difference) = in_own_pool(|| Ok(original.reduce(reduction, dither, progress)?))?;
            Ok(Prepared { label_count: pixels.label_count(), pixels, difference: Some(difference) })
        })
    }

    /// It stays unstarted while the comparison is still encoding a whole-image method of `choice`.
    fn start_outcome(&self, ctx: &Context, pixels: &Pixels, choice: Choice) -> Work<Outcome> {
        let options = self.options;
        if let Some(stored) = self.source.stored.clone()
            && choice == stored.recipe.into()
            && options.reduction.is_none()
            && options.keep_metadata
        {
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
}
