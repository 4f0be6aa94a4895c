//! `rle mask decode`.

use std::{
    fs,
    path::{self, PathBuf},
};

use clap::ValueHint;
use rle_studio::{
    Error, Limits, Progress,
    files::{FileError, Format, Saver, printable},
    formats::ImageFormat,
    mask::{Export, MaskFile, Values},
};

use super::{
    legend::{self, OverlapSum},
    source::Source,
};
use crate::{
    console::{self, Failure, Outcome},
    input, progress_bar, values,
};

const EXAMPLES: &str = "\
Examples:
  rle mask decode mask.json -o mask.png
  rle mask decode instances.json --class-map classes.json -o labels
  rle mask decode results.json --min-score 0.5 -o labels
  rle mask decode train.csv --size 768x768 --order column --format rle -o labels
  echo 4 4 9 1 12 1 | rle mask decode - --size 4x3 -o mask.png";

const PNG: Format = Format::Image(ImageFormat::Png);
const FORMATS: [Format; 2] = [PNG, Format::Rle];

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A .png or .rle file, a folder for an image of each picture, or - for standard output
    #[arg(short, long, value_name = "FILE|DIR", value_hint = ValueHint::AnyPath)]
    output: PathBuf,

    #[command(flatten)]
    source: Source,

    /// What a pixel holds [default: the first of these that keeps all masks apart]
    #[arg(long, value_parser = values::one_of(Values::ALL.iter().map(|&it| (it, it.name(), it.summary()))))]
    values: Option<Values>,

    /// Write the value and the name of every class to this JSON file, or - to print them. It implies --values class
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    class_map: Option<PathBuf>,

    /// Leave out the masks with a lower score
    #[arg(long, value_name = "SCORE", value_parser = parse_score, allow_negative_numbers = true)]
    min_score: Option<f64>,

    /// What to write [default: by the extension of the output, else png]
    #[arg(long, value_parser = values::one_of(FORMATS.map(|it| (it, it.extension(), it.name()))))]
    format: Option<Format>,

    /// Replace outputs that exist. The input is never replaced
    #[arg(short, long)]
    force: bool,

    /// Show no notes and no progress
    #[arg(short, long)]
    quiet: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    StandardOutput,
    File,
    Folder,
}

pub fn run(args: &Args, limits: Limits) -> Outcome {
    let (target, format) = target(args)?;
    let chosen_values = match (args.values, &args.class_map) {
        (chosen, None) => chosen,
        (None | Some(Values::Class), Some(_)) => Some(Values::Class),
        _ => return Err(Failure::usage("--class-map is for --values class")),
    };
    let source = &args.source;
    let mut file = source.read(limits, args.quiet).map_err(|errors| source.report(&errors))?;
    if let Some(error) = source.missing_size(&file) {
        return Err(FileError::new(source.name(), error).into());
    }
    if let (Target::File | Target::StandardOutput, count @ 2..) = (target, file.pictures().len()) {
        return Err(Failure::usage(format!(
            "{} has {count} pictures, so -o must be a folder",
            source.name().display()
        )));
    }

    let mut notes = source.notes(&file, false);
    if let Some(least) = args.min_score {
        notes.push(remove_low_scores(&mut file, least));
    }
    let values = chosen_values.unwrap_or_else(|| file.default_values());
    notes.extend(legend::notes(&file, values, chosen_values.is_none()));
    if values == Values::Class && args.class_map.is_none() {
        notes.extend(legend::class_note(&file));
    }
    if !args.quiet {
        for note in notes {
            console::note(source.name(), printable(note));
        }
    }
    let mut overlaps = OverlapSum::default();
    write(&file, &Export::new(source.geometry(), values, format), target, args, &mut overlaps)?;
    if !args.quiet {
        overlaps.print(source.name());
    }
    Ok(())
}

fn target(args: &Args) -> Result<(Target, Format), Failure> {
    let output = &args.output;
    let is_folder = output.is_dir() || output.to_string_lossy().ends_with(path::is_separator);
    let named = Format::decoded_for(output).or(Format::compressed_for(output));
    let is_like_image = output.extension().is_some_and(|extension| {
        rle_studio::formats::EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
    });
    let format = args.format.unwrap_or(PNG);
    match named {
        _ if input::is_dash(output) => Ok((Target::StandardOutput, format)),
        _ if is_folder => Ok((Target::Folder, format)),
        Some(named) if FORMATS.contains(&named) && args.format.is_none_or(|it| it == named) => {
            Ok((Target::File, named))
        }
        Some(named) if FORMATS.contains(&named) => Err(Failure::usage("--format and the output's extension differ")),
        _ if is_like_image => Err(Failure::usage("masks are decoded to .png or .rle")),
        _ if output.exists() => Ok((Target::File, format)),
        _ => Ok((Target::Folder, format)),
    }
}

fn parse_score(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|score: &f64| score.is_finite()).ok_or("give a number, such as 0.5")
}

/// Applies `--min-score`, and says what that did.
fn remove_low_scores(file: &mut MaskFile, least: f64) -> String {
    if file.pictures().iter().flat_map(|picture| picture.masks()).all(|mask| mask.score().is_none()) {
        return "--min-score is ignored: no mask has a score".to_owned();
    }
    format!("{} with a score below {least} left out", super::counted(file.remove_scores_below(least) as u64, "mask"))
}

fn write(file: &MaskFile, export: &Export, target: Target, args: &Args, overlaps: &mut OverlapSum) -> Outcome {
    let Source { input, .. } = &args.source;
    let saver = Saver::new().with_overwrite(args.force).with_inputs([input]);
    let cannot_write = |failure| args.source.report(&[failure]);
    let paths = paths(file, export, target, args).map_err(cannot_write)?;
    if let Some(class_map) = &args.class_map {
        if paths.contains(class_map) {
            return Err(cannot_write(FileError::new(class_map, Error::SameOutput)));
        }
        if !input::is_dash(class_map) {
            saver.check(class_map).map_err(cannot_write)?;
        }
    }
    if target == Target::StandardOutput {
        let converted = file.convert(0, export, &Progress::new());
        let (image, found) = converted.map_err(|error| FileError::new(args.source.name(), error))?;
        overlaps.add(args.source.name(), &found);
        console::print(image.bytes)?;
    } else {
        let saved = progress_bar::watch(&format!("Writing {}", printable(&args.output)), args.quiet, |progress| {
            file.save(&paths, export, &saver, progress, |path, found| overlaps.add(path, found))
        });
        saved.map_err(cannot_write)?;
    }
    match &args.class_map {
        Some(path) if input::is_dash(path) => console::print(legend::class_map(file)),
        Some(path) => saver.save(path, legend::class_map(file).as_bytes()).map_err(cannot_write),
        None => Ok(()),
    }
}

/// The path of each picture. It creates the folder that they are in.
fn paths(file: &MaskFile, export: &Export, target: Target, args: &Args) -> Result<Vec<PathBuf>, FileError> {
    if target != Target::Folder {
        return Ok(vec![args.output.clone()]);
    }
    fs::create_dir_all(&args.output).map_err(|error| FileError::new(&args.output, error))?;
    let own_stem = if input::is_dash(&args.source.input) { None } else { args.source.input.file_stem() };
    let stems = file.file_stems(&own_stem.map_or("mask".into(), |stem| stem.to_string_lossy()));
    let extension = export.settings.format.extension();
    Ok(stems.into_iter().map(|stem| args.output.join(format!("{stem}.{extension}"))).collect())
}
