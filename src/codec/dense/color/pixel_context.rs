//! What the models of a single pixel are told.

use super::format::{Color, Format};
use crate::codec::{
    dense::{
        Cursor,
        matches::{MATCHES, Match},
    },
    modeling::canvas::{Canvas, Window},
};

/// What is known of a pixel when it is coded by itself.
#[derive(Clone, Copy)]
pub(super) struct PixelContext<'a> {
    pub canvas: &'a Canvas<Color>,
    pub format: &'a Format,
    pub window: Window<'a, Color>,
    pub cursor: Cursor<Color>,
    pub matches: &'a [Match; MATCHES],
    /// The [`PixelClass`](super::pixel::PixelClass) of N and of W, in two bits each.
    pub classes: u32,
    /// W + N - NW.
    pub gradient: Color,
    /// Whether each single pixel had that colour, the latest in the lowest bit.
    pub gradient_history: u32,
    pub past: Option<Past<'a>>,
    /// The pixel itself, which only an encoder knows.
    pub actual: Color,
}

/// What earlier frames had at and around a pixel's place.
#[derive(Clone, Copy)]
pub(super) struct Past<'a> {
    pub window: Window<'a, Color>,
    /// The colour before the place last changed.
    pub older_color: Color,
    /// The bit length of the frames since then, up to 7; 0 if it never has.
    pub age: u32,
}
