//! What `compress` and `decode` share: where the outputs go, and the loop over the inputs.

use std::{
    io::{self, IsTerminal},
    path::{self, Path, PathBuf},
};

use clap::ValueHint;
use rle_studio::{
    Error, Limits, Progress,
    files::{self, Batch, Converted, Destination, Exclusions, FileError, Format, Plan, Report, Settings, printable},
};

use crate::{
    console::{self, Failure, Outcome},
    input, progress_bar,
    report::{Reporter, Style},
    values,
};

#[derive(clap::Args)]
pub struct Options {
    /// A file, a folder, or - for standard output [default: beside each input]
    #[arg(short, long, value_name = "FILE|DIR", value_hint = ValueHint::AnyPath)]
    pub output: Option<PathBuf>,

    /// Take what is in folders and their subfolders
    #[arg(short, long)]
    recursive: bool,

    /// Replace outputs that exist. An input is never replaced
    #[arg(short, long)]
    pub force: bool,

    /// Leave an output alone if it is whole and holds its input's image. This resumes a run
    #[arg(long)]
    pub skip_existing: bool,

    /// Leave out the files and folders that match, such as '*.jpg' or 'old/**'. It can be repeated
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<String>,

    /// Give each output its input's modification time and permissions
    #[arg(long)]
    pub preserve: bool,

    /// Do all the work and report it, but write nothing
    #[arg(long)]
    pub dry_run: bool,

    #[arg(long, value_name = "N", help = values::FRAME_HELP, value_parser = values::frame_index)]
    pub frame: Option<usize>,

    /// Only `decode` has the flag.
    #[arg(skip)]
    pub salvage: bool,

    /// Only `decode` has the flag.
    #[arg(skip)]
    pub numbered: bool,

    #[command(flatten)]
    pub style: Style,
}

impl Options {
    /// The output, if it is one file with a name.
    pub fn output_file(&self, inputs: &[PathBuf]) -> Option<&Path> {
        self.output.as_deref().filter(|&output| !is_standard_output(output) && !self.is_folder(output, inputs))
    }

    pub fn exclusions(&self) -> Result<Exclusions, Failure> {
        Exclusions::new(&self.exclude).map_err(Failure::usage)
    }

    pub fn reporter<'a>(&self, settings: &'a Settings) -> Reporter<'a> {
        Reporter::new(self.style, settings, self.dry_run)
    }

    fn has_many(&self, inputs: &[PathBuf]) -> bool {
        inputs.len() > 1 || (self.recursive && inputs.iter().any(|input| input.is_dir()))
    }

    /// Many inputs make a folder of the output, unless that is plainly meant to be a file.
    fn is_folder(&self, output: &Path, inputs: &[PathBuf]) -> bool {
        let is_like_file = output.exists() || Format::compressed_for(output).or(Format::decoded_for(output)).is_some();
        output.is_dir()
            || output.to_string_lossy().ends_with(path::is_separator)
            || (self.has_many(inputs) && !is_like_file)
    }
}

fn is_standard_output(path: &Path) -> bool {
    input::is_dash(path) || (cfg!(unix) && path == "/dev/stdout")
}

/// `batch` says which files a folder stands for.
pub fn run(
    inputs: &[PathBuf],
    options: &Options,
    settings: &Settings,
    batch: fn(Settings) -> Batch,
    limits: Limits,
) -> Outcome {
    let from_stream = inputs.iter().any(|input| input::is_dash(input));
    let to_stream = options.output.as_deref().map_or(from_stream, is_standard_output);
    let output_file = options.output_file(inputs);
    if options.has_many(inputs) && (from_stream || to_stream) {
        return Err(Failure::usage("- goes with only one input"));
    }
    if options.has_many(inputs) && output_file.is_some() {
        return Err(Failure::usage("several inputs need a folder as their output, not a file"));
    }
    if options.preserve && (from_stream || to_stream) {
        return Err(Failure::usage("--preserve needs a file as the input and as the output, not -"));
    }
    let exclusions = options.exclusions()?;
    if to_stream {
        return to_standard_output(&inputs[0], options, settings, limits);
    }
    let destination = match (output_file, &options.output) {
        (Some(file), _) => Destination::File(file.to_owned()),
        (None, _) if from_stream => {
            return Err(Failure::usage("standard input has no name, so -o must be a file or -"));
        }
        (None, Some(folder)) => Destination::Folder(folder.clone()),
        (None, None) => Destination::BesideInput,
    };
    let batch = batch(settings.clone())
        .with_destination(destination)
        .with_limits(limits)
        .with_salvage(options.salvage)
        .with_overwrite(options.force)
        .with_skip_existing(options.skip_existing)
        .with_preserve(options.preserve)
        .with_dry_run(options.dry_run)
        .with_file_per_frame(options.numbered);
    if from_stream {
        return from_standard_input(&batch, options, settings);
    }
    let plan = batch.with_recursion(options.recursive).with_exclusions(exclusions).plan(inputs);
    between_files(&plan, meant_as_output(inputs, options), options, settings)
}

