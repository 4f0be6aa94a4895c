//! Other people's image files, in and out.
//!
//! [`read`] tells the format by content and keeps the image at its own depth. [`write()`] makes a plain file, and
//! [`write_rle`] one of the standard run-length formats. Each of them lists what it could not keep.
//!
//! ```
//! use rle_studio::formats::{self, ImageFormat};
//! use rle_studio::{Limits, PixelType};
//!
//! let loaded = formats::read(b"P1 3 1 1 0 1", Limits::default())?;
//! assert_eq!((loaded.format, loaded.bitmap.pixel_type()), ("PNM", PixelType::Gray1));
//!
//! let png = formats::write(&loaded.bitmap, ImageFormat::Png)?;
//! assert!(png.losses.is_empty());
//! assert_eq!(formats::read(&png.bytes, Limits::default())?.bitmap, loaded.bitmap);
//! # Ok::<(), rle_studio::Error>(())
//! ```

mod bmp;
mod compositor;
mod direct;
mod draft;
mod exif;
pub(crate) mod fit;
mod foreign;
mod frame_file;
mod gif;
mod ico;
mod inflate;
pub(crate) mod input;
mod jpeg;
mod loss;
pub(crate) mod lvgl;
mod lzw;
mod orientation;
pub(crate) mod packets;
mod pcx;
mod photoshop;
mod png;
mod pnm;
mod qoi;
mod read;
mod resolution;
mod scale;
mod tga;
#[cfg(feature = "image")]
mod through_image;
mod tiff;
mod trailer;
mod utah;
mod webp;
mod write;
mod write_rle;
mod ycbcr;

pub use frame_file::FrameFile;
pub use loss::Loss;
pub(crate) use loss::{Findings, TIMING};
pub(crate) use pnm::BinaryHeader;
pub use read::{Contents, EXTENSIONS, Loaded, read, read_frames};
pub(crate) use read::{Extent, open, read_binary_pnm, recognizes};
pub(crate) use write::write_to;
pub use write::{ImageFormat, Written, write, write_compressed_tiff, write_frames};
pub(crate) use write_rle::measure_rle;
pub use write_rle::{RleFormat, write_rle, write_rle_frames};
