//! The cheapest way to cut symbols into runs and literals, found exactly and in linear time.
//!
//! Going backwards, the least cost from a symbol on is the best of all packets that can start there, plus the least
//! cost from where that packet ends. Those ends form a window that only ever slides, so its minimum is kept in a queue.
//! Only the ends of a long run are open to choice, so its middle is taken out first and put back afterwards.

use std::{collections::VecDeque, iter, ops::RangeInclusive};

/// The cheapest packets never take this many symbols off the ends of a run.
const MARGIN: usize = 16;

/// What a format's packets hold, and what they cost in bytes. Counts start at 4 or below, and end between 32 and 255.
pub(crate) struct Prices {
    pub run_counts: RangeInclusive<usize>,
    pub run_bytes: usize,
    /// A run repeats this many symbols in turn: 1, or 2 in RLE4.
    pub run_period: usize,
    pub literal_counts: RangeInclusive<usize>,
    /// A literal's count is a multiple of this, which divides `group_len`.
    pub literal_step: usize,
    pub literal_header_bytes: usize,
    /// A literal is padded to whole groups of this many symbols.
    pub group_len: usize,
    pub group_bytes: usize,
    pub may_end_in_run: bool,
}

/// One packet of a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Piece {
    Run(u8),
    Literal(u8),
}

impl Piece {
    pub fn count(self) -> usize {
        let (Self::Run(count) | Self::Literal(count)) = self;
        count.into()
    }
}

/// The cheapest packets for `len` symbols, each with the index of its first symbol. `repeats` tells whether the
/// symbol one period after an index is the same as the one there.
pub(crate) fn plan(
    prices: &Prices,
    len: usize,
    repeats: impl Fn(usize) -> bool,
) -> impl Iterator<Item = (usize, Piece)> {
    let most = *prices.run_counts.end();
    let (shortened, cuts) = shorten_runs(most, len, repeats);
    let (first_pieces, mut cuts) = (first_pieces(prices, &shortened), cuts.into_iter().peekable());
    let (mut next, mut start, mut rest_of_run) = (0, 0, 0);
    iter::from_fn(move || {
        if rest_of_run == 0 {
            let piece = *first_pieces.get(next)?;
            next += piece.count();
            match cuts.next_if(|cut| cut.place < next) {
                Some(cut) => rest_of_run = piece.count() + cut.len,
                None => return Some(piece),
            }
        }
        let count = rest_of_run.min(most);
        rest_of_run -= count;
        Some(Piece::Run(count as u8))
    })
    .map(move |piece| {
        start += piece.count();
        (start - piece.count(), piece)
    })
}

/// Symbols that were taken out of a run, and where in the shortened data.
struct Cut {
    place: usize,
    len: usize,
}

/// Whether each symbol repeats, once every run is as short as it can be with no change to the best choice at its ends.
fn shorten_runs(most: usize, len: usize, repeats: impl Fn(usize) -> bool) -> (Vec<bool>, Vec<Cut>) {
    let (mut shortened, mut cuts, mut index) = (Vec::with_capacity(len), Vec::new(), 0);
    while index < len {
        let run = (index..len).take_while(|&index| repeats(index)).count();
        if run > 0 {
            // Near a multiple of the greatest count, giving a few symbols away can save a packet.
            let is_near_multiple = (run + MARGIN / 2) % most < MARGIN + MARGIN / 2;
            let kept = if is_near_multiple { run % most + most } else { 2 * MARGIN };
            if run > kept {
                cuts.push(Cut { place: shortened.len() + MARGIN, len: run - kept });
            }
            shortened.resize(shortened.len() + run.min(kept), true);
        }
        shortened.extend((index + run < len).then_some(false));
        index += run + 1;
    }
    (shortened, cuts)
}

