//! Guessing a pixel's colour: one flag for each likely candidate.

use fearless_simd::Simd;

use super::{
    logistic::{LearningRate, LogisticModel},
    pixel_context::PixelContext,
};
use crate::codec::modeling::{
    canvas::{Window, near},
    context::{bit_len, hash, pack},
    pixel::Pixel,
    range_coder::Coder,
};

/// A larger successor table remembers more pairs of W and N, and takes more cache.
const SUCCESSOR_BITS: u32 = 11;
/// More bits mean fewer collisions between contexts, and more cache misses.
const CONTEXT_BITS: u32 = 11;
/// Low: guesses are frequent, so precision counts for more than a quick start.
const RATE: LearningRate = LearningRate::new(500, 1000, 13);
/// From this mismatch on, W is guessed before the match. A wrong first guess costs a flag.
pub(super) const POOR_MISMATCH: u32 = 6;
/// A higher cap keeps a successor through more exceptions, but replaces a stale one later.
const MAX_CONFIDENCE: u16 = 3;
/// The votes of the first guess, W, N, the successor and NE.
const FIRST_FIVE_VOTES: u32 = 0b1_1111;

/// The colours that a pixel is known not to have.
pub(super) struct Exclusions<P> {
    colors: [P; 8],
    pub count: u32,
}

impl<P: Pixel> Exclusions<P> {
    #[inline(always)]
    pub fn new(first: Option<P>) -> Self {
        Self { colors: [first.unwrap_or_default(); 8], count: first.is_some().into() }
    }

    #[inline(always)]
    pub fn contains<S: Simd>(&self, simd: S, color: P) -> bool {
        // One comparison covers all eight slots. A hit counts only if it is in a slot that is in use.
        P::equal_bits(simd, &self.colors, &[color; 8]).trailing_zeros() < self.count
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.count as usize == self.colors.len()
    }

    #[inline(always)]
    pub fn push(&mut self, color: P) {
        self.colors[self.count as usize % 8] = color;
        self.count += 1;
    }
}

/// The colour that followed one neighbourhood.
#[derive(Clone, Copy, Default)]
pub(super) struct Successor<P> {
    color: P,
    check: u16,
    /// From 1 to [`MAX_CONFIDENCE`]; 0 if the entry is empty.
    pub confidence: u16,
}

impl<P: Pixel> Successor<P> {
    /// Empties the entry if it belonged to another neighbourhood.
    #[inline(always)]
    pub fn claim(&mut self, check: u16) -> &mut Self {
        // Multiplying by 0 or 1 avoids a branch.
        self.confidence *= u16::from(self.check == check);
        self.check = check;
        self
    }

    #[inline(always)]
    pub fn color_or(self, fallback: P) -> P {
        if self.confidence > 0 { self.color } else { fallback }
    }

    #[inline(always)]
    pub fn learn(&mut self, color: P) {
        // A miss costs a confident entry one step of confidence, and replaces the colour of any other.
        let is_right = self.color == color;
        self.color = if self.confidence > 1 { self.color } else { color };
        self.confidence = if is_right { MAX_CONFIDENCE.min(self.confidence + 1) } else { self.confidence.max(2) - 1 };
    }
}

pub(super) struct Guesser<P> {
    successors: Box<[Successor<P>; 1 << SUCCESSOR_BITS]>,
    model: LogisticModel<5, { 1 << CONTEXT_BITS }>,
}

impl<P: Pixel> Guesser<P> {
    pub fn new() -> Self {
        Self { successors: Box::new([Successor::default(); _]), model: LogisticModel::new(RATE) }
    }

    /// Returns the colour if a guess is right, and excludes the wrong guesses.
    #[inline(always)]
    pub fn code<S: Simd>(
        &mut self,
        simd: S,
        coder: &mut impl Coder,
        context: PixelContext<'_, P>,
        exclusions: &mut Exclusions<P>,
    ) -> Option<P> {
        let PixelContext { window, matched, actual, .. } = context;
        let [w, n, nw, ne] = window.nearest();
        let successor = *self.successor(window);
        let first = if matched.mismatch < POOR_MISMATCH { matched.color } else { w };
        // There are seven guesses. The first is repeated to fill a vector of eight.
        let guesses = [first, w, n, successor.color_or(w), ne, nw, matched.color, first];
        let gradient = w.main_sample() + n.main_sample() - nw.main_sample();
        // A bit for each guess. Guesses of the same colour are tried once, and count as votes for that colour.
        let mut untried = 0xff;
        if exclusions.count > 0 {
            untried &= !P::equal_bits(simd, &guesses, &exclusions.colors);
        }
        while untried != 0 {
            let guess = guesses[untried.trailing_zeros() as usize % 8];
            let votes = P::equal_bits(simd, &guesses, &[guess; 8]);
            let equal = window.equal_to(simd, guess);
            let rank = exclusions.count.min(3);
            let state = pack![guess == matched.color, exclusions.count > 0; 1];
            let gradient_error = bit_len(guess.main_sample().abs_diff(gradient)).min(7);
            // Which neighbours have this colour, which guesses agree, where the match fails, the colour itself, and how
            // well the match has done lately. Small fields go into bits that the masks leave free.
            let contexts = [
                hash(CONTEXT_BITS, [equal & near::TEN | state << 4]),
                pack![votes & FIRST_FIVE_VOTES, matched.mismatch / 2; 2, successor.confidence; 2, rank; 2],
                hash(CONTEXT_BITS, [matched.differences & near::FOUR | (equal & near::FOUR) << 16 | state]),
                hash(CONTEXT_BITS, [guess.into(), u64::from(equal & near::FOUR | rank)]),
                pack![matched.streak_bucket, matched.mismatch; 3, state; 2, gradient_error; 3],
            ];
            if self.model.code(coder, contexts, guess == actual) {
                return Some(guess);
            }
            exclusions.push(guess);
            untried &= !votes;
        }
        None
    }

    #[inline(always)]
    pub fn learn(&mut self, window: Window<'_, P>, color: P) {
        self.successor(window).learn(color);
    }

    #[inline(always)]
    fn successor(&mut self, window: Window<'_, P>) -> &mut Successor<P> {
        // The key's upper bits pick the entry, and its lower 16 check that the entry is this key's.
        let key = hash(SUCCESSOR_BITS + 16, [window.at(-1, 0), window.at(0, 1)]);
        self.successors[(key >> 16) as usize].claim(key as u16)
    }
}
