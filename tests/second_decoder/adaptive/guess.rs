//! adaptive.md: "Guess".

use super::{
    flags::{Kind, RangeCoder},
    matcher::Match,
    notation::{Canvas, FOUR, N, NE, NW, TEN, W, fields, hash, len},
};

#[derive(Clone, Copy, Default)]
struct Memory {
    color: i64,
    check: i64,
    trust: i64,
}

pub struct Guesser {
    guess: Kind<5>,
    memories: Vec<Memory>,
}

impl Guesser {
    pub fn new() -> Self {
        Self { guess: Kind::new(500, 1000, 13), memories: vec![Memory::default(); 1 << 11] }
    }

    fn memory(&mut self, canvas: &Canvas) -> &mut Memory {
        let key = hash(27, &[canvas.pixel(W), canvas.pixel(N)]);
        let memory = &mut self.memories[(key >> 16) as usize];
        if memory.check != key & 0xffff {
            (memory.check, memory.trust) = (key & 0xffff, 0);
        }
        memory
    }

    pub fn guess(
        &mut self,
        coder: &mut RangeCoder,
        canvas: &Canvas,
        Match { pixel: m, differences, doubt, trend }: Match,
        ruled_out: &mut Vec<i64>,
    ) -> Option<i64> {
        let Memory { color, trust, .. } = *self.memory(canvas);
        let [w, n, nw, ne] = [W, N, NW, NE].map(|neighbor| canvas.pixel(neighbor));
        let guesses = [if doubt < 6 { m } else { w }, w, n, if trust > 0 { color } else { w }, ne, nw, m];
        let first_lane = |pixel| canvas.lanes(pixel)[0];
        let plane = first_lane(w) + first_lane(n) - first_lane(nw);
        for c in guesses {
            if ruled_out.contains(&c) {
                continue;
            }
            let count = ruled_out.len() as i64;
            let backers: i64 = (0..7).map(|i| i64::from(guesses[i] == c) << i).sum();
            let (rank, state, near) = (count.min(3), fields![c == m, count > 0 => 1], canvas.having(c));
            let contexts = [
                hash(11, &[(near & TEN) | (state << 4)]),
                fields![backers & 31, doubt / 2 => 2, trust => 2, rank => 2],
                hash(11, &[(differences & FOUR) | ((near & FOUR) << 16) | state]),
                hash(11, &[c, (near & FOUR) | rank]),
                fields![trend, doubt => 3, state => 2, len((first_lane(c) - plane).abs()).min(7) => 3],
            ];
            if self.guess.ask(coder, contexts) {
                return Some(c);
            }
            ruled_out.push(c);
        }
        None
    }

    pub fn learn(&mut self, canvas: &Canvas, color: i64) {
        let memory = self.memory(canvas);
        if color == memory.color {
            memory.trust = (memory.trust + 1).min(3);
        } else if memory.trust > 1 {
            memory.trust -= 1;
        } else {
            (memory.color, memory.trust) = (color, 1);
        }
    }
}
