//! The `adaptive` variant: runs in two dimensions, and a context model for them and for the pixels that interrupt them.
//!
//! `docs/spec/adaptive.md` specifies it. Every constant here is part of the file format: a better model takes a new id.

mod bilevel;
mod color_cache;
mod delta;
mod delta_guess;
mod guess;
mod literal;
mod logistic;
mod matcher;
mod model;
mod newton;
mod page;
mod palette;
mod pixel_context;
mod predictor;
mod residual;
mod runs;
mod strip_coder;

use fearless_simd::Level;

pub(crate) use self::palette::max_palette_colors;
use self::strip_coder::PixelCoder;
use crate::{
    PixelType,
    codec::{
        method::coder::{Definition, Shape, Storage, StripCoder},
        modeling::strips,
    },
};

pub(crate) const DEFINITION: Definition = Definition {
    id: 0,
    name: "adaptive",
    summary: "Runs in two dimensions for speed, and a model that learns the picture for size",
    // It learns an image's colours by itself.
    storage: Storage::Differenced,
    learns: true,
    is_slow: false,
    plan_strips: |bitmap| strips::plan_strips(bitmap, STRIP_WORK),
    new_coder: |pixel_type, is_in_sequence| new_coder(Level::new(), pixel_type, is_in_sequence),
};

/// The work to aim for in a strip, in pixels that differ from their neighbours. It is no part of the file format. Less
/// spreads a busy image over more cores, but compresses worse.
const STRIP_WORK: u64 = 1 << 20;

/// A coder with the narrowest word that holds such pixels.
fn new_coder(level: Level, pixel_type: PixelType, is_in_sequence: bool) -> Box<dyn StripCoder> {
    match (pixel_type.depth(), pixel_type.channels()) {
        (16, _) => Box::new(PixelCoder::<u64>::new(level, false)),
        (depth, 1) => Box::new(PixelCoder::<u8>::new(level, depth == 1 && is_in_sequence)),
        _ => Box::new(PixelCoder::<u32>::new(level, false)),
    }
}

#[cfg(test)]
mod tests;
