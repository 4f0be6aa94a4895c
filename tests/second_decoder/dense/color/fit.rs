//! dense-color.md: one fit, from "Fitting" and "Learning a sample".

use std::collections::HashMap;

use super::colors::Role;
use crate::dense::notation::i32_of;

struct Tile {
    sums: Vec<Vec<i64>>,
    learnt_in: i64,
}

pub struct Fit {
    /// The lane and the spot of each.
    pub inputs: Vec<(usize, usize)>,
    pub weights: Vec<i64>,
    means: Vec<i64>,
    tiles: HashMap<i64, Tile>,
    /// The row and the tile.
    solved_for: Option<(i64, i64)>,
    span: i64,
    fade: i64,
    ridge: i64,
}

fn inputs(roles: &[Role], lane: usize, is_wide: bool) -> Vec<(usize, usize)> {
    let pick = |wide: usize, narrow: usize| if is_wide { wide } else { narrow };
    let (own, others, spots): (_, &[Role], _) = match roles[lane] {
        Role::Alpha => (pick(12, 6), &[], 0..=0),
        Role::Green => (pick(12, 6), &[Role::Red, Role::Blue], 1..=pick(4, 0)),
        Role::Red => (pick(12, 4), &[Role::Green], 0..=pick(7, 4)),
        Role::Blue => (pick(8, 4), &[Role::Green, Role::Red], 0..=pick(5, 3)),
        Role::Gray => (pick(20, 6), &[], 0..=0),
    };
    let mut inputs: Vec<_> = (1..=own).map(|spot| (lane, spot)).collect();
    for other in (0..roles.len()).filter(|&other| others.contains(&roles[other])) {
        inputs.extend(spots.clone().map(|spot| (other, spot)));
    }
    if roles[0] == Role::Alpha && lane > 0 {
        inputs.extend([(0, 0), (0, 1), (0, 2)]);
    }
    inputs
}

impl Fit {
    pub fn new(roles: &[Role], lane: usize, is_wide: bool, means: &[i64]) -> Self {
        let inputs = inputs(roles, lane, is_wide);
        let means = means[..inputs.len()].to_vec();
        let [span, fade, ridge] = if is_wide { [4, 2, 20_480] } else { [2, 1, 8192] };
        Self {
            weights: vec![0; inputs.len()],
            inputs,
            means,
            tiles: HashMap::new(),
            solved_for: None,
            span,
            fade,
            ridge,
        }
    }

    /// The page's `A`, before the elimination.
    fn equations(&self, tile: i64) -> Vec<Vec<i64>> {
        let m = self.inputs.len();
        let mut a = vec![vec![0; m + 1]; m];
        for (number, factor) in [(tile - 1, 2), (tile, 4), (tile + 1, 2)] {
            let Some(Tile { sums, .. }) = self.tiles.get(&number) else { continue };
            for (term, sum) in a.iter_mut().flatten().zip(sums.iter().flatten()) {
                *term = i32_of(*term + factor * sum);
            }
        }
        for (j, row) in a.iter_mut().enumerate() {
            row[j] = i32_of(row[j] + self.ridge);
            row[m] = i32_of(row[m] + ((self.ridge * self.means[j]) >> 16));
        }
        a
    }

    pub fn solve(&mut self, row: i64, column: i64) {
        let tile = column >> self.span;
        if self.solved_for.replace((row, tile)) == Some((row, tile)) {
            return;
        }
        let m = self.inputs.len();
        let mut a = self.equations(tile);
        let mut inverses = Vec::new();
        for j in 0..m {
            let pivot = a[j].clone();
            inverses.push((1 << 50) / pivot[j].max(self.ridge));
            for l in j + 1..m {
                let factor = i32_of(pivot[l].wrapping_mul(inverses[j]) >> 30);
                for k in l..=m {
                    a[l][k] = i32_of(a[l][k] - ((factor * pivot[k]) >> 20));
                }
            }
        }
        for j in (0..m).rev() {
            let rest = a[j][m] - ((j + 1..m).map(|k| a[j][k] * self.weights[k]).sum::<i64>() >> 16);
            self.weights[j] = (rest.wrapping_mul(inverses[j]) >> 34).clamp(-(1 << 18), 1 << 18);
            self.means[j] += (self.weights[j] - self.means[j]) >> 7;
        }
    }

    /// `t` has been scaled.
    pub fn learn(&mut self, row: i64, column: i64, t: &[i64]) {
        let m = self.inputs.len();
        let new = || Tile { sums: vec![vec![0; m + 1]; m], learnt_in: row };
        let tile = self.tiles.entry(column >> self.span).or_insert_with(new);
        if tile.learnt_in != row {
            tile.learnt_in = row;
            for sum in tile.sums.iter_mut().flatten() {
                *sum -= *sum >> self.fade;
            }
        }
        for (j, sums) in tile.sums.iter_mut().enumerate() {
            for k in j..=m {
                sums[k] = i32_of(sums[k] + t[j] * t[k]);
            }
        }
    }
}
