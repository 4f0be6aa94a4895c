//! Floating-point and 32-bit samples to 16 bits.

use super::Loss;

/// The values that become 0 and 65,535.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Scale {
    black: f64,
    white: f64,
}

impl Scale {
    pub const UNIT: Self = Self { black: 0.0, white: 1.0 };

    /// For colour: 0 to 1 if the finite samples keep to that, and otherwise their own range.
    pub fn of_colors(samples: impl Iterator<Item = f64>) -> Self {
        let widen = |(min, max): (f64, f64), sample: f64| (min.min(sample), max.max(sample));
        match samples.filter(|sample| sample.is_finite()).fold((f64::INFINITY, f64::NEG_INFINITY), widen) {
            (0.0.., ..=1.0) => Self::UNIT,
            (min, max) if min == max => Self { black: min.min(0.0), white: max.max(0.0) },
            (black, white) => Self { black, white },
        }
    }

    /// For alpha, whose zero is transparent whatever its range.
    pub fn of_alpha(samples: impl Iterator<Item = f64>) -> Self {
        Self { black: 0.0, white: samples.filter(|sample| sample.is_finite()).fold(1.0, f64::max) }
    }

    /// Infinities are clipped, and not-a-number becomes 0.
    pub fn apply(self, sample: f64) -> u16 {
        // Halved, so that the widest range does not overflow.
        ((sample / 2.0 - self.black / 2.0) / (self.white / 2.0 - self.black / 2.0) * 65_535.0).round() as u16
    }

    pub fn loss(self) -> Loss {
        let short = |value: f64| match value.abs() {
            0.0 | 0.001..1e10 => (value as f32).to_string(),
            _ => format!("{value:.3e}"),
        };
        match self {
            Self::UNIT => Loss::FloatSamples,
            Self { black, white } => Loss::ScaledSamples(format!("{} to {}", short(black), short(white))),
        }
    }
}
