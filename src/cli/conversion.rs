//! What `compress` and `decode` share: where the outputs go, and the loop over the inputs.

use std::{
    io::{self, IsTerminal},
    path::{self, Path, PathBuf},
};

use clap::ValueHint;
use rle_studio::{
    Error, Limits, Progress,
    files::{self, Batch, Converted, Destination, FileError, Format, Plan, Report, Saver, Settings, printable},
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

    #[arg(long, value_name = "N", help = values::FRAME_HELP, value_parser = values::frame_index)]
    pub frame: Option<usize>,

    /// Only `decode` has the flag.
    #[arg(skip)]
    pub salvage: bool,

    #[command(flatten)]
    pub style: Style,
}

impl Options {
    /// The output, if it is one file with a name.
    pub fn output_file(&self, inputs: &[PathBuf]) -> Option<&Path> {
        self.output.as_deref().filter(|&output| !is_standard_output(output) && !self.is_folder(output, inputs))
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
    let destination = match (output_file, &options.output) {
        _ if to_stream => return to_standard_output(&inputs[0], options, settings, limits),
        (Some(output), _) if from_stream => return from_standard_input(output, options, settings, limits),
        (None, _) if from_stream => {
            return Err(Failure::usage("standard input has no name, so -o must be a file or -"));
        }
        (Some(file), _) => Destination::File(file.to_owned()),
        (None, Some(folder)) => Destination::Folder(folder.clone()),
        (None, None) => Destination::BesideInput,
    };
    let batch = batch(settings.clone()).with_destination(destination).with_limits(limits).with_salvage(options.salvage);
    between_files(
        &batch.with_recursion(options.recursive).with_overwrite(options.force).plan(inputs),
        options,
        settings,
    )
}

fn between_files(plan: &Plan, options: &Options, settings: &Settings) -> Outcome {
    let mut reporter = Reporter::new(options.style, settings);
    let mut number = 1;
    for jobs in plan.groups() {
        let label = match (plan.jobs().len(), jobs) {
            (1, [job]) => printable(job.input()),
            (count, [job]) => format!("{number} of {count}: {}", printable(job.input())),
            (count, _) => format!("{number} to {} of {count}", number + jobs.len() - 1),
        };
        let results = progress_bar::watch(&label, options.style.quiet, |progress| plan.run_group(jobs, progress));
        for (job, result) in jobs.iter().zip(results) {
            reporter.add(job.input(), job.output(), result.map_err(suggest_recursion(job.input())));
        }
        number += jobs.len();
    }
    reporter.finish(plan.skipped())
}

fn suggest_recursion(input: &Path) -> impl Fn(FileError) -> FileError {
    move |failure| match failure.error {
        Error::IsFolder if failure.path == input => {
            FileError::new(input, Error::InvalidArgument(format!("{}; use -r to take what is in it", failure.error)))
        }
        _ => failure,
    }
}

fn from_standard_input(output: &Path, options: &Options, settings: &Settings, limits: Limits) -> Outcome {
    // That path leads to the file that was redirected.
    let saver = Saver::new().with_overwrite(options.force).with_inputs(cfg!(unix).then_some("/dev/stdin"));
    let result = progress_bar::watch(input::STANDARD_INPUT, options.style.quiet, |progress| {
        saver.check(output)?;
        let (converted, report) = convert(Path::new("-"), output, options, settings, limits, progress)?;
        if report.is_skipped { Ok(report) } else { saver.save_converted(output, &converted).map(|()| report) }
    });
    let mut reporter = Reporter::new(options.style, settings);
    reporter.add(Path::new("-"), output, result);
    reporter.finish(&[])
}

fn to_standard_output(input: &Path, options: &Options, settings: &Settings, limits: Limits) -> Outcome {
    if options.style.json {
        return Err(Failure::usage("--json and the image cannot both go to standard output; name a file with -o"));
    }
    if settings.format == Format::C {
        return Err(Failure::usage("C output is several files; name the first with -o"));
    }
    if io::stdout().is_terminal() && !options.force {
        return Err(Failure::usage(
            "an image would garble the terminal; redirect it, name a file with -o or use --force",
        ));
    }
    let work = |progress: &Progress| convert(input, input, options, settings, limits, progress);
    let (converted, report) = progress_bar::watch(&printable(input::name(input)), options.style.quiet, work)?;
    if !report.is_skipped {
        console::print(&converted.bytes)?;
    } else if !options.style.quiet {
        console::note(input::name(input), "skipped: the output would be no smaller");
    }
    Reporter::new(options.style, settings).print_notes(input::name(input), &report);
    Ok(())
}

fn convert(
    input: &Path,
    output: &Path,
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
    files::convert_opened(opened, settings, output, progress).map_err(about_input)
}
