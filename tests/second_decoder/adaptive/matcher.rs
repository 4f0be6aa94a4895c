//! adaptive.md: "The match", and what delta frames do to the matcher.

use std::collections::HashMap;

use super::{
    canvas::Canvas,
    notation::{FOUR, N, NE, NW, TEN, W, bits_set, fine, hash, len},
};

pub struct Matcher {
    pub distance: i64,
    pub column: Vec<i64>,
    pub streak: i64,
    entries: HashMap<i64, Entry>,
}

/// The default is an empty entry.
#[derive(Default, PartialEq)]
struct Entry {
    offset: i64,
    check: i64,
}

#[derive(Clone, Copy)]
pub struct Match {
    /// The page's `M`.
    pub pixel: i64,
    pub differences: i64,
    pub mismatch: i64,
    pub streak_bucket: i64,
}

fn cost(canvas: &Canvas, distance: i64) -> i64 {
    let diff = canvas.diff(distance);
    bits_set(diff) + 2 * bits_set(diff & TEN) + 3 * bits_set(diff & FOUR)
}

pub fn table_key(canvas: &Canvas) -> i64 {
    let neighbors = [W, N, NW, NE, (-2, 0), (-2, 1), (2, 1), (-1, 2), (0, 2), (1, 2)];
    let key = hash(25, &neighbors.map(|neighbor| canvas.pixel(neighbor)));
    if canvas.stored.bits() <= 8 { key ^ hash(25, &[canvas.equal_to(canvas.pixel(W))]) } else { key }
}

impl Matcher {
    pub fn new(canvas: &Canvas) -> Self {
        let column = vec![canvas.stride; canvas.width as usize];
        Self { distance: canvas.stride, column, streak: 0, entries: HashMap::new() }
    }

    pub fn find(&mut self, canvas: &Canvas) -> Match {
        if canvas.diff(self.distance) != 0 {
            let key = table_key(canvas);
            let skips_table = canvas.cell(W).class == 3 && canvas.cell(N).class == 3 && (key >> 7) % 8 != 0;
            let second = if skips_table { None } else { self.use_table(canvas, key) };
            self.take_cheapest(&[Some(self.column[canvas.x as usize]), second], |distance| cost(canvas, distance));
        }
        self.accept(canvas, fine((cost(canvas, self.distance) + 2) / 3).min(7))
    }

    /// Fills the key's entry, and returns the candidate that it had.
    pub fn use_table(&mut self, canvas: &Canvas, key: i64) -> Option<i64> {
        let offset = canvas.position() - (4 * canvas.stride + 3);
        let check = key & 127;
        let entry = self.entries.insert(key >> 7, Entry { offset: offset % (1 << 25), check })?;
        (entry != Entry::default() && entry.check == check).then_some(offset - entry.offset)
    }

    pub fn take_cheapest(&mut self, candidates: &[Option<i64>], cost: impl Fn(i64) -> i64) {
        for &candidate in candidates.iter().flatten() {
            if cost(candidate) < cost(self.distance) {
                self.distance = candidate;
                self.streak = 0;
            }
        }
    }

    /// Makes `distance` the match of the current pixel.
    pub fn accept(&mut self, canvas: &Canvas, mismatch: i64) -> Match {
        self.column[canvas.x as usize] = self.distance;
        Match {
            pixel: canvas.at(canvas.position() - self.distance),
            differences: canvas.diff(self.distance),
            mismatch,
            streak_bucket: len(self.streak).min(7),
        }
    }

    pub fn restart_at(&mut self, distance: i64) {
        self.distance = distance;
        self.column.fill(distance);
        self.streak = 0;
    }

    pub fn drop_frames(&mut self, dropped: i64, frame_len: i64) {
        for Entry { offset, .. } in self.entries.values_mut() {
            *offset -= (*offset / frame_len).min(dropped) * frame_len;
        }
    }
}
