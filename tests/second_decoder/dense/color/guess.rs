//! dense-color.md: "The `guess` flag".

use super::{
    Picture,
    votes::{Candidate, Poll},
};
use crate::dense::{
    mixing::{Contexts, Flags, Kind, Model},
    notation::{FOUR, N, NE, NINETEEN, NW, TEN, W, bit, count, fields, gather, h, len, log},
};

pub const GUESS: Kind = Kind {
    offset: 3552,
    logits: 5,
    sizes: &[1024, 512, 512, 256, 256, 512, 256, 512],
    hashed: 25,
    sets: &[12, 32, 16, 16],
    rate: 6,
    extra: 5,
    most: 23,
};

pub struct Guess {
    pub candidate: Candidate,
    pub next: i64,
    pub rank: i64,
    pub likelihoods: Option<[i64; 4]>,
}

/// The last two hashed contexts.
fn frame_contexts(picture: &Picture, c: i64, equal: i64) -> [i64; 2] {
    let Picture { canvas, places, .. } = picture;
    if !picture.is_delta() {
        return [fields![canvas.x & 7, canvas.y & 7 => 3, gather(equal, FOUR) => 4], h![c, equal]];
    }
    let old = canvas.old((0, 0));
    let state = fields![c == old, c == places.older(canvas.position()) => 1, places.age(canvas.position()).min(3) => 2];
    [h![canvas.changes() & TEN, state, 1], h![c, old]]
}

pub fn read(model: &mut Model, coder: &mut dyn Flags, picture: &Picture, poll: &Poll, guess: &Guess) -> bool {
    let Picture { canvas, colors, matcher, .. } = picture;
    let Guess { candidate: Candidate { color: c, sources, score }, next, rank, likelihoods } = *guess;
    let strength = guess.candidate.strength();
    let stage = likelihoods.map_or(0, |it| 1 + i64::from(it[1] != 0));
    let plausibility = likelihoods.map_or(15, |it| ((it[0] >> 7) + 11).clamp(0, 14));
    let best = matcher.best();
    let matched = best.pixel(canvas);
    let shape = canvas.equal_at(best.distance, matched);
    let ahead = best.ahead(canvas, &[1, canvas.stride - 1, canvas.stride, canvas.stride + 1], c);

    let [w, n, nw, ne] = [W, N, NW, NE].map(|neighbor| canvas.pixel(neighbor));
    let equal = canvas.equal_to(c);
    let four = gather(equal, FOUR);
    let ten = gather(equal, TEN);
    let lead = log(score + 8) - log(next + 8);
    let agrees = sources & 1;
    let gap = |p| len(colors.lanes().map(|i| (colors.sample(c, i) - colors.sample(p, i)).abs()).sum()).min(7);
    let [above, left, right] = canvas.equal_before(c);
    let successors = fields![bit(sources, 4), bit(sources, 8) => 1, bit(sources, 10) => 1];
    let frame_contexts = frame_contexts(picture, c, equal);

    let logits = &[&[lead], &likelihoods.unwrap_or_default()[..]].concat();
    let small = &[
        ten,
        fields![strength, (lead >> 6).min(7) => 3, rank => 2],
        fields![best.mismatch, sources & 15 => 4, rank > 0 => 1],
        fields![strength, plausibility => 4],
        fields![picture.classes_above[canvas.x as usize], picture.class_of_w() => 2, four => 4],
        fields![gap(w), gap(n) => 3, gap(picture.gradient()) => 3],
        fields![ahead, agrees => 1, len(count((shape ^ equal) & TEN)).min(3) => 2, best.mismatch >= 8 => 1],
        fields![poll.confidences[0], poll.confidences[2] => 2, successors => 3, rank => 2],
    ];
    let hashed = &[
        fields![sources, rank => 2],
        fields![ten, rank => 2],
        equal & NINETEEN,
        equal,
        h![equal, above],
        h![equal & TEN, left & 0xf0f0, right & 0xf0f],
        h![equal & TEN, canvas.equal_to(w) & TEN, canvas.equal_to(n) & TEN],
        h![c, four],
        h![c, w],
        h![c, n],
        h![c, w, n],
        h![c, ne, four & 5],
        h![c, poll.keys[2]],
        h![c, poll.keys[1]],
        h![c, poll.keys[0]],
        h![c, matched, best.mismatch / 4],
        h![best.differences & TEN, agrees, four],
        fields![best.mismatch, matcher.matches[1].mismatch => 4, sources & 15 => 4, len(best.streak).min(7) => 3],
        h![shape & TEN, ten, agrees],
        h![best.distance, agrees],
        fields![canvas.x, four => 4],
        fields![canvas.y, four => 4],
        h![c.wrapping_sub(w), n.wrapping_sub(nw), ne.wrapping_sub(n), w.wrapping_sub(nw)],
        frame_contexts[0],
        frame_contexts[1],
    ];
    let selectors = &[fields![stage, rank => 2], fields![best.mismatch / 2, sources & 3 => 2], four, strength];
    model.decode(coder, Contexts { logits, small, hashed, salt: 0, selectors })
}
