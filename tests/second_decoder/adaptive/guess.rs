//! adaptive.md: "Guess".

use super::{
    flags::{LogisticModel, RangeCoder},
    matcher::Match,
    notation::{Canvas, FOUR, N, NE, NW, TEN, W, fields, hash, len},
};

#[derive(Clone, Copy, Default)]
struct Successor {
    color: i64,
    check: i64,
    confidence: i64,
}

pub struct Guesser {
    guess: LogisticModel<5>,
    successors: Vec<Successor>,
}

impl Guesser {
    pub fn new() -> Self {
        Self { guess: LogisticModel::new(500, 1000, 13), successors: vec![Successor::default(); 1 << 11] }
    }

    fn successor(&mut self, canvas: &Canvas) -> &mut Successor {
        let key = hash(27, &[canvas.pixel(W), canvas.pixel(N)]);
        let successor = &mut self.successors[(key >> 16) as usize];
        if successor.check != key & 0xffff {
            successor.check = key & 0xffff;
            successor.confidence = 0;
        }
        successor
    }

    pub fn guess(
        &mut self,
        coder: &mut RangeCoder,
        canvas: &Canvas,
        Match { pixel: m, differences, mismatch, streak_bucket }: Match,
        exclusions: &mut Vec<i64>,
    ) -> Option<i64> {
        let Successor { color, confidence, .. } = *self.successor(canvas);
        let [w, n, nw, ne] = [W, N, NW, NE].map(|neighbor| canvas.pixel(neighbor));
        let guesses = [if mismatch < 6 { m } else { w }, w, n, if confidence > 0 { color } else { w }, ne, nw, m];
        let first_lane = |pixel| canvas.lanes(pixel)[0];
        let gradient = first_lane(w) + first_lane(n) - first_lane(nw);
        for c in guesses {
            if exclusions.contains(&c) {
                continue;
            }
            let count = exclusions.len() as i64;
            let votes: i64 = (0..7).map(|i| i64::from(guesses[i] == c) << i).sum();
            let rank = count.min(3);
            let state = fields![c == m, count > 0 => 1];
            let equal = canvas.equal_to(c);
            let contexts = [
                hash(11, &[(equal & TEN) | (state << 4)]),
                fields![votes & 31, mismatch / 2 => 2, confidence => 2, rank => 2],
                hash(11, &[(differences & FOUR) | ((equal & FOUR) << 16) | state]),
                hash(11, &[c, (equal & FOUR) | rank]),
                fields![streak_bucket, mismatch => 3, state => 2, len((first_lane(c) - gradient).abs()).min(7) => 3],
            ];
            if self.guess.decode(coder, contexts) {
                return Some(c);
            }
            exclusions.push(c);
        }
        None
    }

    pub fn learn(&mut self, canvas: &Canvas, color: i64) {
        let successor = self.successor(canvas);
        if color == successor.color {
            successor.confidence = (successor.confidence + 1).min(3);
        } else if successor.confidence > 1 {
            successor.confidence -= 1;
        } else {
            successor.color = color;
            successor.confidence = 1;
        }
    }
}
