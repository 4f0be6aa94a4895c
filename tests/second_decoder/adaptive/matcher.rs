//! adaptive.md: "The match".

use std::collections::HashMap;

use super::notation::{Canvas, FOUR, N, NE, NW, TEN, W, bits_set, fine, hash, len};

pub struct Matcher {
    pub distance: i64,
    pub column: Vec<i64>,
    pub streak: i64,
    /// The place and the check of each entry that is filled.
    entries: HashMap<i64, (i64, i64)>,
}

#[derive(Clone, Copy)]
pub struct Match {
    /// The page's `M`.
    pub pixel: i64,
    pub differences: i64,
    pub doubt: i64,
    pub trend: i64,
}

fn diff(canvas: &Canvas, distance: i64) -> i64 {
    canvas.mask(|place| canvas.at(place) != canvas.at(place - distance))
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
            let rivals = [Some(self.column[canvas.x as usize]), self.second_rival(canvas)];
            for rival in rivals.into_iter().flatten() {
                if cost(canvas, rival) < cost(canvas, self.distance) {
                    (self.distance, self.streak) = (rival, 0);
                }
            }
        }
        self.column[canvas.x as usize] = self.distance;
        Match {
            pixel: canvas.at(canvas.place() - self.distance),
            differences: diff(canvas, self.distance),
            doubt: fine((cost(canvas, self.distance) + 2) / 3).min(7),
            trend: len(self.streak).min(7),
        }
    }

    fn second_rival(&mut self, canvas: &Canvas) -> Option<i64> {
        let neighbors = [W, N, NW, NE, (-2, 0), (-2, 1), (2, 1), (-1, 2), (0, 2), (1, 2)];
        let mut key = hash(25, &neighbors.map(|neighbor| canvas.pixel(neighbor)));
        if canvas.stored.bits() <= 8 {
            key ^= hash(25, &[canvas.having(canvas.pixel(W))]);
        }
        if canvas.cell(W).effort == 3 && canvas.cell(N).effort == 3 && (key >> 7) % 8 != 0 {
            return None;
        }
        let (place, check) = self.entries.insert(key >> 7, (canvas.place(), key & 127))?;
        (check == key & 127).then_some(canvas.place() - place)
    }
}
