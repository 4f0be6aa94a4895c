//! Finding an earlier position whose neighbours are like this one's: the same glyph, tile or edge.

use std::hint::select_unpredictable as select;

use fearless_simd::Simd;

use crate::{
    Result,
    codec::modeling::{
        canvas::{Canvas, Window, near},
        context::{bit_len, fine_len, hash},
        pixel::Pixel,
        runs::Source,
    },
    sys::{memory, prefetch::prefetch},
};

/// An encoder prefetches table entries this many pixels early: more hides more latency, but a run wastes more.
pub(super) const LOOK_AHEAD: usize = 6;
/// A larger table finds older repeats, and misses the cache more often.
const TABLE_BITS: u32 = 18;
/// The low bits of an entry, which check the key. More reject more collisions, but leave fewer for the position.
const CHECK_BITS: u32 = 7;
/// In busy areas only one key in this many uses the table: faster, but a repeat is found later.
const BUSY_KEY_INTERVAL: u32 = 8;
/// Extra cost of a difference in [`near::TEN`]. Higher favours a close fit nearby over a wide one.
const NEAR_COST: u32 = 2;
/// The same for [`near::FOUR`], on top of that.
const NEAREST_COST: u32 = 3;
/// Divides a cost before it is quantised. Higher tells poor matches apart; lower, good ones.
const COST_STEP: u32 = 3;
/// The same for the cost of an area.
const AREA_COST_STEP: u32 = 2;
/// A glyph also tries the match of the row above, this many columns to the right. More finds it sooner, but less
/// surely.
const GLYPH_COLUMN_LEAD: usize = 2;
/// The mismatch of a match that predicts next to nothing.
pub(super) const MAX_MISMATCH: u32 = 7;

pub(super) struct Matcher {
    /// How far back the last pixel was matched.
    pub distance: usize,
    /// How many pixels in a row that distance has predicted.
    pub streak: u32,
    /// How far back each column was last matched.
    columns: Vec<u32>,
    /// Where each key was last seen, counted from `origin`; 0 if it never was.
    positions: Box<[u32; 1 << TABLE_BITS]>,
    origin: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Match<P> {
    pub color: P,
    /// The neighbours that differ between the two positions.
    pub differences: u32,
    /// The quantised cost of those differences: from 0, for none, to [`MAX_MISMATCH`].
    pub mismatch: u32,
    /// The bit length of the matcher's streak, up to 7.
    pub streak_bucket: u32,
}

impl Matcher {
    pub fn new<P: Pixel>(canvas: &Canvas<P>) -> Result<Self> {
        let mut columns = memory::zeroed(canvas.stride)?;
        columns.fill(canvas.stride as u32);
        Ok(Self {
            distance: canvas.stride,
            streak: 0,
            columns,
            positions: memory::zeroed(1 << TABLE_BITS)?.try_into().expect("it has that length"),
            origin: canvas.row_start(0) - 1,
        })
    }

    #[inline(always)]
    pub fn source(&self) -> Source {
        Source { distance: self.distance, streak: self.streak }
    }

    /// Follows the canvas when it drops its oldest frames. What lay in them is looked for in the oldest that is left.
    pub fn slide<P>(&mut self, canvas: &Canvas<P>, dropped: usize) {
        let frame_len = canvas.frame_len as u32;
        if dropped > 0 {
            for entry in self.positions.iter_mut().filter(|entry| **entry != 0) {
                let frames_before = (*entry >> CHECK_BITS) / frame_len;
                *entry -= (frames_before.min(dropped as u32) * frame_len) << CHECK_BITS;
            }
        }
        self.distance = canvas.frame_len;
        self.streak = 0;
        self.columns.fill(frame_len);
    }

    /// As [`find`](Self::find), by an area that is wide enough to tell glyphs apart.
    #[inline(always)]
    pub fn find_glyph<S: Simd, P: Pixel>(
        &mut self,
        simd: S,
        canvas: &Canvas<P>,
        position: usize,
        x: usize,
    ) -> Match<P> {
        let window = canvas.window(position);
        let mut best_cost = area_cost(simd, canvas, position, self.distance);
        if best_cost != 0 {
            let hashed = self.swap_position(key(simd, window), position).unwrap_or(self.distance);
            for distance in [self.columns[x] as usize, hashed, self.columns[x + GLYPH_COLUMN_LEAD] as usize] {
                if distance != self.distance
                    && let cost = area_cost(simd, canvas, position, distance)
                    && cost < best_cost
                {
                    best_cost = cost;
                    self.distance = distance;
                    self.streak = 0;
                }
            }
        }
        self.columns[x] = self.distance as u32;
        Match {
            color: canvas.pixels[position - self.distance],
            differences: window.differences(simd, canvas.window(position - self.distance)),
            mismatch: fine_len(best_cost.div_ceil(AREA_COST_STEP)).min(MAX_MISMATCH),
            streak_bucket: bit_len(self.streak).min(7),
        }
    }

