//! A pixel of one bit: a single flag.

use fearless_simd::Simd;

use super::{
    canvas::near,
    context::{hash, pack},
    odds::{Odds, Rate},
    pixel::Pixel,
    range_coder::Coder,
    site::Site,
};

pub(super) struct Bilevel(Odds<5, 16384>);

impl Bilevel {
    pub fn new() -> Self {
        Self(Odds::new(Rate::new(400, 800, 16)))
    }

    #[inline(always)]
    pub fn code<S: Simd, P: Pixel>(&mut self, simd: S, coder: &mut impl Coder, site: Site<'_, P>) -> P {
        let Site { window, matched, actual, .. } = site;
        let one = P::truncate(1);
        let (ones, foretold) = (window.having(simd, one), matched.color == one);
        let contexts = [
            hash(14, [ones & near::TEN]),
            hash(14, [ones & near::NINETEEN]),
            hash(14, [ones]),
            hash(14, [ones & near::FOUR, matched.differences & near::FOUR, foretold.into()]),
            pack![matched.streak, matched.doubt; 3, foretold; 1, ones >> 3 & 1; 1, ones >> 11 & 7; 3],
        ];
        P::truncate(self.0.code(coder, contexts, actual == one).into())
    }
}
