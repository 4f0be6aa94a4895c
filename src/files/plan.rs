//! Runs the jobs of a batch: one at a time, or many small ones on all cores.

use std::{
    collections::HashSet,
    io::{self, Read},
    iter,
    path::{Path, PathBuf},
    sync::{
        OnceLock,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
    thread,
};

use super::{
    Batch, FileError, Format, Job, Report, Saver, file_error::About, open_whole, open_whole_stream, output_names::Keys,
    run::Run, salvage, salvage_stream,
};
use crate::{Limits, Progress, Result, sys::parallel};

/// The largest file that shares the cores with others. A larger one has strips enough to keep them busy by itself.
const MAX_SHARING_FILE_BYTES: u64 = 1 << 20;
/// The most raw pixels of such a file. Higher lets more files share, but every core may hold that much at once.
const MAX_SHARING_RAW_BYTES: u64 = 16 << 20;
/// More jobs in a group leave the cores idle less often, but their reports come later.
const MAX_GROUP_JOBS: usize = 256;
/// The same for the size of a group's inputs.
const MAX_GROUP_BYTES: u64 = 8 << 20;

/// The jobs of a [`Batch`].
#[derive(Debug)]
pub struct Plan {
    pub(super) batch: Batch,
    pub(super) jobs: Vec<Job>,
    pub(super) skipped: Vec<PathBuf>,
    pub(super) saver: Saver,
}

impl Plan {
    /// The jobs, in the order of the inputs.
    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }

    /// What was in the folders besides inputs.
    pub fn skipped(&self) -> &[PathBuf] {
        &self.skipped
    }

    /// Adds files that are never replaced, as the jobs' own inputs are not.
    #[must_use]
    pub fn with_protected(self, files: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        Self { saver: self.saver.with_inputs(files), ..self }
    }

    /// All jobs in their order, cut into groups for [`run_group`](Self::run_group). A group is one large file, or
    /// small ones of which no two have the same output.
    pub fn groups(&self) -> impl Iterator<Item = &[Job]> {
        let mut rest = &self.jobs[..];
        let mut keys = Keys::default();
        iter::from_fn(move || {
            let mut outputs = HashSet::new();
            let mut total_bytes = 0;
            let can_join = |job: &&Job| {
                let Some(bytes) = job.input_bytes().filter(|&bytes| bytes <= MAX_SHARING_FILE_BYTES) else {
                    return false;
                };
                total_bytes += bytes;
                // An output that is a link stands for another name.
                let is_followed = self.batch.overwrite && job.output().is_symlink();
                total_bytes <= MAX_GROUP_BYTES && !is_followed && outputs.insert(keys.of(job.output()))
            };
            // C sources share their decoder's file, and the names of frames' files are not known yet.
            let is_alone = rest.len() == 1 || self.batch.settings.format == Format::C || self.batch.file_per_frame;
            let count = rest.iter().take(if is_alone { 0 } else { MAX_GROUP_JOBS }).take_while(can_join).count();
            rest.split_off(..count.max(1))
        })
    }

    /// Runs one of the [`groups`](Self::groups) on all of rayon's threads. The results are in the order of the jobs,
    /// and are those that [`run`](Self::run) would give one after the other.
    pub fn run_group(&self, jobs: &[Job], progress: &Progress) -> Vec<Result<Report, FileError>> {
        if let [only] = jobs {
            return vec![self.run(only, progress)];
        }
        let limits = self.batch.limits;
        let shared_limits = limits.with_max_bytes(limits.max_bytes().min(MAX_SHARING_RAW_BYTES));
        let results: Vec<_> = jobs.iter().map(|_| OnceLock::new()).collect();
        let next = AtomicUsize::new(0);
        progress.expect(jobs.len() as u64);
        // One task for each core, not for each job: a waiting thread takes up other tasks, and would pile up images.
        parallel::map(0..thread::available_parallelism().map_or(1, usize::from), |_| {
            for (job, slot) in
                iter::repeat_with(|| next.fetch_add(1, Relaxed)).map_while(|at| jobs.get(at).zip(results.get(at)))
            {
                let result = self.run_within(shared_limits, job, &progress.child());
                // An input that failed may only need the full limits, so it is tried again alone.
                if !result.as_ref().is_err_and(|failure| failure.path == job.input()) {
                    _ = slot.set(result);
                    _ = progress.advance(1);
                }
            }
        });
        let run_alone = |job| self.run(job, &progress.child()).inspect(|_| _ = progress.advance(1));
        results
            .into_iter()
            .zip(jobs)
            .map(|(result, job)| result.into_inner().unwrap_or_else(|| run_alone(job)))
            .collect()
    }

    /// Opens, converts and saves one job's file. A failure, or a cancel through `progress`, leaves no output.
    pub fn run(&self, job: &Job, progress: &Progress) -> Result<Report, FileError> {
        self.run_within(self.batch.limits, job, progress)
    }

    /// As [`run`](Self::run), but the input is read from a stream. The job's own input is only its name in errors.
    pub fn run_stream(&self, job: &Job, input: impl Read, progress: &Progress) -> Result<Report, FileError> {
        let run = Run { batch: &self.batch, saver: &self.saver, job, input_metadata: None, progress };
        run.check_output()?;
        let open = if self.batch.salvage { salvage_stream } else { open_whole_stream };
        run.save(open(input, self.batch.limits, progress).about(job.input())?)
    }

    fn run_within(&self, limits: Limits, job: &Job, progress: &Progress) -> Result<Report, FileError> {
        let input = job.input();
        progress.advance(0).about(input)?;
        if let Some((kind, message)) = &job.unreadable {
            return Err(FileError::new(input, io::Error::new(*kind, message.clone())));
        }
        let input_metadata = if self.batch.preserve { Some(input.metadata().about(input)?) } else { None };
        let run = Run { batch: &self.batch, saver: &self.saver, job, input_metadata, progress };
        // What is wrong with the input comes first, and then what is wrong with the output, before any long work.
        if job.input_bytes().is_some() || !input.metadata().about(input)?.is_dir() {
            run.check_output()?;
        }
        let open = if self.batch.salvage { salvage } else { open_whole };
        run.save(open(input, limits, progress)?)
    }
}
