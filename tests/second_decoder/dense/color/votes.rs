//! dense-color.md: "Votes".

use std::collections::HashMap;

use super::Picture;
use crate::dense::{
    mixing::prior,
    notation::{N, NE, NW, TEN, W, count, fields, fine, h, len, log},
};

#[derive(Clone, Copy, Default)]
pub struct Candidate {
    pub color: i64,
    pub sources: i64,
    pub score: i64,
}

impl Candidate {
    pub fn strength(&self) -> i64 {
        fine(self.score >> 3).min(15)
    }
}

#[derive(Clone, Copy, Default)]
struct Successor {
    key: i64,
    one: i64,
    other: i64,
    high: i64,
    low: i64,
}

struct Vote {
    color: i64,
    source: usize,
    state: usize,
}

/// The votes on one pixel.
pub struct Poll {
    pub keys: [i64; 6],
    pub confidences: [i64; 6],
    pub candidates: Vec<Candidate>,
    votes: Vec<Vote>,
}

pub struct Votes {
    hit_rates: Vec<i64>,
    bits: i64,
    successors: HashMap<i64, Successor>,
}

fn keys(Picture { canvas, .. }: &Picture) -> [i64; 6] {
    let at = |r, u| canvas.pixel((r, u));
    let third = canvas.hash_of(&[W, N, NW, NE]);
    let second = h![third, at(-2, 0), at(0, 2)];
    let first = h![second, at(-2, 1), at(2, 1), at(-1, 2), at(1, 2), at(-3, 0), at(0, 3)];
    [first, second, third, canvas.hash_of(&[W, N]), h![canvas.pixel(W), 1], h![canvas.pixel(N), 2]]
}

/// The colour, if any, and the state of each source.
fn sources(picture: &Picture, successors: [Successor; 6]) -> Vec<(Option<i64>, i64)> {
    let Picture { canvas, matcher, places, .. } = picture;
    let mut sources = Vec::new();
    sources.extend(matcher.matches.map(|it| (Some(it.pixel(canvas)), fields![it.mismatch, it.streak >= 3 => 1])));
    for Successor { one, other, high, low, .. } in successors {
        let state = fields![high, low.min(3) => 2];
        sources.extend([((high > 0).then_some(one), state), ((low > 0).then_some(other), state)]);
    }
    let [w, n, nw, ne] = [W, N, NW, NE].map(|neighbor| canvas.pixel(neighbor));
    let state = fields![w == nw, n == nw => 1, n == ne => 1, w == n => 1, picture.class_of_w() >= 2 => 1];
    sources.extend([w, n, nw, ne].map(|color| (Some(color), state)));
    sources.push((Some(picture.gradient()), fields![picture.gradient_history & 15, w == nw || n == nw => 1]));
    if picture.is_delta() {
        let age = places.age(canvas.position());
        let state = fields![len(count(canvas.changes() & TEN)).min(3), age => 3];
        sources.push((Some(canvas.old((0, 0))), state));
        sources.push(((age > 0).then_some(places.older(canvas.position())), state));
    }
    sources
}

impl Votes {
    pub fn new(room: i64) -> Self {
        let bits = (len(room) - 1 + 3).min(20);
        Self { hit_rates: prior(2816).take(736).collect(), bits, successors: HashMap::new() }
    }

    fn successor(&self, key: i64) -> Successor {
        let entry = self.successors.get(&(key >> (32 - self.bits)));
        entry.copied().filter(|entry| entry.key == key).unwrap_or_default()
    }

    pub fn collect(&self, picture: &Picture, excluded: Option<i64>) -> Poll {
        let keys = keys(picture);
        let successors = keys.map(|key| self.successor(key));
        let mut votes = Vec::new();
        let mut candidates: Vec<Candidate> = Vec::new();
        for (source, (color, state)) in sources(picture, successors).into_iter().enumerate() {
            let Some(color) = color.filter(|&c| Some(c) != excluded && picture.colors.allows(c)) else { continue };
            votes.push(Vote { color, source, state: state as usize });
            if candidates.iter().all(|it| it.color != color) {
                candidates.push(Candidate { color, sources: 0, score: 0 });
            }
            for candidate in candidates.iter_mut().filter(|it| it.color == color) {
                candidate.sources |= 1 << source;
                candidate.score += 2048 - log(65_536 - self.hit_rates[32 * source + state as usize]);
            }
        }
        candidates.sort_by_key(|it| (-it.score, it.sources));
        Poll { keys, confidences: successors.map(|it| ((it.high + 1) / 2).min(3)), candidates, votes }
    }

    pub fn update(&mut self, poll: &Poll, c: i64) {
        for vote in &poll.votes {
            let rate = &mut self.hit_rates[32 * vote.source + vote.state];
            *rate += (65_535 * i64::from(vote.color == c) - *rate) >> 7;
        }
        for key in poll.keys {
            let Successor { one, other, high, low, .. } = self.successor(key);
            let [one, other, high, low] = match c {
                _ if high == 0 => [c, 0, 1, 0],
                _ if c == one => [one, other, (high + 1).min(7), low - i64::from(low > 1)],
                _ if c == other && low > 0 && low + 1 >= high => [other, one, (low + 1).min(7), high],
                _ if c == other && low > 0 => [one, other, high - 1, low + 1],
                _ if high == 1 => [c, one, 1, 1],
                _ => [one, c, high - 1, 1],
            };
            self.successors.insert(key >> (32 - self.bits), Successor { key, one, other, high, low });
        }
    }
}
