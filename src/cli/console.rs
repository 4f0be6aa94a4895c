//! Results to standard output, messages to standard error, and the exit status.

use std::{
    fmt::Display,
    io::{self, Write},
    path::Path,
    process::ExitCode,
};

use clap::error::ErrorKind;
use rle_studio::{
    Error,
    files::{FileError, printable},
};

pub const STANDARD_OUTPUT: &str = "standard output";

pub type Outcome = Result<(), Failure>;

/// Why the command does not end with status 0.
pub enum Failure {
    /// Wrong usage, or a request for the help or the version.
    Arguments(clap::Error),
    File(FileError),
    /// Some inputs failed, and each has had its message.
    Reported,
}

impl Failure {
    pub fn usage(reason: impl ToString) -> Self {
        let message = format!("{}\n\nFor more information, try '--help'.\n", printable(reason.to_string()));
        Self::Arguments(clap::Error::raw(ErrorKind::ArgumentConflict, message))
    }

    pub fn report(self) -> ExitCode {
        match self {
            Self::Arguments(arguments) => match delivered(arguments.print()) {
                _ if arguments.use_stderr() => ExitCode::from(2),
                Ok(()) => ExitCode::SUCCESS,
                Err(failure) => failure.report(),
            },
            Self::File(failure) => {
                error(&failure.path, &failure);
                ExitCode::FAILURE
            }
            Self::Reported => ExitCode::FAILURE,
        }
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        Self::File(error)
    }
}

pub fn print(result: impl AsRef<[u8]>) -> Outcome {
    let mut output = io::stdout().lock();
    delivered(output.write_all(result.as_ref()).and_then(|()| output.flush()))
}

/// Judges a write to standard output. A reader that has closed its pipe wants no more, which is no failure.
pub fn delivered(written: io::Result<()>) -> Outcome {
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(FileError::new(STANDARD_OUTPUT, error).into()),
        _ => Ok(()),
    }
}

pub fn note(path: &Path, text: impl Display) {
    message(format!("note: {}: {text}", printable(path)));
}

/// Reports why `input` failed. The error may be about its output instead.
pub fn error(input: &Path, failure: &FileError) {
    message(format!("error: {}: {}", printable(input), cause(input, failure)));
}

/// What went wrong with `input`, and the option that helps.
pub fn cause(input: &Path, failure: &FileError) -> String {
    let is_about_input = failure.path == input;
    let remedy = match failure.error {
        Error::Exists | Error::Stale(_) => "; use --force to replace it",
        Error::WouldReplaceInput | Error::SameOutput => "; choose another output with -o",
        _ if failure.error.needed_max_bytes().is_some() => "; raise it with --max-bytes",
        _ => "",
    };
    let cause = printable(failure.error.to_string());
    if is_about_input { format!("{cause}{remedy}") } else { format!("cannot write {failure}{remedy}") }
}

pub fn message(line: String) {
    // There is nowhere left to report that standard error is closed.
    let _ = io::stderr().write_all((line + "\n").as_bytes());
}
