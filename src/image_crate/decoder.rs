//! The decoder for the `image` crate.

use std::{fmt, io::Read};

use image::{ColorType, ImageDecoder, ImageResult};

use super::{convert, decoding_error};
use crate::{Limits, Metadata, PixelType, Progress, Result, RleFile};

/// Decodes a `.rle` file, or the first of its frames, for the `image` crate.
pub struct RleDecoder {
    bytes: Vec<u8>,
    limits: Limits,
    dimensions: (u32, u32),
    /// The type that is handed out, under both its names.
    widened: (PixelType, ColorType),
    /// What decoding takes besides the caller's buffer.
    scratch_bytes: u64,
    metadata: Metadata,
}

impl RleDecoder {
    /// Reads the file and its header, within the default [`Limits`].
    pub fn new(reader: impl Read) -> ImageResult<Self> {
        Self::with_limits(reader, Limits::default())
    }

    /// As [`new`](Self::new), for larger images. `image`'s own limits apply too, once they are set.
    pub fn with_limits(mut reader: impl Read, limits: Limits) -> ImageResult<Self> {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes)?;
        let file = RleFile::parse(&bytes, limits).map_err(decoding_error)?;
        let widened = convert::widened(file.pixel_type(), file.palette(), file.color_key().is_some());
        let dimensions = (file.width(), file.height());
        let scratch_bytes = if widened.0 == file.pixel_type() { 0 } else { file.raw_bytes() as u64 };
        let metadata = file.metadata().clone();
        Ok(Self { bytes, limits, dimensions, widened, scratch_bytes, metadata })
    }

    fn decode(&self, out: &mut [u8]) -> Result<()> {
        let file = RleFile::parse(&self.bytes, self.limits)?;
        let (pixel_type, _) = self.widened;
        if pixel_type == file.pixel_type() {
            file.decode_into(out, &Progress::new())?;
            convert::swap_to_or_from_native(pixel_type, out);
        } else {
            convert::to_native_bytes(&file.decode_rows(0..file.height(), &Progress::new())?, pixel_type, out);
        }
        Ok(())
    }
}

impl ImageDecoder for RleDecoder {
    fn dimensions(&self) -> (u32, u32) {
        self.dimensions
    }

    fn color_type(&self) -> ColorType {
        self.widened.1
    }

    fn icc_profile(&mut self) -> ImageResult<Option<Vec<u8>>> {
        Ok(self.metadata.icc_profile.clone())
    }

    fn exif_metadata(&mut self) -> ImageResult<Option<Vec<u8>>> {
        Ok(self.metadata.exif.clone())
    }

    fn xmp_metadata(&mut self) -> ImageResult<Option<Vec<u8>>> {
        Ok(self.metadata.xmp.clone())
    }

    fn iptc_metadata(&mut self) -> ImageResult<Option<Vec<u8>>> {
        Ok(self.metadata.iptc.clone())
    }

    fn set_limits(&mut self, mut limits: image::Limits) -> ImageResult<()> {
        limits.check_support(&image::LimitSupport::default())?;
        limits.check_dimensions(self.dimensions.0, self.dimensions.1)?;
        limits.reserve(self.scratch_bytes)
    }

    fn read_image(self, buffer: &mut [u8]) -> ImageResult<()> {
        assert_eq!(buffer.len() as u64, self.total_bytes(), "the trait asks for a buffer of the image's size");
        self.decode(buffer).map_err(decoding_error)
    }

    fn read_image_boxed(self: Box<Self>, buffer: &mut [u8]) -> ImageResult<()> {
        (*self).read_image(buffer)
    }
}

impl fmt::Debug for RleDecoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RleDecoder").field("dimensions", &self.dimensions).finish_non_exhaustive()
    }
}
