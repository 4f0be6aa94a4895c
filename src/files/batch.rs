//! Many inputs with the same settings.

use std::{
    collections::HashSet,
    fs, io,
    path::{Path, PathBuf},
};

use super::{
    FileError, Format, Opened, Report, Saver, Settings, Summary, convert_opened,
    file_error::About,
    open_whole, output_name,
    walk::{Found, Wanted, walk},
};
use crate::{
    Error, Limits, Progress, Result,
    formats::{self, ImageFormat},
};

/// Where the outputs of a batch go.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Destination {
    /// Each beside its input, under its [`output_name`].
    #[default]
    BesideInput,
    /// Into this folder, which is made if need be. What is in an input folder keeps its subfolders.
    Folder(PathBuf),
    /// To this path, which suits only one input.
    File(PathBuf),
}

/// What to do with many files. [`plan`](Self::plan) turns it into jobs, which the caller runs.
///
/// ```no_run
/// use rle_studio::Progress;
/// use rle_studio::files::{Batch, Format, Settings};
///
/// let plan = Batch::new(Settings::new(Format::Rle)).with_recursion(true).plan(&["scans".into()]);
/// for job in plan.jobs() {
///     match plan.run(job, &Progress::new()) {
///         Ok(report) => println!("{}: {} bytes", job.output().display(), report.summary.bytes),
///         Err(error) => eprintln!("{error}"),
///     }
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Batch {
    settings: Settings,
    destination: Destination,
    recursion: bool,
    wanted: Wanted,
    overwrite: bool,
    limits: Limits,
}

impl Batch {
    /// A batch that writes beside its inputs, enters no folder and replaces nothing.
    pub fn new(settings: Settings) -> Self {
        let wanted = match settings.format {
            Format::Rle => Wanted::OtherImages,
            Format::Image(_) => Wanted::RleFiles,
            _ => Wanted::Both,
        };
        Self {
            settings,
            destination: Destination::default(),
            recursion: false,
            wanted,
            overwrite: false,
            limits: Limits::default(),
        }
    }

    /// As [`new`](Self::new), but a folder stands only for its `.rle` files, whatever the format.
    pub fn decoding(settings: Settings) -> Self {
        Self { wanted: Wanted::RleFiles, ..Self::new(settings) }
    }

    /// Sets where the outputs go.
    #[must_use]
    pub fn with_destination(self, destination: Destination) -> Self {
        Self { destination, ..self }
    }

    /// Sets whether a folder stands for the inputs in it and in its subfolders. If not, it is an error.
    ///
    /// For a [`Format::Image`] those are the `.rle` files, for [`Format::Rle`] all other images, and else both.
    #[must_use]
    pub fn with_recursion(self, recursion: bool) -> Self {
        Self { recursion, ..self }
    }

    /// Sets whether existing files are replaced. An input never is, nor is one job's output by another's.
    #[must_use]
    pub fn with_overwrite(self, overwrite: bool) -> Self {
        Self { overwrite, ..self }
    }

    /// Sets the largest input.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Walks the folders and names the outputs. It writes nothing, and what it cannot read becomes a job that fails.
    pub fn plan(&self, inputs: &[PathBuf]) -> Plan {
        let mut jobs = Vec::new();
        let mut skipped = Vec::new();
        for input in inputs {
            if !(self.recursion && input.is_dir()) {
                jobs.push(self.job(input.clone(), input.parent().unwrap_or(input), None));
                continue;
            }
            for found in walk(input, self.wanted) {
                match found {
                    Found::Input(path) => jobs.push(self.job(path, input, None)),
                    Found::Unreadable(path, error) => jobs.push(self.job(path, input, Some(error))),
                    Found::Other(path) => skipped.push(path),
                }
            }
        }
        let mut seen = HashSet::new();
        jobs.retain(|job| seen.insert(job.input.clone()));
        let saver = Saver::new().with_overwrite(self.overwrite).with_inputs(jobs.iter().map(Job::input));
        Plan { batch: self.clone(), jobs, skipped, saver }
    }

    fn job(&self, input: PathBuf, root: &Path, unreadable: Option<io::Error>) -> Job {
        let beside = output_name(&input, self.settings.format);
        let output = match &self.destination {
            Destination::BesideInput => beside,
            Destination::Folder(folder) => folder.join(beside.strip_prefix(root).unwrap_or(Path::new(""))),
            Destination::File(path) => path.clone(),
        };
        Job { input, output, unreadable: unreadable.map(|error| (error.kind(), error.to_string())) }
    }
}

/// One input and its output.
#[derive(Clone, Debug)]
pub struct Job {
    input: PathBuf,
    output: PathBuf,
    unreadable: Option<(io::ErrorKind, String)>,
}

impl Job {
    /// The file to read.
    pub fn input(&self) -> &Path {
        &self.input
    }

    /// The file to write.
    pub fn output(&self) -> &Path {
        &self.output
    }
}

/// The jobs of a [`Batch`].
#[derive(Debug)]
pub struct Plan {
    batch: Batch,
    jobs: Vec<Job>,
    skipped: Vec<PathBuf>,
    saver: Saver,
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

    /// Opens, converts and saves one job's file. A failure, or a cancel through `progress`, leaves no output.
    pub fn run(&self, job: &Job, progress: &Progress) -> Result<Report, FileError> {
        let Job { input, output, .. } = job;
        let Batch { settings, limits, .. } = &self.batch;
        if let Some((kind, message)) = &job.unreadable {
            return Err(FileError::new(input, io::Error::new(*kind, message.clone())));
        }
        // What is wrong with the input comes first, and then what is wrong with the output, before any long work.
        if !input.metadata().about(input)?.is_dir() {
            self.saver.check(output)?;
        }
        let opened = Opened { rle: None, ..open_whole(input, *limits, progress)? };
        if let Some(format) = streamed_format(settings, output).filter(|_| opened.frames.is_none()) {
            self.prepare(job, progress)?;
            let saved = self.saver.save_with(output, |file| {
                let losses = formats::write_to(&opened.bitmap, format, &mut *file)?;
                Ok(Report::new(&opened, Summary { losses, ..Summary::of_size(file.metadata()?.len()) }))
            });
            return saved.map_err(|failure| match failure.error {
                unfit @ Error::Unfit { .. } => FileError::new(input, unfit),
                _ => failure,
            });
        }
        let (converted, report) = convert_opened(opened, settings, output, progress).about(input)?;
        if !report.is_skipped {
            self.prepare(job, progress)?;
            self.saver.save_converted(output, &converted)?;
        }
        Ok(report)
    }

    /// The last step before anything is written.
    fn prepare(&self, job: &Job, progress: &Progress) -> Result<(), FileError> {
        if progress.is_cancelled() {
            return Err(FileError::new(&job.input, Error::Cancelled));
        }
        match (&self.batch.destination, job.output.parent()) {
            (Destination::Folder(_), Some(folder)) => fs::create_dir_all(folder).about(folder),
            _ => Ok(()),
        }
    }
}

/// Netpbm's formats take the pixels as they are, so they go to the file with no copy in memory.
fn streamed_format(settings: &Settings, output: &Path) -> Option<ImageFormat> {
    let is_unchanged =
        settings.reduction.is_none() && !settings.strip && !settings.only_smaller && settings.frame.is_none();
    // A device or a pipe cannot tell afterwards how much was written.
    let has_size = output.is_file() || !output.exists();
    match settings.format {
        Format::Image(format) if format.is_netpbm() && is_unchanged && has_size => Some(format),
        _ => None,
    }
}
