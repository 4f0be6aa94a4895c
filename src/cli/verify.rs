//! `rle verify`.

use std::path::{Path, PathBuf};

use rle_studio::{
    Error, Limits, Progress,
    files::{self, FileError, Opened, printable},
};
use serde_json::json;

use crate::{
    console::{self, Failure, Outcome},
    input, json, progress_bar,
};

const EXAMPLES: &str = "\
Examples:
  rle verify shot.rle
  rle verify -qr packed && echo all whole";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The .rle files to check, folders with -r, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,

    /// Check the .rle files in folders and their subfolders
    #[arg(short, long)]
    recursive: bool,

    /// Print the results as JSON
    #[arg(long)]
    json: bool,

    /// Print only errors, and JSON if asked for
    #[arg(short, long)]
    quiet: bool,
}

pub fn run(args: &Args, limits: Limits) -> Outcome {
    let mut outcome = Ok(());
    let mut entries = Vec::new();
    for found in args.inputs.iter().flat_map(|input| expand(input, args.recursive)) {
        let (path, verified) = match found {
            Ok(path) => {
                let work = |progress: &Progress| verify(&path, limits, progress);
                let verified = progress_bar::watch(&printable(input::name(&path)), args.quiet, work);
                (path, verified)
            }
            Err(failure) => (failure.path.clone(), Err(failure)),
        };
        let failure = verified.err();
        if let Some(failure) = &failure {
            console::error(&failure.path, failure);
            outcome = Err(Failure::Reported);
        } else if !args.quiet && !args.json {
            console::print(format!("{}: ok\n", printable(input::name(&path))))?;
        }
        if args.json {
            let error = failure.map(|failure| console::cause(&failure.path, &failure));
            entries.push(json!({ "input": json::path(&path), "ok": error.is_none(), "error": error }));
        }
    }
    if args.json {
        json::print(&json!({ "files": entries }))?;
    }
    outcome
}

/// The files that an input stands for. A folder with none is an error, or checking it would prove nothing.
fn expand(input: &Path, recursive: bool) -> Vec<Result<PathBuf, FileError>> {
    let refuse = |cause: &str| vec![Err(FileError::new(input, Error::InvalidArgument(cause.to_owned())))];
    if input::is_dash(input) || !input.is_dir() {
        return vec![Ok(input.to_owned())];
    }
    if !recursive {
        return refuse("it is a folder; use -r to take what is in it");
    }
    let found: Vec<_> = files::find_rle_files(input).collect();
    if found.is_empty() { refuse("it holds no .rle files") } else { found }
}

/// Decodes every frame as well as checking its sums, so that a file that passes is sure to open.
fn verify(input: &Path, limits: Limits, progress: &Progress) -> Result<(), FileError> {
    match input::open_checked(input, limits, progress)? {
        Opened { rle: Some(_), .. } => Ok(()),
        Opened { format, .. } => {
            let cause = format!("{}: its format is {format}, which verify does not check", Error::NotRle);
            Err(FileError::new(input::name(input), Error::InvalidArgument(cause)))
        }
    }
}
