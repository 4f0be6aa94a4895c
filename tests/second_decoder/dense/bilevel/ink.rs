//! dense-bilevel.md: "The `ink` flag".

use super::Page;
use crate::dense::{
    mixing::{Contexts, Flags, Kind, Model},
    notation::{FOUR, NINETEEN, TEN, TWO, bit, bits_of, count, fields, gather, h, len},
};

pub const INK: Kind = Kind {
    offset: 26_560,
    logits: 65,
    sizes: &[1024, 1024, 512, 512],
    hashed: 21,
    sets: &[16; 4],
    rate: 3,
    extra: 1,
    most: 23,
};

/// The levels within `reach` of the current position, row by row from the top left.
fn square(page: &Page, reach: i64) -> Vec<i64> {
    (-reach..=reach).rev().flat_map(|u| (-reach..=reach).map(move |r| page.level(r, u))).collect()
}

fn logits(page: &Page, ink: i64, aheads: [i64; 4]) -> Vec<i64> {
    let mut logits: Vec<_> = (0..4).chain(8..32).map(|i| if bit(ink, i) == 1 { 64 } else { -64 }).collect();
    logits.extend(square(page, 2).iter().map(|&level| if page.level(0, 0) == 0 { 0 } else { 16 * level.max(1) - 128 }));
    for (it, ahead) in page.matcher.matches.iter().zip(aheads) {
        logits.extend([5, 4, 3].map(|i| (8 * bit(ahead, i) - 4) * (20 - it.mismatch)));
    }
    logits
}

pub fn read(model: &mut Model, coder: &mut dyn Flags, page: &Page) -> bool {
    let canvas = &page.canvas;
    let stride = canvas.stride;
    let ink = canvas.equal_to(1);
    let [above, left, right] = canvas.equal_before(1);
    let [majority, nine] = [2, 1].map(|reach| bits_of(square(page, reach).iter().map(|&level| level > 8)));
    let aheads = page.matcher.matches.map(|it| it.ahead(canvas, &[0, 1, stride, stride - 1, stride + 1, 2], 1));
    let [best, second, ..] = page.matcher.matches;
    let level = page.level(0, 0);
    let knowledge = page.hints.at(canvas.x, canvas.y).knowledge;

    let four = gather(ink, FOUR);
    let ten = gather(ink, TEN);
    let coarse = |r, u| (page.level(r, u) + 2) / 4;
    let wrong = four ^ fields![bit(nine, 6), bit(nine, 7) => 1, bit(nine, 8) => 1, bit(nine, 5) => 1];
    let votes = bits_of(aheads.map(|ahead| bit(ahead, 5) == 1));
    let total = |i| aheads.iter().map(|&ahead| bit(ahead, i)).sum::<i64>();
    let height = |r: i64| page.heights.get((canvas.x + r) as usize).copied().unwrap_or(0);
    let tall = |r| len(height(r)).min(7);

    let small = &[
        ten,
        fields![level, four => 4, (knowledge - 1).max(0) => 2],
        fields![votes, four => 4, best.mismatch >= 6 => 1],
        fields![nine & 31, wrong => 4],
    ];
    let hashed = &[
        ten,
        ink & 0x10_383f | (ink & 0x7c_fe00) << 8,
        ink & NINETEEN,
        ink,
        h![ink, above & 0x3838_7c00],
        h![ink, above, left & 0xf0f0, right & 0xf_0f0f],
        h![ink & TEN, tall(-1), tall(0), tall(1)],
        h![ink & 0xffff, left & 0xffff, right & 0xf0f],
        h![four, height(0), fields![ink & 15, left >> 8 & 255 => 8]],
        h![four, aheads[0], best.mismatch / 2],
        h![ten, aheads[0] >> 3, best.differences & FOUR],
        h![four, aheads[0] >> 3, aheads[1] >> 3, best.differences & TWO, second.differences & TWO],
        h![ten, total(5), total(4), total(3)],
        h![votes, best.mismatch, second.mismatch, len(best.streak), four & 5],
        h![canvas.x, four],
        h![canvas.y, four],
        h![ten, nine, knowledge.min(2)],
        h![four, level, coarse(-1, 0), coarse(0, 1), knowledge],
        h![four, coarse(0, 0), coarse(1, 0), coarse(0, -1), coarse(-1, 0), coarse(0, 1), coarse(1, 1)],
        h![ten, majority],
        h![ink & NINETEEN, level, votes >> 3],
    ];
    let selectors =
        &[level, four, fields![best.mismatch / 2, votes == 0 || votes == 15 => 1], 3 * knowledge + count(wrong).min(2)];
    model.decode(coder, Contexts { logits: &logits(page, ink, aheads), small, hashed, salt: 0, selectors })
}