/// For each symbol, the first packet of the cheapest way from there to the end.
fn first_pieces(prices: &Prices, repeats: &[bool]) -> Vec<Piece> {
    let len = repeats.len();
    let mut first_pieces = vec![Piece::Run(0); len];
    let mut recent_costs = [0; 8];
    let mut run_ends = Window::default();
    // Padding depends on where in a group a literal ends, so each such place has its own window.
    let mut literal_ends = vec![Window::default(); prices.group_len];
    let group_shift = prices.group_len.ilog2();
    let group_mask = prices.group_len - 1;
    let mut longest_run = 0;

    for start in (0..len).rev() {
        longest_run = if repeats[start] { longest_run + 1 } else { prices.run_period.min(len - start) };
        let end = start + prices.run_counts.start();
        if end < len + usize::from(prices.may_end_in_run) {
            run_ends.enter(end, recent_costs[end % 8], recent_costs[end % 8]);
        }
        let end = start + prices.literal_counts.start();
        if end <= len {
            let cost = recent_costs[end % 8];
            literal_ends[end & group_mask].enter(end, cost, cost + (end >> group_shift) * prices.group_bytes);
        }

        let mut best = usize::MAX;
        if let Some((end, rest)) = run_ends.cheapest(start + longest_run.min(*prices.run_counts.end())) {
            best = prices.run_bytes + rest;
            first_pieces[start] = Piece::Run((end - start) as u8);
        }
        for (place, window) in literal_ends.iter_mut().enumerate() {
            if (place ^ start) & (prices.literal_step - 1) == 0
                && let Some((end, rest)) = window.cheapest(start + prices.literal_counts.end())
            {
                let groups = (end - start + group_mask) >> group_shift;
                let cost = prices.literal_header_bytes + groups * prices.group_bytes + rest;
                if cost < best {
                    best = cost;
                    first_pieces[start] = Piece::Literal((end - start) as u8);
                }
            }
        }
        recent_costs[start % 8] = best;
    }
    first_pieces
}

/// The places where a packet could end, farthest and best first.
#[derive(Clone, Default)]
struct Window(VecDeque<End>);

#[derive(Clone, Copy)]
struct End {
    place: usize,
    cost_from_here: usize,
    /// Orders the ends as their total costs do, wherever the packet starts.
    rank: usize,
}

impl Window {
    fn enter(&mut self, place: usize, cost_from_here: usize, rank: usize) {
        // A tie goes to the longer packet.
        while self.0.pop_back_if(|end| end.rank > rank).is_some() {}
        self.0.push_back(End { place, cost_from_here, rank });
    }

    /// The best end up to `farthest`, and the cost from there on.
    fn cheapest(&mut self, farthest: usize) -> Option<(usize, usize)> {
        while self.0.pop_front_if(|end| end.place > farthest).is_some() {}
        self.0.front().map(|end| (end.place, end.cost_from_here))
    }
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

    use super::*;
    use crate::{
        formats::{bmp, packets},
        variant::control::ControlScheme,
    };

    /// What a piece costs, if the format allows it there.
    fn price(prices: &Prices, symbols: &[u8], start: usize, piece: Piece) -> Option<usize> {
        let count = piece.count();
        let covered = symbols.get(start..start + count)?;
        match piece {
            Piece::Run(_) => {
                let is_run = covered.iter().zip(covered.iter().skip(prices.run_period)).all(|(a, b)| a == b);
                let may_end = prices.may_end_in_run || start + count < symbols.len();
                (is_run && may_end && prices.run_counts.contains(&count)).then_some(prices.run_bytes)
            }
            Piece::Literal(_) => (prices.literal_counts.contains(&count) && count.is_multiple_of(prices.literal_step))
                .then(|| prices.literal_header_bytes + count.div_ceil(prices.group_len) * prices.group_bytes),
        }
    }

    fn least_by_trying_all(prices: &Prices, symbols: &[u8]) -> usize {
        let mut least = vec![0; symbols.len() + 1];
        for start in (0..symbols.len()).rev() {
            let pieces = (1..=u8::MAX).flat_map(|count| [Piece::Run(count), Piece::Literal(count)]);
            let total = |piece: Piece| Some(price(prices, symbols, start, piece)? + least[start + piece.count()]);
            least[start] = pieces.filter_map(total).min().unwrap();
        }
        least[0]
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(6), ..ProptestConfig::default() })]

        #[test]
        fn no_other_cut_is_cheaper(runs in vec((0..4_u8, prop_oneof![60 => 1..3_usize, 8 => 3..7_usize, 2 => 20..60_usize, 1 => 120..150_usize, 1 => 245..275_usize, 1 => 380..530_usize]), 1..120)) {
            let symbols: Vec<_> = runs.into_iter().flat_map(|(symbol, len)| vec![symbol; len]).collect();
            let ending_in_literal = Prices { may_end_in_run: false, ..packets::prices(ControlScheme::PACKBITS, 2) };
            for prices in [packets::prices(ControlScheme::PACKBITS, 1), ending_in_literal, bmp::RLE4, bmp::RLE8] {
                let repeats = |index: usize| symbols.get(index + prices.run_period) == Some(&symbols[index]);
                let pieces: Vec<_> = plan(&prices, symbols.len(), repeats).collect();
                let cost: Option<usize> = pieces.iter().map(|&(start, piece)| price(&prices, &symbols, start, piece)).sum();
                prop_assert_eq!(pieces.iter().map(|(_, piece)| piece.count()).sum::<usize>(), symbols.len());
                prop_assert_eq!(cost, Some(least_by_trying_all(&prices, &symbols)));
            }
        }
    }
}
