//! Lossless run-length compression of images.

mod adaptive;
mod bitmap;
mod container;
mod encoder;
mod error;
pub mod files;
pub mod firmware;
pub mod formats;
pub mod inspect;
mod layout;
mod limits;
mod progress;
mod recipe;
pub mod reduce;
pub mod variant;

pub use bitmap::{Bitmap, Metadata, PixelType, Resolution};
pub use container::RleFile;
pub use encoder::{Encoded, Encoder, Row};
pub use error::{Error, Result};
pub use layout::{Arrangement, Filter, Layout};
pub use limits::Limits;
pub use progress::Progress;
pub use recipe::{Choice, Recipe};
