//! `rle mask convert`.

use std::path::{Path, PathBuf};

use clap::ValueHint;
use rle_studio::{
    Limits,
    files::{FileError, Saver, printable},
    mask::{Format, Loss, Written},
};
use serde_json::{Value, json};

use super::source::Source;
use crate::{
    console::{self, Failure, Outcome},
    input, json, progress_bar,
};

const EXAMPLES: &str = "\
Examples:
  rle mask convert instances.json --format cvat -o annotations.xml
  rle mask convert export.zip --format coco -o instances.json --json
  rle mask convert train.csv --size 768x768 --order column --format label-studio -o tasks.json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// What to write
    #[arg(long, value_parser = super::format())]
    format: Format,

    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    #[command(flatten)]
    source: Source,

    /// Replace the output if it exists. The input is never replaced
    #[arg(short, long)]
    force: bool,

    /// Print the counts, the losses and all errors as JSON
    #[arg(long)]
    json: bool,

    /// Show only errors
    #[arg(short, long)]
    quiet: bool,
}

struct Report {
    source_format: Format,
    written: Written,
    notes: Vec<String>,
}

pub fn run(args: &Args, limits: Limits) -> Outcome {
    let output = args.output.as_deref().filter(|&path| !input::is_dash(path));
    if args.json && output.is_none() {
        return Err(Failure::usage("--json needs -o FILE, since the masks would go to standard output too"));
    }
    let result = convert(args, output, limits);
    if args.json {
        json::print(&to_json(&result, args))?;
    }
    match result {
        Err(errors) => return Err(args.source.report(&errors)),
        Ok(Some(report)) if !args.json && !args.quiet => print(&report, args, output),
        Ok(_) => {}
    }
    Ok(())
}

/// There is no report if the reader of standard output left early.
fn convert(args: &Args, output: Option<&Path>, limits: Limits) -> Result<Option<Report>, Vec<FileError>> {
    let Args { source, format, .. } = args;
    let saver = Saver::new().with_overwrite(args.force).with_inputs([&source.input]);
    output.map_or(Ok(()), |path| saver.check(path)).map_err(|error| vec![error])?;
    let file = source.read(limits, args.quiet)?;
    let written = match output {
        Some(path) => progress_bar::watch(&format!("Writing {}", printable(path)), args.quiet, |progress| {
            file.save_as(path, *format, source.geometry(), &saver, progress).map(Some)
        }),
        None => super::print_with(|text, progress| file.write_as(*format, source.geometry(), text, progress)),
    };
    let notes = source.notes(&file, format.order().is_none());
    Ok(written.map_err(|error| vec![error])?.map(|written| Report { source_format: file.format(), written, notes }))
}

fn print(report: &Report, args: &Args, output: Option<&Path>) {
    let name = args.source.name();
    for note in &report.notes {
        console::note(name, printable(note));
    }
    for loss in &report.written.losses {
        console::note(name, format!("not kept in {}: {loss}", args.format));
    }
    if let Some(output) = output {
        let masks = super::counted(report.written.masks as u64, "mask");
        let pictures = super::counted(report.written.pictures as u64, "picture");
        console::note(output, format!("{masks} of {pictures}, from {} to {}", report.source_format, args.format));
    }
}

fn to_json(result: &Result<Option<Report>, Vec<FileError>>, args: &Args) -> Value {
    let report = result.as_ref().ok().and_then(Option::as_ref);
    let errors = result.as_ref().err().into_iter().flatten();
    let loss = |loss: &Loss| json!({ "kind": loss.kind.name(), "count": loss.count });
    json!({
        "input": json::path(&args.source.input),
        "output": args.output.as_deref().map(json::path),
        "source_format": report.map(|report| report.source_format.name()),
        "format": args.format.name(),
        "pictures": report.map(|report| report.written.pictures),
        "masks": report.map(|report| report.written.masks),
        "losses": report.map(|report| report.written.losses.iter().map(loss).collect::<Value>()),
        "notes": report.map(|report| json::sentences(&report.notes)),
        "errors": errors.map(|error| console::cause(args.source.name(), error)).collect::<Value>(),
    })
}
