//! `rle mask`.

mod decode;
mod encode;

use clap::{Subcommand, builder::TypedValueParser};
use rle_studio::{Limits, mask::Order};

use crate::{console::Outcome, values};

const EXAMPLES: &str = "\
Examples:
  rle mask encode mask.png --format coco
  rle mask decode instances.json -o labels
  rle mask decode train.csv --size 768x768 --order column -o labels";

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
    /// Turn run-length masks and COCO polygons into images. The format is told by content
    Decode(decode::Args),
}

pub fn run(args: &Args, limits: Limits) -> Outcome {
    match &args.command {
        Command::Encode(args) => encode::run(args, limits),
        Command::Decode(args) => decode::run(args, limits),
    }
}

fn order() -> impl TypedValueParser<Value = Order> {
    values::one_of(Order::ALL.iter().map(|&it| (it, it.name(), it.summary())))
}
