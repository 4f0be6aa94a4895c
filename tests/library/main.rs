//! The variants, the container and the encoder, through the public API.

#[path = "../common/mod.rs"]
mod common;
mod comparison;
mod container;
mod corpus;
mod damage;
mod golden;
mod images;
mod streams;
mod vectors;

use proptest::test_runner::{Config, RngSeed};
use rle_studio::{Bitmap, Choice, Encoder, Limits, Progress, Result, RleFile};

fn encode(bitmap: &Bitmap, choice: impl Into<Choice>) -> Vec<u8> {
    Encoder::new(bitmap).encode(choice).unwrap().bytes
}

fn decode(file: &[u8]) -> Result<Bitmap> {
    RleFile::parse(file, Limits::default())?.decode(&Progress::new())
}

/// So many cases of a property, the same ones on every run.
fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Bytes from pairs of hex digits, with any spaces.
fn hex(text: &str) -> Vec<u8> {
    text.split_whitespace().map(|pair| u8::from_str_radix(pair, 16).unwrap()).collect()
}
