//! What each sample of a pixel is likely to be, and how far off that may be, from the samples around it.

use fearless_simd::Level;

use super::{
    distribution::{FRACTION_BITS, ONE},
    fit_inputs::{REACHES, inputs_of},
    format::{Color, Format, Role},
    least_squares::{MAX_TERMS, Regression, WEIGHT_BITS},
    neighbors::{self, HERE, N, NE, NN, NNE, NW, Neighbors, W, WW},
    past_errors::{Errors, PastErrors, SMOOTH},
    predictions::{BLEND, FIRST_PLAIN, NARROW_FIT, PREDICTIONS, SCALED, WIDE_FIT},
    scale::{self, CLUES},
};
use crate::{
    Result,
    codec::{
        dense::{
            Cursor,
            prior::{Prior, Section},
        },
        modeling::canvas::Canvas,
    },
    sys::simd::dispatch,
};

/// For each role: the mean weights of the two fits, and the weights of each scale's inputs.
const ROLE_PARAMETERS: usize = 2 * MAX_TERMS + SCALED * CLUES;
pub(in crate::codec::dense) const PARAMETERS: usize = Role::COUNT * ROLE_PARAMETERS;
/// Columns further apart than this share their statistics, which bounds the memory.
const MAX_COLUMNS: usize = 1 << 13;

/// Added to a pixel's noise. Higher makes flat pixels count for less in a fit.
const MIN_NOISE: i32 = 24;
/// Added to the errors in a blend. Higher keeps a few lucky pixels from deciding it.
const MIN_BLEND_ERROR: i32 = 4;

/// One lane's predictions.
#[derive(Clone, Copy, Default)]
pub(super) struct Forecast {
    pub predictions: [i32; PREDICTIONS],
    /// The mean error of each at the pixels around.
    pub recent_errors: [i32; PREDICTIONS],
    /// The error to expect of each of the first.
    pub scales: [i32; SCALED],
    /// The inputs of each scale.
    clues: [[i32; CLUES]; SCALED],
}

/// The wide fit of one lane, for colours that are only candidates.
#[derive(Clone, Copy, Default)]
pub(super) struct Outline {
    /// The prediction if the lanes before were all 0, with [`WEIGHT_BITS`] of fraction.
    pub offset: i64,
    /// The weight of each lane before.
    pub slopes: [i32; 3],
    pub scale: i32,
}

struct Lane {
    role: Role,
    /// The wide fit and the narrow one, each with the lane and the place of its inputs.
    fits: [(Regression, Vec<(usize, usize)>); 2],
    scale_weights: [[i32; CLUES]; SCALED],
    /// The signed errors of the latest pixel.
    errors: Errors,
}

pub(super) struct Predictor {
    level: Level,
    lanes: Vec<Lane>,
    max: i32,
    past: PastErrors,
    pub neighbors: Neighbors,
    /// The best match's own pixel, its W and its N.
    matched: [[i32; 4]; 3],
    /// The mean of W and N, from which the fits count.
    bases: [i32; 4],
}

impl Predictor {
    pub fn new(level: Level, prior: &Prior, format: &Format, width: usize) -> Result<Self> {
        let columns = width.min(MAX_COLUMNS);
        let parameters = prior.section(Section::Predictor);
        let mut lanes = Vec::new();
        for (lane, &role) in format.roles.iter().enumerate() {
            let (means, scale_weights) =
                parameters.as_chunks::<ROLE_PARAMETERS>().0[role as usize].split_at(2 * MAX_TERMS);
            let fit = |index: usize| -> Result<_> {
                let inputs = inputs_of(format.roles, lane, index == WIDE_FIT);
                Ok((Regression::new(REACHES[index], inputs.len(), columns, means.as_chunks().0[index])?, inputs))
            };
            lanes.push(Lane {
                role,
                fits: [fit(0)?, fit(1)?],
                scale_weights: std::array::from_fn(|index| scale_weights.as_chunks().0[index]),
                errors: [0; PREDICTIONS],
            });
        }
        Ok(Self {
            level,
            lanes,
            max: format.max,
            past: PastErrors::new(format.roles.len(), columns)?,
            neighbors: Neighbors::default(),
            matched: [[0; 4]; 3],
            bases: [0; 4],
        })
    }

    pub fn start_row(&mut self) {
        self.past.start_row();
    }

