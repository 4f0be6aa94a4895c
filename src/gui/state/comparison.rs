//! The size of every recipe, and the speed of every method.
//!
//! One step runs at a time, so that the times are not of methods that compete for the cores. A whole-image method is
//! encoded once: its file is kept, and becomes the result whenever it is chosen.

use std::{
    collections::HashMap,
    sync::mpsc::{self, Receiver},
};

use eframe::egui::Context;
use rle_studio::{Choice, Filter, Layout, Method, Recipe, Row, WholeImage, formats::RleFormat};

use super::{Activity, Options, Outcome, Pixels, References, outcome::Timing};
use crate::{
    gate::{self, Checkpoint},
    work::{Cancellable, Work, in_own_pool},
};

/// Up to this number of pixels, in all frames together, slow methods are tried unasked. Higher fills the table for larger
/// images, but keeps all cores busy for minutes.
const MAX_UNASKED_PIXELS: u64 = 20_000_000;

/// What is known of a recipe.
#[derive(Clone, Copy)]
pub struct Entry {
    pub recipe: Recipe,
    pub bytes: u64,
    pub has_stored_strips: bool,
    /// The size that the file would have if it stored no rows as they are. Only measuring finds it.
    pub unstored_bytes: Option<u64>,
    pub timing: Option<Timing>,
}

impl Entry {
    pub fn of(outcome: &Outcome) -> Self {
        let Outcome { has_stored_strips, timing, .. } = *outcome;
        Self { recipe: outcome.recipe(), bytes: outcome.bytes(), has_stored_strips, unstored_bytes: None, timing }
    }

    fn measured(row: &Row) -> Self {
        Self {
            recipe: row.recipe,
            bytes: row.bytes,
            has_stored_strips: row.has_stored_strips(),
            unstored_bytes: Some(row.unstored_bytes),
            timing: None,
        }
    }

    /// Sorts by size. Files that store their rows as they are tie, and then the smaller packets come first.
    pub fn order(&self) -> (u64, u64) {
        (self.bytes, self.unstored_bytes.unwrap_or(self.bytes))
    }
}

#[derive(Default)]
pub struct Comparison {
    /// Counts the classic recipes with their default parameters.
    pub measuring: Work<()>,
    /// Counts those with the user's parameters.
    remeasuring: Work<Vec<Row>>,
    pub references: Work<References>,
    entries: HashMap<Recipe, Entry>,
    /// The files of the whole-image methods.
    kept: Vec<Outcome>,
    failures: Vec<(Recipe, String)>,
    /// The recipe that is being encoded and decoded.
    trial: Option<(Recipe, Work<Outcome>)>,
    incoming_rows: Option<Receiver<Row>>,
}

impl Comparison {
    /// Takes in what the workers have found.
    pub fn poll(&mut self) {
        self.measuring.poll();
        self.references.poll();
        for row in self.incoming_rows.iter().flat_map(Receiver::try_iter) {
            self.entries.insert(row.recipe, Entry::measured(&row));
        }
        self.remeasuring.poll();
        if let Some(rows) = self.remeasuring.done() {
            self.entries.extend(rows.iter().map(|row| (row.recipe, Entry::measured(row))));
            self.remeasuring = Work::NotStarted;
        }
        let Some((recipe, work)) = &mut self.trial else { return };
        match work.take() {
            Some(Ok(outcome)) => {
                self.entries.entry(*recipe).or_insert(Entry::of(&outcome)).timing = outcome.timing;
                if recipe.variant().is_none() {
                    self.kept.push(outcome);
                }
            }
            Some(Err(failure)) => self.failures.push((*recipe, failure)),
            None => {}
        }
        self.trial.take_if(|(_, work)| work.is_not_started());
    }

    /// Starts the most urgent step, unless one is running or was cancelled.
    pub fn start_next(&mut self, ctx: &Context, pixels: &Pixels, options: Options) {
        let keep_metadata = options.keep_metadata;
        // A slow method can take minutes, and the table must not wait for it to follow a parameter.
        if self.is_complete() && self.remeasuring.is_not_started() {
            self.start_remeasuring(ctx, pixels.clone(), options);
        }
        if self.activity().is_some() || self.can_resume() {
            return;
        }
        let wanted = options.choice().recipes();
        let mut untried: Vec<_> = WholeImage::ALL.iter().map(|&it| Recipe::from(it)).collect();
        untried.retain(|&recipe| self.is_untried(recipe));
        untried.sort_by_key(|recipe| !wanted.contains(recipe));
        let urgent = untried.iter().copied().find(|recipe| !recipe.method().is_slow() || wanted.contains(recipe));
        let classic = || {
            let plotted = options.methods().filter_map(|method| self.best_of(method, options.layout, options.filter));
            plotted.map(|entry| entry.recipe).find(|&recipe| self.is_untried(recipe))
        };
        let is_small = pixels.first.pixel_count() * pixels.source().frame_count() as u64 <= MAX_UNASKED_PIXELS;

        let next = match urgent {
            Some(recipe) => Some(recipe),
            None if self.measuring.is_not_started() => return self.start_measuring(ctx, pixels.clone(), keep_metadata),
            None => classic(),
        };
        let unasked = if is_small { untried.first().copied() } else { None };
        if next.is_none() && self.references.is_not_started() {
            let pixels = pixels.clone();
            self.references =
                Work::start(ctx, move |progress| in_own_pool(|| References::measure(&pixels, keep_metadata, progress)));
        } else if let Some(recipe) = next.or(unasked) {
            self.trial = Some((recipe, Outcome::start(ctx, pixels.clone(), recipe.into(), keep_metadata)));
        }
    }

