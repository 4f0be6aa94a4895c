//! What is known of a pixel when it is coded by itself.

use super::{canvas::Window, matcher::Match};

/// How hard a pixel was to code.
#[derive(Clone, Copy)]
pub(super) enum Effort {
    /// It was in a run, or the match foretold it.
    None,
    Guessed,
    /// It was picked from the palette, or spelled out although it was like a neighbour.
    Known,
    New,
}

#[derive(Clone, Copy)]
pub(super) struct Site<'a, P> {
    pub x: usize,
    pub window: Window<'a, P>,
    pub matched: Match<P>,
    /// The [`Effort`]s of W, N, NW and NE, in two bits each.
    pub efforts: u32,
    /// The pixel itself, which only an encoder knows.
    pub actual: P,
}
