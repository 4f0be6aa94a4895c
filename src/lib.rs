//! Lossless run-length compression of images.
//!
//! An [`Encoder`] turns a [`Bitmap`] into a `.rle` file, by one [`Recipe`] or by the best of a [`Choice`], and an
//! [`RleFile`] turns it back.
//!
//! ```
//! use rle_studio::{Bitmap, Choice, Encoder, Limits, PixelType, Progress, RleFile};
//!
//! let stripes = (0..100 * 100).map(|at| if at / 1000 % 2 == 0 { 40 } else { 200 }).collect();
//! let bitmap = Bitmap::new(100, 100, PixelType::Gray8, stripes)?;
//!
//! let file = Encoder::new(&bitmap).encode(Choice::AUTO)?.bytes;
//! assert!(file.len() < 100);
//! assert_eq!(RleFile::parse(&file, Limits::default())?.decode(&Progress::new())?, bitmap);
//! # Ok::<(), rle_studio::Error>(())
//! ```
//!
//! | To | See |
//! | --- | --- |
//! | Open and save files, one at a time or in batches | [`files`] |
//! | Read and write other image formats in memory | [`formats`] |
//! | Code bare streams, with no image around them | [`variant`] |
//! | See where the bytes of a file go | [`inspect`] |
//! | Lose colours on purpose | [`reduce`] |
//! | Export C or LVGL for a display | [`firmware`] |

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
mod memory;
mod pages;
mod prefetch;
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
