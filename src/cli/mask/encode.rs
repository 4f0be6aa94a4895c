//! `rle mask encode`.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

use clap::ValueHint;
use rle_studio::{
    Error, Limits,
    files::{FileError, Saver, printable},
    mask::{self, Format, MaskSet, Order},
};

use super::images::Images;
use crate::{
    console::{self, Failure, Outcome},
    input, progress_bar,
};

const EXAMPLES: &str = "\
Examples:
  rle mask encode mask.png --format coco
  rle mask encode labels --labels --format coco -o instances.json
  rle mask encode masks/*.png --format kaggle --order row -o submission.csv";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Images whose non-zero pixels are the mask, folders of them, or - for standard input
    #[arg(required = true, value_name = "IMAGE|DIR", value_hint = ValueHint::AnyPath)]
    inputs: Vec<PathBuf>,

    /// What to write
    #[arg(long, value_parser = super::format())]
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
    let images = Images::find(&args.inputs)?;
    let saver = Saver::new().with_overwrite(args.force).with_inputs(&images.paths);
    output.map_or(Ok(()), |path| saver.check(path)).map_err(|failure| cannot_write(&args.inputs[0], &failure))?;

    let mut set = if images.has_folder { MaskSet::dataset() } else { MaskSet::new() };
    let mut remarks = Remarks::default();
    for path in &images.skipped {
        remarks.add(path, "it is no image, and is left out".to_owned());
    }
    let mut has_failed = false;
    for (path, name) in images.paths.iter().zip(images.names()) {
        if let Err(failure) = add(&mut set, path, &name, args, limits, &mut remarks) {
            console::error(input::name(path), &failure);
            has_failed = true;
        }
    }
    if !args.quiet {
        remarks.print();
    }
    // A file that lacks some images would pass for a whole one.
    if has_failed {
        return Err(Failure::Reported);
    }
    let order = args.order.unwrap_or_default();
    let Some(path) = output else {
        super::print_with(|text, progress| set.write_to(args.format, order, text, progress))?;
        return Ok(());
    };
    progress_bar::watch(&format!("Writing {}", printable(path)), args.quiet, |progress| {
        set.save(path, args.format, order, &saver, progress).map_err(|failure| cannot_write(&args.inputs[0], &failure))
    })
}

fn cannot_write(input: &Path, failure: &FileError) -> Failure {
    console::error(input::name(input), failure);
    Failure::Reported
}

fn add(
    set: &mut MaskSet,
    path: &Path,
    name: &str,
    args: &Args,
    limits: Limits,
    remarks: &mut Remarks,
) -> Result<(), FileError> {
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
    // Such as samples that were scaled, which changes the labels.
    let content_losses = opened.losses.iter().filter(|loss| loss.affects_content()).map(ToString::to_string);
    for text in content_losses.chain(opened.notes) {
        remarks.add(path, text);
    }
    if opened.is_lossy {
        remarks.add(path, "its compression is lossy, so noise may count as mask".to_owned());
    } else if !args.labels && mask::label_count(&opened.bitmap).is_none_or(|count| count > 1) {
        remarks.add(path, "its values or colours became one mask; --labels keeps them apart".to_owned());
    }
    Ok(())
}

/// For each note, the first file that it is about and the number of others. A dataset would get thousands of lines.
#[derive(Default)]
struct Remarks(BTreeMap<String, (PathBuf, u64)>);

impl Remarks {
    fn add(&mut self, path: &Path, text: String) {
        self.0.entry(text).and_modify(|(_, others)| *others += 1).or_insert_with(|| (input::name(path).to_owned(), 0));
    }

    fn print(&self) {
        for (text, (path, others)) in &self.0 {
            let more =
                if *others == 0 { String::new() } else { format!(" (and {})", super::counted(*others, "more file")) };
            console::note(path, printable(format!("{text}{more}")));
        }
    }
}
