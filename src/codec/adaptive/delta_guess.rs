//! Guessing a pixel of a delta frame: one flag for each likely candidate.

use fearless_simd::Simd;

use super::{
    guess::{Exclusions, POOR_MISMATCH, Successor},
    newton::NewtonModel,
    pixel_context::PixelContext,
};
use crate::codec::modeling::{
    canvas::{Window, near},
    context::{bit_len, hash, pack, table},
    pixel::Pixel,
    range_coder::Coder,
};

/// More bits mean fewer collisions between contexts, and more cache misses.
const CONTEXT_BITS: u32 = 16;
/// Larger successor tables remember more neighbourhoods, and take more cache.
const SUCCESSOR_BITS: u32 = 16;
/// The guesses that come from the successor tables, as bits of the votes.
const SUCCESSOR_VOTES: u32 = 0b110_0010;

/// What earlier frames had at and around a pixel's place.
#[derive(Clone, Copy)]
pub(super) struct Past<'a, P> {
    /// In the frame before, like the next two.
    pub window: Window<'a, P>,
    pub east: P,
    pub south: P,
    /// The colour before the place last changed.
    pub older_color: P,
    /// The bit length of the frames since then, up to 7; 0 if it never changed.
    pub age: u32,
}

pub(super) struct DeltaGuesser<P> {
    /// Three tables: for two neighbours, for six, and for two with the frame before.
    successors: Box<[Successor<P>; 3 << SUCCESSOR_BITS]>,
    /// The latest pixel's entry in each.
    entries: [usize; 3],
    model: NewtonModel<10, { 1 << CONTEXT_BITS }>,
}

impl<P: Pixel> DeltaGuesser<P> {
    pub fn new() -> Self {
        Self { successors: table(), entries: [0; 3], model: NewtonModel::new() }
    }

    /// Returns the colour if a guess is right, and excludes the wrong guesses.
    #[inline(always)]
    pub fn code<S: Simd>(
        &mut self,
        simd: S,
        coder: &mut impl Coder,
        context: PixelContext<'_, P>,
        past: Past<'_, P>,
        exclusions: &mut Exclusions<P>,
    ) -> Option<P> {
        let PixelContext { window, matched, actual, .. } = context;
        let [w, n, nw, ne] = window.nearest();
        let old = past.window.at(0, 0);
        let changes = window.differences(simd, past.window);
        let [short, long, temporal] = self.look_up(window, past.window);
        // Where the nearest neighbours have not changed, the old colour is a better bet than an imperfect match.
        let is_still = changes & near::FOUR == 0;
        let first = if matched.differences & near::FOUR != 0 && is_still {
            old
        } else if matched.mismatch < POOR_MISMATCH {
            matched.color
        } else {
            w
        };
        let older = if past.age > 0 { past.older_color } else { w };
        let guesses =
            [first, long.color_or(w), old, w, n, temporal.color_or(w), short.color_or(w), matched.color, older, ne, nw];
        let confidences = pack![short.confidence, long.confidence; 2, temporal.confidence; 2];
        let gradient = w.main_sample() + n.main_sample() - nw.main_sample();

        // A bit for each guess. Guesses of the same colour are tried once, and count as votes for that colour.
        let mut untried: u32 = (1 << guesses.len()) - 1;
        while untried != 0 {
            let guess = guesses[untried.trailing_zeros() as usize];
            let votes = guesses.iter().rfold(0, |votes, &other| votes << 1 | u32::from(other == guess));
            untried &= !votes;
            if exclusions.contains(simd, guess) {
                continue;
            }
            let equal = window.equal_to(simd, guess);
            let rank = exclusions.count.min(3);
            let state = pack![guess == matched.color, guess == old; 1, rank > 0; 1];
            let is_older = u32::from(guess == past.older_color);
            let ahead = pack![guess == past.east, guess == past.south; 1];
            let gradient_error = bit_len(guess.main_sample().abs_diff(gradient)).min(7);
            // The first five are like those of a still image's guess. The others add what the earlier frames show.
            let contexts = [
                hash(CONTEXT_BITS, [equal & near::TEN, state]),
                pack![votes >> 1, rank; 2],
                hash(CONTEXT_BITS, [matched.differences & near::FOUR, equal & near::FOUR, state]),
                hash(CONTEXT_BITS, [guess.into(), u64::from(equal & near::FOUR | rank)]),
                pack![matched.streak_bucket, matched.mismatch; 3, state; 3, gradient_error; 3],
                hash(CONTEXT_BITS, [changes & near::TEN, state, is_older, (past.age == 1).into()]),
                hash(CONTEXT_BITS, [equal & near::FOUR, past.window.equal_to(simd, guess) & near::FOUR, ahead, state]),
                hash(CONTEXT_BITS, [votes & SUCCESSOR_VOTES, confidences, state, matched.mismatch / 2]),
                hash(CONTEXT_BITS, [guess.into(), old.into(), u64::from(changes & near::TWO)]),
                pack![past.age, is_older; 1, state; 3, bit_len(changes.count_ones()); 3, matched.mismatch / 2; 2],
            ];
            if self.model.code(coder, contexts, guess == actual) {
                return Some(guess);
            }
            if !exclusions.is_full() {
                exclusions.push(guess);
            }
        }
        None
    }

    /// Takes in the colour of the pixel that was last guessed at.
    #[inline(always)]
    pub fn learn(&mut self, color: P) {
        for entry in self.entries {
            self.successors[entry].learn(color);
        }
    }

    #[inline(always)]
    fn look_up(&mut self, window: Window<'_, P>, before: Window<'_, P>) -> [Successor<P>; 3] {
        const KEY_BITS: u32 = SUCCESSOR_BITS + 16;
        let [w, n, nw, ne] = window.nearest();
        let keys = [
            hash(KEY_BITS, [w, n]),
            hash(KEY_BITS, [w, n, nw, ne, window.at(-2, 0), window.at(0, 2)]),
            hash(KEY_BITS, [before.at(0, 0), w, n, before.at(-1, 0), before.at(0, 1)]),
        ];
        std::array::from_fn(|table| {
            // A key's upper half picks the entry, and its lower half checks that the entry is this key's.
            self.entries[table] = table << SUCCESSOR_BITS | (keys[table] >> 16) as usize;
            *self.successors[self.entries[table]].claim(keys[table] as u16)
        })
    }
}
