//! A linear predictor that is fitted anew to the pixels nearby, by weighted least squares.
//!
//! Columns are grouped in cells. Each cell sums the products of its pixels' inputs and targets, and lets older rows
//! fade. Entering a cell adds up the cells around it and solves the normal equations. Products wrap, which only
//! hostile pixels can make them do.

use crate::{Result, sys::memory};

/// The most inputs, and then the target.
pub(super) const MAX_TERMS: usize = 24;
/// Rows of the equations are padded to a multiple of this, for vector code.
const LANES: usize = 8;
/// Weights have this many bits of fraction.
pub(super) const WEIGHT_BITS: u32 = 16;
/// The factors of the elimination have this many bits of fraction.
const FACTOR_BITS: u32 = 20;
/// Limits a weight to 4. Larger ones come from too few pixels.
const MAX_WEIGHT: i64 = 4 << WEIGHT_BITS;
/// The running mean of the weights takes one part in 2 to the power of this from each fit. More is steadier.
const MEAN_BITS: u32 = 7;

/// Which pixels count for a fit.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    /// A cell has 2 to the power of this many columns. More is faster, and follows edges less well.
    pub cell_bits: u32,
    /// The weights of the cells from the left to the right.
    pub cell_weights: &'static [i32],
    /// A cell loses one part in 2 to the power of this for each row.
    pub fade_bits: u32,
    /// Pulls the weights towards their running mean. Higher is steadier where pixels are few, but fits less closely.
    pub ridge: i32,
}

pub(super) struct Regression {
    reach: Reach,
    inputs: usize,
    /// The length of a row of the equations, whose last term is the target.
    stride: usize,
    cells: Vec<i32>,
    /// The number of the row in which each cell last learnt; 0 if it never has.
    learnt_in: Vec<u64>,
    /// The cell and the number of the row for which `weights` were fitted.
    fitted_for: (usize, u64),
    pub weights: [i32; MAX_TERMS],
    pub mean_weights: [i32; MAX_TERMS],
}

impl Regression {
    pub fn new(reach: Reach, inputs: usize, columns: usize, mean_weights: [i32; MAX_TERMS]) -> Result<Self> {
        let stride = (inputs + 1).next_multiple_of(LANES);
        let cell_count = (columns >> reach.cell_bits) + reach.cell_weights.len();
        Ok(Self {
            reach,
            inputs,
            stride,
            cells: memory::zeroed(cell_count * inputs * stride)?,
            learnt_in: memory::zeroed(cell_count)?,
            fitted_for: (0, 0),
            weights: mean_weights,
            mean_weights,
        })
    }

    /// Makes `weights` fit a column. Rows are numbered from 1.
    #[inline(always)]
    pub fn fit(&mut self, column: usize, row_number: u64) {
        let first_cell = column >> self.reach.cell_bits;
        if self.fitted_for == (first_cell, row_number) {
            return;
        }
        self.fitted_for = (first_cell, row_number);
        let Self { inputs, stride, .. } = *self;
        let len = inputs * stride;
        let mut equations = [0_i32; MAX_TERMS * MAX_TERMS];
        let equations = &mut equations[..len];
        for (cell, &weight) in self.cells[first_cell * len..].chunks_exact(len).zip(self.reach.cell_weights) {
            for (sum, &product) in equations.iter_mut().zip(cell) {
                *sum = sum.wrapping_add(product.wrapping_mul(weight));
            }
        }
        // Ridge regression, towards the running mean and not towards zero. It also keeps the equations solvable where
        // the pixels are flat.
        let ridge = self.reach.ridge;
        for (index, row) in equations.chunks_exact_mut(stride).enumerate() {
            row[index] = row[index].wrapping_add(ridge);
            let pull = (i64::from(ridge) * i64::from(self.mean_weights[index])) >> WEIGHT_BITS;
            row[inputs] = row[inputs].wrapping_add(pull as i32);
        }
        self.solve(equations);
    }

    /// Gaussian elimination. The matrix is symmetric, so what lies below its diagonal is never read.
    #[inline(always)]
    fn solve(&mut self, equations: &mut [i32]) {
        let Self { inputs, stride, reach: Reach { ridge, .. }, .. } = *self;
        let mut reciprocals = [0; MAX_TERMS];
        // Forward: take each unknown out of the rows below its own.
        for index in 0..inputs {
            let (pivot, below) = equations[index * stride..].split_at_mut(stride);
            reciprocals[index] = (1_i64 << 50) / i64::from(pivot[index].max(ridge));
            for (row, other) in below.chunks_exact_mut(stride).zip(index + 1..) {
                let factor = (i64::from(pivot[other]).wrapping_mul(reciprocals[index]) >> (50 - FACTOR_BITS)) as i32;
                // Start at the vector that holds the diagonal.
                let start = other - other % LANES;
                for (terms, pivots) in
                    row[start..].as_chunks_mut::<LANES>().0.iter_mut().zip(pivot[start..].as_chunks::<LANES>().0)
                {
                    for lane in 0..LANES {
                        let step = (i64::from(factor) * i64::from(pivots[lane])) as u64 >> FACTOR_BITS;
                        terms[lane] = terms[lane].wrapping_sub(step as i32);
                    }
                }
            }
        }
        // Backward: each row now has one weight that is not yet known.
        for (index, row) in equations.chunks_exact(stride).enumerate().rev() {
            let known = row[index + 1..inputs].iter().zip(&self.weights[index + 1..]);
            let sum: i64 = known.map(|(&term, &weight)| i64::from(term) * i64::from(weight)).sum();
            let rest = i64::from(row[inputs]) - (sum >> WEIGHT_BITS);
            let weight = (rest.wrapping_mul(reciprocals[index]) >> (50 - WEIGHT_BITS)).clamp(-MAX_WEIGHT, MAX_WEIGHT);
            self.weights[index] = weight as i32;
            self.mean_weights[index] += (weight as i32 - self.mean_weights[index]) >> MEAN_BITS;
        }
    }

    /// Takes in a pixel's inputs and its target after them, scaled by how much it is to count.
    #[inline(always)]
    pub fn learn(&mut self, column: usize, row_number: u64, terms: &[i32; MAX_TERMS]) {
        let number = (column >> self.reach.cell_bits) + self.reach.cell_weights.len() / 2;
        let cell = &mut self.cells[number * self.inputs * self.stride..][..self.inputs * self.stride];
        // The first pixel of a row to reach a cell fades what the rows above left there.
        if self.learnt_in[number] != row_number {
            self.learnt_in[number] = row_number;
            for product in cell.iter_mut() {
                *product -= *product >> self.reach.fade_bits;
            }
        }
        for (index, (row, &input)) in cell.chunks_exact_mut(self.stride).zip(terms).enumerate() {
            let start = index - index % LANES;
            for (products, terms) in
                row[start..].as_chunks_mut::<LANES>().0.iter_mut().zip(terms[start..].as_chunks::<LANES>().0)
            {
                for lane in 0..LANES {
                    products[lane] = products[lane].wrapping_add(input.wrapping_mul(terms[lane]));
                }
            }
        }
    }
}
