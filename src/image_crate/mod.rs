//! `.rle` as a format of the `image` crate.

mod convert;
mod decoder;
mod encoder;

pub(crate) use convert::from_native_bytes;
pub use decoder::RleDecoder;
pub use encoder::RleEncoder;
use image::{
    ImageError,
    error::{DecodingError, ImageFormatHint, LimitError, LimitErrorKind},
    hooks,
};

use crate::{Error, container};

/// Teaches the `image` crate to open `.rle` files, by their extension and by their content. Further calls do nothing.
///
/// `image` has no such hook for saving: use [`RleEncoder`].
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("a.rle");
/// let picture = image::DynamicImage::new_rgb8(3, 2);
/// picture.write_with_encoder(rle_studio::RleEncoder::new(std::fs::File::create(&path)?))?;
///
/// rle_studio::register();
/// assert_eq!(image::open(&path)?, picture);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn register() {
    if hooks::register_decoding_hook("rle".into(), Box::new(|reader| Ok(Box::new(RleDecoder::new(reader)?)))) {
        hooks::register_format_detection_hook("rle".into(), container::MAGIC, None);
    }
}

fn format_hint() -> ImageFormatHint {
    ImageFormatHint::Name("RLE Studio".to_owned())
}

fn decoding_error(error: Error) -> ImageError {
    match error {
        Error::Io(error) => error.into(),
        Error::Limit { .. } | Error::OutOfMemory(_) => {
            ImageError::Limits(LimitError::from_kind(LimitErrorKind::InsufficientMemory))
        }
        other => ImageError::Decoding(DecodingError::new(format_hint(), other)),
    }
}
