//! adaptive-frames.md: "Guess".

use super::{
    canvas::Canvas,
    flags::RangeCoder,
    guess::{gradient_distance, votes},
    matcher::Match,
    newton::NewtonModel,
    notation::{FOUR, N, NE, NW, TEN, TWO, W, bits_set, fields, hash, len},
    places::Places,
    successors::{Successor, Successors},
};

const MAX_EXCLUSIONS: usize = 8;

pub struct DeltaGuesser {
    delta: NewtonModel<10>,
    short: Successors,
    long: Successors,
    temporal: Successors,
}

impl DeltaGuesser {
    pub fn new() -> Self {
        let table = || Successors::new(1 << 16);
        Self { delta: NewtonModel::new(), short: table(), long: table(), temporal: table() }
    }

    fn successors(&mut self, canvas: &Canvas) -> [&mut Successor; 3] {
        let hash_of = |neighbors: &[_]| hash(32, &Vec::from_iter(neighbors.iter().map(|&at| canvas.pixel(at))));
        let temporal = [canvas.old((0, 0)), canvas.pixel(W), canvas.pixel(N), canvas.old(W), canvas.old(N)];
        [
            self.short.look_up(hash_of(&[W, N])),
            self.long.look_up(hash_of(&[W, N, NW, NE, (-2, 0), (0, 2)])),
            self.temporal.look_up(hash(32, &temporal)),
        ]
    }

    pub fn guess(
        &mut self,
        coder: &mut RangeCoder,
        canvas: &Canvas,
        places: &Places,
        Match { pixel: m, differences, mismatch, streak_bucket }: Match,
        exclusions: &mut Vec<i64>,
    ) -> Option<i64> {
        let [short, long, temporal] = self.successors(canvas).map(|successor| *successor);
        let confidences = fields![short.confidence, long.confidence => 2, temporal.confidence => 2];
        let [w, n, nw, ne] = [W, N, NW, NE].map(|neighbor| canvas.pixel(neighbor));
        let old = canvas.old((0, 0));
        let older = places.older(canvas.position());
        let age = places.age(canvas.position());
        let changes = canvas.changes();
        let first = if differences & FOUR != 0 && changes & FOUR == 0 {
            old
        } else if mismatch < 6 {
            m
        } else {
            w
        };
        let [short, long, temporal] = [short, long, temporal].map(|successor| successor.color_or(w));
        let guesses = [first, long, old, w, n, temporal, short, m, if age > 0 { older } else { w }, ne, nw];

        for (i, &c) in guesses.iter().enumerate() {
            if guesses[..i].contains(&c) || exclusions.contains(&c) {
                continue;
            }
            let count = exclusions.len() as i64;
            let rank = count.min(3);
            let votes = votes(&guesses, c);
            let state = fields![c == m, c == old => 1, count > 0 => 1];
            let equal = canvas.equal_to(c);
            let old_equal = canvas.mask(|position| canvas.at(position - canvas.frame_len) == c);
            let old_ahead = fields![c == canvas.old((1, 0)), c == canvas.old((0, -1)) => 1];
            let contexts = [
                hash(16, &[equal & TEN, state]),
                fields![votes >> 1, rank => 2],
                hash(16, &[differences & FOUR, equal & FOUR, state]),
                hash(16, &[c, (equal & FOUR) | rank]),
                fields![streak_bucket, mismatch => 3, state => 3, gradient_distance(canvas, c) => 3],
                hash(16, &[changes & TEN, state, (c == older).into(), (age == 1).into()]),
                hash(16, &[equal & FOUR, old_equal & FOUR, old_ahead, state]),
                hash(16, &[votes & 0x62, confidences, state, mismatch / 2]),
                hash(16, &[c, old, changes & TWO]),
                fields![age, c == older => 1, state => 3, len(bits_set(changes)) => 3, mismatch / 2 => 2],
            ];
            if self.delta.decode(coder, contexts) {
                return Some(c);
            }
            if exclusions.len() < MAX_EXCLUSIONS {
                exclusions.push(c);
            }
        }
        None
    }

    pub fn learn(&mut self, canvas: &Canvas, color: i64) {
        for successor in self.successors(canvas) {
            successor.learn(color);
        }
    }
}
