//! What an exported image takes on the microcontroller.

use std::fmt;

use super::decoder::Decoder;

/// The image's own three functions on a Cortex-M0, which a test measures. Their constants move it by a few bytes.
const FUNCTION_BYTES: u64 = 84;

/// The bytes of flash that an image exported as C takes. Code size is for a Cortex-M0 at `-Os`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Flash {
    /// The encoded pixels.
    pub data: u64,
    /// The palette, if the pixel format is indexed.
    pub palette: u64,
    /// The decoder, which other images may share, and the image's own functions.
    pub code: u64,
    /// What the pixels and the palette would take uncompressed, with no code.
    pub plain: u64,
}

impl Flash {
    pub(super) fn new(pixel_bytes: usize, colors: usize, data_bytes: usize, decoder: &Decoder) -> Self {
        let palette = 4 * colors as u64;
        let code = decoder.code_bytes + FUNCTION_BYTES;
        Self { data: data_bytes as u64, palette, code, plain: pixel_bytes as u64 + palette }
    }

    /// Data, palette and code.
    pub fn total(self) -> u64 {
        self.data + self.palette + self.code
    }

    /// Whether the image would take less uncompressed.
    pub fn plain_is_smaller(self) -> bool {
        self.plain < self.total()
    }
}

/// `1200 bytes of flash (980 data, 16 palette, 204 code); 8208 uncompressed`
impl fmt::Display for Flash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bytes of flash ({} data, ", self.total(), self.data)?;
        if self.palette > 0 {
            write!(f, "{} palette, ", self.palette)?;
        }
        write!(f, "{} code); {} uncompressed", self.code, self.plain)
    }
}
