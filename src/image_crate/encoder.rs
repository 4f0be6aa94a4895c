//! The encoder for the `image` crate.

use std::io::Write;

use image::{
    ExtendedColorType, ImageEncoder, ImageError, ImageResult,
    error::{EncodingError, UnsupportedError, UnsupportedErrorKind},
};

use super::{format_hint, from_native_bytes};
use crate::{Choice, Encoder, Error, Metadata, sys::memory};

/// Writes a `.rle` file for the `image` crate. It refuses floating-point pixels, which it would have to round.
#[derive(Debug)]
pub struct RleEncoder<W> {
    writer: W,
    choice: Choice,
    metadata: Metadata,
}

impl<W: Write> RleEncoder<W> {
    /// An encoder that uses [`Choice::AUTO`].
    pub fn new(writer: W) -> Self {
        Self { writer, choice: Choice::AUTO, metadata: Metadata::default() }
    }

    /// Sets the recipes to pick from.
    #[must_use]
    pub fn with_choice(self, choice: impl Into<Choice>) -> Self {
        Self { choice: choice.into(), ..self }
    }
}

impl<W: Write> ImageEncoder for RleEncoder<W> {
    fn write_image(mut self, pixels: &[u8], width: u32, height: u32, color_type: ExtendedColorType) -> ImageResult<()> {
        let bitmap = memory::copy_of(pixels).and_then(|data| from_native_bytes(width, height, color_type, data));
        match bitmap.and_then(|bitmap| Encoder::new(&bitmap.with_metadata(self.metadata)).encode(self.choice)) {
            Ok(encoded) => Ok(self.writer.write_all(&encoded.bytes)?),
            Err(Error::Unsupported(_)) => Err(ImageError::Unsupported(UnsupportedError::from_format_and_kind(
                format_hint(),
                UnsupportedErrorKind::Color(color_type),
            ))),
            Err(error) => Err(ImageError::Encoding(EncodingError::new(format_hint(), error))),
        }
    }

    fn set_icc_profile(&mut self, profile: Vec<u8>) -> Result<(), UnsupportedError> {
        self.metadata.icc_profile = Some(profile);
        Ok(())
    }

    fn set_exif_metadata(&mut self, exif: Vec<u8>) -> Result<(), UnsupportedError> {
        self.metadata.exif = Some(exif);
        Ok(())
    }
}
