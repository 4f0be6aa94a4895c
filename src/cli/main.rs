//! The `rle` command. It parses arguments and prints results; the library does the work.

mod args;
mod bytes;
mod compare;
mod compress;
mod console;
mod conversion;
mod decode;
mod info;
mod input;
mod json;
mod mask;
mod progress_bar;
mod report;
mod thumbnail;
mod values;
mod verify;

use std::process::ExitCode;

use args::{Cli, Command};
use clap::CommandFactory;
use console::{Failure, Outcome};
use rle_studio::Limits;

fn main() -> ExitCode {
    match args::parse().and_then(run) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}

fn run(cli: Cli) -> Outcome {
    let limits = cli.max_bytes.map_or(Limits::default(), |bytes| Limits::default().with_max_bytes(bytes));
    if let Some(threads) = cli.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
        // Starting a thread takes as long as compressing a small file.
        let started = if threads == 1 { pool.use_current_thread() } else { pool }.build_global();
        started.map_err(|error| Failure::usage(format!("cannot start {threads} threads: {error}")))?;
    }
    match cli.command {
        Command::Compress(args) => compress::run(args, limits),
        Command::Decode(args) => decode::run(args, limits),
        Command::Compare(args) => compare::run(&args, limits),
        Command::Info(args) => info::run(&args, limits),
        Command::Verify(args) => verify::run(&args, limits),
        Command::Thumbnail(args) => thumbnail::run(&args, limits),
        Command::Bytes(args) => bytes::run(&args, limits),
        Command::Mask(args) => mask::run(&args, limits),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "rle", &mut script);
            console::print(script)
        }
    }
}