    /// Goes to a pixel, whose best match is `distance` before it.
    #[inline(never)]
    pub fn start_pixel(&mut self, canvas: &Canvas<Color>, format: &Format, cursor: &Cursor<Color>, distance: usize) {
        dispatch!(self.level, _ => {
            self.past.column = cursor.x % MAX_COLUMNS;
            self.neighbors = neighbors::gather(canvas, format, cursor);
            let source = cursor.position - distance;
            self.matched = [0, 1, canvas.stride].map(|back| format.samples(canvas.pixels[source - back]));
            self.bases = std::array::from_fn(|lane| (self.neighbors[W][lane] + self.neighbors[N][lane]) >> 1);
            // The pixel's own samples are not known yet. At their bases they add nothing to a fit's sum.
            self.neighbors[HERE] = self.bases;
            for lane in &mut self.lanes {
                for (fit, _) in &mut lane.fits {
                    fit.fit(self.past.column, self.past.row_number);
                }
            }
        });
    }

    /// What the wide fit expects, before any sample of the pixel is known.
    pub fn outline(&self, lane: usize) -> Outline {
        let (fit, inputs) = &self.lanes[lane].fits[WIDE_FIT];
        let mut outline = Outline { offset: self.weighted_sum(lane, WIDE_FIT), ..Outline::default() };
        for (&(other, place), &weight) in inputs.iter().zip(&fit.weights) {
            if place == HERE {
                outline.slopes[other] = weight;
                outline.offset -= i64::from(weight) * i64::from(self.bases[other]);
            }
        }
        let errors = [self.past.at(lane, -1, 0), self.past.at(lane, 0, 1), self.past.at(lane, 1, 1)];
        outline.scale =
            (errors.iter().map(|it| it[WIDE_FIT] + it[SMOOTH]).sum::<i32>() + self.gradient(lane) / 8) / 6 + 4;
        outline
    }

    /// The predictions for a lane. Those before it must have been [learnt](Self::learn).
    #[inline(never)]
    pub fn forecast(&self, lane: usize) -> Forecast {
        dispatch!(self.level, _ => self.forecast_inline(lane))
    }

    #[inline(always)]
    fn forecast_inline(&self, lane: usize) -> Forecast {
        let at = |place: usize| self.neighbors[place][lane] * ONE;
        let [matched, matched_w, matched_n] = self.matched.map(|samples| samples[lane] * ONE);
        let fitted = |fit| (self.weighted_sum(lane, fit) >> (WEIGHT_BITS - FRACTION_BITS)) as i32;
        // In the order of `predictions.rs`. The blend is filled in below, and the last entry is no prediction.
        let mut predictions = [
            fitted(WIDE_FIT),
            fitted(NARROW_FIT),
            0,
            matched + (at(W) - matched_w + at(N) - matched_n) / 2,
            matched,
            at(W),
            at(N),
            at(W) + at(N) - at(NW),
            at(NE),
            at(NW),
            at(W) + at(NE) - at(N),
            2 * at(W) - at(WW),
            2 * at(N) - at(NN),
            at(N) + at(NE) - at(NNE),
            (at(W) + at(NE)) / 2,
            0,
        ];
        let no_errors = &[0; PREDICTIONS];
        let before = |back: usize| lane.checked_sub(back).map_or(no_errors, |lane| &self.lanes[lane].errors);
        // Channels tend to err alike, so each plain prediction is corrected by the error that it made in green.
        let green_errors = match self.lanes[lane].role {
            Role::Red => before(1),
            Role::Blue => before(2),
            _ => no_errors,
        };
        for index in FIRST_PLAIN..SMOOTH {
            predictions[index] += green_errors[index];
        }
        predictions = predictions.map(|prediction| prediction.clamp(0, self.max * ONE));

        let [w, n, nw, ne, ww, nn] =
            [(-1, 0), (0, 1), (-1, 1), (1, 1), (-2, 0), (0, 2)].map(|(right, up)| self.past.at(lane, right, up));
        let near: Errors = std::array::from_fn(|index| (w[index] + n[index]) >> 1);
        let far: Errors = std::array::from_fn(|index| (nw[index] + ne[index] + ww[index] + nn[index]) >> 2);
        let recent_errors: Errors = std::array::from_fn(|index| (near[index] + far[index]) >> 1);
        predictions[BLEND] =
            blend(&predictions, &std::array::from_fn(|index| recent_errors[index] + before(1)[index].abs() / 2));

        // Where the predictors disagree, or erred nearby, a large error is to be expected.
        let spread = (predictions[WIDE_FIT] - predictions[NARROW_FIT]).abs()
            + (predictions[WIDE_FIT] - predictions[BLEND]).abs();
        let clues: [_; SCALED] = std::array::from_fn(|index| {
            let smooth = (w[SMOOTH] + ne[SMOOTH]) >> 1;
            let disagreement = spread + (predictions[index] - predictions[BLEND]).abs();
            [
                near[index],
                far[index],
                smooth,
                before(1)[index].abs(),
                before(2)[index].abs(),
                disagreement,
                self.gradient(lane),
                ONE,
            ]
        });
        let weights = &self.lanes[lane].scale_weights;
        let scales = std::array::from_fn(|index| scale::estimate(&weights[index], &clues[index], self.max * ONE));
        Forecast { predictions, recent_errors, scales, clues }
    }

