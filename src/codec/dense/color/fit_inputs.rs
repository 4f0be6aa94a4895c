//! Which pixels and which of their samples go into a lane's two fits.

use super::{
    format::Role,
    least_squares::Reach,
    neighbors::{HERE, N, W},
};

/// The wide fit, for textures, and the narrow one, for edges.
pub(super) const REACHES: [Reach; 2] = [
    Reach { cell_bits: 4, cell_weights: &[2, 4, 2], fade_bits: 2, ridge: 20 << 10 },
    Reach { cell_bits: 2, cell_weights: &[2, 4, 2], fade_bits: 1, ridge: 8 << 10 },
];

/// The lane and the place of each input of the wide or the narrow fit.
pub(super) fn inputs_of(roles: &[Role], lane: usize, is_wide: bool) -> Vec<(usize, usize)> {
    // How many places of its own lane it takes, and how many of each other colour's.
    let (own, others) = match (roles[lane], is_wide) {
        (Role::Gray, true) => (20, 0),
        (Role::Alpha, true) => (12, 0),
        (Role::Green, true) => (12, 4),
        (Role::Red, true) => (12, 7),
        (Role::Blue, true) => (8, 5),
        (Role::Gray | Role::Alpha | Role::Green, false) => (6, 0),
        (Role::Red, false) => (4, 4),
        (Role::Blue, false) => (4, 3),
    };
    let mut inputs: Vec<_> = (1..=own).map(|place| (lane, place)).collect();
    for other in (0..roles.len()).filter(|&other| roles[other] != Role::Alpha && other != lane) {
        // Green is coded before red and blue, so it sees only their neighbours. They also see the pixel's own samples
        // in the lanes before theirs.
        match roles[lane] {
            Role::Green => inputs.extend((1..=others).map(|place| (other, place))),
            _ if other < lane => inputs.extend((HERE..=others).map(|place| (other, place))),
            _ => {}
        }
    }
    if lane > 0 && roles[0] == Role::Alpha {
        inputs.extend([(0, HERE), (0, W), (0, N)]);
    }
    inputs
}
