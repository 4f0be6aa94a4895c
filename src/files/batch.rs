//! Many inputs with the same settings.

use std::{
    collections::HashSet,
    io,
    path::{Path, PathBuf},
};

use super::{
    Exclusions, Format, Plan, Saver, Settings, output_name, output_names,
    walk::{Found, Wanted, walk},
};
use crate::{Limits, sys::parallel};

/// Inputs that one thread measures at a time. Fewer share out better, but each share has to be handed over.
const INPUTS_IN_SHARE: usize = 512;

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
    pub(super) settings: Settings,
    pub(super) destination: Destination,
    recursion: bool,
    wanted: Wanted,
    pub(super) overwrite: bool,
    numbering: bool,
    pub(super) salvage: bool,
    exclusions: Exclusions,
    pub(super) dry_run: bool,
    pub(super) preserve: bool,
    pub(super) skip_existing: bool,
    pub(super) file_per_frame: bool,
    pub(super) limits: Limits,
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
            numbering: false,
            salvage: false,
            exclusions: Exclusions::default(),
            dry_run: false,
            preserve: false,
            skip_existing: false,
            file_per_frame: false,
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

    /// Sets whether an output whose name is taken, by a file or by an earlier job, gets a number: `logo-2.rle`.
    #[must_use]
    pub fn with_numbering(self, numbering: bool) -> Self {
        Self { numbering, ..self }
    }

    /// Sets whether a damaged `.rle` file gives [the rows that survive](super::salvage), in place of an error.
    #[must_use]
    pub fn with_salvage(self, salvage: bool) -> Self {
        Self { salvage, ..self }
    }

    /// Sets which files and folders are left out, as if they were not there.
    #[must_use]
    pub fn with_exclusions(self, exclusions: Exclusions) -> Self {
        Self { exclusions, ..self }
    }

    /// Sets whether the jobs do all their work and report it, but write no file and make no folder.
    #[must_use]
    pub fn with_dry_run(self, dry_run: bool) -> Self {
        Self { dry_run, ..self }
    }

    /// Sets whether an output gets the modification time and the permissions of its input.
    #[must_use]
    pub fn with_preserve(self, preserve: bool) -> Self {
        Self { preserve, ..self }
    }

    /// Sets whether an output that exists is left alone, if it is whole and holds the image that the job would write.
    /// Any other causes [`Error::Stale`](crate::Error::Stale), unless it may be [replaced](Self::with_overwrite).
    #[must_use]
    pub fn with_skip_existing(self, skip_existing: bool) -> Self {
        Self { skip_existing, ..self }
    }

    /// Sets whether each frame or page goes into a file of its own: `scan-01.png` and so on, in place of `scan.png`.
    #[must_use]
    pub fn with_file_per_frame(self, file_per_frame: bool) -> Self {
        Self { file_per_frame, ..self }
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
            if self.exclusions.cover(input, input.parent().unwrap_or(input)) {
                continue;
            }
            if !(self.recursion && input.is_dir()) {
                jobs.push(self.job(input.clone(), input.parent().unwrap_or(input), None));
                continue;
            }
            for found in walk(input, self.wanted, &self.exclusions) {
                match found {
                    Found::Input(path) => jobs.push(self.job(path, input, None)),
                    Found::Unreadable(path, error) => {
                        jobs.push(self.job(path, input, Some((error.kind(), error.to_string()))))
                    }
                    Found::Other(path) => skipped.push(path),
                }
            }
        }
        if inputs.len() > 1 {
            let mut seen = HashSet::new();
            jobs.retain(|job| seen.insert(job.input.clone()));
        }
        self.finish_plan(jobs, skipped)
    }

    /// Plans the inputs of earlier jobs again, with this batch's settings: one job for each, in their order.
    pub fn replan<'a>(&self, jobs: impl IntoIterator<Item = &'a Job>) -> Plan {
        // A file is simply tried again, but a folder that could not be listed is no input.
        let again = |job: &Job| {
            let unreadable = if job.input.is_dir() { job.unreadable.clone() } else { None };
            self.job(job.input.clone(), &job.root, unreadable)
        };
        self.finish_plan(jobs.into_iter().map(again).collect(), Vec::new())
    }

    fn finish_plan(&self, mut jobs: Vec<Job>, skipped: Vec<PathBuf>) -> Plan {
        let mut saver = Saver::new().with_overwrite(self.overwrite).with_dry_run(self.dry_run);
        let measure = |share: &[Job]| share.iter().map(|job| job.input.metadata().ok()).collect::<Vec<_>>();
        let all_metadata = parallel::map(jobs.chunks(INPUTS_IN_SHARE), measure);
        for (job, metadata) in jobs.iter_mut().zip(all_metadata.into_iter().flatten()) {
            let Some(metadata) = metadata else { continue };
            saver.add_input(&job.input, &metadata);
            job.input_bytes = metadata.is_file().then_some(metadata.len());
        }
        if self.numbering {
            output_names::number_taken(jobs.iter_mut().map(|job| &mut job.output));
        }
        Plan { batch: self.clone(), jobs, skipped, saver }
    }

    fn job(&self, input: PathBuf, root: &Path, unreadable: Option<(io::ErrorKind, String)>) -> Job {
        let beside = output_name(&input, self.settings.format);
        let output = match &self.destination {
            Destination::BesideInput => beside,
            Destination::Folder(folder) => folder.join(beside.strip_prefix(root).unwrap_or(Path::new(""))),
            Destination::File(path) => path.clone(),
        };
        Job { input, root: root.to_owned(), output, input_bytes: None, unreadable }
    }
}

/// One input and its output.
#[derive(Clone, Debug)]
pub struct Job {
    input: PathBuf,
    /// The folder that the input was found in or under.
    root: PathBuf,
    output: PathBuf,
    input_bytes: Option<u64>,
    pub(super) unreadable: Option<(io::ErrorKind, String)>,
}

impl Job {
    /// The file to read.
    pub fn input(&self) -> &Path {
        &self.input
    }

    /// The input's path within the folder that was given, or its name if it was given itself.
    pub fn relative_input(&self) -> &Path {
        self.input.strip_prefix(&self.root).ok().filter(|path| !path.as_os_str().is_empty()).unwrap_or(&self.input)
    }

    /// The size that the input had when the job was planned, if it was a regular file.
    pub fn input_bytes(&self) -> Option<u64> {
        self.input_bytes
    }

    /// The file to write.
    pub fn output(&self) -> &Path {
        &self.output
    }
}
