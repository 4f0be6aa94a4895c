//! Following several earlier positions whose neighbours are like this one's: the same glyph, tile or edge.

use fearless_simd::Simd;

use crate::{
    Result,
    codec::modeling::{
        canvas::{Canvas, near},
        context::{fine_len, hash},
        pixel::Pixel,
        runs::Source,
    },
    sys::{memory, prefetch::prefetch},
};

pub(super) const MATCHES: usize = 4;
/// The hashes of a neighbourhood that are looked up, and the positions that are kept for each.
const KEYS: usize = 4;
const DEPTH: usize = 2;
/// A larger table finds older repeats, and misses the cache more often.
const MAX_TABLE_BITS: u32 = 21;
/// What a difference costs in the window, on top of that among the ten nearest, and on top of that among the four.
/// Steeper favours a close fit nearby over a wide one.
const COSTS: [u32; 3] = [2, 3, 4];

#[derive(Clone, Copy, Default)]
pub(super) struct Match {
    pub distance: usize,
    /// The neighbours that differ between the two positions.
    pub differences: u32,
    /// From 0, if no pixel nearby differs, to 15.
    pub mismatch: u32,
    /// How many pixels in a row it has predicted.
    pub streak: u32,
    cost: u32,
}

pub(super) struct Matches {
    /// The best first. No two have the same distance.
    pub best: [Match; MATCHES],
    /// The two best distances when each column was last coded.
    columns: Vec<[u32; 2]>,
    /// Where each key was last seen, counted from `origin`, the latest first.
    positions: Vec<[u32; DEPTH]>,
    /// The positions that the canvas has dropped.
    origin: u32,
}

impl Matches {
    pub fn new<P: Pixel>(canvas: &Canvas<P>, pixels: usize) -> Result<Self> {
        Ok(Self {
            best: std::array::from_fn(|index| Match { distance: index + 1, ..Match::default() }),
            columns: memory::zeroed(canvas.stride)?,
            positions: memory::zeroed(1 << (pixels.ilog2() + 3).min(MAX_TABLE_BITS))?,
            origin: 0,
        })
    }

    /// Follows the canvas when it drops its oldest frames.
    pub fn slide(&mut self, dropped_positions: usize) {
        self.origin = self.origin.wrapping_add(dropped_positions as u32);
        self.best = std::array::from_fn(|index| Match { distance: index + 1, ..Match::default() });
    }

    pub fn source(&self) -> Source {
        Source { distance: self.best[0].distance, streak: self.best[0].streak }
    }

    /// Ranks the last pixel's distances with those of the row above, of the tables, and `also`.
    #[inline(always)]
    pub fn find<S: Simd, P: Pixel>(&mut self, simd: S, canvas: &Canvas<P>, position: usize, x: usize, also: usize) {
        let bits = self.positions.len().ilog2();
        let slots = keys(simd, canvas, position).map(|key| (key >> (32 - bits)) as usize);
        for slot in slots {
            prefetch(simd, &self.positions, slot);
        }
        // The last pixel's matches are ranked first, so that they win ties and keep their streaks.
        let kept = std::mem::replace(&mut self.best, [Match { cost: u32::MAX, ..Match::default() }; MATCHES]);
        for old in kept {
            self.rank(simd, canvas, position, old.distance, old.streak);
        }

        let now = self.origin.wrapping_add(position as u32);
        let mut others = [0; 4 + KEYS * DEPTH];
        others[..4].copy_from_slice(&[also as u32, self.columns[x][0], self.columns[x][1], self.columns[x + 2][0]]);
        for (slot, others) in slots.into_iter().zip(others[4..].as_chunks_mut().0) {
            let seen = &mut self.positions[slot];
            *others = seen.map(|it| if it == 0 { 0 } else { now.wrapping_sub(it) });
            *seen = [now, seen[0]];
        }

        for distance in others.map(|it| it as usize) {
            let is_known = kept.iter().chain(&self.best).any(|it| it.distance == distance);
            if !is_known && distance != 0 && distance <= position - canvas.first_position() {
                self.rank(simd, canvas, position, distance, 0);
            }
        }
        self.columns[x] = [self.best[0].distance as u32, self.best[1].distance as u32];
    }

    /// Tells each match the colour of the pixel at `position`.
    #[inline(always)]
    pub fn record_pixel<P: Pixel>(&mut self, canvas: &Canvas<P>, position: usize, color: P) {
        for it in &mut self.best {
            it.streak = if canvas.pixels[position - it.distance] == color { it.streak.saturating_add(1) } else { 0 };
        }
    }

    pub fn record_copy(&mut self, x: usize, len: usize) {
        self.columns[x..x + len].fill([self.best[0].distance as u32, self.best[1].distance as u32]);
        self.best[0].streak = self.best[0].streak.saturating_add(len as u32);
    }

    /// Puts a distance among the best, after those that cost no more.
    #[inline(always)]
    fn rank<S: Simd, P: Pixel>(&mut self, simd: S, canvas: &Canvas<P>, position: usize, distance: usize, streak: u32) {
        let differences = canvas.window(position).differences(simd, canvas.window(position - distance));
        let mut cost = COSTS[0] * differences.count_ones()
            + COSTS[1] * (differences & near::TEN).count_ones()
            + COSTS[2] * (differences & near::FOUR).count_ones();
        // The cost can only grow from here, so the wider comparison would be wasted.
        if cost >= self.best[MATCHES - 1].cost {
            return;
        }
        // A wider area tells apart matches that are equally good nearby. A window off the canvas differs everywhere.
        let mut far = 0_u32;
        for back in canvas.outer_windows() {
            let differences = if position - distance >= back + canvas.first_position() {
                canvas.window(position - back).differences(simd, canvas.window(position - back - distance))
            } else {
                near::ALL
            };
            far += differences.count_ones();
        }
        cost += far.div_ceil(2);
        if let Some(place) = self.best.iter().position(|it| cost < it.cost) {
            self.best.copy_within(place..MATCHES - 1, place + 1);
            self.best[place] = Match { distance, differences, mismatch: fine_len(cost).min(15), streak, cost };
        }
    }
}

/// Hashes of neighbourhoods from large to small. One-bit pixels say less each, so they take larger ones.
#[inline(always)]
fn keys<S: Simd, P: Pixel>(simd: S, canvas: &Canvas<P>, position: usize) -> [u32; KEYS] {
    let window = canvas.window(position);
    let [w, n, nw, ne] = window.nearest();
    let at = |right, up| window.at(right, up);
    if size_of::<P>() == 1 {
        let one = P::truncate(1);
        let set = window.equal_to(simd, one);
        let [above, left, right] = canvas.equal_around(simd, position, one);
        return [
            hash(32, [set, above, left, right]),
            hash(32, [set, above, 1]),
            hash(32, [set, left, 2]),
            hash(32, [set]),
        ];
    }
    let four = hash(32, [w, n, nw, ne]);
    let ten = four ^ hash(32, [at(-2, 0), at(-2, 1), at(2, 1), at(-1, 2), at(0, 2), at(1, 2)]);
    let rim = hash(32, [at(-3, 0), at(-4, 0), at(-3, 1), at(3, 1), at(-2, 2), at(2, 2), at(-1, 3), at(0, 3), at(1, 3)]);
    [hash(32, [ten, rim, window.equal_to(simd, w)]), ten, four, hash(32, [w, at(-2, 0)])]
}
