//! adaptive.md: "The match".

use std::collections::HashMap;

use super::notation::{Canvas, FOUR, N, NE, NW, TEN, W, bits_set, fine, hash, len};

pub struct Matcher {
    pub distance: i64,
    pub column: Vec<i64>,
    pub streak: i64,
    /// The position and the check of each entry that is filled.
    entries: HashMap<i64, (i64, i64)>,
}

#[derive(Clone, Copy)]
pub struct Match {
    /// The page's `M`.
    pub pixel: i64,
    pub differences: i64,
    pub mismatch: i64,
    pub streak_bucket: i64,
}

fn diff(canvas: &Canvas, distance: i64) -> i64 {
    canvas.mask(|position| canvas.at(position) != canvas.at(position - distance))
}

fn cost(canvas: &Canvas, distance: i64) -> i64 {
    let diff = diff(canvas, distance);
    bits_set(diff) + 2 * bits_set(diff & TEN) + 3 * bits_set(diff & FOUR)
}

impl Matcher {
    pub fn new(canvas: &Canvas) -> Self {
        let column = vec![canvas.stride; canvas.width as usize];
        Self { distance: canvas.stride, column, streak: 0, entries: HashMap::new() }
    }

    pub fn find(&mut self, canvas: &Canvas) -> Match {
        if diff(canvas, self.distance) != 0 {
            let candidates = [Some(self.column[canvas.x as usize]), self.second_candidate(canvas)];
            for candidate in candidates.into_iter().flatten() {
                if cost(canvas, candidate) < cost(canvas, self.distance) {
                    self.distance = candidate;
                    self.streak = 0;
                }
            }
        }
        self.column[canvas.x as usize] = self.distance;
        Match {
            pixel: canvas.at(canvas.position() - self.distance),
            differences: diff(canvas, self.distance),
            mismatch: fine((cost(canvas, self.distance) + 2) / 3).min(7),
            streak_bucket: len(self.streak).min(7),
        }
    }

    fn second_candidate(&mut self, canvas: &Canvas) -> Option<i64> {
        let neighbors = [W, N, NW, NE, (-2, 0), (-2, 1), (2, 1), (-1, 2), (0, 2), (1, 2)];
        let mut key = hash(25, &neighbors.map(|neighbor| canvas.pixel(neighbor)));
        if canvas.stored.bits() <= 8 {
            key ^= hash(25, &[canvas.equal_to(canvas.pixel(W))]);
        }
        if canvas.cell(W).class == 3 && canvas.cell(N).class == 3 && (key >> 7) % 8 != 0 {
            return None;
        }
        let (position, check) = self.entries.insert(key >> 7, (canvas.position(), key & 127))?;
        (check == key & 127).then_some(canvas.position() - position)
    }
}
