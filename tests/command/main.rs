//! The `rle` command, run as its users run it.

#[path = "../common/mod.rs"]
mod common;

mod batches;
mod bytes;
mod compare;
mod compress;
mod conformance;
mod frames;
mod habits;
mod inspect;
mod long_runs;
mod masks;
mod outside;
mod reports;
mod sandbox;
mod saving;
mod streams;
#[cfg(unix)]
mod unix;
mod usage;
