//! adaptive.md: "Runs". adaptive-frames.md: "Unchanged runs".

use super::{
    canvas::Canvas,
    flags::{LogisticModel, RangeCoder},
    notation::{W, fields, hash, len, push},
    places::Places,
};

#[derive(Clone, Copy)]
pub struct RunCandidate {
    pub max_len: i64,
    is_copy: bool,
    pub hint: i64,
    pub key: i64,
}

fn same(from: i64, limit: i64, test: impl Fn(i64) -> bool) -> i64 {
    (from..from + limit).take_while(|&position| test(position)).count() as i64
}

/// `above`, `both` and `max_len`.
fn scan_above(canvas: &Canvas, limit: i64, test: impl Fn(i64) -> bool) -> (i64, i64, i64) {
    let above = same(canvas.position() - canvas.stride, limit, &test);
    let both = same(canvas.position() - 2 * canvas.stride, above, &test);
    (above, both, if both == limit { limit } else { both - 2 })
}

impl RunCandidate {
    pub fn flat(canvas: &Canvas, distance: i64, streak: i64) -> Option<Self> {
        let color = canvas.pixel(W);
        let test = |position| canvas.at(position) == color;
        let (above, both, mut max_len) = scan_above(canvas, (canvas.width - canvas.x).min(4096), test);
        if max_len < 2 {
            return None;
        }
        let matched = canvas.position() - distance;
        let comparable = max_len.min(distance);
        let predicted = same(matched, comparable, test);
        let mut edge = i64::from(predicted < comparable);
        if edge == 1 && streak >= 4 && same(matched - canvas.stride, predicted + 1, test) > predicted {
            max_len = predicted;
            edge = 2;
        }
        let hint = fields![len(streak).min(7), both == above => 1, edge => 2];
        (max_len >= 2).then_some(Self { max_len, is_copy: false, hint, key: hash(8, &[color]) })
    }

    pub fn copy(canvas: &Canvas, distance: i64, streak: i64) -> Option<Self> {
        let limit = (canvas.width - canvas.x).min(256);
        let (_, both, max_len) = scan_above(canvas, limit, |position| canvas.repeats(position, distance));
        let hint = fields![len(streak).min(15), distance == canvas.stride => 1, both == limit => 1];
        (max_len >= 2).then_some(Self { max_len, is_copy: true, hint, key: hash(8, &[distance]) })
    }

    pub fn unchanged(canvas: &Canvas, places: &Places, row_hint: i64) -> Option<Self> {
        let limit = (canvas.width - canvas.x).min(4096);
        let (_, both, as_copy) = scan_above(canvas, limit, |position| canvas.repeats(position, canvas.frame_len));
        let max_len = same(canvas.position(), as_copy, |position| !places.is_recent(position));
        let stopped = max_len < as_copy;
        let hint = fields![row_hint, canvas.x == 0 => 1, both == limit => 1, stopped => 1];
        (max_len >= 2).then_some(Self { max_len, is_copy: true, hint, key: hash(8, &[canvas.x + max_len]) })
    }
}

pub struct Runs {
    complete: LogisticModel<4>,
    length: LogisticModel<3>,
    histories: [i64; 2],
    last: i64,
}

impl Runs {
    pub fn new() -> Self {
        Self {
            complete: LogisticModel::new(1200, 1000, 9),
            length: LogisticModel::new(600, 800, 10),
            histories: [0; 2],
            last: 0,
        }
    }

    pub fn read_length(
        &mut self,
        coder: &mut RangeCoder,
        &RunCandidate { max_len, is_copy, hint, key }: &RunCandidate,
    ) -> i64 {
        let history = &mut self.histories[usize::from(is_copy)];
        let contexts = [
            fields![is_copy, len(max_len) => 4, *history & 7 => 3],
            fields![is_copy, *history & 15 => 4, hint => 6],
            fields![is_copy, len(max_len) => 4, hint => 6],
            fields![is_copy, key => 8, hint & 3 => 2],
        ];
        let is_complete = self.complete.decode(coder, contexts);
        push(is_complete, history);
        if is_complete {
            return max_len;
        }

        let flag = |node: i64| {
            let v = fields![node, is_copy => 1];
            self.length.decode(coder, [v, hash(11, &[v, len(max_len)]), hash(11, &[v, self.last])])
        };
        self.last = read_interrupted_length(max_len, flag);
        self.last
    }
}

/// `flag` takes a node.
pub fn read_interrupted_length(max_len: i64, mut flag: impl FnMut(i64) -> bool) -> i64 {
    let from_end = flag(0);
    let half = if from_end { max_len - max_len / 2 } else { max_len / 2 };
    let mut size = 1;
    while size < len(half) && flag(fields![from_end, size => 4, 0 => 4]) {
        size += 1;
    }
    let mut value: i64 = 1;
    for b in (0..size - 1).rev() {
        let bit = ((2 * value + 1) << b) <= half && flag(fields![from_end, size => 4, value.min(15) => 4]);
        value = 2 * value + i64::from(bit);
    }
    if from_end { max_len - value } else { value - 1 }
}
