//! The list of mask formats.

use std::{fmt, str::FromStr};

use super::Order;
use crate::{Error, Result, error::find_named};

/// Whose way of writing masks a text follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// COCO's JSON: one mask, a dataset or a list of results.
    Coco,
    /// The CSV of Kaggle's competitions.
    Kaggle,
    /// Label Studio's JSON, with brush labels.
    LabelStudio,
    /// CVAT's XML. The JSON of its API is read too.
    Cvat,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[Self::Coco, Self::Kaggle, Self::LabelStudio, Self::Cvat];

    /// The name on the command line, such as `label-studio`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Coco => "coco",
            Self::Kaggle => "kaggle",
            Self::LabelStudio => "label-studio",
            Self::Cvat => "cvat",
        }
    }

    /// The name to show, such as `Label Studio`.
    pub fn title(self) -> &'static str {
        match self {
            Self::Coco => "COCO",
            Self::Kaggle => "Kaggle",
            Self::LabelStudio => "Label Studio",
            Self::Cvat => "CVAT",
        }
    }

    /// What is written, in one plain line.
    pub fn summary(self) -> &'static str {
        match self {
            Self::Coco => "JSON: one mask, or a dataset with areas and boxes",
            Self::Kaggle => "CSV with ImageId and EncodedPixels",
            Self::LabelStudio => "JSON: tasks with brush labels",
            Self::Cvat => "XML: CVAT for images 1.1",
        }
    }

    /// The extension of the files that are written, without its dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Coco | Self::LabelStudio => "json",
            Self::Kaggle => "csv",
            Self::Cvat => "xml",
        }
    }

    /// The order that the format prescribes, if it does.
    pub fn order(self) -> Option<Order> {
        match self {
            Self::Coco => Some(Order::Column),
            Self::Kaggle => None,
            Self::LabelStudio | Self::Cvat => Some(Order::Row),
        }
    }
}

/// The [title](Format::title).
impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.title())
    }
}

/// Finds a format by its [name](Format::name).
impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        find_named("mask format", name, Self::ALL, Self::name)
    }
}
