//! The command line as a whole. Each subcommand's own arguments are in its module.

#[cfg(not(windows))]
use std::env::args_os;

use clap::{Parser, Subcommand, value_parser};
use clap_complete::Shell;
use rle_studio::files::printable;
// The shells of Windows leave wildcards to the program.
#[cfg(windows)]
use wild::args_os;

use crate::{bytes, compare, compress, console::Failure, decode, info, mask, thumbnail, values, verify};

const EXAMPLES: &str = "\
Examples:
  rle compress shot.png            Write shot.rle with the smallest recipe
  rle decode shot.rle -o back.png  Get the same pixels back
  rle compare shot.png             List the size of every recipe

Exit status: 0 if every input succeeded, 1 if any failed, 2 for wrong usage.";

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  source <(rle completions bash)
  rle completions fish > ~/.config/fish/completions/rle.fish";

/// Lossless run-length compression of images
#[derive(Parser)]
#[command(name = "rle", bin_name = "rle", version, after_help = EXAMPLES, max_term_width = 120)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,

    /// How many threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", help_heading = "Resources")]
    #[arg(value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,

    /// The most that an image's raw pixels or a bare stream may take, such as 500M or 4G [default: 1G]
    #[arg(long, global = true, value_name = "SIZE", help_heading = "Resources", value_parser = values::size)]
    pub max_bytes: Option<u64>,
}

// Building the arguments of every subcommand would take longer than compressing a small file does.
#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Compress images to .rle, a standard run-length format, LVGL or C
    #[command(visible_alias = "encode")]
    Compress(compress::Args),
    /// Turn .rle files back into ordinary images
    #[command(visible_alias = "decompress")]
    Decode(decode::Args),
    /// List the exact size of every recipe and standard format, smallest first
    Compare(compare::Args),
    /// Describe .rle files or any other images
    Info(info::Args),
    /// Check that .rle files are whole, and name the rows that are not
    Verify(verify::Args),
    /// Write a small PNG preview of an image, as file managers ask for
    Thumbnail(thumbnail::Args),
    /// Encode or decode a bare stream, from standard input to standard output
    Bytes(bytes::Args),
    /// Convert segmentation masks to and from COCO, Kaggle, Label Studio and CVAT
    Mask(mask::Args),
    /// Print a script that completes this command in a shell
    #[command(after_help = COMPLETIONS_EXAMPLES)]
    Completions {
        /// The shell to complete in
        shell: Shell,
    },
}

pub fn parse() -> Result<Cli, Failure> {
    Cli::try_parse_from(args_os()).map_err(|error| {
        // The message may quote an argument, so it is made again from arguments that are safe to show.
        Failure::Arguments(Cli::try_parse_from(args_os().map(printable)).err().unwrap_or(error))
    })
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn the_definition_is_consistent() {
        super::Cli::command().debug_assert();
    }
}
