//! The places in a lane's list of predictions. Those that only the blend uses have no name.

/// The length of the list. Its last place holds no prediction.
pub(super) const PREDICTIONS: usize = 16;
/// How many predictions, from the first on, have a scale.
pub(super) const SCALED: usize = 4;
/// The predictions from here on are plain sums of samples.
pub(super) const FIRST_PLAIN: usize = 3;

pub(super) const WIDE_FIT: usize = 0;
pub(super) const NARROW_FIT: usize = 1;
/// The mean of all the others, weighted by how well each did nearby.
pub(super) const BLEND: usize = 2;
/// The best match's sample, moved by how far W and N are from the match's own W and N.
pub(super) const CORRECTED_MATCH: usize = 3;
pub(super) const MATCH: usize = 4;
pub(super) const WEST: usize = 5;
pub(super) const NORTH: usize = 6;
/// W + N - NW.
pub(super) const GRADIENT: usize = 7;
pub(super) const NORTH_EAST: usize = 8;
/// 2 * N - NN.
pub(super) const NORTH_SLOPE: usize = 12;