    /// Keeps the last pixel's distance, unless the column's or the table's is better.
    #[inline(always)]
    pub fn find<S: Simd, P: Pixel>(
        &mut self,
        simd: S,
        canvas: &Canvas<P>,
        window: Window<'_, P>,
        position: usize,
        x: usize,
        is_busy: bool,
    ) -> Match<P> {
        let mut differences = window.differences(simd, canvas.window(position - self.distance));
        let mut best_cost = 0;
        if differences != 0 {
            best_cost = cost(differences);
            let column = self.columns[x] as usize;
            let key = key(simd, window);
            // Inside a photo the table seldom helps, and a few of the keys are enough to find a repeat.
            let is_skipped = is_busy & !(key >> CHECK_BITS).is_multiple_of(BUSY_KEY_INTERVAL);
            let hashed = if is_skipped { None } else { self.swap_position(key, position) };
            // The distance that this column had before is tried without a branch.
            let candidate = window.differences(simd, canvas.window(position - column));
            let is_better = cost(candidate) < best_cost;
            best_cost = best_cost.min(cost(candidate));
            differences = select(is_better, candidate, differences);
            self.distance = select(is_better, column, self.distance);
            self.streak = select(is_better, 0, self.streak);
            // A branch, not a select, so that the processor can speculate while the table entry loads.
            if let Some(distance) = hashed
                && let candidate = window.differences(simd, canvas.window(position - distance))
                && cost(candidate) < best_cost
            {
                std::hint::cold_path();
                best_cost = cost(candidate);
                differences = candidate;
                self.distance = distance;
                self.streak = 0;
            }
        }
        self.columns[x] = self.distance as u32;
        // The pixel below is likely to match the one below this source.
        prefetch(simd, &canvas.pixels, position - self.distance + canvas.stride);
        let mismatch = fine_len(best_cost.div_ceil(COST_STEP)).min(MAX_MISMATCH);
        let streak_bucket = bit_len(self.streak).min(7);
        Match { color: canvas.pixels[position - self.distance], differences, mismatch, streak_bucket }
    }

    #[inline(always)]
    pub fn look_ahead<S: Simd, P: Pixel>(&self, simd: S, window: Window<'_, P>) {
        prefetch(simd, &self.positions[..], (key(simd, window) >> CHECK_BITS) as usize);
    }

    /// As [`look_ahead`](Self::look_ahead) for a decoder, which has to guess the `window`'s W.
    #[inline(always)]
    pub fn guess_ahead<S: Simd, P: Pixel>(&self, simd: S, window: Window<'_, P>, w: P) {
        // The key of one-byte pixels depends on W in more ways, and their guesses are too quick to hide a miss.
        if size_of::<P>() > 1 {
            prefetch(simd, &self.positions[..], (neighbor_key(window, w) >> CHECK_BITS) as usize);
        }
    }

    #[inline(always)]
    pub fn record_pixel(&mut self, was_predicted: bool) {
        self.streak = select(was_predicted, self.streak + 1, 0);
    }

    #[inline(always)]
    pub fn record_copy(&mut self, x: usize, len: usize) {
        self.columns[x..x + len].fill(self.distance as u32);
        self.streak += len as u32;
    }

    /// Stores `position` under `key`, and returns the distance to the position that was there.
    #[inline(always)]
    fn swap_position(&mut self, key: u32, position: usize) -> Option<usize> {
        let here = (position - self.origin) as u32;
        let check = key % (1 << CHECK_BITS);
        let entry = std::mem::replace(&mut self.positions[(key >> CHECK_BITS) as usize], here << CHECK_BITS | check);
        ((entry % (1 << CHECK_BITS) == check) & (entry != 0)).then_some((here - (entry >> CHECK_BITS)) as usize)
    }
}

/// The nearer a neighbour that differs, the more it counts.
#[inline(always)]
fn cost(differences: u32) -> u32 {
    differences.count_ones()
        + NEAR_COST * (differences & near::TEN).count_ones()
        + NEAREST_COST * (differences & near::FOUR).count_ones()
}

/// The differences in four windows: the pixel's own, the one above that, and one to either side.
#[inline(always)]
fn area_cost<S: Simd, P: Pixel>(simd: S, canvas: &Canvas<P>, position: usize, distance: usize) -> u32 {
    let stride = canvas.stride;
    let mut cost = 0;
    // A window that would start before the canvas counts as different everywhere.
    for back in [0, 4 * stride, stride + 8, stride.saturating_sub(8)] {
        let is_on_canvas = position - distance >= back + 3 * stride + 4;
        let differences = if is_on_canvas {
            canvas.window(position - back).differences(simd, canvas.window(position - back - distance))
        } else {
            near::ALL
        };
        cost += differences.count_ones();
    }
    cost
}

#[inline(always)]
fn key<S: Simd, P: Pixel>(simd: S, window: Window<'_, P>) -> u32 {
    let w = window.at(-1, 0);
    // Ten one-byte pixels make a weak key, so the shape of the whole window is hashed too.
    let shape = if size_of::<P>() == 1 { window.equal_to(simd, w) } else { 0 };
    neighbor_key(window, w) ^ hash(TABLE_BITS + CHECK_BITS, [shape])
}

#[inline(always)]
fn neighbor_key<P: Pixel>(window: Window<'_, P>, w: P) -> u32 {
    let [_, n, nw, ne] = window.nearest();
    let at = |right, up| window.at(right, up);
    hash(TABLE_BITS + CHECK_BITS, [w, n, nw, ne, at(-2, 0), at(-2, 1), at(2, 1), at(-1, 2), at(0, 2), at(1, 2)])
}
