//! The Batch tab: the library plans and runs the jobs, as it does for the command; this tracks the results.

use std::{
    path::PathBuf,
    sync::{
        Arc,
        mpsc::{self, Receiver},
    },
};

use eframe::egui::Context;
use rle_studio::{
    Choice, Error, Progress,
    files::{self, Batch, Destination, FileError, Format, Plan, Report},
    formats::ImageFormat,
};

use crate::{
    gate::{self, Checkpoint},
    work::{Work, in_own_pool},
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BatchOptions {
    pub format: Format,
    pub selection: Choice,
    /// `None` puts each result beside its input.
    pub folder: Option<PathBuf>,
    pub keep_metadata: bool,
    /// Whether to skip a file that compressing would not shrink.
    pub only_smaller: bool,
    pub replace: bool,
}

impl Default for BatchOptions {
    fn default() -> Self {
        Self {
            format: Format::Rle,
            selection: Choice::AUTO,
            folder: None,
            keep_metadata: true,
            only_smaller: true,
            replace: false,
        }
    }
}

impl BatchOptions {
    pub const DECODED: Format = Format::Image(ImageFormat::Png);

    pub fn decodes(&self) -> bool {
        matches!(self.format, Format::Image(_))
    }

    fn batch(&self) -> Batch {
        let mut settings = files::Settings::new(self.format);
        settings.strip = !self.keep_metadata;
        settings.only_smaller = self.only_smaller && !self.decodes();
        if self.format == Format::Rle {
            settings.choice = self.selection;
        }
        let destination = self.folder.clone().map_or(Destination::BesideInput, Destination::Folder);
        Batch::new(settings).with_destination(destination).with_recursion(true).with_overwrite(self.replace)
    }
}

#[derive(Default)]
pub struct Totals {
    pub done: u64,
    /// Of those that are done, how many lost image content.
    pub incomplete: u64,
    /// Files that would be no smaller.
    pub skipped: u64,
    pub failed: u64,
    /// Whether the output of any lossy file is, or would be, larger than it.
    pub has_grown_lossy_source: bool,
    /// Bytes of the files that are done.
    pub before: u64,
    pub after: u64,
}

impl Totals {
    fn add(&mut self, result: &Result<Report, FileError>) {
        self.has_grown_lossy_source |=
            result.iter().flat_map(|report| &report.summary.notes).any(|note| note == Report::LOSSY_SOURCE_GROWS);
        match result {
            Ok(report) if report.is_skipped => self.skipped += 1,
            Ok(report) => {
                self.done += 1;
                self.incomplete += u64::from(report.content_losses().next().is_some());
                self.before += report.source_bytes;
                self.after += report.summary.bytes;
            }
            Err(_) => self.failed += 1,
        }
    }
}

/// The jobs, and the size of each one's input if it has one.
pub struct List {
    pub plan: Arc<Plan>,
    pub sizes: Vec<Option<u64>>,
}

impl List {
    fn new(plan: Plan) -> Self {
        let sizes = plan.jobs().iter().map(|job| Some(job.input().metadata().ok()?.len())).collect();
        Self { plan: Arc::new(plan), sizes }
    }
}

enum BatchEvent {
    Started(Progress),
    Finished(Result<Report, FileError>),
}

#[derive(Default)]
pub struct BatchState {
    pub options: BatchOptions,
    pub list: Work<List>,
    /// One for each job so far, in the plan's order.
    pub results: Vec<Result<Report, FileError>>,
    pub totals: Totals,
    inputs: Vec<PathBuf>,
    /// Until the user chooses a format, a list of `.rle` files is decoded and any other is compressed.
    is_format_chosen: bool,
    run: Work<()>,
    events: Option<Receiver<BatchEvent>>,
    /// The progress of the running job.
    job_progress: Progress,
}

impl BatchState {
    pub fn is_empty(&self) -> bool {
        self.inputs.is_empty()
    }

    pub fn is_running(&self) -> bool {
        self.run.is_running()
    }

    pub fn is_busy(&self) -> bool {
        self.is_running() || self.list.is_running()
    }

    pub fn job_count(&self) -> usize {
        self.list.done().map_or(0, |list| list.plan.jobs().len())
    }

    pub fn has_jobs_left(&self) -> bool {
        self.results.len() < self.job_count()
    }

    pub fn fraction(&self) -> f32 {
        (self.results.len() as f32 + self.job_progress.fraction()) / self.job_count().max(1) as f32
    }

    /// After a batch that has run to its end, this starts a new list.
    pub fn add(&mut self, paths: Vec<PathBuf>) {
        if !self.results.is_empty() && !self.has_jobs_left() {
            self.inputs.clear();
        }
        self.inputs.extend(paths);
        if !self.is_format_chosen {
            let are_rle = self.inputs.iter().all(|path| Format::compressed_for(path) == Some(Format::Rle));
            self.options.format = if are_rle { BatchOptions::DECODED } else { Format::Rle };
        }
        self.reset();
    }

    pub fn set_options(&mut self, options: BatchOptions) {
        if options != self.options {
            self.is_format_chosen |= options.format != self.options.format;
            self.options = options;
            self.reset();
        }
    }

    pub fn clear(&mut self) {
        self.inputs.clear();
        self.reset();
    }

    fn reset(&mut self) {
        self.cancel();
        let Self { options, inputs, is_format_chosen, .. } = std::mem::take(self);
        *self = Self { options, inputs, is_format_chosen, ..Self::default() };
    }

    /// Runs the jobs that have no result yet, so it also continues a cancelled batch.
    pub fn start(&mut self, ctx: &Context) {
        let Some(plan) = self.list.done().filter(|_| !self.is_running()).map(|list| list.plan.clone()) else { return };
        let (sender, events) = mpsc::channel();
        let first = self.results.len();
        let worker_ctx = ctx.clone();
        self.events = Some(events);
        self.run = Work::start(ctx, move |batch_progress| {
            in_own_pool(|| {
                for (index, job) in
                    plan.jobs().iter().enumerate().skip(first).take_while(|_| !batch_progress.is_cancelled())
                {
                    let progress = Progress::new();
                    sender.send(BatchEvent::Started(progress.clone()))?;
                    gate::pass(&worker_ctx, Checkpoint::BeforeBatchJob(index));
                    match plan.run(job, &progress) {
                        Err(FileError { error: Error::Cancelled, .. }) => break,
                        result => sender.send(BatchEvent::Finished(result))?,
                    }
                    worker_ctx.request_repaint();
                }
                Ok(())
            })
        });
    }

    /// The worker is kept until it has reported whether its last file was written.
    pub fn cancel(&mut self) {
        if let Some(batch_progress) = self.run.progress() {
            batch_progress.cancel();
            self.receive_events();
        }
    }

    pub fn stop_and_wait(&mut self) {
        self.cancel();
        std::mem::take(&mut self.run).wait();
    }

    /// Returns the error if the worker failed.
    pub fn advance(&mut self, ctx: &Context) -> Option<String> {
        if self.list.is_not_started() && !self.is_empty() {
            let batch = self.options.batch();
            let inputs = self.inputs.clone();
            self.list = Work::start(ctx, move |_| Ok(List::new(batch.plan(&inputs))));
        }
        self.list.poll();
        let end = self.run.take();
        self.receive_events();
        end?.err()
    }

    fn receive_events(&mut self) {
        for event in self.events.iter().flat_map(Receiver::try_iter) {
            self.job_progress = match event {
                BatchEvent::Started(progress) => progress,
                BatchEvent::Finished(result) => {
                    self.totals.add(&result);
                    self.results.push(result);
                    Progress::new()
                }
            };
        }
        if self.run.progress().is_some_and(Progress::is_cancelled) {
            self.job_progress.cancel();
        }
    }
}
