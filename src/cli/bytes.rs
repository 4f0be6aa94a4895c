//! `rle bytes`.

use std::{
    io::{self, BufWriter, Read, Write},
    num::NonZeroUsize,
};

use clap::ValueEnum;
use rle_studio::{
    Error, Limits,
    files::{self, FileError},
    variant::{UnbufferedReader, UnbufferedWriter, Variant},
};

use crate::{
    console::{self, Failure, Outcome},
    input::STANDARD_INPUT,
    values::{self, Parameters},
};

const EXAMPLES: &str = "\
Examples:
  printf AAAAABCD | rle bytes encode --variant pairs | od -An -tx1
  printf ABCCDE | rle bytes encode --variant signed --textbook | od -An -tx1
  rle bytes encode --variant marker --escape 36 < text > packed
  rle bytes decode --variant marker --escape 36 < packed
  rle bytes encode --variant keep --row-length 80 < table > packed

unbuffered streams any amount in constant memory. The others hold the whole stream, up to --max-bytes.";

const BUFFER_BYTES: usize = 64 << 10;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Which way to go
    direction: Direction,

    /// How runs are written
    #[arg(long, value_name = "NAME")]
    #[arg(value_parser = values::one_of(Variant::ALL.iter().map(|&it| (it, it.name(), it.summary()))))]
    variant: Variant,

    /// The bytes in a row, for keep. Decoding needs the same number [default: 1, which leaves only runs and literals]
    #[arg(long, value_name = "N")]
    row_length: Option<NonZeroUsize>,

    /// Write every run of two or more as a run, as courses teach. It changes only how jump, jump-split and signed
    /// encode, which otherwise leave a pair inside a literal where that is cheaper
    #[arg(long)]
    textbook: bool,

    #[command(flatten)]
    parameters: Parameters,
}

#[derive(Clone, Copy, ValueEnum)]
enum Direction {
    Encode,
    Decode,
}

pub fn run(args: &Args, limits: Limits) -> Outcome {
    let variant = args.parameters.apply(args.variant).map_err(Failure::usage)?;
    if args.row_length.is_some() && !variant.uses_rows() {
        return Err(Failure::usage(format!("the {} variant has no rows, so it takes no --row-length", variant.name())));
    }
    if variant == Variant::UNBUFFERED {
        return stream(args.direction);
    }
    let input = files::read_stream(io::stdin().lock(), limits).map_err(bad_input)?;
    let coder = variant.coder().with_row_len(args.row_length.map_or(1, usize::from)).map_err(Failure::usage)?;
    let output = match args.direction {
        Direction::Encode => coder.with_textbook_rule(args.textbook).encode(&input),
        Direction::Decode => coder.decode(&input, limits),
    };
    console::print(output.map_err(bad_input)?)
}

fn stream(direction: Direction) -> Outcome {
    let input = io::stdin().lock();
    let mut output = BufWriter::with_capacity(BUFFER_BYTES, io::stdout().lock());
    let written = match direction {
        Direction::Encode => {
            let mut writer = UnbufferedWriter::new(output);
            pump(input, &mut writer)?.and_then(|()| writer.finish().map(drop))
        }
        Direction::Decode => pump(UnbufferedReader::new(input), &mut output)?,
    };
    console::delivered(written)
}

/// Passes data on as soon as it comes. The outer error is the input's, and the inner one the output's.
fn pump(mut input: impl Read, output: &mut impl Write) -> Result<io::Result<()>, Failure> {
    let mut buffer = vec![0; BUFFER_BYTES];
    loop {
        let written = match input.read(&mut buffer) {
            Ok(0) => return Ok(Ok(())),
            Ok(len) => output.write_all(&buffer[..len]).and_then(|()| output.flush()),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => return Err(bad_input(error)),
        };
        if written.is_err() {
            return Ok(written);
        }
    }
}

fn bad_input(error: impl Into<Error>) -> Failure {
    FileError::new(STANDARD_INPUT, error).into()
}
