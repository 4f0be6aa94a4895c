//! Runs: how far the two rows above let one reach, and how long it turns out to be.

use fearless_simd::Simd;

use super::{
    canvas::Canvas,
    context::{bit_len, hash, pack},
    matcher::Matcher,
    odds::{Odds, Rate},
    pixel::Pixel,
    range_coder::Coder,
};

/// The rows above are scanned anew after each break, so that a limit on the reach bounds the time for each pixel.
const MOST_FLAT_REACH: usize = 4096;
const MOST_COPY_REACH: usize = 256;

/// A run that may start at a place.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    /// Whether it repeats the matched place, rather than one colour.
    pub is_copy: bool,
    /// The greatest length that it can have.
    pub reach: usize,
    /// Six bits that hint at whether it lasts.
    hint: u32,
    /// A hash of its colour or distance.
    name: u32,
}

impl Offer {
    /// A run of `color`, with `room` left in the row.
    #[inline(always)]
    pub fn flat<S: Simd, P: Pixel>(
        simd: S,
        canvas: &Canvas<P>,
        matcher: &Matcher,
        place: usize,
        room: usize,
        color: P,
    ) -> Option<Self> {
        let most = room.min(MOST_FLAT_REACH);
        let above = canvas.count_color(simd, place - canvas.stride, color, most);
        let both = canvas.count_color(simd, place - 2 * canvas.stride, color, above);
        let mut reach = reach_of(both, most)?;

        // Where the matched place starts something new, this one may too: the run stops there.
        let (source, known) = (place - matcher.distance, reach.min(matcher.distance));
        let foretold = canvas.count_color(simd, source, color, known);
        let mut warning = u32::from(foretold < known);
        if foretold < known
            && matcher.streak >= 4
            && canvas.count_color(simd, source - canvas.stride, color, foretold + 1) > foretold
        {
            (reach, warning) = (foretold, 2);
        }
        let hint = pack![bit_len(matcher.streak).min(7), both == above; 1, warning; 2];
        (reach >= 2).then_some(Self { is_copy: false, reach, hint, name: hash(8, [color]) })
    }

    /// A run that repeats the matched place.
    #[inline(always)]
    pub fn copy<S: Simd, P: Pixel>(
        simd: S,
        canvas: &Canvas<P>,
        matcher: &Matcher,
        place: usize,
        room: usize,
    ) -> Option<Self> {
        let (most, distance) = (room.min(MOST_COPY_REACH), matcher.distance);
        let above = canvas.count_repeats(simd, place - canvas.stride, distance, most);
        let both = canvas.count_repeats(simd, place - 2 * canvas.stride, distance, above);
        let hint = pack![bit_len(matcher.streak).min(15), distance == canvas.stride; 1, both == most; 1];
        Some(Self { is_copy: true, reach: reach_of(both, most)?, hint, name: hash(8, [distance as u32]) })
    }
}

/// Stops short of where the rows above change, since an edge may lean.
#[inline(always)]
fn reach_of(unchanged: usize, most: usize) -> Option<usize> {
    Some(unchanged.saturating_sub(if unchanged < most { 2 } else { 0 })).filter(|&reach| reach >= 2)
}

pub(super) struct Runs {
    lasts: Odds<4, 2048>,
    lengths: Odds<3, 2048>,
    /// Whether each flat run, and each copy, has lasted, the latest in the lowest bit.
    histories: [u32; 2],
    last_broken_len: u32,
}

impl Runs {
    pub fn new() -> Self {
        let (lasts, lengths) = (Odds::new(Rate::new(1200, 1000, 9)), Odds::new(Rate::new(600, 800, 10)));
        Self { lasts, lengths, histories: [0; 2], last_broken_len: 0 }
    }

    #[inline(always)]
    pub fn code(&mut self, coder: &mut impl Coder, offer: Offer, len: usize) -> usize {
        let Offer { is_copy, reach, hint, name } = offer;
        let (history, size) = (&mut self.histories[usize::from(is_copy)], bit_len(reach as u32));
        let contexts = [
            pack![is_copy, size; 4, *history & 7; 3],
            pack![is_copy, size; 4, hint; 6],
            pack![is_copy, *history & 15; 4, hint; 6],
            pack![is_copy, name; 8, hint & 3; 2],
        ];
        let lasts = self.lasts.code(coder, contexts, len == reach);
        *history = *history << 1 | u32::from(lasts);
        if lasts { reach } else { self.code_broken(coder, offer, len as u32) as usize }
    }

    /// Counts from the nearer end, since edges move little from row to row.
    #[inline(never)]
    fn code_broken(&mut self, coder: &mut impl Coder, offer: Offer, len: u32) -> u32 {
        let (reach, last_len) = (offer.reach as u32, self.last_broken_len);
        let mut ask = |node: u32, flag| {
            let node = pack![node, offer.is_copy; 1];
            self.lengths.code(coder, [node, hash(11, [node, bit_len(reach)]), hash(11, [node, last_len])], flag)
        };
        let from_end = ask(0, len >= reach / 2);
        let (count, most) = if from_end { (reach - len, reach - reach / 2) } else { (len + 1, reach / 2) };
        let mut size = 1;
        while size < bit_len(most) && ask(pack![from_end, size; 4, 0u8; 4], bit_len(count) > size) {
            size += 1;
        }
        let mut value = 1;
        for bit in (0..size - 1).rev() {
            let can_be_set = (value << 1 | 1) << bit <= most;
            let is_set = can_be_set && ask(pack![from_end, size; 4, value.min(15); 4], count >> bit & 1 != 0);
            value = value << 1 | u32::from(is_set);
        }
        self.last_broken_len = if from_end { reach - value } else { value - 1 };
        self.last_broken_len
    }
}
