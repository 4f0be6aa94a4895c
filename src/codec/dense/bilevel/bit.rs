//! The flag that says whether a pixel is ink.

use fearless_simd::Simd;

use super::glyphs::{EVEN_ODDS, knowledge_of, level_of};
use crate::codec::{
    dense::{
        Cursor,
        matches::{MATCHES, Match},
        mixing::{FlagModel, Flags, Layout, Opinions},
        prior::Section,
    },
    modeling::{
        canvas::{Canvas, near},
        context::{bit_len, hash, pack},
    },
};

/// The pixels of the window, then the hints of 5 x 5 pixels, then the matches' own pixels and those after them.
const LOGITS: usize = 28 + 25 + 3 * MATCHES;

// More masks of a window's bits, beside those of `near`. `?` is the window's own pixel.
//
//      EIGHT          TWELVE_ABOVE          COLUMN        THREE_ROWS_LEFT
// . . . . . . . .   . . . . . . . .   . . . x x x . .   . . . . . . . .
// . . . . x . . .   . . x x x x x .   . . . x x x . .   x x x x . . . .
// . . . x x x . .   . x x x x x x x   . . x x x x x .   x x x x . . . .
// x x x x ? . . .   . . . . ? . . .   . . . . ? . . .   x x x x ? . . .
const EIGHT: u32 = 0x0010_380f;
const TWELVE_ABOVE: u32 = 0x007c_fe00;
const COLUMN: u32 = 0x3838_7c00;
const THREE_ROWS_LEFT: u32 = 0x000f_0f0f;

/// Every match has ink.
const ALL_VOTES: u32 = (1 << MATCHES) - 1;

pub(in crate::codec::dense) const LAYOUT: Layout = Layout {
    section: Section::Bits,
    logits: LOGITS,
    tables: &[1024, 1024, 512, 512],
    hashed: 21,
    mixers: &[16, 16, 16, 16],
    rate: 3,
    slot_bits_per_pixel: 1,
    max_table_bits: 23,
};

pub(super) struct BitContext<'a> {
    pub canvas: &'a Canvas<u8>,
    pub hints: &'a [u8],
    pub cursor: Cursor<u8>,
    pub matches: &'a [Match; MATCHES],
    /// How many rows each column, from x - 1 on, has gone without a change.
    pub heights: &'a [u8],
}

