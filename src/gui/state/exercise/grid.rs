//! A small black-and-white picture.

use serde::{Deserialize, Serialize};

/// The rows from the top. A pixel is `true` if it is black.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Grid(Vec<Vec<bool>>);

impl Default for Grid {
    fn default() -> Self {
        let rows = ["........", ".######.", ".######.", "...##...", "...##...", "...##...", "...##...", "........"];
        Self(rows.iter().map(|row| row.chars().map(|pixel| pixel == '#').collect()).collect())
    }
}

impl Grid {
    /// More allows a larger picture, but its pixels get too small to hit.
    pub const MAX_WIDTH: usize = 24;
    pub const MAX_HEIGHT: usize = 16;

    pub fn white(width: usize, height: usize) -> Self {
        Self(vec![vec![false; width]; height])
    }

    pub fn width(&self) -> usize {
        self.0.first().map_or(0, Vec::len)
    }

    pub fn height(&self) -> usize {
        self.0.len()
    }

    pub fn is_black(&self, [x, y]: [usize; 2]) -> bool {
        self.0[y][x]
    }

    pub fn paint(&mut self, [x, y]: [usize; 2], is_black: bool) {
        self.0[y][x] = is_black;
    }

    /// Keeps the top left corner. New pixels are white.
    pub fn resize(&mut self, width: usize, height: usize) {
        self.0.resize(height, Vec::new());
        for row in &mut self.0 {
            row.resize(width, false);
        }
    }

    /// Row after row, with 1 for black.
    pub(super) fn bits(&self) -> Vec<u8> {
        self.0.iter().flatten().map(|&is_black| u8::from(is_black)).collect()
    }

    pub(super) fn is_within_limits(&self) -> bool {
        (1..=Self::MAX_WIDTH).contains(&self.width())
            && (1..=Self::MAX_HEIGHT).contains(&self.height())
            && self.0.iter().all(|row| row.len() == self.width())
    }
}
