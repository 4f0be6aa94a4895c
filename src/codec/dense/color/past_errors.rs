//! How far off each prediction was at the pixels nearby.

use super::predictions::{PREDICTIONS, WIDE_FIT};
use crate::{Result, sys::memory};

/// The errors at one pixel in one lane.
pub(super) type Errors = [i32; PREDICTIONS];
/// The last entry belongs to no prediction: it is a running mean of the wide fit's errors.
pub(super) const SMOOTH: usize = PREDICTIONS - 1;

/// The rows that are kept, this one included.
const ROWS: usize = 3;
/// The columns on either side of a row.
const MARGIN: usize = 2;

pub(super) struct PastErrors {
    /// By lane, the sizes of the errors. Pixels in runs have none, so an entry counts only if it is marked.
    sizes: Vec<Vec<Errors>>,
    /// The number of the row that each entry is from.
    marks: Vec<u64>,
    /// Where this row and those above it start.
    row_starts: [usize; ROWS],
    /// It grows with each row of each frame. No row, nor any above it, has the number 0.
    pub row_number: u64,
    /// That of the current pixel.
    pub column: usize,
}

impl PastErrors {
    pub fn new(lanes: usize, columns: usize) -> Result<Self> {
        let row_len = columns + 2 * MARGIN;
        Ok(Self {
            sizes: (0..lanes).map(|_| memory::zeroed(ROWS * row_len)).collect::<Result<_>>()?,
            marks: memory::zeroed(ROWS * row_len)?,
            row_starts: std::array::from_fn(|row| row * row_len),
            row_number: ROWS as u64,
            column: 0,
        })
    }

    pub fn start_row(&mut self) {
        self.row_number += 1;
        self.row_starts.rotate_right(1);
    }

    /// Those of a neighbour of the current pixel, or zeros if it has none.
    #[inline(always)]
    pub fn at(&self, lane: usize, right: isize, up: usize) -> &Errors {
        let entry = self.row_starts[up] + (self.column + MARGIN).wrapping_add_signed(right);
        if self.marks[entry] == self.row_number - up as u64 { &self.sizes[lane][entry] } else { &[0; PREDICTIONS] }
    }

    /// Takes in the signed errors of the current pixel.
    #[inline(always)]
    pub fn record(&mut self, lane: usize, errors: &Errors) {
        let mut sizes = errors.map(i32::abs);
        sizes[SMOOTH] = (2 * sizes[WIDE_FIT] + 7 * (self.at(lane, -1, 0)[SMOOTH] + self.at(lane, 1, 1)[SMOOTH])) >> 4;
        let entry = self.row_starts[0] + self.column + MARGIN;
        self.sizes[lane][entry] = sizes;
        self.marks[entry] = self.row_number;
    }
}