    fn is_untried(&self, recipe: Recipe) -> bool {
        self.entries.get(&recipe).is_none_or(|entry| entry.timing.is_none())
            && self.failures.iter().all(|&(failed, _)| failed != recipe)
    }

    fn start_measuring(&mut self, ctx: &Context, pixels: Pixels, keep_metadata: bool) {
        let (sender, incoming_rows) = mpsc::channel();
        let worker_ctx = ctx.clone();
        self.incoming_rows = Some(incoming_rows);
        self.measuring = Work::start(ctx, move |progress| {
            let report = |row: &Row| {
                if sender.send(*row).is_ok() {
                    worker_ctx.request_repaint();
                }
            };
            let recipes = Choice::AUTO_SIMPLE.recipes();
            gate::pass(&worker_ctx, Checkpoint::BeforeMeasuring);
            let rows = in_own_pool(|| Ok(pixels.measure(&recipes, keep_metadata, progress, &report)?));
            gate::pass(&worker_ctx, Checkpoint::AfterMeasuring);
            rows.map(drop)
        });
    }

    fn start_remeasuring(&mut self, ctx: &Context, pixels: Pixels, options: Options) {
        let recipes = options.parameters.changed_variants().flat_map(|variant| Choice::from(variant).recipes());
        let unknown: Vec<_> = recipes.filter(|recipe| !self.entries.contains_key(recipe)).collect();
        if !unknown.is_empty() {
            self.remeasuring = Work::start(ctx, move |progress| {
                in_own_pool(|| Ok(pixels.measure(&unknown, options.keep_metadata, progress, &|_| {})?))
            });
        }
    }

    /// Whether all sizes with default parameters are known, but for those of slow methods.
    pub fn is_complete(&self) -> bool {
        self.measuring.done().is_some()
    }

    pub fn entry(&self, recipe: Recipe) -> Option<Entry> {
        self.entries.get(&recipe).copied()
    }

    /// A method's entries so far. `None` stands for any layout or filter, and a whole-image method ignores both.
    pub fn entries_of(
        &self,
        method: Method,
        layout: Option<Layout>,
        filter: Option<Filter>,
    ) -> impl Iterator<Item = Entry> {
        let is_wanted = move |recipe: &Recipe| {
            layout.zip(recipe.layout()).is_none_or(|(wanted, own)| wanted == own)
                && filter.zip(recipe.filter()).is_none_or(|(wanted, own)| wanted == own)
        };
        Choice::from(method).recipes().into_iter().filter(is_wanted).filter_map(|recipe| self.entry(recipe))
    }

    /// The smallest of those. Of equal ones it is the first, as it is for the encoder.
    pub fn best_of(&self, method: Method, layout: Option<Layout>, filter: Option<Filter>) -> Option<Entry> {
        self.entries_of(method, layout, filter).min_by_key(|entry| entry.bytes)
    }

    /// The recipe that the encoder would pick for `choice`, once its whole-image methods are known. The classic
    /// recipes, which seldom beat those, count from when the table is complete.
    pub fn smallest(&self, choice: Choice) -> Option<Entry> {
        let mut known = Vec::new();
        for recipe in choice.recipes() {
            match recipe.variant() {
                None => known.push(self.entry(recipe)?),
                Some(_) if self.is_complete() => known.extend(self.entry(recipe)),
                Some(_) => {}
            }
        }
        known.into_iter().min_by_key(|entry| entry.bytes)
    }

    pub(super) fn kept(&self, recipe: Recipe) -> Option<&Outcome> {
        self.kept.iter().find(|outcome| outcome.recipe() == recipe)
    }

    /// The size in a standard format, or why it cannot hold the image, once that is known.
    pub fn standard_size(&self, format: RleFormat) -> Option<&rle_studio::Result<u64>> {
        self.references.done()?.standard.iter().find(|row| row.format == format).map(|row| &row.bytes)
    }

    /// Why a whole-image method of `choice` could not be encoded.
    pub(super) fn failure_of(&self, choice: Choice) -> Option<&str> {
        let is_needed = |recipe: &Recipe| recipe.variant().is_none() && choice.recipes().contains(recipe);
        self.failures.iter().find(|(recipe, _)| is_needed(recipe)).map(|(_, failure)| &**failure)
    }

    pub fn failure(&self) -> Option<&str> {
        let of_trial = self.failures.first().map(|(_, failure)| &**failure);
        self.measuring.failure().or(self.remeasuring.failure()).or(self.references.failure()).or(of_trial)
    }

    pub fn activity(&self) -> Option<Activity> {
        let trial = self.trial.as_ref();
        trial
            .and_then(|(recipe, work)| Activity::of(&format!("Encoding with {}", recipe.variant_name()), work))
            .or_else(|| Activity::of("Comparing recipes", &self.measuring))
            .or_else(|| Activity::of("Comparing recipes", &self.remeasuring))
            .or_else(|| Activity::of("Measuring other formats", &self.references))
    }

    pub fn can_resume(&self) -> bool {
        self.measuring.is_cancelled()
            || self.remeasuring.is_cancelled()
            || self.references.is_cancelled()
            || self.trial.as_ref().is_some_and(|(_, work)| work.is_cancelled())
    }

    pub fn steps(&mut self) -> impl Iterator<Item = &mut (dyn Cancellable + 'static)> {
        let own: [&mut dyn Cancellable; 3] = [&mut self.measuring, &mut self.remeasuring, &mut self.references];
        own.into_iter().chain(self.trial.as_mut().map(|(_, work)| work as _))
    }
}
