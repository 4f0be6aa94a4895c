//! `rle decode`.

use std::path::{Path, PathBuf};

use rle_studio::{
    Limits,
    files::{Batch, Format, Settings},
    formats::ImageFormat,
};

use crate::{
    console::{Failure, Outcome},
    conversion, values,
};

const EXAMPLES: &str = "\
Examples:
  rle decode shot.rle
  rle decode shot.rle -o shot.tiff
  rle decode clip.rle -o clip.gif
  rle decode scan.rle --frame 2 -o page.png
  rle decode damaged.rle --salvage
  rle decode -r packed -o scans --format pnm
  rle decode shot.rle -o - --format ppm | cjpeg > shot.jpg";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Files to decode, folders with -r, or - for standard input. Any image that `compress` reads will do
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,

    #[command(flatten)]
    options: conversion::Options,

    /// What to write [default: by the extension of the output, else png]
    #[arg(long, value_parser = values::one_of(formats().map(|it| (it, it.extension(), it.name()))))]
    format: Option<Format>,

    /// Of a damaged .rle file, write the rows that survive and leave the others blank
    #[arg(long)]
    salvage: bool,
}

fn formats() -> impl Iterator<Item = Format> {
    ImageFormat::ALL.iter().copied().map(Format::decoded)
}

pub fn run(mut args: Args, limits: Limits) -> Outcome {
    args.options.salvage = args.salvage;
    let format = args.format.map_or_else(|| format_for(args.options.output_file(&args.inputs)), Ok)?;
    let mut settings = Settings::new(format);
    settings.frame = args.options.frame;
    conversion::run(&args.inputs, &args.options, &settings, Batch::decoding, limits)
}

fn format_for(output: Option<&Path>) -> Result<Format, Failure> {
    let Some((path, extension)) = output.and_then(|path| Some((path, path.extension()?))) else {
        return Ok(Format::Image(ImageFormat::Png));
    };
    Format::decoded_for(path).ok_or_else(|| {
        let known: Vec<_> = formats().map(Format::extension).collect();
        Failure::usage(format!("cannot decode to .{}; choose from {}", extension.display(), known.join(", ")))
    })
}
