//! `rle mask decode`.

use std::{
    fs, io,
    path::{self, Path, PathBuf},
};

use clap::ValueHint;
use rle_studio::{
    Error, Limits, Progress,
    files::{FileError, Format, Saver, printable},
    formats::ImageFormat,
    mask::{Export, Geometry, MaskFile, Order, Overlap, Size, Values},
};

use crate::{
    console::{self, Failure, Outcome},
    input, progress_bar, values,
};

const EXAMPLES: &str = "\
Examples:
  rle mask decode mask.json -o mask.png
  rle mask decode instances.json --values class -o labels
  rle mask decode train.csv --size 768x768 --order column --format rle -o labels
  echo 4 4 9 1 12 1 | rle mask decode - --size 4x3 -o mask.png";

const PNG: Format = Format::Image(ImageFormat::Png);
const FORMATS: [Format; 2] = [PNG, Format::Rle];
/// The most overlaps or classes that a note lists. It counts the rest.
const LISTED: usize = 20;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Masks of COCO, Kaggle, Label Studio or CVAT, or - for standard input
    #[arg(value_name = "FILE")]
    input: PathBuf,

    /// A .png or .rle file, a folder for an image of each picture, or - for standard output
    #[arg(short, long, value_name = "FILE|DIR", value_hint = ValueHint::AnyPath)]
    output: PathBuf,

    /// The width and height of pictures whose size is not stored
    #[arg(long, value_name = "WxH", value_parser = values::parsed::<Size>)]
    size: Option<Size>,

    /// How Kaggle's runs count pixels [default: column]
    #[arg(long, value_parser = super::order())]
    order: Option<Order>,

    /// What a pixel holds [default: the first of these that keeps all masks apart]
    #[arg(long, value_parser = values::one_of(Values::ALL.iter().map(|&it| (it, it.name(), it.summary()))))]
    values: Option<Values>,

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
    let name = input::name(&args.input);
    let file = progress_bar::watch(&format!("Reading {}", printable(name)), args.quiet, |progress| {
        if !input::is_dash(&args.input) {
            return MaskFile::open(&args.input, limits, progress);
        }
        MaskFile::read(io::stdin().lock(), limits, progress).map_err(|error| FileError::new(name, error))
    })?;
    let geometry = Geometry::new(args.size, args.order.unwrap_or_default());
    file.check(geometry).map_err(|error| FileError::new(name, with_remedy(error, &file, geometry)))?;
    if let (Target::File | Target::StandardOutput, count @ 2..) = (target, file.pictures().len()) {
        return Err(Failure::usage(format!("{} has {count} pictures, so -o must be a folder", name.display())));
    }
    let export = Export::new(geometry, args.values.unwrap_or_else(|| file.default_values()), format);
    if !args.quiet {
        for note in notes(&file, &export, args) {
            console::note(name, printable(note));
        }
    }
    if target == Target::StandardOutput {
        let (image, overlaps) = file.convert(0, &export, &Progress::new()).map_err(|it| FileError::new(name, it))?;
        report_overlaps(name, &overlaps, args);
        return console::print(image.bytes);
    }
    save(&file, &export, target, args).map_err(|failure| {
        console::error(name, &failure);
        Failure::Reported
    })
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

fn with_remedy(error: Error, file: &MaskFile, geometry: Geometry) -> Error {
    match error {
        Error::InvalidArgument(reason) if file.needs_size() && geometry.size.is_none() => {
            Error::InvalidArgument(format!("{reason}; give it with --size WxH"))
        }
        other => other,
    }
}

fn notes(file: &MaskFile, export: &Export, args: &Args) -> Vec<String> {
    let mut notes = file.notes().to_vec();
    if args.size.is_some_and(|given| file.pictures().iter().any(|it| it.size().is_some_and(|own| own != given))) {
        notes.push("--size is ignored where the file stores a size".to_owned());
    }
    match (file.format().order(), args.order) {
        (None, None) => notes.push("the order is not stored; if the masks look torn, add --order row".to_owned()),
        (Some(own), Some(given)) if own != given => {
            notes.push(format!("--order is ignored: {} is always in {} order", file.format(), own.name()));
        }
        _ => {}
    }
    if export.values == Values::Instance && args.values.is_none() {
        let other = if file.classes().is_empty() { "" } else { "; --values class gives their classes" };
        notes.push(format!("the masks of each picture are numbered from 1{other}"));
    }
    let mut classes: Vec<_> = file.classes().iter().collect();
    classes.sort_by_key(|class| class.value);
    // Classes that are named by their value or their colour need no legend.
    classes.retain(|class| class.name != class.value.to_string() && !class.name.starts_with('#'));
    if export.values == Values::Class && !classes.is_empty() {
        let legend = classes.iter().map(|class| format!("{} is {}", class.value, class.name));
        notes.push(format!("pixels hold classes: {}", listed(legend)));
    }
    notes
}

fn save(file: &MaskFile, export: &Export, target: Target, args: &Args) -> Result<(), FileError> {
    let mut paths = vec![args.output.clone()];
    if target == Target::Folder {
        fs::create_dir_all(&args.output).map_err(|error| FileError::new(&args.output, error))?;
        let own_stem = if input::is_dash(&args.input) { None } else { args.input.file_stem() };
        let stems = file.file_stems(&own_stem.map_or("mask".into(), |stem| stem.to_string_lossy()));
        let extension = export.settings.format.extension();
        paths = stems.into_iter().map(|stem| args.output.join(format!("{stem}.{extension}"))).collect();
    }
    let saver = Saver::new().with_overwrite(args.force).with_inputs([&args.input]);
    progress_bar::watch(&format!("Writing {}", printable(&args.output)), args.quiet, |progress| {
        file.save(&paths, export, &saver, progress, |path, overlaps| report_overlaps(path, overlaps, args))
    })
}

fn report_overlaps(path: &Path, overlaps: &[Overlap], args: &Args) {
    if !args.quiet && !overlaps.is_empty() {
        console::note(path, format!("masks overlap: {}", listed(overlaps.iter().map(Overlap::to_string))));
    }
}

fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = items.len().saturating_sub(LISTED);
    let more = (more > 0).then(|| format!("and {more} more"));
    items.take(LISTED).chain(more).collect::<Vec<_>>().join(", ")
}
