//! `rle mask encode`.

use std::{
    collections::HashSet,
    path::{Path, PathBuf},
};

use clap::ValueHint;
use rle_studio::{
    Error, Limits,
    files::{FileError, Saver, printable},
    mask::{self, Format, MaskSet, Order},
};

use crate::{
    console::{self, Failure, Outcome},
    input, progress_bar, values,
};

const EXAMPLES: &str = "\
Examples:
  rle mask encode mask.png --format coco
  rle mask encode labels/*.png --labels --format coco -o instances.json
  rle mask encode masks/*.png --format kaggle --order row -o submission.csv";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Images whose non-zero pixels are the mask, or - for standard input
    #[arg(required = true, value_name = "IMAGE")]
    inputs: Vec<PathBuf>,

    /// What to write
    #[arg(long, value_parser = values::one_of(Format::ALL.iter().map(|&it| (it, it.name(), it.summary()))))]
    format: Format,

    /// Make each value or colour but zero a mask of its own
    #[arg(long)]
    labels: bool,

    /// How kaggle counts pixels [default: column]
    #[arg(long, value_parser = super::order())]
    order: Option<Order>,

    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// Replace the output if it exists. An input is never replaced
    #[arg(short, long)]
    force: bool,

    /// Show no notes and no progress
    #[arg(short, long)]
    quiet: bool,
}

pub fn run(args: &Args, limits: Limits) -> Outcome {
    if let Some(own) = args.format.order().filter(|&own| args.order.is_some_and(|given| given != own)) {
        return Err(Failure::usage(format!(
            "{} is always in {} order; --order is for kaggle",
            args.format,
            own.name()
        )));
    }
    let output = args.output.as_deref().filter(|&path| !input::is_dash(path));
    let saver = Saver::new().with_overwrite(args.force).with_inputs(&args.inputs);
    output.map_or(Ok(()), |path| saver.check(path)).map_err(|failure| cannot_write(&args.inputs[0], &failure))?;

    let mut set = MaskSet::new();
    let mut has_failed = false;
    for (path, name) in args.inputs.iter().zip(names(&args.inputs)) {
        if let Err(failure) = add(&mut set, path, &name, args, limits) {
            console::error(input::name(path), &failure);
            has_failed = true;
        }
    }
    // A file that lacks some images would pass for a whole one.
    if has_failed {
        return Err(Failure::Reported);
    }
    let text = set.write(args.format, args.order.unwrap_or_default());
    let text = text.map_err(|error| FileError::new(output.unwrap_or(console::STANDARD_OUTPUT.as_ref()), error))?;
    match output {
        Some(path) => saver.save(path, text.as_bytes()).map_err(|failure| cannot_write(&args.inputs[0], &failure)),
        None => console::print(text),
    }
}

fn cannot_write(input: &Path, failure: &FileError) -> Failure {
    console::error(input::name(input), failure);
    Failure::Reported
}

/// The file names, or the paths as given if two files have the same name.
fn names(inputs: &[PathBuf]) -> Vec<String> {
    let file_name = |path: &PathBuf| printable(input::name(path).file_name().unwrap_or(path.as_os_str()));
    let file_names: Vec<_> = inputs.iter().map(file_name).collect();
    if file_names.iter().collect::<HashSet<_>>().len() == inputs.len() {
        return file_names;
    }
    inputs.iter().map(printable).collect()
}

fn add(set: &mut MaskSet, path: &Path, name: &str, args: &Args, limits: Limits) -> Result<(), FileError> {
    let opened = progress_bar::watch(name, args.quiet, |progress| input::open(path, limits, progress))?;
    let added = match opened.source().frame_count() {
        1 if args.labels => set.add_labels(name, &opened.bitmap),
        1 => set.add_image(name, &opened.bitmap),
        count => Err(Error::InvalidArgument(format!("it has {count} frames; take one with rle decode --frame"))),
    };
    added.map_err(|error| FileError::new(input::name(path), error))?;
    if args.quiet {
        return Ok(());
    }
    if opened.is_lossy {
        console::note(input::name(path), "its compression is lossy, so noise may count as mask");
    } else if !args.labels && mask::label_count(&opened.bitmap).is_none_or(|count| count > 1) {
        console::note(input::name(path), "its values or colours became one mask; --labels keeps them apart");
    }
    Ok(())
}