    /// Takes in a lane's sample.
    #[inline(never)]
    pub fn learn(&mut self, lane: usize, forecast: &Forecast, sample: i32) {
        dispatch!(self.level, _ => self.learn_inline(lane, forecast, sample));
    }

    #[inline(always)]
    fn learn_inline(&mut self, index: usize, forecast: &Forecast, sample: i32) {
        self.neighbors[HERE][index] = sample;
        let lane = &mut self.lanes[index];
        lane.errors = forecast.predictions.map(|prediction| sample * ONE - prediction);
        self.past.record(index, &lane.errors);

        for (scaled, weights) in lane.scale_weights.iter_mut().enumerate() {
            scale::learn(weights, &forecast.clues[scaled], forecast.scales[scaled], lane.errors[scaled]);
        }

        for (fit, inputs) in &mut lane.fits {
            let mut terms = [0; MAX_TERMS];
            for (term, &(other, place)) in terms.iter_mut().zip(inputs.iter()) {
                *term = self.neighbors[place][other] - self.bases[other];
            }
            terms[inputs.len()] = sample - self.bases[index];
            // Noisy pixels count for less. The largest term limits the scaled ones to 1024.
            let largest = terms.iter().map(|term| term.abs()).max().unwrap_or(0);
            if largest > 0 {
                let noise = forecast.scales[WIDE_FIT] / 2 + lane.errors[WIDE_FIT].abs() / 4 + largest + MIN_NOISE;
                let gain = (1 << 26) / noise;
                fit.learn(self.past.column, self.past.row_number, &terms.map(|term| (term * gain + (1 << 15)) >> 16));
            }
        }
    }

    /// Writes what has been learnt over the roles' parameters.
    #[cfg(feature = "training")]
    pub fn export(&self, parameters: &mut [i32]) {
        for lane in &self.lanes {
            let learnt =
                [&lane.fits[0].0.mean_weights, &lane.fits[1].0.mean_weights, lane.scale_weights.as_flattened()];
            parameters[lane.role as usize * ROLE_PARAMETERS..][..ROLE_PARAMETERS].copy_from_slice(&learnt.concat());
        }
    }

    /// A fit's prediction, with [`WEIGHT_BITS`] of fraction.
    #[inline(always)]
    fn weighted_sum(&self, lane: usize, fit: usize) -> i64 {
        let (fit, inputs) = &self.lanes[lane].fits[fit];
        let mut sum = i64::from(self.bases[lane]) << WEIGHT_BITS;
        for (&(other, place), &weight) in inputs.iter().zip(&fit.weights) {
            // The remainder only spares the bounds checks.
            sum += i64::from(self.neighbors[place][other % 4] - self.bases[other % 4]) * i64::from(weight);
        }
        sum
    }

    #[inline(always)]
    fn gradient(&self, lane: usize) -> i32 {
        let step = |one: usize, other: usize| (self.neighbors[one][lane] - self.neighbors[other][lane]).abs();
        (step(W, NW) + step(N, NW) + step(N, NE) + step(W, WW) + step(N, NN)) * ONE / 4
    }
}

/// The mean of the predictions, each weighted by the inverse of its error to the fourth power.
#[inline(always)]
fn blend(predictions: &[i32; PREDICTIONS], errors: &Errors) -> i32 {
    let parts = || (0..SMOOTH).filter(|&index| index != BLEND);
    let least = parts().map(|index| errors[index]).min().unwrap_or(0) + MIN_BLEND_ERROR;
    let mut sum = 0;
    let mut total = 0;
    for index in parts() {
        let ratio = (least as u32 * 256 / (errors[index] + MIN_BLEND_ERROR) as u32) as i64;
        let weight = (ratio * ratio * ratio * ratio) >> 16;
        sum += weight * i64::from(predictions[index]);
        total += weight;
    }
    (sum / total) as i32
}

/// The parameters from which training starts.
#[cfg(feature = "training")]
pub(in crate::codec::dense) fn untrained() -> Vec<i32> {
    [vec![0; 2 * MAX_TERMS], vec![1 << 13; SCALED * CLUES]].concat().repeat(Role::COUNT)
}
