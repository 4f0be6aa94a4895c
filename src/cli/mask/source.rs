//! The file of masks that `decode` and `convert` read.

use std::{
    io,
    path::{Path, PathBuf},
};

use rle_studio::{
    Error, Limits,
    files::{FileError, printable},
    mask::{Geometry, MaskFile, Order, Size},
};

use super::LISTED;
use crate::{
    console::{self, Failure},
    input, progress_bar, values,
};

#[derive(clap::Args)]
pub struct Source {
    /// Masks of COCO, Kaggle, Label Studio or CVAT, a ZIP file of them, or - for standard input
    #[arg(value_name = "FILE")]
    pub input: PathBuf,

    /// The width and height of pictures whose size is not stored
    #[arg(long, value_name = "WxH", value_parser = values::parsed::<Size>)]
    pub size: Option<Size>,

    /// How Kaggle's runs count pixels [default: column]
    #[arg(long, value_parser = super::order())]
    pub order: Option<Order>,
}

impl Source {
    /// What messages call it.
    pub fn name(&self) -> &Path {
        input::name(&self.input)
    }

    pub fn geometry(&self) -> Geometry {
        Geometry::new(self.size, self.order.unwrap_or_default())
    }

    /// The file, or all that is wrong with it.
    pub fn read(&self, limits: Limits, quiet: bool) -> Result<MaskFile, Vec<FileError>> {
        let about = |error| FileError::new(self.name(), error);
        let read = progress_bar::watch(&format!("Reading {}", printable(self.name())), quiet, |progress| {
            if !input::is_dash(&self.input) {
                return MaskFile::salvage(&self.input, limits, progress);
            }
            MaskFile::salvage_stream(io::stdin().lock(), limits, progress).map_err(about)
        });
        let (file, mut errors) = read.map_err(|error| vec![error])?;
        if self.size.is_none() && file.pictures().iter().any(|it| it.size().is_none() && !it.masks().is_empty()) {
            // Once is enough to say that.
            errors.extend(self.missing_size(&file));
        } else {
            errors.extend(file.faults(self.geometry()));
        }
        if errors.is_empty() { Ok(file) } else { Err(errors.into_iter().map(about).collect()) }
    }

    /// The error for a picture whose size neither the file nor the user gives, or for a fault that comes before it.
    pub fn missing_size(&self, file: &MaskFile) -> Option<Error> {
        if self.size.is_some() || !file.needs_size() {
            return None;
        }
        match file.check(self.geometry()).err()? {
            Error::InvalidArgument(reason) => {
                Some(Error::InvalidArgument(format!("{reason}; give it with --size WxH")))
            }
            other => Some(other),
        }
    }

    /// What was assumed or ignored. `order_is_written` says that the order counts for the output too.
    pub fn notes(&self, file: &MaskFile, order_is_written: bool) -> Vec<String> {
        let mut notes = file.notes().to_vec();
        if self.size.is_some_and(|given| file.pictures().iter().any(|it| it.size().is_some_and(|own| own != given))) {
            notes.push("--size is ignored where the file stores a size".to_owned());
        }
        match (file.format().order(), self.order) {
            (None, None) => notes.push("the order is not stored; if the masks look torn, add --order row".to_owned()),
            (Some(own), Some(given)) if own != given && !order_is_written => {
                notes.push(format!("--order is ignored: {} is always in {} order", file.format(), own.name()));
            }
            _ => {}
        }
        notes
    }

    /// Prints the first errors, and counts the rest.
    pub fn report(&self, errors: &[FileError]) -> Failure {
        for error in errors.iter().take(LISTED) {
            console::error(self.name(), error);
        }
        if errors.len() > LISTED {
            console::message(format!("error: {}: and {} more", printable(self.name()), errors.len() - LISTED));
        }
        Failure::Reported
    }
}
