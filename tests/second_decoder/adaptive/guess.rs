//! adaptive.md: "Guess".

use super::{
    canvas::Canvas,
    flags::{LogisticModel, RangeCoder},
    matcher::Match,
    notation::{FOUR, N, NE, NW, TEN, W, fields, hash, len},
    successors::{Successor, Successors},
};

pub struct Guesser {
    guess: LogisticModel<5>,
    successors: Successors,
}

impl Guesser {
    pub fn new() -> Self {
        Self { guess: LogisticModel::new(500, 1000, 13), successors: Successors::new(1 << 11) }
    }

    fn successor(&mut self, canvas: &Canvas) -> &mut Successor {
        self.successors.look_up(hash(27, &[canvas.pixel(W), canvas.pixel(N)]))
    }

    pub fn guess(
        &mut self,
        coder: &mut RangeCoder,
        canvas: &Canvas,
        Match { pixel: m, differences, mismatch, streak_bucket }: Match,
        exclusions: &mut Vec<i64>,
    ) -> Option<i64> {
        let successor = *self.successor(canvas);
        let [w, n, nw, ne] = [W, N, NW, NE].map(|neighbor| canvas.pixel(neighbor));
        let guesses = [if mismatch < 6 { m } else { w }, w, n, successor.color_or(w), ne, nw, m];
        for c in guesses {
            if exclusions.contains(&c) {
                continue;
            }
            let count = exclusions.len() as i64;
            let rank = count.min(3);
            let state = fields![c == m, count > 0 => 1];
            let equal = canvas.equal_to(c);
            let contexts = [
                hash(11, &[(equal & TEN) | (state << 4)]),
                fields![votes(&guesses, c) & 31, mismatch / 2 => 2, successor.confidence => 2, rank => 2],
                hash(11, &[(differences & FOUR) | ((equal & FOUR) << 16) | state]),
                hash(11, &[c, (equal & FOUR) | rank]),
                fields![streak_bucket, mismatch => 3, state => 2, gradient_distance(canvas, c) => 3],
            ];
            if self.guess.decode(coder, contexts) {
                return Some(c);
            }
            exclusions.push(c);
        }
        None
    }

    pub fn learn(&mut self, canvas: &Canvas, color: i64) {
        self.successor(canvas).learn(color);
    }
}

pub fn votes(guesses: &[i64], c: i64) -> i64 {
    guesses.iter().enumerate().map(|(i, &guess)| i64::from(guess == c) << i).sum()
}

/// How far the first lane of `c` is from `W + N - NW`, from 0 to 7.
pub fn gradient_distance(canvas: &Canvas, c: i64) -> i64 {
    let [w, n, nw] = [W, N, NW].map(|neighbor| canvas.lanes(canvas.pixel(neighbor))[0]);
    len((canvas.lanes(c)[0] - (w + n - nw)).abs()).min(7)
}
