//! `rle verify`.

use std::path::{Path, PathBuf};

use rle_studio::{
    Error, Limits, Progress,
    files::{FileError, Opened, printable},
};

use crate::{
    console::{self, Failure, Outcome},
    input, progress_bar,
};

const EXAMPLES: &str = "\
Examples:
  rle verify shot.rle
  rle verify -q packed/*.rle && echo all whole";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The .rle files to check, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,

    /// Print only errors
    #[arg(short, long)]
    quiet: bool,
}

pub fn run(args: &Args, limits: Limits) -> Outcome {
    let mut outcome = Ok(());
    for input in &args.inputs {
        let name = printable(input::name(input));
        match progress_bar::watch(&name, args.quiet, |progress| verify(input, limits, progress)) {
            Ok(()) if args.quiet => {}
            Ok(()) => console::print(format!("{name}: ok\n"))?,
            Err(failure) => {
                console::error(&failure.path, &failure);
                outcome = Err(Failure::Reported);
            }
        }
    }
    outcome
}

/// Decodes the file as well as checking its sums, so that a file that passes is sure to open.
fn verify(input: &Path, limits: Limits, progress: &Progress) -> Result<(), FileError> {
    match input::open(input, limits, progress)? {
        Opened { rle: Some(_), .. } => Ok(()),
        Opened { format, .. } => {
            let cause = format!("{}: its format is {format}, which verify does not check", Error::NotRle);
            Err(FileError::new(input::name(input), Error::InvalidArgument(cause)))
        }
    }
}
