//! Lossless run-length compression of images.
//!
//! ```
//! use rle_studio::{Bitmap, PixelType};
//!
//! let stripes = (0..100 * 100).map(|at| if at / 1000 % 2 == 0 { 40 } else { 200 }).collect();
//! let bitmap = Bitmap::new(100, 100, PixelType::Gray8, stripes)?;
//!
//! let file = rle_studio::encode(&bitmap)?;
//! assert!(file.len() < 100);
//! assert_eq!(rle_studio::decode(&file)?, bitmap);
//! # Ok::<(), rle_studio::Error>(())
//! ```
//!
//! | To | See |
//! | --- | --- |
//! | Pick a [`Recipe`], or compare them all | [`Encoder`] |
//! | Set limits, read the header alone, or decode some rows or into your own buffer | [`RleFile`] |
//! | Store animations and documents of several pages | [`Encoder::for_frames`], [`FrameSource`] |
//! | Play an animation, or seek in it | [`FrameCursor`] |
//! | Use `.rle` files through the `image` crate | `register`, with the default feature `image` |
//! | Open and save files, one at a time or in batches | [`files`] |
//! | Read and write other image formats in memory | [`formats`] |
//! | Code bare streams, with no image around them | [`variant`] |
//! | See where the bytes of a file go | [`inspect`] |
//! | Lose colours on purpose | [`reduce`] |
//! | Export C or LVGL for a display | [`firmware`] |
//! | Read and write segmentation masks: COCO, Kaggle, Label Studio, CVAT | `mask`, with the feature of that name |

mod bitmap;
mod codec;
mod container;
mod encoder;
mod error;
pub mod files;
pub mod firmware;
pub mod formats;
#[cfg(feature = "image")]
mod image_crate;
pub mod inspect;
mod limits;
#[cfg(feature = "mask")]
pub mod mask;
mod progress;
pub mod reduce;
mod sys;
pub mod variant;

pub use bitmap::{
    Bitmap, Metadata, PixelType, PngChunk, Resolution, Text,
    frames::{Animation, Delay, FrameIter, FrameSource, LentFrames, Sequence},
};
#[cfg(feature = "training")]
#[doc(hidden)]
pub use codec::dense::training::Trainer;
pub use codec::{
    choice::Choice,
    layout::{Arrangement, Filter, Layout},
    method::{Method, WholeImage},
    recipe::Recipe,
};
pub use container::{FrameCursor, RleFile};
pub use encoder::{Encoded, Encoder, Row, SequenceEncoder};
pub use error::{Error, Misfit, Result};
#[cfg(feature = "image")]
pub use image_crate::RleDecoder;
#[cfg(feature = "image")]
pub use image_crate::RleEncoder;
#[cfg(feature = "image")]
pub use image_crate::register;
pub use limits::Limits;
pub use progress::Progress;

/// Compresses a bitmap, with its metadata, into a `.rle` file by [`Choice::AUTO`].
pub fn encode(bitmap: &Bitmap) -> Result<Vec<u8>> {
    Ok(Encoder::new(bitmap).encode(Choice::AUTO)?.bytes)
}

/// Decodes a `.rle` file within the default [`Limits`]. Of several frames it returns the first.
pub fn decode(bytes: &[u8]) -> Result<Bitmap> {
    let file = RleFile::parse(bytes, Limits::default())?;
    file.decode_rows(0..file.height(), &Progress::new())
}
