//! `rle compress` of many images into one `.c` file.

use std::{
    ffi::OsString,
    path::{Path, PathBuf},
};

use rle_studio::{
    Error, Limits, Progress,
    files::{self, Batch, Converted, FileError, Format, Plan, Report, Saver, Settings, printable},
};

use crate::{
    console::{Failure, Outcome},
    conversion::Options,
    input, progress_bar,
};

/// Whether the inputs stand for several images, and the output is one `.c` file.
pub fn is_set(inputs: &[PathBuf], output: &Path) -> bool {
    Format::compressed_for(output) == Some(Format::C) && (inputs.len() > 1 || inputs.iter().any(|input| input.is_dir()))
}

/// If any image fails, nothing is written: a set without it would give the others new numbers.
pub fn run(inputs: &[PathBuf], output: &Path, options: &Options, settings: &Settings, limits: Limits) -> Outcome {
    if inputs.iter().any(|input| input::is_dash(input)) {
        return Err(Failure::usage("- goes with only one input"));
    }
    if options.preserve || options.skip_existing {
        return Err(Failure::usage(
            "a set is made from many inputs, so it takes neither --preserve nor --skip-existing",
        ));
    }
    let plan = Batch::new(settings.clone()).with_recursion(true).with_exclusions(options.exclusions()?).plan(inputs);
    let result = progress_bar::watch(&printable(output), options.style.quiet, |progress| {
        let saver = Saver::new()
            .with_overwrite(options.force)
            .with_dry_run(options.dry_run)
            .with_inputs(plan.jobs().iter().map(|job| job.input()));
        saver.check(output)?;
        let (converted, report) = convert(&plan, inputs, output, settings, limits, progress)?;
        if report.is_skipped { Ok(report) } else { saver.save_converted(output, &converted).map(|()| report) }
    });
    let mut reporter = options.reporter(settings);
    reporter.add(&inputs[0], output, result);
    reporter.finish(plan.skipped())
}

fn convert(
    plan: &Plan,
    inputs: &[PathBuf],
    output: &Path,
    settings: &Settings,
    limits: Limits,
    progress: &Progress,
) -> Result<(Converted, Report), FileError> {
    let about_set = |error: Error| FileError::new(&inputs[0], error);
    let mut images = Vec::new();
    let mut raw_bytes = 0;
    for path in plan.jobs().iter().map(|job| job.input()) {
        let opened = match settings.frame {
            Some(index) => {
                files::open_whole(path, limits, progress)?.into_frame(index).map_err(|it| FileError::new(path, it))?
            }
            None => files::open(path, limits, progress)?,
        };
        // All are in memory at once.
        raw_bytes += opened.raw_bytes();
        limits.check_bytes(raw_bytes).map_err(about_set)?;
        images.push((name(path, inputs), opened));
    }
    Converted::of_set(&images, settings, output, progress).map_err(about_set)
}

/// The path within its input folder, without the extension.
fn name(path: &Path, inputs: &[PathBuf]) -> OsString {
    let within_folder = inputs.iter().filter(|input| *input != path).find_map(|input| path.strip_prefix(input).ok());
    within_folder.or(path.file_name().map(Path::new)).unwrap_or(path).with_extension("").into()
}
