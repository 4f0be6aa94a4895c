//! The samples around a pixel. At the edges of a strip, the nearest pixel stands in for one that is missing.

use super::format::{Color, Format};
use crate::codec::{dense::Cursor, modeling::canvas::Canvas};

/// Columns to the right and rows up, the nearest first. The first is the pixel itself.
const OFFSETS: [(isize, usize); 21] = [
    (0, 0),
    (-1, 0),
    (0, 1),
    (-1, 1),
    (1, 1),
    (-2, 0),
    (0, 2),
    (1, 2),
    (-2, 1),
    (-1, 2),
    (2, 1),
    (-2, 2),
    (2, 2),
    (-3, 0),
    (0, 3),
    (-3, 1),
    (3, 1),
    (1, 3),
    (-1, 3),
    (-4, 0),
    (3, 2),
];

// Places in `OFFSETS`.
pub(super) const HERE: usize = 0;
pub(super) const W: usize = 1;
pub(super) const N: usize = 2;
pub(super) const NW: usize = 3;
pub(super) const NE: usize = 4;
pub(super) const WW: usize = 5;
pub(super) const NN: usize = 6;
pub(super) const NNE: usize = 7;

/// By place and lane.
pub(super) type Neighbors = [[i32; 4]; OFFSETS.len()];

/// The pixel's own samples are left at 0.
#[inline(always)]
pub(super) fn gather(canvas: &Canvas<Color>, format: &Format, cursor: &Cursor<Color>) -> Neighbors {
    let Cursor { x, y, position, .. } = *cursor;
    let is_inside = x >= 4 && x + 3 < canvas.width() && y >= 3;
    let mut neighbors = [[0; 4]; OFFSETS.len()];
    for (samples, &(right, up)) in neighbors.iter_mut().zip(&OFFSETS).skip(1) {
        let mut back = (up * canvas.stride).wrapping_sub(right as usize);
        if !is_inside {
            let column = x.saturating_add_signed(right).min(canvas.width() - 1);
            back = match up.min(y) {
                // That pixel is not coded yet, so W stands in, or failing that N.
                0 if x == 0 => canvas.stride,
                0 if column >= x => 1,
                up => up * canvas.stride + x - column,
            };
        }
        *samples = format.samples(canvas.pixels[position - back]);
    }
    neighbors
}
