//! The cheapest way to cut a row into the packets of RLE4 or RLE8, found exactly and in linear time.
//!
//! Going backwards, the least cost from a pixel on is the best of all packets that can start there, plus the least
//! cost from where that packet ends. Two ends of a run and two of a literal are all that can be best.
//! Only the ends of a long run are open to choice, so its middle is taken out first and put back afterwards.
//!
//! Costs are in words of 16 bits: a run takes one, and a literal one more than its padded pixels.

use std::{iter, ops::RangeInclusive};

/// The cheapest packets never take this many pixels off the ends of a run.
const MARGIN: usize = 16;
const LONGEST_RUN: usize = 255;

/// What packets hold.
pub(super) struct Rules {
    /// The pixels in a byte. A run repeats them in turn, and a literal holds whole bytes.
    pub period: usize,
    pub literal_counts: RangeInclusive<usize>,
}

pub(super) const RLE8: Rules = Rules { period: 1, literal_counts: 3..=255 };
/// Odd literals are valid, but Pillow misreads them, and the next even count takes the same bytes.
pub(super) const RLE4: Rules = Rules { period: 2, literal_counts: 4..=254 };

/// One packet of a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    Run(u8),
    Literal(u8),
}

impl Piece {
    pub fn count(self) -> usize {
        let (Self::Run(count) | Self::Literal(count)) = self;
        count.into()
    }
}

/// The cheapest packets for `pixels`, each with the index of its first.
pub(super) fn plan(rules: &Rules, pixels: &[u8]) -> impl Iterator<Item = (usize, Piece)> {
    let (shortened, cuts) = shorten_runs(pixels, rules.period);
    let first_pieces = first_pieces(rules, &shortened);
    let mut cuts = cuts.into_iter().peekable();
    let mut next = 0;
    let mut start = 0;
    let mut rest_of_run = 0;
    iter::from_fn(move || {
        if rest_of_run == 0 {
            let piece = *first_pieces.get(next)?;
            next += piece.count();
            match cuts.next_if(|cut| cut.place < next) {
                Some(cut) => rest_of_run = piece.count() + cut.len,
                None => return Some(piece),
            }
        }
        let count = rest_of_run.min(LONGEST_RUN);
        rest_of_run -= count;
        Some(Piece::Run(count as u8))
    })
    .map(move |piece| {
        start += piece.count();
        (start - piece.count(), piece)
    })
}

/// Pixels that were taken out of a run, and where in the shortened data.
struct Cut {
    place: usize,
    len: usize,
}

/// Whether each pixel repeats a period later, once every run is as short as it can be with no change to the best choice
/// at its ends.
fn shorten_runs(pixels: &[u8], period: usize) -> (Vec<bool>, Vec<Cut>) {
    let mut shortened = Vec::with_capacity(pixels.len());
    let mut cuts = Vec::new();
    let mut rest = pixels;
    while !rest.is_empty() {
        let run = common_len(rest, rest.get(period..).unwrap_or_default());
        // Near a multiple of the greatest count, giving a few pixels away can save a packet.
        let is_near_multiple = (run + MARGIN / 2) % LONGEST_RUN < MARGIN + MARGIN / 2;
        let kept = if is_near_multiple { run % LONGEST_RUN + LONGEST_RUN } else { 2 * MARGIN };
        if run > kept {
            cuts.push(Cut { place: shortened.len() + MARGIN, len: run - kept });
        }
        shortened.resize(shortened.len() + run.min(kept), true);
        shortened.push(false);
        rest = &rest[run + 1..];
    }
    (shortened, cuts)
}

/// How many bytes both start with.
fn common_len(a: &[u8], b: &[u8]) -> usize {
    let words = iter::zip(a.as_chunks::<8>().0, b.as_chunks::<8>().0).take_while(|(a, b)| a == b).count();
    8 * words + iter::zip(&a[8 * words..], &b[8 * words..]).take_while(|(a, b)| a == b).count()
}

/// For each pixel, the first packet of the cheapest way from there to the end.
fn first_pieces(rules: &Rules, repeats: &[bool]) -> Vec<Piece> {
    let len = repeats.len();
    let period = rules.period;
    let word_shift = (2 * period).ilog2();
    let word_mask = 2 * period - 1;
    let mut first_pieces = vec![Piece::Run(0); len];
    // No packet may end past the row.
    let mut costs = vec![usize::MAX / 2; len + 8];
    costs[len] = 0;
    // Padding depends on where in a word a literal ends, so each such place has its own best end.
    let mut literal_ends = [len + 7; 4];
    let mut run = 0;

    for start in (0..len).rev() {
        run = if repeats[start] { LONGEST_RUN.min(run + 1) } else { period.min(len - start) };
        // In RLE4 a pixel less can leave an even count for the literal that follows.
        let is_shorter_cheaper = costs[start + run - 1] < costs[start + run] && run > 1;
        let count = run - usize::from(is_shorter_cheaper);
        let mut best = (1 + costs[start + count], Piece::Run(count as u8));

        for nearest in [0, period].map(|more| start + rules.literal_counts.start() + more) {
            let cost_to = |end: usize| 1 + ((end - start + word_mask) >> word_shift) + costs[end];
            // A literal from the nearest end to the best costs one word more, so when the best is out of reach, no
            // other beats the nearest.
            let end = &mut literal_ends[nearest & word_mask];
            if *end > start + rules.literal_counts.end() || cost_to(nearest) <= cost_to(*end) {
                *end = nearest;
            }
            if cost_to(*end) < best.0 {
                best = (cost_to(*end), Piece::Literal((*end - start) as u8));
            }
        }
        (costs[start], first_pieces[start]) = best;
    }
    first_pieces
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;
    use crate::formats::packets::tests::symbols;

    /// What a piece costs, if the format allows it there.
    fn price(rules: &Rules, pixels: &[u8], start: usize, piece: Piece) -> Option<usize> {
        let count = piece.count();
        let covered = pixels.get(start..start + count)?;
        match piece {
            Piece::Run(_) => iter::zip(covered, covered.iter().skip(rules.period)).all(|(a, b)| a == b).then_some(1),
            Piece::Literal(_) => (rules.literal_counts.contains(&count) && count.is_multiple_of(rules.period))
                .then(|| 1 + count.div_ceil(2 * rules.period)),
        }
    }

    fn brute_force_min(rules: &Rules, pixels: &[u8]) -> usize {
        let mut min_cost = vec![0; pixels.len() + 1];
        for start in (0..pixels.len()).rev() {
            let pieces = (1..=u8::MAX).flat_map(|count| [Piece::Run(count), Piece::Literal(count)]);
            let total = |piece: Piece| Some(price(rules, pixels, start, piece)? + min_cost[start + piece.count()]);
            min_cost[start] = pieces.filter_map(total).min().unwrap();
        }
        min_cost[0]
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(6), ..ProptestConfig::default() })]

        #[test]
        fn no_other_cut_is_cheaper(pixels in symbols()) {
            for rules in [RLE4, RLE8] {
                let pieces: Vec<_> = plan(&rules, &pixels).collect();
                let cost: Option<usize> = pieces.iter().map(|&(start, it)| price(&rules, &pixels, start, it)).sum();
                prop_assert_eq!(pieces.iter().map(|(_, piece)| piece.count()).sum::<usize>(), pixels.len());
                prop_assert_eq!(cost, Some(brute_force_min(&rules, &pixels)));
            }
        }
    }
}
