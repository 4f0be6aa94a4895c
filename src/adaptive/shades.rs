//! The colour last spelled with each first sample. Antialiased text has few colours, so that its green gives them away.

use super::{
    context::{bit_len, hash, pack},
    odds::{Odds, Rate},
    pixel::Pixel,
    range_coder::Coder,
    site::Site,
};

#[derive(Clone, Copy, Default)]
struct Shade<P> {
    color: P,
    /// Whether it was right each time that its first sample came, the latest in the lowest bit.
    history: u8,
}

pub(super) struct Shades<P> {
    shades: Box<[Shade<P>; 256]>,
    /// The same as a shade's, for all of them.
    history: u8,
    odds: Odds<4, 1024>,
}

impl<P: Pixel> Shades<P> {
    pub fn new() -> Self {
        Self { shades: Box::new([Shade::default(); _]), history: 0, odds: Odds::new(Rate::new(800, 1000, 9)) }
    }

    /// Gives the colour if it is the one that last had this `sample` in its first `lane`.
    #[inline(always)]
    pub fn code(
        &mut self,
        coder: &mut impl Coder,
        site: Site<'_, P>,
        lane: usize,
        sample: i32,
        residual: i32,
    ) -> Option<P> {
        let Site { window, matched, efforts, actual, .. } = site;
        let Shade { color, history } = *self.shade(sample);
        if color.samples()[lane] != sample {
            return None;
        }
        let (w, n) = (window.at(-1, 0), window.at(0, 1));
        let contexts = [
            pack![self.history & 15, history & 7; 3],
            pack![tint_gap(color, w), tint_gap(color, n); 3, bit_len(residual.unsigned_abs()).min(7); 3, color == w || color == n; 1],
            pack![efforts, history & 1; 1, color == matched.color; 1],
            hash(10, [color]),
        ];
        self.odds.code(coder, contexts, color == actual).then_some(color)
    }

    #[inline(always)]
    pub fn learn(&mut self, sample: i32, color: P) {
        let shade = self.shade(sample);
        let was_right = u8::from(shade.color == color);
        *shade = Shade { color, history: shade.history << 1 | was_right };
        self.history = self.history << 1 | was_right;
    }

    #[inline(always)]
    fn shade(&mut self, sample: i32) -> &mut Shade<P> {
        &mut self.shades[(sample >> (P::LANE_BITS - 8)) as usize % 256]
    }
}

/// From 0 to 7: how unlike two colours are, brightness aside.
#[inline(always)]
fn tint_gap<P: Pixel>(one: P, other: P) -> u32 {
    let (one, other) = (one.samples(), other.samples());
    let gap = |lane: usize| one[lane] - other[lane];
    bit_len(gap(0).abs_diff(gap(1)) + gap(2).abs_diff(gap(1)) + gap(3).unsigned_abs()).min(7)
}
