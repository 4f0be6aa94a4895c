//! Sizes, boxes, and the order in which pixels are counted.

use std::{fmt, str::FromStr};

use crate::{Error, Limits, Result};

/// The size of a picture, in pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Size {
    /// Pixels across.
    pub width: u32,
    /// Pixels down.
    pub height: u32,
}

impl Size {
    /// The width comes first, unlike in COCO and NumPy.
    pub const fn new(width: u32, height: u32) -> Self {
        Self { width, height }
    }

    /// Width times height.
    pub fn pixel_count(self) -> u64 {
        u64::from(self.width) * u64::from(self.height)
    }

    /// A size that a file or a user states.
    pub(super) fn stated(width: u64, height: u64) -> Result<Self> {
        let max = Limits::MAX_SIDE;
        if [width, height].iter().any(|side| !(1..=max.into()).contains(side)) {
            return Err(Error::invalid(format!("{width} x {height} is no size: each side must be from 1 to {max}")));
        }
        Ok(Self::new(width as u32, height as u32))
    }

    /// The length of the rows or columns that `order` runs along, and how many there are.
    pub(super) fn lines(self, order: Order) -> (u64, u64) {
        match order {
            Order::Column => (self.height.into(), self.width.into()),
            Order::Row => (self.width.into(), self.height.into()),
        }
    }
}

/// Such as `640 x 480`.
impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} x {}", self.width, self.height)
    }
}

/// Reads `640x480`, with the width first.
impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let side = |digits: &str| digits.trim().parse().ok();
        let sides = text.split_once(['x', 'X', '×']).and_then(|(width, height)| side(width).zip(side(height)));
        let (width, height) = sides.ok_or_else(|| Error::invalid("give the width and the height, such as 640x480"))?;
        Self::stated(width, height)
    }
}

/// The order in which pixels are counted, from the top left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Order {
    /// Down each column, as in COCO, Fortran and most Kaggle competitions.
    #[default]
    Column,
    /// Along each row, as in C and in image files.
    Row,
}

impl Order {
    /// Both orders.
    pub const ALL: &[Self] = &[Self::Column, Self::Row];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Column => "column",
            Self::Row => "row",
        }
    }

    /// What it means, in a few words.
    pub fn summary(self) -> &'static str {
        match self {
            Self::Column => "Down each column",
            Self::Row => "Along each row",
        }
    }
}

/// A box of pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rect {
    /// Its first column, from 0.
    pub left: u32,
    /// Its first row, from 0.
    pub top: u32,
    /// Pixels across.
    pub width: u32,
    /// Pixels down.
    pub height: u32,
}

/// What the user says of masks that do not say it themselves. Whatever a file stores goes first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Geometry {
    /// The size of the pictures that have none.
    pub size: Option<Size>,
    /// The order of Kaggle's runs.
    pub order: Order,
}

impl Geometry {
    /// The default has no size, and counts down the columns.
    pub const fn new(size: Option<Size>, order: Order) -> Self {
        Self { size, order }
    }
}
