//! The values from which every learnt parameter starts. `benches/train.rs` makes them.

use std::{borrow::Cow, ops::Range};

use super::{bilevel, color, runs};

/// The parameters of one part of the model.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Section {
    ColorRuns,
    Votes,
    Guesses,
    Predictor,
    Samples,
    BilevelRuns,
    Numbers,
    Bits,
}

impl Section {
    /// In the order of `prior.bin`.
    pub const ALL: [Self; 8] = [
        Self::ColorRuns,
        Self::Votes,
        Self::Guesses,
        Self::Predictor,
        Self::Samples,
        Self::BilevelRuns,
        Self::Numbers,
        Self::Bits,
    ];

    pub fn range(self) -> Range<usize> {
        let start = Self::ALL[..self as usize].iter().map(|section| section.len()).sum();
        start..start + self.len()
    }

    fn len(self) -> usize {
        match self {
            Self::ColorRuns => runs::COLOR_LAYOUT.parameter_count(),
            Self::Votes => color::votes::PARAMETERS,
            Self::Guesses => color::guess::LAYOUT.parameter_count(),
            Self::Predictor => color::predictor::PARAMETERS,
            Self::Samples => color::sample::LAYOUT.parameter_count(),
            Self::BilevelRuns => runs::BILEVEL_LAYOUT.parameter_count(),
            Self::Numbers => bilevel::numbers::LAYOUT.parameter_count(),
            Self::Bits => bilevel::bit::LAYOUT.parameter_count(),
        }
    }
}

/// A signed byte for each parameter.
pub(super) struct Prior(pub Cow<'static, [u8]>);

impl Prior {
    /// A byte stands for this many times its square, with its sign, so that small values are the most precise.
    pub const UNIT: i32 = 16;

    pub fn trained() -> Self {
        Self(include_bytes!("prior.bin").into())
    }

    pub fn section(&self, section: Section) -> Vec<i32> {
        let roots = self.0[section.range()].iter().map(|&byte| i32::from(byte.cast_signed()));
        roots.map(|root| Self::UNIT * root * root.abs()).collect()
    }
}
