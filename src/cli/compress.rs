//! `rle compress`.

mod set;

use std::path::{Path, PathBuf};

use rle_studio::{
    Choice, Filter, Layout, Limits, Method, WholeImage,
    files::{Batch, Format, Settings},
    firmware::PixelFormat,
    formats,
    reduce::{Dither, Reduction},
};

use crate::{
    console::{Failure, Outcome},
    conversion,
    values::{self, AUTO, Auto, Parameters},
};

const EXAMPLES: &str = "\
Examples:
  rle compress shot.png
  rle compress -r scans -o packed --variant auto-simple
  rle compress -r photos -o packed --best --skip-existing --exclude '*.jpg'
  rle compress map.png --variant marker --threshold 5 --layout scanlines
  rle compress photo.jpg --reduce colors=256 -o photo.bmp
  rle compress logo.png --format c --pixel rgb565 -o logo.c
  rle compress photo.jpg --reduce bilevel --dither diffusion --pixel mono-pages -o photo.c
  rle compress -r icons -o icons.c";

pub const REDUCE_HELP: &str = "Lose detail first, for longer runs: colors=N, gray, bilevel[=THRESHOLD] or bits=N";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Images, folders with -r, or - for standard input. With -o FILE.c, several become one set
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,

    #[command(flatten)]
    options: conversion::Options,

    /// What to write [default: by the extension of the output, else rle]
    #[arg(long, value_parser = values::one_of_formats(Format::COMPRESSED.iter().copied()))]
    format: Option<Format>,

    /// The pixel format of C and LVGL output [default: the narrowest that loses nothing]
    #[arg(long, value_name = "P", value_parser = values::one_of(pixel_formats()))]
    pixel: Option<PixelFormat>,

    #[arg(long, value_name = "HOW", help = REDUCE_HELP, value_parser = values::parsed::<Reduction>)]
    reduce: Option<Reduction>,

    /// Mix the colours that --reduce leaves, which shows photos better and takes more bytes [default: off]
    #[arg(long, value_name = "HOW", requires = "reduce")]
    #[arg(value_parser = values::one_of(Dither::ALL.iter().map(|&it| (it, it.name(), it.summary()))))]
    dither: Option<Dither>,

    #[arg(long, help = values::STRIP_HELP)]
    strip: bool,

    /// Write nothing for an input whose output would be no smaller, and list it as skipped
    #[arg(long)]
    only_smaller: bool,

    /// How runs are written
    #[arg(long, value_name = "NAME", default_value = AUTO, help_heading = "Recipe")]
    #[arg(value_parser = values::one_of(Choice::named().map(|it| (it, it.name(), it.summary()))))]
    variant: Choice,

    /// Compress as fast as QOI does: the same as --variant quick
    #[arg(long, conflicts_with_all = ["variant", "best"], help_heading = "Recipe")]
    fast: bool,

    /// Make the smallest file, at seconds for each megapixel: the same as --variant auto-max
    #[arg(long, conflicts_with = "variant", help_heading = "Recipe")]
    best: bool,

    /// How the pixels are cut into streams
    #[arg(long, value_name = "L", default_value = AUTO, help_heading = "Recipe")]
    #[arg(value_parser = values::auto_or(Layout::ALL.iter().map(|&it| (it, it.name(), it.summary()))))]
    layout: Auto<Layout>,

    /// What is done to the pixels first, reversibly
    #[arg(long, value_name = "F", default_value = AUTO, help_heading = "Recipe")]
    #[arg(value_parser = values::auto_or(Filter::ALL.iter().map(|&it| (it, it.name(), it.summary()))))]
    filter: Auto<Filter>,

    #[command(flatten)]
    parameters: Parameters,
}

fn pixel_formats() -> impl Iterator<Item = (PixelFormat, &'static str, &'static str)> {
    PixelFormat::ALL.iter().map(|&pixel| (pixel, pixel.name(), pixel.summary()))
}

pub fn run(mut args: Args, limits: Limits) -> Outcome {
    // Whoever asks for a header needs the source beside it too.
    if let Some(header) = args.options.output.as_deref().filter(|path| is_header(path))
        && args.format.is_none_or(|format| format == Format::C)
    {
        args.options.output = Some(header.with_extension("c"));
    }
    let format = args.format.map_or_else(|| format_for(args.options.output_file(&args.inputs)), Ok)?;
    let mut settings = Settings::new(format);
    settings.choice = args.choice()?;
    settings.reduction = args.reduce;
    settings.dither = args.dither;
    settings.pixel = args.pixel;
    settings.strip = args.strip;
    settings.only_smaller = args.only_smaller;
    settings.frame = args.options.frame;
    settings.check().map_err(Failure::usage)?;
    if format == Format::C
        && let Some(output) = args.options.output_file(&args.inputs)
        && set::is_set(&args.inputs, output)
    {
        return set::run(&args.inputs, output, &args.options, &settings, limits);
    }
    conversion::run(&args.inputs, &args.options, &settings, Batch::new, limits)
}

fn is_header(output: &Path) -> bool {
    output.extension() == Some("h".as_ref()) && output.to_string_lossy().ends_with('h') && !output.is_dir()
}

fn format_for(output: Option<&Path>) -> Result<Format, Failure> {
    let Some(path) = output else { return Ok(Format::Rle) };
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    match (Format::compressed_for(path), Format::decoded_for(path)) {
        (Some(format), _) => Ok(format),
        (None, Some(plain)) => Err(Failure::usage(format!(
            "{} is no run-length format: write it with `rle decode`, or choose another with --format",
            plain.name()
        ))),
        _ if formats::EXTENSIONS.contains(&&*extension) => {
            Err(Failure::usage(format!(".{extension} files are read but not written; choose another format")))
        }
        _ => Ok(Format::Rle),
    }
}

impl Args {
    fn choice(&self) -> Result<Choice, Failure> {
        let named = if self.fast {
            WholeImage::QUICK.into()
        } else if self.best {
            Choice::AUTO_MAX
        } else {
            self.variant
        };
        let mut choice = match (named.method(), self.parameters.first()) {
            (Some(Method::Classic(variant)), _) => self.parameters.apply(variant).map_err(Failure::usage)?.into(),
            (_, Some(parameter)) => {
                return Err(Failure::usage(format!("--{parameter} needs a --variant that takes it")));
            }
            (_, None) => named,
        };
        if let Auto(Some(layout)) = self.layout {
            choice = choice.with_layout(layout).map_err(Failure::usage)?;
        }
        if let Auto(Some(filter)) = self.filter {
            choice = choice.with_filter(filter).map_err(Failure::usage)?;
        }
        Ok(choice)
    }
}
