//! dense-color.md: "The colour set".

use super::{
    colors::{Colors, index_of},
    predictor::Outline,
};
use crate::{
    adaptive::canvas::Canvas,
    dense::notation::{N, NE, NW, W, hash, i32_of, u32_of},
};

struct Member {
    color: i64,
    frequency: i64,
    last_used: i64,
    pairs: Vec<i64>,
    /// It has them while it remains.
    weights: Option<[i64; 3]>,
}

impl Member {
    fn new(color: i64) -> Self {
        Self { color, frequency: 0, last_used: 0, pairs: vec![0; 512], weights: None }
    }
}

pub struct ColorSet {
    members: Vec<Member>,
    /// There is none if the strip has a palette.
    numbers: Option<Vec<usize>>,
    /// How many members it has ever added.
    added: usize,
    time: i64,
    pub hit_rate: i64,
}

fn passed(v: i64, steps: &[i64]) -> i64 {
    steps.iter().filter(|&&step| step < v).count() as i64
}

fn density(colors: &Colors, outlines: &[Outline], c: i64) -> i64 {
    let mut distance = 0;
    for (i, Outline { offset, slopes, scale }) in outlines.iter().enumerate() {
        let mean = i32_of((offset >> 6) + colors.lanes().map(|j| (slopes[j] >> 6) * colors.sample(c, j)).sum::<i64>());
        let error = (16 * colors.sample(c, i) - (mean >> 6)).abs().min(64 * (scale + 8));
        distance += (error * ((1 << 22) / (scale + 8))) >> 20;
    }
    let d = distance.min(255);
    let thirds = d.min(8 + d / 2).min(24 + d / 8);
    ((5 - thirds % 3) << 14 >> (thirds / 3)) * 3 / 4 + 1
}

impl ColorSet {
    pub fn new(colors: &Colors) -> Self {
        let members = colors.palette.iter().map(|&color| Member::new(color)).collect();
        let numbers = (!colors.has_palette()).then(|| vec![0; 1 << 13]);
        Self { members, numbers, added: 0, time: 0, hit_rate: 32_768 }
    }

    fn find(&self, c: i64) -> Option<usize> {
        let number = self.numbers.as_ref().map_or(index_of(c), |numbers| numbers[hash(13, &[c]) as usize]);
        (self.members.get(number)?.color == c).then_some(number)
    }

    pub fn is_useful(&self, colors: &Colors) -> bool {
        colors.has_palette() || self.hit_rate > 16_384 && !(colors.roles.len() == 1 && self.members.len() > 96)
    }

    pub fn weigh(&mut self, canvas: &Canvas, colors: &Colors, outlines: &[Outline]) {
        let around = [W, N, NW, NE].map(|neighbor| self.find(canvas.pixel(neighbor)));
        for number in 0..self.members.len() {
            let Member { color, frequency, last_used, .. } = self.members[number];
            let density = density(colors, outlines, color);
            let [w, n, nw, ne] = around.map(|found| found.map_or(0, |it| self.members[it].pairs[number]));
            let age = passed(u32_of(self.time - last_used), &[2, 8, 32, 128, 512, 2048]);
            self.members[number].weights = Some([
                ((density * (frequency + 1)) >> 2) + 1,
                (((w + 1) * (n + 1) * (nw + ne + 16)) >> (4 + passed(frequency + 1, &[8, 32, 96]))) + 1,
                ((32 * density) >> (age * 3 / 2)) + 1,
            ]);
        }
    }

    /// The colours and weights of the members that remain.
    pub fn remaining(&self) -> impl Iterator<Item = (i64, [i64; 3])> {
        self.members.iter().filter_map(|member| Some((member.color, member.weights?)))
    }

    pub fn weights_of(&self, c: i64) -> Option<[i64; 3]> {
        self.members[self.find(c)?].weights
    }

    /// The sums for the members that remain and whose colours pass a test.
    pub fn weights_where(&self, test: impl Fn(i64) -> bool) -> [i64; 3] {
        let passing = self.remaining().filter(|&(color, _)| test(color));
        passing.fold([0; 3], |sums, (_, weights)| [sums[0] + weights[0], sums[1] + weights[1], sums[2] + weights[2]])
    }

    pub fn exclude(&mut self, c: i64) {
        if let Some(number) = self.find(c) {
            self.members[number].weights = None;
        }
    }

    pub fn keep_where(&mut self, test: impl Fn(i64) -> bool) {
        for member in &mut self.members {
            if !test(member.color) {
                member.weights = None;
            }
        }
    }

    fn add(&mut self, c: i64) -> usize {
        let number = self.added % 512;
        self.added += 1;
        match self.members.get_mut(number) {
            Some(member) => *member = Member::new(c),
            None => self.members.push(Member::new(c)),
        }
        self.numbers.as_mut().expect("a palette has every colour")[hash(13, &[c]) as usize] = number;
        number
    }

    fn raise_pair(&mut self, of: usize, number: usize, step: i64) {
        let pairs = &mut self.members[of].pairs;
        if pairs[number] + step > 255 {
            for v in pairs.iter_mut() {
                *v = (*v + 1) / 2;
            }
        }
        pairs[number] += step;
    }

    /// `neighbors` are W and N. No member remains afterwards.
    pub fn update(&mut self, c: i64, was_guessed: bool, neighbors: [i64; 2]) {
        self.keep_where(|_| false);
        let found = self.find(c);
        if !was_guessed {
            self.hit_rate += (65_536 * i64::from(found.is_some()) - self.hit_rate) >> 6;
        }
        let number = found.unwrap_or_else(|| self.add(c));
        self.time += 1;
        self.members[number].last_used = self.time;
        if self.members[number].frequency == 255 {
            for member in &mut self.members {
                member.frequency = (member.frequency + 1) / 2;
            }
        }
        self.members[number].frequency += 1;
        for other in neighbors.map(|neighbor| self.find(neighbor)).into_iter().flatten() {
            self.raise_pair(other, number, 4);
            self.raise_pair(number, other, 2);
        }
    }
}
