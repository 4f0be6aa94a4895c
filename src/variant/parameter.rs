use std::{fmt, ops::RangeInclusive};

/// A setting that some variants take.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Parameter {
    /// The byte that announces a run.
    Escape,
    /// The shortest run that is written as one.
    Threshold,
    /// The highest control byte that means a run.
    Split,
    /// The width of a count.
    CountBits,
}

impl Parameter {
    /// Every parameter.
    pub const ALL: &[Self] = &[Self::Escape, Self::Threshold, Self::Split, Self::CountBits];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Escape => "escape",
            Self::Threshold => "threshold",
            Self::Split => "split",
            Self::CountBits => "count-bits",
        }
    }

    /// What it sets, in one plain line.
    pub fn summary(self) -> &'static str {
        match self {
            Self::Escape => "The byte that announces a run",
            Self::Threshold => "The shortest run that is written as a run",
            Self::Split => "Control bytes up to this one mean runs; higher ones mean literals",
            Self::CountBits => "The number of bits in each count",
        }
    }

    /// The values that it can take.
    pub fn range(self) -> RangeInclusive<u8> {
        match self {
            Self::Escape => 0..=255,
            Self::Threshold => 1..=255,
            Self::Split => 2..=254,
            Self::CountBits => 2..=16,
        }
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
