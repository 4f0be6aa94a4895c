//! Finding an earlier place whose neighbours are like this one's: the same glyph, tile or edge.

use std::hint::select_unpredictable as select;

use fearless_simd::Simd;

use super::{
    canvas::{Canvas, Window, near},
    context::{bit_len, fine_len, hash},
    pixel::Pixel,
};
use crate::{Result, limits, prefetch::prefetch};

/// The table is too large for the fast caches, so an encoder asks for its entries this many pixels early.
pub(super) const LOOK_AHEAD: usize = 6;
const TABLE_BITS: u32 = 18;
/// An entry has a place above this many bits that check the key.
const CHECK_BITS: u32 = 7;

pub(super) struct Matcher {
    /// How far back the last pixel was matched.
    pub distance: usize,
    /// How many pixels in a row that distance has foretold.
    pub streak: u32,
    /// How far back each column was last matched.
    columns: Vec<u32>,
    /// Where each key was last seen, counted from `origin`; 0 if it never was.
    places: Box<[u32; 1 << TABLE_BITS]>,
    origin: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Match<P> {
    pub color: P,
    /// The neighbours that differ between the two places.
    pub differences: u32,
    /// From 0, for the same neighbours, to 7.
    pub doubt: u32,
    /// The size of the matcher's streak, from 0 to 7.
    pub streak: u32,
}

impl Matcher {
    pub fn new<P: Pixel>(canvas: &Canvas<P>) -> Result<Self> {
        let mut columns = limits::zeroed(canvas.stride)?;
        columns.fill(canvas.stride as u32);
        Ok(Self {
            distance: canvas.stride,
            streak: 0,
            columns,
            places: limits::zeroed(1 << TABLE_BITS)?.try_into().expect("it has that length"),
            origin: canvas.row_start(0) - 1,
        })
    }

    /// Keeps the last pixel's distance, unless the column's or the table's is better.
    #[inline(always)]
    pub fn find<S: Simd, P: Pixel>(
        &mut self,
        simd: S,
        canvas: &Canvas<P>,
        window: Window<'_, P>,
        place: usize,
        x: usize,
        is_busy: bool,
    ) -> Match<P> {
        let mut differences = window.differences(simd, canvas.window(place - self.distance));
        let mut least = 0;
        if differences != 0 {
            least = unlikeness(differences);
            let column = self.columns[x] as usize;
            let key = key(simd, window);
            // Inside a photo the table seldom helps, and a few of the keys are enough to find a repeat.
            let is_skipped = is_busy & !(key >> CHECK_BITS).is_multiple_of(8);
            let hashed = if is_skipped { None } else { self.swap_place(key, place) };
            let rival = window.differences(simd, canvas.window(place - column));
            let is_better = unlikeness(rival) < least;
            least = least.min(unlikeness(rival));
            differences = select(is_better, rival, differences);
            self.distance = select(is_better, column, self.distance);
            self.streak = select(is_better, 0, self.streak);
            // This one is a branch, so that the processor can go on while the table's entry is on its way.
            if let Some(distance) = hashed
                && let rival = window.differences(simd, canvas.window(place - distance))
                && unlikeness(rival) < least
            {
                std::hint::cold_path();
                (least, differences, self.distance, self.streak) = (unlikeness(rival), rival, distance, 0);
            }
        }
        self.columns[x] = self.distance as u32;
        // The pixel below is likely to match the one below this source.
        prefetch(simd, &canvas.pixels, place - self.distance + canvas.stride);
        let (doubt, streak) = (fine_len(least.div_ceil(3)).min(7), bit_len(self.streak).min(7));
        Match { color: canvas.pixels[place - self.distance], differences, doubt, streak }
    }

    #[inline(always)]
    pub fn look_ahead<S: Simd, P: Pixel>(&self, simd: S, window: Window<'_, P>) {
        prefetch(simd, &self.places[..], (key(simd, window) >> CHECK_BITS) as usize);
    }

    #[inline(always)]
    pub fn note_pixel(&mut self, was_foretold: bool) {
        self.streak = select(was_foretold, self.streak + 1, 0);
    }

    #[inline(always)]
    pub fn note_copy(&mut self, x: usize, len: usize) {
        self.columns[x..x + len].fill(self.distance as u32);
        self.streak += len as u32;
    }

    /// Files `place` under `key`, and gives the distance to the place that was there.
    #[inline(always)]
    fn swap_place(&mut self, key: u32, place: usize) -> Option<usize> {
        let (here, check) = ((place - self.origin) as u32, key % (1 << CHECK_BITS));
        let entry = std::mem::replace(&mut self.places[(key >> CHECK_BITS) as usize], here << CHECK_BITS | check);
        ((entry % (1 << CHECK_BITS) == check) & (entry != 0)).then_some((here - (entry >> CHECK_BITS)) as usize)
    }
}

/// The nearer a neighbour that differs, the more it counts.
#[inline(always)]
fn unlikeness(differences: u32) -> u32 {
    differences.count_ones() + 2 * (differences & near::TEN).count_ones() + 3 * (differences & near::FOUR).count_ones()
}

#[inline(always)]
fn key<S: Simd, P: Pixel>(simd: S, window: Window<'_, P>) -> u32 {
    let ([w, n, nw, ne], at) = (window.nearest(), |right, up| window.at(right, up));
    let neighbours = [w, n, nw, ne, at(-2, 0), at(-2, 1), at(2, 1), at(-1, 2), at(0, 2), at(1, 2)];
    // Ten small samples say too little, so they get the shape of the whole window too.
    let shape = if size_of::<P>() == 1 { window.having(simd, w) } else { 0 };
    hash(TABLE_BITS + CHECK_BITS, neighbours) ^ hash(TABLE_BITS + CHECK_BITS, [shape])
}
