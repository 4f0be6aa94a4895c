//! Lossless run-length compression of images.

mod bitmap;
mod error;
pub mod formats;
mod limits;
mod progress;
pub mod variant;

pub use bitmap::{Bitmap, Metadata, PixelType, Resolution};
pub use error::{Error, Result};
pub use limits::Limits;
pub use progress::Progress;
