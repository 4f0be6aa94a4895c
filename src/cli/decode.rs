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
  rle decode scan.rle --numbered -o pages/
  rle decode scan.rle --compress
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

    /// What to write [default: by the extension of the output, else png; tiff with --compress]
    #[arg(long, value_parser = values::one_of_formats(formats()))]
    format: Option<Format>,

    /// Write a compressed TIFF file: Group 4 for black-and-white pages, and Deflate for the others
    #[arg(long)]
    compress: bool,

    /// Write each frame or page to a file of its own: scan-01.png, scan-02.png and so on
    #[arg(long, conflicts_with = "frame")]
    numbered: bool,

    /// Of a damaged .rle file, write the rows that survive and leave the others blank
    #[arg(long)]
    salvage: bool,
}

fn formats() -> impl Iterator<Item = Format> {
    ImageFormat::ALL.iter().copied().map(Format::decoded)
}

pub fn run(mut args: Args, limits: Limits) -> Outcome {
    args.options.salvage = args.salvage;
    args.options.numbered = args.numbered;
    let default = if args.compress { ImageFormat::Tiff } else { ImageFormat::Png };
    let format = match args.format {
        Some(format) => format,
        None => format_for(args.options.output_file(&args.inputs), default)?,
    };
    let mut settings = Settings::new(format);
    settings.frame = args.options.frame;
    settings.compress_tiff = args.compress;
    settings.check().map_err(Failure::usage)?;
    conversion::run(&args.inputs, &args.options, &settings, Batch::decoding, limits)
}

fn format_for(output: Option<&Path>, default: ImageFormat) -> Result<Format, Failure> {
    let Some((path, extension)) = output.and_then(|path| Some((path, path.extension()?))) else {
        return Ok(Format::Image(default));
    };
    Format::decoded_for(path).ok_or_else(|| {
        let known: Vec<_> = formats().map(Format::extension).collect();
        Failure::usage(format!("cannot decode to .{}; choose from {}", extension.display(), known.join(", ")))
    })
}
