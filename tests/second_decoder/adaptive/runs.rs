//! adaptive.md: "Runs".

use super::{
    flags::{Kind, RangeCoder},
    matcher::Matcher,
    notation::{Canvas, W, fields, hash, len, push},
};

pub struct Offer {
    pub reach: i64,
    is_copy: bool,
    hint: i64,
    name: i64,
}

fn same(from: i64, most: i64, test: impl Fn(i64) -> bool) -> i64 {
    (from..from + most).take_while(|&place| test(place)).count() as i64
}

/// `above`, `both` and `reach`.
fn survey(canvas: &Canvas, most: i64, test: impl Fn(i64) -> bool) -> (i64, i64, i64) {
    let above = same(canvas.place() - canvas.stride, most, &test);
    let both = same(canvas.place() - 2 * canvas.stride, above, &test);
    (above, both, if both == most { most } else { both - 2 })
}

impl Offer {
    pub fn flat(canvas: &Canvas, &Matcher { distance, streak, .. }: &Matcher) -> Option<Self> {
        let color = canvas.pixel(W);
        let test = |place| canvas.at(place) == color;
        let (above, both, mut reach) = survey(canvas, (canvas.width - canvas.x).min(4096), test);
        if reach < 2 {
            return None;
        }
        let (matched, known) = (canvas.place() - distance, reach.min(distance));
        let foretold = same(matched, known, test);
        let mut warning = i64::from(foretold < known);
        if warning == 1 && streak >= 4 && same(matched - canvas.stride, foretold + 1, test) > foretold {
            (reach, warning) = (foretold, 2);
        }
        let hint = fields![len(streak).min(7), both == above => 1, warning => 2];
        (reach >= 2).then_some(Self { reach, is_copy: false, hint, name: hash(8, &[color]) })
    }

    pub fn copy(canvas: &Canvas, &Matcher { distance, streak, .. }: &Matcher) -> Option<Self> {
        let most = (canvas.width - canvas.x).min(256);
        let (_, both, reach) = survey(canvas, most, |place| canvas.at(place) == canvas.at(place - distance));
        let hint = fields![len(streak).min(15), distance == canvas.stride => 1, both == most => 1];
        (reach >= 2).then_some(Self { reach, is_copy: true, hint, name: hash(8, &[distance]) })
    }
}

pub struct Runs {
    lasts: Kind<4>,
    length: Kind<3>,
    histories: [i64; 2],
    last: i64,
}

impl Runs {
    pub fn new() -> Self {
        Self { lasts: Kind::new(1200, 1000, 9), length: Kind::new(600, 800, 10), histories: [0; 2], last: 0 }
    }

    pub fn read_length(&mut self, coder: &mut RangeCoder, &Offer { reach, is_copy, hint, name }: &Offer) -> i64 {
        let history = &mut self.histories[usize::from(is_copy)];
        let contexts = [
            fields![is_copy, len(reach) => 4, *history & 7 => 3],
            fields![is_copy, *history & 15 => 4, hint => 6],
            fields![is_copy, len(reach) => 4, hint => 6],
            fields![is_copy, name => 8, hint & 3 => 2],
        ];
        let lasts = self.lasts.ask(coder, contexts);
        push(lasts, history);
        if lasts {
            return reach;
        }

        let mut flag = |node: i64| {
            let v = fields![node, is_copy => 1];
            self.length.ask(coder, [v, hash(11, &[v, len(reach)]), hash(11, &[v, self.last])])
        };
        let back = flag(0);
        let limit = if back { reach - reach / 2 } else { reach / 2 };
        let mut size = 1;
        while size < len(limit) && flag(fields![back, size => 4, 0 => 4]) {
            size += 1;
        }
        let mut value: i64 = 1;
        for b in (0..size - 1).rev() {
            let bit = ((2 * value + 1) << b) <= limit && flag(fields![back, size => 4, value.min(15) => 4]);
            value = 2 * value + i64::from(bit);
        }
        self.last = if back { reach - value } else { value - 1 };
        self.last
    }
}
