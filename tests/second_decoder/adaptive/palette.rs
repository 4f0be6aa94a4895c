//! adaptive.md: "Palette", and what pictures and delta frames do to it.

use super::{
    canvas::Canvas,
    flags::{LogisticModel, RangeCoder},
    notation::{N, NE, W, bits_set, fields, fine, hash, push},
};
use crate::pixels::Type;

pub struct Palette {
    known: LogisticModel<2>,
    pick: LogisticModel<6>,
    history: i64,
    colors: Vec<i64>,
    max_colors: usize,
    overrun: i64,
}

fn color_distance(canvas: &Canvas, a: i64, b: i64) -> i64 {
    let [a, b] = [a, b].map(|color| canvas.lanes(color));
    fine((0..4).map(|i| (a[i] - b[i]).abs()).sum::<i64>() >> (canvas.lane_bits - 8))
}

fn max_colors(stored: Type, pixel_count: usize) -> usize {
    match stored {
        Type { is_index: true, .. } => 256,
        Type { channels: 1, .. } => (pixel_count / 32).min(64),
        _ => (pixel_count / 32).min(512),
    }
}

impl Palette {
    pub fn new(stored: Type, pixel_count: usize) -> Self {
        let known = LogisticModel::new(1000, 2000, 6);
        let pick = LogisticModel::new(1000, 1000, 11);
        Self { known, pick, history: 0, colors: Vec::new(), max_colors: max_colors(stored, pixel_count), overrun: 0 }
    }

    pub fn start_picture(&mut self, stored: Type, pixel_count: usize) {
        self.colors.clear();
        self.overrun = 0;
        self.max_colors = max_colors(stored, pixel_count);
    }

    pub fn start_delta_frame(&mut self) {
        self.colors.truncate(768);
        self.overrun = 0;
        self.max_colors = 1024;
    }

    pub fn is_in_use(&self) -> bool {
        self.overrun < 65_536 && self.colors.len() <= self.max_colors
    }

    pub fn add(&mut self, color: i64) {
        self.colors.insert(0, color);
    }

    pub fn pick(&mut self, coder: &mut RangeCoder, canvas: &Canvas, exclusions: &[i64]) -> Option<i64> {
        let candidates: Vec<_> = (0..self.colors.len()).filter(|&at| !exclusions.contains(&self.colors[at])).collect();
        let last = candidates.len().checked_sub(1)?;
        let [w, n, ne] = [W, N, NE].map(|neighbor| canvas.pixel(neighbor));
        let known = self.known.decode(coder, [self.history & 15, hash(10, &[w])]);
        push(known, &mut self.history);
        if !known {
            return None;
        }

        let is_taken = |&rank: &usize| {
            let c = self.colors[candidates[rank]];
            let equal = canvas.equal_to(c);
            let contexts = [
                hash(13, &[fine(rank as i64), bits_set(equal).min(3), equal & 0x10_4004]),
                hash(13, &[c, w]),
                hash(13, &[c, n]),
                hash(13, &[c, ne]),
                hash(13, &[c, w, n]),
                fields![color_distance(canvas, c, w), color_distance(canvas, c, n) => 5],
            ];
            self.pick.decode(coder, contexts)
        };
        let rank = (0..last).find(is_taken).unwrap_or(last);
        self.overrun = (self.overrun + rank as i64 - 64).max(0);
        let color = self.colors.remove(candidates[rank]);
        self.add(color);
        Some(color)
    }
}
