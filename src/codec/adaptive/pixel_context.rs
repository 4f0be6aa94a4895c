//! What is known of a pixel when it is coded by itself.

use super::matcher::Match;
use crate::codec::modeling::canvas::Window;

/// How predictable a pixel was, from most to least.
#[derive(Clone, Copy)]
pub(super) enum PixelClass {
    /// It was in a run, or the match predicted it.
    Predicted,
    Guessed,
    /// It was picked from the palette, or was a literal equal to W, N or the match.
    Known,
    /// Any other literal.
    New,
}

#[derive(Clone, Copy)]
pub(super) struct PixelContext<'a, P> {
    pub x: usize,
    pub window: Window<'a, P>,
    pub matched: Match<P>,
    /// The [`PixelClass`] of W, N, NW and NE, in two bits each.
    pub classes: u32,
    /// The pixel itself, which only an encoder knows.
    pub actual: P,
}
