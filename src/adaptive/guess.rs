//! Offering likely colours for a pixel, a flag each.

use fearless_simd::Simd;

use super::{
    canvas::{Window, near},
    context::{bit_len, hash, pack},
    odds::{Odds, Rate},
    pixel::Pixel,
    range_coder::Coder,
    site::Site,
};

const MEMORY_BITS: u32 = 11;

/// The colours that a pixel is known not to have.
pub(super) struct RuledOut<P> {
    colors: [P; 8],
    count: u32,
}

impl<P: Pixel> RuledOut<P> {
    #[inline(always)]
    pub fn new(first: Option<P>) -> Self {
        Self { colors: [first.unwrap_or_default(); 8], count: first.is_some().into() }
    }

    #[inline(always)]
    pub fn contains<S: Simd>(&self, simd: S, color: P) -> bool {
        P::equal_bits(simd, &self.colors, &[color; 8]).trailing_zeros() < self.count
    }

    #[inline(always)]
    fn push(&mut self, color: P) {
        self.colors[self.count as usize % 8] = color;
        self.count += 1;
    }
}

/// The colour that followed some W and N.
#[derive(Clone, Copy, Default)]
struct Memory<P> {
    color: P,
    check: u16,
    /// From 1 to 3; 0 if there is none.
    trust: u16,
}

pub(super) struct Guesser<P> {
    memories: Box<[Memory<P>; 1 << MEMORY_BITS]>,
    odds: Odds<5, 2048>,
}

impl<P: Pixel> Guesser<P> {
    pub fn new() -> Self {
        Self { memories: Box::new([Memory::default(); _]), odds: Odds::new(Rate::new(500, 1000, 13)) }
    }

    /// Gives the colour if a guess hits it, and rules out the guesses that miss.
    #[inline(always)]
    pub fn code<S: Simd>(
        &mut self,
        simd: S,
        coder: &mut impl Coder,
        site: Site<'_, P>,
        ruled_out: &mut RuledOut<P>,
    ) -> Option<P> {
        let Site { window, matched, actual, .. } = site;
        let [w, n, nw, ne] = window.nearest();
        let memory = *self.memory(window);
        let first = if matched.doubt < 6 { matched.color } else { w };
        let guesses = [first, w, n, if memory.trust > 0 { memory.color } else { w }, ne, nw, matched.color, first];
        let slope = w.main_sample() + n.main_sample() - nw.main_sample();
        let mut open = 0xff;
        if ruled_out.count > 0 {
            open &= !P::equal_bits(simd, &guesses, &ruled_out.colors);
        }
        while open != 0 {
            let guess = guesses[open.trailing_zeros() as usize % 8];
            let (backers, having) = (P::equal_bits(simd, &guesses, &[guess; 8]), window.having(simd, guess));
            let (rank, state) = (ruled_out.count.min(3), pack![guess == matched.color, ruled_out.count > 0; 1]);
            let off_slope = bit_len(guess.main_sample().abs_diff(slope)).min(7);
            let contexts = [
                hash(11, [having & near::TEN | state << 4]),
                pack![backers & 31, matched.doubt / 2; 2, memory.trust; 2, rank; 2],
                hash(11, [matched.differences & near::FOUR | (having & near::FOUR) << 16 | state]),
                hash(11, [guess.into(), u64::from(having & near::FOUR | rank)]),
                pack![matched.streak, matched.doubt; 3, state; 2, off_slope; 3],
            ];
            if self.odds.code(coder, contexts, guess == actual) {
                return Some(guess);
            }
            ruled_out.push(guess);
            open &= !backers;
        }
        None
    }

    #[inline(always)]
    pub fn learn(&mut self, window: Window<'_, P>, color: P) {
        let memory = self.memory(window);
        let (is_right, is_firm) = (memory.color == color, memory.trust > 1);
        memory.color = if is_firm { memory.color } else { color };
        memory.trust = if is_right { 3.min(memory.trust + 1) } else { memory.trust.max(2) - 1 };
    }

    /// The memory for this W and N, made empty if it was another pair's.
    #[inline(always)]
    fn memory(&mut self, window: Window<'_, P>) -> &mut Memory<P> {
        let key = hash(MEMORY_BITS + 16, [window.at(-1, 0), window.at(0, 1)]);
        let memory = &mut self.memories[(key >> 16) as usize];
        memory.trust *= u16::from(memory.check == key as u16);
        memory.check = key as u16;
        memory
    }
}
