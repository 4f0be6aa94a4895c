//! Picking a colour from those seen so far, for as long as a strip has few.

use fearless_simd::Simd;

use super::{
    Shape,
    context::{fine_len, hash, pack},
    guess::RuledOut,
    odds::{Odds, Rate},
    pixel::Pixel,
    range_coder::Coder,
    site::Site,
};

/// Two to the left, two above, and two to the right of the one above.
const FARTHER: u32 = 1 << 2 | 1 << 20 | 1 << 14;
/// A palette that takes more flags than this for each pick, for long, is given up: in noise it is only slow.
const ALLOWANCE: u32 = 64;
const MOST_DEBT: u32 = 1 << 16;

pub(super) struct Palette<P> {
    /// The colour that was picked or spelled last comes first.
    colors: Vec<P>,
    /// With more colours than this the palette is given up.
    most: usize,
    /// Whether each colour asked for was known, the latest in the lowest bit.
    history: u32,
    /// The flags spent past the allowance.
    debt: u32,
    known: Odds<2, 1024>,
    picks: Odds<6, 8192>,
}

impl<P: Pixel> Palette<P> {
    pub fn new(shape: Shape) -> Self {
        let affordable = shape.width * shape.rows / 32;
        let most = match shape.pixel_type {
            indexed if indexed.is_indexed() => 256,
            gray if gray.channels() == 1 => affordable.min(64),
            _ => affordable.min(512),
        };
        let (known, picks) = (Odds::new(Rate::new(1000, 2000, 6)), Odds::new(Rate::new(1000, 1000, 11)));
        Self { colors: Vec::new(), most, history: 0, debt: 0, known, picks }
    }

    #[inline(always)]
    pub fn is_in_use(&self) -> bool {
        self.colors.len() <= self.most && self.debt < MOST_DEBT
    }

    /// Gives the colour if it is one of the palette's.
    #[inline(always)]
    pub fn code<S: Simd, C: Coder>(
        &mut self,
        simd: S,
        coder: &mut C,
        site: Site<'_, P>,
        ruled_out: &RuledOut<P>,
    ) -> Option<P> {
        let Site { window, actual, .. } = site;
        let mut last = self.colors.len().checked_sub(1)?;
        while ruled_out.contains(simd, self.colors[last]) {
            last = last.checked_sub(1)?;
        }
        let [w, n, _, ne] = window.nearest();
        let is_known =
            self.known.code(coder, [self.history & 15, hash(10, [w])], C::ENCODES && self.colors.contains(&actual));
        self.history = self.history << 1 | u32::from(is_known);
        if !is_known {
            return None;
        }
        let (mut picked, mut rank) = (last, 0);
        for (index, &color) in self.colors[..last].iter().enumerate() {
            if ruled_out.contains(simd, color) {
                continue;
            }
            let having = window.having(simd, color);
            let contexts = [
                hash(13, [fine_len(rank), having.count_ones().min(3), having & FARTHER]),
                hash(13, [color, w]),
                hash(13, [color, n]),
                hash(13, [color, ne]),
                hash(13, [color, w, n]),
                pack![gap(color, w), gap(color, n); 5],
            ];
            if self.picks.code(coder, contexts, color == actual) {
                picked = index;
                break;
            }
            rank += 1;
        }
        self.debt = (self.debt + rank).saturating_sub(ALLOWANCE);
        self.colors[..=picked].rotate_right(1);
        Some(self.colors[0])
    }

    /// Takes in a colour that was spelled out.
    pub fn add(&mut self, color: P) {
        self.colors.insert(0, color);
    }
}

/// From 0 to 19: how unlike two colours are.
#[inline(always)]
fn gap<P: Pixel>(one: P, other: P) -> u32 {
    let sum: u32 = one.samples().into_iter().zip(other.samples()).map(|(one, other)| one.abs_diff(other)).sum();
    fine_len(sum >> (P::LANE_BITS - 8))
}
