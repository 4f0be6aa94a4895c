//! One file of a batch, and what became of it.

use std::path::PathBuf;

use rle_studio::{
    Error,
    files::{FileError, Format, Job, Report, printable},
};

use crate::{names, wording};

pub struct BatchRow {
    pub job: Job,
    /// The path within the folder that was added.
    pub name: String,
    pub status: Status,
}

impl BatchRow {
    pub(super) fn new(job: &Job) -> Self {
        Self { name: printable(job.relative_input()), job: job.clone(), status: Status::Waiting }
    }

    /// The result, whether it was written or was no smaller.
    pub fn finished(&self) -> Option<&Finished> {
        if let Status::Done(finished) | Status::NoSmaller(finished) = &self.status { Some(finished) } else { None }
    }

    pub fn written(&self) -> Option<&Finished> {
        if let Status::Done(finished) = &self.status { Some(finished) } else { None }
    }

    pub fn input_bytes(&self) -> Option<u64> {
        self.finished().map(|finished| finished.report.source_bytes).or(self.job.input_bytes())
    }
}

pub enum Status {
    Waiting,
    Working,
    Done(Box<Finished>),
    NoSmaller(Box<Finished>),
    /// The output's name is taken, for this reason.
    Skipped(String),
    Failed(String),
}

impl Status {
    /// `is_other_result` is whether the job's output is what an earlier run wrote for another row.
    pub(super) fn of(job: &Job, format: Format, result: Result<Report, FileError>, is_other_result: bool) -> Self {
        let FileError { path, error, .. } = match result {
            Ok(report) => {
                let status = if report.is_skipped { Self::NoSmaller } else { Self::Done };
                return status(Box::new(Finished { report, format, output: job.output().to_owned() }));
            }
            Err(failure) => failure,
        };
        let name = wording::file_name(&path);
        match error {
            Error::Cancelled => Self::Waiting,
            Error::Exists => Self::Skipped(format!("{name} exists")),
            _ if is_other_result && path == job.output() || matches!(error, Error::SameOutput) => {
                Self::Skipped(format!("{name} is another file's result"))
            }
            _ if path == job.input() => Self::Failed(wording::sentence(printable(wording::error(&error)))),
            _ => Self::Failed(format!("{name}: {}", printable(wording::error(&error)))),
        }
    }

    /// What needs attention sorts first.
    pub(super) fn rank(&self) -> u64 {
        match self {
            Self::Failed(_) => 0,
            Self::Done(finished) if !finished.report.summary.losses.is_empty() => 1,
            Self::Skipped(_) => 2,
            Self::NoSmaller(_) => 3,
            Self::Done(_) => 4,
            Self::Working | Self::Waiting => 5,
        }
    }
}

pub struct Finished {
    pub report: Report,
    pub format: Format,
    pub output: PathBuf,
}

impl Finished {
    /// The recipe, or else the format.
    pub fn coding(&self) -> String {
        self.report.summary.recipe.map_or_else(|| self.format.name().to_owned(), names::recipe)
    }

    pub fn is_incomplete(&self) -> bool {
        self.report.content_losses().next().is_some()
    }

    pub fn is_lossy(&self) -> bool {
        self.report.summary.difference.is_some_and(|difference| !difference.is_identical())
    }
}
