//! dense.md: "Runs".

use super::{
    mixing::{Contexts, Flags, Kind, Model},
    notation::{bit, fields, h, len, push},
};
use crate::adaptive::{
    canvas::Canvas,
    runs::{RunCandidate, read_interrupted_length},
};

#[derive(Clone, Copy, PartialEq)]
pub enum RunKind {
    Flat,
    Copy,
    Unchanged,
}

pub struct Run {
    pub kind: RunKind,
    pub candidate: RunCandidate,
    pub end_shape: i64,
    pub expected: Option<i64>,
}

/// How far a run's end is from the current position.
pub fn end_offset(canvas: &Canvas, max_len: i64) -> i64 {
    max_len.min(canvas.width - canvas.x - 1)
}

/// The flags that stand for a length.
fn flags_of(length: i64, max_len: i64) -> Vec<bool> {
    if length == max_len {
        return vec![true];
    }
    let from_end = length >= max_len / 2;
    let (value, half) = if from_end { (max_len - length, max_len - max_len / 2) } else { (length + 1, max_len / 2) };
    let mut flags = vec![false, from_end];
    flags.extend((1..len(half)).take(len(value) as usize).map(|size| size < len(value)));
    flags.extend((0..len(value) - 1).rev().filter(|b| (value >> b | 1) << b <= half).map(|b| bit(value, b) == 1));
    flags
}

pub struct Runs {
    model: Model,
    histories: [i64; 3],
    last: i64,
    pub row_history: i64,
}

impl Runs {
    /// `offset` is that of its parameters in the prior.
    pub fn new(offset: usize, room: i64) -> Self {
        let kind = Kind {
            offset,
            logits: 0,
            sizes: &[256, 192, 512],
            hashed: 9,
            sets: &[12, 16],
            rate: 6,
            extra: 1,
            most: 19,
        };
        Self { model: Model::new(&kind, room), histories: [0; 3], last: 0, row_history: 0 }
    }

    pub fn start_row(&mut self) {
        push(false, &mut self.row_history);
    }

    pub fn read_length(&mut self, coder: &mut dyn Flags, x: i64, run: &Run) -> i64 {
        let RunCandidate { max_len, hint, key, .. } = run.candidate;
        let Self { last, row_history, .. } = *self;
        let kind = run.kind as i64;
        let history = self.histories[kind as usize];
        let size = len(max_len);
        let forecast = flags_of(run.expected.unwrap_or(max_len), max_len);
        let mut read = Vec::new();
        let mut flag = |stage: i64, node: i64| {
            let lead = if forecast.starts_with(&read) { 1 + i64::from(forecast[read.len()]) } else { 0 };
            let small = &[
                fields![stage, size => 4, row_history & 3 => 2],
                if stage == 0 { fields![lead, hint => 6] } else { fields![lead, stage => 2, hint >> 2 => 4] },
                node,
            ];
            let hashed = &[
                fields![size, history & 7 => 3],
                fields![size, hint => 6, lead => 2],
                fields![history & 15, row_history & 7 => 3],
                fields![key, lead => 2],
                last,
                x,
                x + max_len,
                h![x, max_len, row_history & 3],
                h![run.end_shape, size / 3],
            ];
            let salt = fields![node, stage => 2, kind => 2];
            let selectors = &[fields![kind, stage => 2], fields![lead, stage => 2]];
            let flag = self.model.decode(coder, Contexts { logits: &[], small, hashed, salt, selectors });
            read.push(flag);
            flag
        };
        let is_complete = flag(0, 0);
        push(is_complete, &mut self.histories[kind as usize]);
        if is_complete {
            return max_len;
        }
        self.last = read_interrupted_length(max_len, |node| match node {
            0 => flag(1, node),
            _ if node & 15 == 0 => flag(2, node),
            _ => flag(3, node),
        });
        self.row_history |= 1;
        self.last
    }
}
