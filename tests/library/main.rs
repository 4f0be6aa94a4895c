//! The variants, the container and the encoder, through the public API.

#[path = "../common/mod.rs"]
mod common;
mod comparison;
mod container;
mod corpus;
mod damage;
mod frames;
mod golden;
#[cfg(feature = "image")]
mod image_crate;
mod images;
mod layers;
mod listing;
mod one_path;
mod parts;
mod steps;
mod streams;
mod textbook;
mod vectors;

use proptest::test_runner::{Config, RngSeed};
use rle_studio::{Bitmap, Choice, Encoder, FrameSource, Limits, Method, Progress, Result, RleFile, Sequence};

fn encode(bitmap: &Bitmap, choice: impl Into<Choice>) -> Vec<u8> {
    Encoder::new(bitmap).encode(choice).unwrap().bytes
}

fn decode(file: &[u8]) -> Result<Bitmap> {
    parse(file)?.decode(&Progress::new())
}

fn encode_frames(source: &dyn FrameSource, choice: impl Into<Choice>) -> Vec<u8> {
    Encoder::for_frames(source).encode(choice).unwrap().bytes
}

fn decode_frames(file: &[u8]) -> Result<Sequence> {
    Sequence::read(&parse(file)?)
}

fn parse(file: &[u8]) -> Result<RleFile<'_>> {
    RleFile::parse(file, Limits::default())
}

/// Every whole-image method, and one classic variant.
fn each_kind_of_method() -> impl Iterator<Item = Method> {
    Method::all().filter(|method| matches!(method, Method::WholeImage(_)) || method.name() == "varint")
}

/// This number of cases of a property, the same ones on every run.
fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Bytes from pairs of hex digits, with any spaces.
fn hex(text: &str) -> Vec<u8> {
    text.split_whitespace().map(|pair| u8::from_str_radix(pair, 16).unwrap()).collect()
}
