//! dense-color.md: "Distributions".

use std::sync::LazyLock;

/// By degrees.
static TAILS: LazyLock<Vec<Vec<i64>>> = LazyLock::new(|| (0..=15).map(tail).collect());

fn tail(degrees: i64) -> Vec<i64> {
    let density = |j: i64| {
        let divisor = 1024 * degrees + (2 * j + 1).pow(2);
        (0..(degrees + 1) / 2).fold(1 << 28, |density, _| density * 1024 * degrees / divisor)
    };
    let mut sums = vec![0_i128; 1025];
    for j in (0..1024).rev() {
        sums[j] = sums[j + 1] + i128::from(density(j as i64));
    }
    sums.iter().map(|sum| ((sum << 29) / sums[0]) as i64).collect()
}

#[derive(Clone, Copy)]
pub struct Distribution {
    pub mean: i64,
    pub scale: i64,
    pub degrees: usize,
    pub max: i64,
}

impl Distribution {
    pub fn below(&self, v: i64) -> i64 {
        if v == 0 {
            return 0;
        }
        if v > self.max {
            return v + (1 << 30);
        }
        let tail = &TAILS[self.degrees];
        let offset = 16 * v - 8 - self.mean;
        let steps = ((offset.abs() * ((1 << 28) / self.scale)) >> 16).min((1 << 18) - 1);
        let j = (steps >> 8) as usize;
        let beyond = tail[j] - (((tail[j] - tail[j + 1]) * (steps & 255)) >> 8);
        v + if offset < 0 { beyond } else { (1 << 30) - beyond }
    }

    pub fn mass_of(&self, v: i64) -> i64 {
        self.below(v + 1) - self.below(v)
    }
}