#[inline(always)]
pub(super) fn code<S: Simd>(simd: S, model: &mut FlagModel, flags: &mut Flags<'_>, context: &BitContext<'_>) -> bool {
    let BitContext { canvas, hints, cursor: Cursor { x, y, position, .. }, matches, heights } = *context;
    let stride = canvas.stride;
    let ink = canvas.window(position).equal_to(simd, 1);
    let four = near::pack_four(ink);
    let ten = near::pack_ten(ink);
    let [above, left, right] = canvas.equal_around(simd, position, 1);

    let mut logits = [0; LOGITS];
    let (pixel_logits, rest) = logits.split_at_mut(28);
    let (hint_logits, match_logits) = rest.split_at_mut(25);
    // The 28 neighbours side by side, without the gap that the pixel and those to its right leave in the mask.
    let packed = (ink & !near::OWN_ROW) >> 4 | ink & near::OWN_ROW;
    for (bit, logit) in pixel_logits.iter_mut().enumerate() {
        *logit = (packed >> bit & 1) as i32 * 128 - 64;
    }
    let rows: [&[u8; 5]; 5] = std::array::from_fn(|row| {
        hints[position + row * stride - 2 * stride - 2..].first_chunk().expect("hints have a margin")
    });
    let level = |right: isize, down: isize| u32::from(level_of(rows[(2 + down) as usize][(2 + right) as usize]));
    let is_hinted = level(0, 0) != 0;
    let knowledge = if is_hinted { 1 + u32::from(knowledge_of(rows[2][2])) } else { 0 };
    // A bit for each hint that leans towards ink, in reading order. `nine` has the middle 3 x 3.
    let mut majority = 0;
    for (logit, &hint) in hint_logits.iter_mut().zip(rows.into_iter().flatten()) {
        *logit = if is_hinted { i32::from(level_of(hint)).max(1) * 16 - 128 } else { 0 };
        majority = majority << 1 | u32::from(level_of(hint) > EVEN_ODDS);
    }
    // Each octal digit is a row of three.
    let nine = majority >> 10 & 0o700 | majority >> 8 & 0o70 | majority >> 6 & 7;
    let coarse = |right, down| (level(right, down) + 2) / 4;
    // The hints of the pixel itself, of the one to its right and of the three below.
    let last_five = nine & 0b1_1111;
    // What the hints expected of W, NW, N and NE, in the order of `four`. XOR then shows where they were wrong.
    let hinted_four = pack![nine >> 6 & 1, nine >> 7 & 1; 1, nine >> 8; 1, nine >> 5 & 1; 1];

    // Each match's own pixel and those after it, as far as they are coded.
    let mut aheads = [0; MATCHES];
    let mut votes = 0;
    for ((ahead, it), logits) in aheads.iter_mut().zip(matches).zip(match_logits.as_chunks_mut().0) {
        for offset in [0, 1, stride, stride - 1, stride + 1, 2] {
            *ahead =
                *ahead << 1 | u32::from(offset < it.distance && canvas.pixels[position - it.distance + offset] == 1);
        }
        // The match's own pixel, the one to its right and the one below it each get a logit, larger for a closer match.
        let trust = 2 * (20 - it.mismatch as i32);
        *logits = [5, 4, 3].map(|bit| ((*ahead >> bit & 1) as i32 * 4 - 2) * trust);
        votes = votes << 1 | *ahead >> 5;
    }
    let count = |bit: u32| aheads.iter().map(|ahead| ahead >> bit & 1).sum::<u32>();
    let best = matches[0];
    let height = |index: usize| bit_len(heights[index].into()).min(7);
    let far_left = pack![ink & near::OWN_ROW, left >> 8 & near::OWN_ROW; 8];

    let tabled = [
        ten,
        pack![level(0, 0), four; 4, knowledge.saturating_sub(1); 2],
        pack![votes, four; 4, best.mismatch >= 6; 1],
        pack![last_five, four ^ hinted_four; 4],
    ];
    // The pixels around, in ever larger areas.
    let hashed = [
        ten,
        ink & EIGHT | (ink & TWELVE_ABOVE) << 8,
        ink & near::NINETEEN,
        ink,
        hash(32, [ink, above & COLUMN]),
        hash(32, [ink, above, left & near::TWO_ROWS_RIGHT, right & THREE_ROWS_LEFT]),
        hash(32, [ink & near::TEN, height(0), height(1), height(2)]),
        hash(32, [ink & near::TWO_ROWS, left & near::TWO_ROWS, right & near::TWO_ROWS_LEFT]),
        hash(32, [four, heights[1].into(), far_left]),
        // What the matches have here.
        hash(32, [four, aheads[0], best.mismatch / 2]),
        hash(32, [ten, aheads[0] >> 3, best.differences & near::FOUR]),
        hash(
            32,
            [four, aheads[0] >> 3, aheads[1] >> 3, best.differences & near::TWO, matches[1].differences & near::TWO],
        ),
        hash(32, [ten, count(5), count(4), count(3)]),
        hash(32, [votes, best.mismatch, matches[1].mismatch, bit_len(best.streak), four & near::PACKED_TWO]),
        // The column and the row, for ruled lines.
        hash(32, [x as u32, four]),
        hash(32, [y as u32, four]),
        // What the glyphs hint at.
        hash(32, [ten, nine, knowledge.min(2)]),
        hash(32, [four, level(0, 0), coarse(-1, 0), coarse(0, -1), knowledge]),
        hash(32, [four, coarse(0, 0), coarse(1, 0), coarse(0, 1), coarse(-1, 0), coarse(0, -1), coarse(1, -1)]),
        hash(32, [ten, majority]),
        hash(32, [ink & near::NINETEEN, level(0, 0), votes >> 3]),
    ];
    let selectors = [
        level(0, 0),
        four,
        pack![best.mismatch / 2, votes == 0 || votes == ALL_VOTES; 1],
        knowledge * 3 + (four ^ hinted_four).count_ones().min(2),
    ];
    let opinions = Opinions { logits: &logits, tabled: &tabled, hashed: &hashed, salt: 0, selectors: &selectors };
    model.code(flags, &opinions, canvas.pixels[position] == 1)
}