/// The last of two inputs, if it looks like the output that other tools take in that place.
fn meant_as_output<'a>(inputs: &'a [PathBuf], options: &Options) -> Option<&'a Path> {
    let [_, last] = inputs else { return None };
    let is_writable_format = Format::compressed_for(last).or(Format::decoded_for(last)).is_some();
    (options.output.is_none() && is_writable_format && last.symlink_metadata().is_err()).then_some(last)
}

fn between_files(plan: &Plan, meant_as_output: Option<&Path>, options: &Options, settings: &Settings) -> Outcome {
    let mut reporter = options.reporter(settings);
    let mut number = 1;
    for jobs in plan.groups() {
        let label = match (plan.jobs().len(), jobs) {
            (1, [job]) => printable(job.input()),
            (count, [job]) => format!("{number} of {count}: {}", printable(job.input())),
            (count, _) => format!("{number} to {} of {count}", number + jobs.len() - 1),
        };
        let results = progress_bar::watch(&label, options.style.quiet, |progress| plan.run_group(jobs, progress));
        for (job, result) in jobs.iter().zip(results) {
            reporter.add(job.input(), job.output(), result.map_err(|it| with_hint(it, job.input(), meant_as_output)));
        }
        number += jobs.len();
    }
    reporter.finish(plan.skipped())
}

/// Adds the option that the user seems to have left out.
fn with_hint(failure: FileError, input: &Path, meant_as_output: Option<&Path>) -> FileError {
    let hint = match failure.error {
        _ if failure.path != input => return failure,
        Error::IsFolder => "use -r to take what is in it".to_owned(),
        Error::Io(_) if meant_as_output == Some(input) => format!("to write to it, use -o {}", input.display()),
        _ => return failure,
    };
    FileError::new(input, Error::InvalidArgument(format!("{}; {hint}", failure.error)))
}

fn from_standard_input(batch: &Batch, options: &Options, settings: &Settings) -> Outcome {
    // That path leads to the file that was redirected.
    let plan = batch.plan(&[input::STANDARD_INPUT.into()]).with_protected(cfg!(unix).then_some("/dev/stdin"));
    let job = &plan.jobs()[0];
    let work = |progress: &Progress| plan.run_stream(job, io::stdin().lock(), progress);
    let result = progress_bar::watch(input::STANDARD_INPUT, options.style.quiet, work);
    let mut reporter = options.reporter(settings);
    reporter.add(Path::new("-"), job.output(), result);
    reporter.finish(&[])
}

fn to_standard_output(input: &Path, options: &Options, settings: &Settings, limits: Limits) -> Outcome {
    if options.style.json {
        return Err(Failure::usage("--json and the image cannot both go to standard output; name a file with -o"));
    }
    if settings.format == Format::C {
        return Err(Failure::usage("C output is several files; name the first with -o"));
    }
    if options.numbered {
        return Err(Failure::usage("--numbered writes several files; name the first, or a folder, with -o"));
    }
    if io::stdout().is_terminal() && !options.force && !options.dry_run {
        return Err(Failure::usage(
            "an image would garble the terminal; redirect it, name a file with -o or use --force",
        ));
    }
    let work = |progress: &Progress| convert(input, options, settings, limits, progress);
    let (converted, report) = progress_bar::watch(&printable(input::name(input)), options.style.quiet, work)?;
    if options.dry_run {
        let mut reporter = options.reporter(settings);
        reporter.add(input, Path::new(console::STANDARD_OUTPUT), Ok(report));
        return reporter.finish(&[]);
    }
    if !report.is_skipped {
        console::print(&converted.bytes)?;
    } else if !options.style.quiet {
        console::note(input::name(input), "skipped: the output would be no smaller");
    }
    options.reporter(settings).print_notes(input::name(input), &report);
    Ok(())
}

fn convert(
    input: &Path,
    options: &Options,
    settings: &Settings,
    limits: Limits,
    progress: &Progress,
) -> Result<(Converted, Report), FileError> {
    let about_input = |error| FileError::new(input::name(input), error);
    let opened = match (options.salvage, input::is_dash(input)) {
        (false, _) => input::open(input, limits, progress)?,
        (true, false) => files::salvage(input, limits, progress)?,
        (true, true) => files::salvage_stream(io::stdin().lock(), limits, progress).map_err(about_input)?,
    };
    files::convert_opened(opened, settings, input, progress).map_err(about_input)
}
