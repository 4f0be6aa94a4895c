//! A worker that runs some rows of a batch. The library plans and runs the jobs, as it does for the command.

use std::{
    collections::HashSet,
    path::PathBuf,
    sync::mpsc::{self, Receiver},
    time::{Duration, Instant},
};

use eframe::egui::Context;
use rle_studio::{Limits, Progress, files::Job};

use super::{BatchOptions, BatchRow, Status};
use crate::{
    gate::{self, Checkpoint},
    work::{Work, in_own_pool},
};

/// About how often results arrive. Shorter is livelier, but leaves cores idle between the parts more often.
const PART_TIME: Duration = Duration::from_millis(250);

enum Event {
    /// So many of the next jobs have started together.
    Started(usize, Progress),
    Finished(Vec<Status>),
}

pub(super) struct Run {
    worker: Work<()>,
    events: Receiver<Event>,
    /// The rows that it runs, in rising order.
    indices: Vec<usize>,
    finished: usize,
    /// The number and the progress of the jobs that are running.
    group: (usize, Progress),
}

impl Run {
    /// The other rows' inputs and results are never replaced.
    pub fn start(
        ctx: &Context,
        rows: &[BatchRow],
        indices: Vec<usize>,
        options: &BatchOptions,
        limits: Limits,
    ) -> Self {
        let jobs: Vec<_> = indices.iter().map(|&index| rows[index].job.clone()).collect();
        let others =
            || rows.iter().enumerate().filter(|(index, _)| indices.binary_search(index).is_err()).map(|(_, row)| row);
        let other_inputs: Vec<_> = others().map(|row| row.job.input().to_owned()).collect();
        let other_results: HashSet<PathBuf> = others().filter_map(|row| Some(row.written()?.output.clone())).collect();
        let batch = options.batch(limits);
        let format = options.format();
        let (sender, events) = mpsc::channel();
        let worker_ctx = ctx.clone();
        let worker = Work::start(ctx, move |run_progress| {
            in_own_pool(|| {
                let plan = batch.replan(&jobs).with_protected(other_inputs.iter().chain(&other_results));
                let mut parts = Parts::new(plan.groups());
                for number in (0..).take_while(|_| !run_progress.is_cancelled()) {
                    let Some(jobs) = parts.next() else { break };
                    let progress = Progress::new();
                    sender.send(Event::Started(jobs.len(), progress.clone()))?;
                    gate::pass(&worker_ctx, Checkpoint::BeforeBatchGroup(number));
                    let status = |(job, result): (&Job, _)| {
                        Status::of(job, format, result, other_results.contains(job.output()))
                    };
                    sender.send(Event::Finished(
                        jobs.iter().zip(plan.run_group(jobs, &progress)).map(status).collect(),
                    ))?;
                    worker_ctx.request_repaint();
                }
                Ok(())
            })
        });
        Self { worker, events, indices, finished: 0, group: (0, Progress::new()) }
    }

    pub fn fraction(&self) -> f32 {
        let (count, progress) = &self.group;
        (self.finished as f32 + *count as f32 * progress.fraction()) / self.indices.len().max(1) as f32
    }

    /// The worker is kept until it has reported whether its last files were written.
    pub fn cancel(&self) {
        if let Some(progress) = self.worker.progress() {
            progress.cancel();
        }
        self.group.1.cancel();
    }

    pub fn stop_and_wait(mut self, rows: &mut [BatchRow]) {
        self.cancel();
        self.receive(rows);
        self.worker.wait();
    }

    /// How the worker ended, once it has. Its last events are then ready to be received.
    pub fn take_end(&mut self) -> Option<Result<(), String>> {
        self.worker.take()
    }

    /// Writes what has happened into the rows, and returns whether anything has.
    pub fn receive(&mut self, rows: &mut [BatchRow]) -> bool {
        let mut has_news = false;
        for event in self.events.try_iter() {
            has_news = true;
            let next = self.indices[self.finished..].iter();
            self.group = match event {
                Event::Started(count, progress) => {
                    for &index in next.take(count) {
                        rows[index].status = Status::Working;
                    }
                    (count, progress)
                }
                Event::Finished(statuses) => {
                    self.finished += statuses.len();
                    for (&index, status) in next.zip(statuses) {
                        rows[index].status = status;
                    }
                    (0, Progress::new())
                }
            };
        }
        if self.worker.progress().is_some_and(Progress::is_cancelled) {
            self.cancel();
        }
        has_news
    }
}

/// Cuts a plan's groups into parts of about [`PART_TIME`], by how long the part before took.
struct Parts<'a, Groups> {
    groups: Groups,
    rest: &'a [Job],
    /// When the last part was handed out, and its number of jobs.
    last: Option<(Instant, usize)>,
}

impl<'a, Groups: Iterator<Item = &'a [Job]>> Parts<'a, Groups> {
    fn new(groups: Groups) -> Self {
        Self { groups, rest: &[], last: None }
    }

    fn next(&mut self) -> Option<&'a [Job]> {
        if self.rest.is_empty() {
            self.rest = self.groups.next()?;
        }
        let in_time =
            self.last.map_or(0.0, |(start, count)| count as f32 * PART_TIME.div_duration_f32(start.elapsed()));
        let count = (in_time as usize).max(2 * rayon::current_num_threads()).min(self.rest.len());
        self.last = Some((Instant::now(), count));
        self.rest.split_off(..count)
    }
}
