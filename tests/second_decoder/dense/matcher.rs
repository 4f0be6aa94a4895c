//! dense.md: "Matches".

use std::collections::HashMap;

use super::notation::{FOUR, TEN, bits_of, count, fine, u32_of};
use crate::adaptive::canvas::Canvas;

#[derive(Clone, Copy, Default)]
pub struct Match {
    pub distance: i64,
    pub streak: i64,
    pub differences: i64,
    pub mismatch: i64,
}

impl Match {
    pub fn pixel(&self, canvas: &Canvas) -> i64 {
        canvas.at(canvas.position() - self.distance)
    }

    /// For each `k`, whether the pixel so far after the match's is decoded and is `c`.
    pub fn ahead(&self, canvas: &Canvas, ks: &[i64], c: i64) -> i64 {
        bits_of(ks.iter().map(|&k| k < self.distance && canvas.at(canvas.position() - self.distance + k) == c))
    }
}

pub struct Matcher {
    pub matches: [Match; 4],
    pub dropped_positions: i64,
    column: Vec<[i64; 2]>,
    bits: i64,
    times: HashMap<i64, [i64; 2]>,
}

pub fn starting_matches() -> [Match; 4] {
    [1, 2, 3, 4].map(|distance| Match { distance, ..Match::default() })
}

fn cost(canvas: &Canvas, d: i64) -> i64 {
    let far = |back: i64| {
        if canvas.position() - back - d < canvas.first() {
            28
        } else {
            count(canvas.mask(|position| !canvas.repeats(position - back, d)))
        }
    };
    let diff = canvas.diff(d);
    let near = 2 * count(diff) + 3 * count(diff & TEN) + 4 * count(diff & FOUR);
    near + (canvas.backs().map(far).iter().sum::<i64>() + 1) / 2
}

impl Matcher {
    pub fn new(canvas: &Canvas, bits: i64) -> Self {
        let column = vec![[0; 2]; canvas.width as usize + 2];
        Self { matches: starting_matches(), dropped_positions: 0, column, bits, times: HashMap::new() }
    }

    pub fn best(&self) -> Match {
        self.matches[0]
    }

    pub fn find(&mut self, canvas: &Canvas, keys: [i64; 4], is_delta: bool) {
        let x = canvas.x as usize;
        let now = u32_of(canvas.position() + self.dropped_positions);
        let mut added = Vec::from_iter(is_delta.then_some(canvas.frame_len));
        added.extend([self.column[x][0], self.column[x][1], self.column[x + 2][0]]);
        for key in keys {
            let entry = self.times.entry(key >> (32 - self.bits)).or_default();
            added.extend(entry.iter().filter(|&&t| t != 0).map(|t| u32_of(now - t)));
            *entry = [now, entry[0]];
        }

        let mut list = self.matches.to_vec();
        for distance in added {
            let is_in_reach = (1..=canvas.position() - canvas.first()).contains(&distance);
            if is_in_reach && list.iter().all(|earlier| earlier.distance != distance) {
                list.push(Match { distance, ..Match::default() });
            }
        }
        let mut ranked: Vec<_> = list.into_iter().map(|it| (cost(canvas, it.distance), it)).collect();
        ranked.sort_by_key(|&(cost, _)| cost);
        for (new, (cost, it)) in self.matches.iter_mut().zip(ranked) {
            *new = Match { differences: canvas.diff(it.distance), mismatch: fine(cost).min(15), ..it };
        }
        self.set_column(canvas.x);
    }

    pub fn set_column(&mut self, x: i64) {
        self.column[x as usize] = [self.matches[0].distance, self.matches[1].distance];
    }

    pub fn update_streaks(&mut self, canvas: &Canvas, pixel: i64) {
        for it in &mut self.matches {
            it.streak = if it.pixel(canvas) == pixel { it.streak + 1 } else { 0 };
        }
    }
}
