//! The flag that says whether a pixel has a candidate's colour.

use fearless_simd::Simd;

use super::{
    format::Color,
    pixel_context::PixelContext,
    votes::{Candidate, Votes},
};
use crate::codec::{
    dense::{
        log2::log2,
        matches::MATCHES,
        mixing::{FlagModel, Flags, Layout, Opinions},
        prior::Section,
    },
    modeling::{
        canvas::near,
        context::{bit_len, hash, pack},
    },
};

/// The matches are the first sources that vote, the best in the lowest bit.
const MATCH_SOURCES: u32 = (1 << MATCHES) - 1;

pub(in crate::codec::dense) const LAYOUT: Layout = Layout {
    section: Section::Guesses,
    logits: 5,
    tables: &[1024, 512, 512, 256, 256, 512, 256, 512],
    hashed: 25,
    mixers: &[12, 32, 16, 16],
    rate: 6,
    slot_bits_per_pixel: 5,
    max_table_bits: 23,
};

/// A candidate, and what the models of samples think of it.
pub(super) struct Guess {
    pub candidate: Candidate,
    /// The score of the candidate after it.
    pub next_score: u32,
    /// How many colours have been ruled out, up to 3.
    pub rank: u32,
    /// Logits: by the predictor, and by each opinion of the colour set. They are `None` for a sure guess.
    pub likelihoods: Option<[i32; 4]>,
}

#[inline(always)]
pub(super) fn code<S: Simd>(
    simd: S,
    model: &mut FlagModel,
    flags: &mut Flags<'_>,
    context: &PixelContext<'_>,
    votes: &Votes,
    guess: &Guess,
) -> bool {
    let PixelContext { canvas, format, window, cursor, matches, classes, .. } = *context;
    let Guess { candidate: Candidate { color, sources, score }, next_score, rank, likelihoods } = *guess;
    let [w, n, nw, ne] = window.nearest();
    let equal = window.equal_to(simd, color);
    let four = near::pack_four(equal);
    let ten = near::pack_ten(equal);
    let [above, left, right] = canvas.equal_around(simd, cursor.position, color);

    let best = matches[0];
    let source = cursor.position - best.distance;
    let matched = canvas.pixels[source];
    let match_votes = sources & MATCH_SOURCES;
    // Those of the first successors of orders 0, 2 and 3.
    let successor_votes = pack![sources >> 4 & 1, sources >> 8 & 1; 1, sources >> 10 & 1; 1];
    let match_shape = canvas.window(source).equal_to(simd, matched);
    let mut ahead = 0;
    for offset in [1, canvas.stride - 1, canvas.stride, canvas.stride + 1] {
        ahead = ahead << 1 | u32::from(offset < best.distance && canvas.pixels[source + offset] == color);
    }
    // Which of the neighbours the match's own pixel equals tells which this one does, even in other colours.
    let shape_misfit = bit_len(((match_shape ^ equal) & near::TEN).count_ones()).min(3);

    let strength = guess.candidate.strength();
    // How far this candidate is ahead of the next, as a logit.
    let lead = log2(score + 8) - log2(next_score + 8);
    let [likelihood, by_frequency, by_pairs, by_recency] = likelihoods.unwrap_or_default();
    let plausibility = if likelihoods.is_some() { ((likelihood >> 7) + 11).clamp(0, 14) as u32 } else { 15 };
    let gap = |other: Color| {
        let pairs = format.samples(color).into_iter().zip(format.samples(other));
        bit_len(pairs.map(|(one, other)| one.abs_diff(other)).sum::<u32>()).min(7)
    };
    let [x, y] = [cursor.x as u32, cursor.y as u32];
    // The last two hashed contexts: in a delta frame, what the frame before had; else the place in a grid of 8 x 8,
    // and the colour with its shape.
    let last_two = if let Some(past) = context.past {
        let old = past.window.at(0, 0);
        let state = pack![color == old, color == past.older_color; 1, past.age.min(3); 2];
        [hash(32, [window.differences(simd, past.window) & near::TEN, state, 1]), hash(32, [color, old])]
    } else {
        [pack![x % 8, y % 8; 3, four; 4], hash(32, [color, equal.into()])]
    };

    let logits = [lead, likelihood, by_frequency, by_pairs, by_recency];
    let tabled = [
        ten,
        pack![strength, (lead >> 6).clamp(0, 7) as u32; 3, rank; 2],
        pack![best.mismatch, match_votes; 4, rank > 0; 1],
        pack![strength, plausibility; 4],
        pack![classes, four; 4],
        pack![gap(w), gap(n); 3, gap(context.gradient); 3],
        pack![ahead, match_votes & 1; 1, shape_misfit; 2, best.mismatch >= 8; 1],
        pack![votes.confidences[0], votes.confidences[2]; 2, successor_votes; 3, rank; 2],
    ];
    // Which sources vote for the colour, and where it is found nearby.
    let hashed = [
        pack![sources, rank; 2],
        pack![ten, rank; 2],
        equal & near::NINETEEN,
        equal,
        hash(32, [equal, above]),
        hash(32, [equal & near::TEN, left & near::TWO_ROWS_RIGHT, right & near::TWO_ROWS_LEFT]),
        hash(32, [equal & near::TEN, window.equal_to(simd, w) & near::TEN, window.equal_to(simd, n) & near::TEN]),
        // The colour itself, with ever more of its neighbours.
        hash(32, [color, four.into()]),
        hash(32, [color, w]),
        hash(32, [color, n]),
        hash(32, [color, w, n]),
        hash(32, [color, ne, (four & near::PACKED_TWO).into()]),
        hash(32, [color, votes.keys[2].into()]),
        hash(32, [color, votes.keys[1].into()]),
        hash(32, [color, votes.keys[0].into()]),
        // The best match, and how well it fits.
        hash(32, [color, matched, (best.mismatch / 4).into()]),
        hash(32, [best.differences & near::TEN, match_votes & 1, four]),
        pack![best.mismatch, matches[1].mismatch; 4, match_votes; 4, bit_len(best.streak).min(7); 3],
        hash(32, [match_shape & near::TEN, ten, match_votes & 1]),
        hash(32, [best.distance as u32, match_votes & 1]),
        // The column, the row, and the differences between the neighbours.
        pack![x, four; 4],
        pack![y, four; 4],
        hash(32, [color.wrapping_sub(w), n.wrapping_sub(nw), ne.wrapping_sub(n), w.wrapping_sub(nw)]),
        last_two[0],
        last_two[1],
    ];
    let stage = match likelihoods {
        None => 0_u32,
        Some(_) if by_frequency == 0 => 1,
        Some(_) => 2,
    };
    let selectors = [pack![stage, rank; 2], pack![best.mismatch / 2, match_votes & 3; 2], four, strength];
    let opinions = Opinions { logits: &logits, tabled: &tabled, hashed: &hashed, salt: 0, selectors: &selectors };
    model.code(flags, &opinions, color == context.actual)
}
