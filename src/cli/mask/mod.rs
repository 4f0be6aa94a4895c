//! `rle mask`.

mod convert;
mod decode;
mod encode;
mod images;
mod legend;
mod source;

use std::io::{self, Write};

use clap::{Subcommand, builder::TypedValueParser};
use rle_studio::{
    Error, Limits, Progress,
    files::FileError,
    mask::{Format, Order},
};

use crate::{
    console::{self, Outcome},
    values,
};

const EXAMPLES: &str = "\
Examples:
  rle mask encode mask.png --format coco
  rle mask decode instances.json -o labels
  rle mask decode train.csv --size 768x768 --order column -o labels
  rle mask convert instances.json --format cvat -o annotations.xml";

/// The most errors, overlaps or classes that are listed. The rest are counted.
const LISTED: usize = 20;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Write images as run-length masks
    Encode(encode::Args),
    /// Turn run-length masks and polygons into images. The format is told by content
    Decode(decode::Args),
    /// Write a file of masks in another format, with its names, classes and overlapping instances
    Convert(convert::Args),
}

pub fn run(args: &Args, limits: Limits) -> Outcome {
    match &args.command {
        Command::Encode(args) => encode::run(args, limits),
        Command::Decode(args) => decode::run(args, limits),
        Command::Convert(args) => convert::run(args, limits),
    }
}

fn format() -> impl TypedValueParser<Value = Format> {
    values::one_of(Format::ALL.iter().map(|&it| (it, it.name(), it.summary())))
}

/// Streams to standard output. A reader that has closed its pipe wants no more, which is no failure and no result.
fn print_with<T>(write: impl FnOnce(&mut dyn Write, &Progress) -> Result<T, Error>) -> Result<Option<T>, FileError> {
    match write(&mut io::stdout().lock(), &Progress::new()) {
        Ok(result) => Ok(Some(result)),
        Err(Error::Io(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(None),
        Err(error) => Err(FileError::new(console::STANDARD_OUTPUT, error)),
    }
}

fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn order() -> impl TypedValueParser<Value = Order> {
    values::one_of(Order::ALL.iter().map(|&it| (it, it.name(), it.summary())))
}
