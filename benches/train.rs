//! Trains the prior of `dense` on a folder of images, and writes it to the file that `RLE_PRIOR` names.
//!
//! The prior is part of the file format, so a new one takes a new method id.
//! `docs/spec/dense.md` lists what went into ours.

mod common;

use std::{env, fs};

use common::Result;
use rle_studio::Trainer;

/// The share of what the last image teaches that is kept. Lower averages over more images, and learns more slowly.
const FINAL_SHARE: f64 = 0.08;

fn main() -> Result<()> {
    let output = env::var_os("RLE_PRIOR").ok_or("set RLE_PRIOR to the file to write")?;
    let images = common::images()?;
    let mut trainer = Trainer::untrained();
    for (index, image) in images.iter().enumerate() {
        let left = 1.0 - index as f64 / images.len() as f64;
        let bytes = trainer.learn(&image.bitmap, FINAL_SHARE + (1.0 - FINAL_SHARE) * left * left)?;
        println!("{}: {bytes} bytes", image.name.display());
    }
    Ok(fs::write(output, trainer.prior())?)
}
