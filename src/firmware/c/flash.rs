//! What an exported image takes on the microcontroller.

use std::fmt;

use super::{Content, decoder::Decoder};

/// The image's own three functions on a Cortex-M0, which a test measures. Their constants move it by a few bytes.
const FUNCTION_BYTES: u64 = 84;
/// The same for an animation, and for a set.
const ANIMATION_FUNCTION_BYTES: u64 = 192;
const SET_FUNCTION_BYTES: u64 = 176;

/// The bytes of flash that an image exported as C takes. Code size is for a Cortex-M0 at `-Os`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Flash {
    /// The encoded pixels, and an animation's durations or a set's table.
    pub data: u64,
    /// The palette, if the pixel format is indexed.
    pub palette: u64,
    /// The decoder, which other images may share, and the image's own functions.
    pub code: u64,
    /// What the pixels, the palette and any table would take uncompressed, with no code.
    pub plain: u64,
}

impl Flash {
    pub(super) fn new(
        content: Content<'_>,
        pixel_bytes: u64,
        colors: usize,
        data_bytes: usize,
        decoder: &Decoder,
    ) -> Self {
        let palette = 4 * colors as u64;
        let (table, functions) = match content {
            Content::Still => (0, FUNCTION_BYTES),
            Content::Animation(animation) => (4 * animation.delays.len() as u64, ANIMATION_FUNCTION_BYTES),
            Content::Set(images) => (8 * images.len() as u64, SET_FUNCTION_BYTES),
        };
        let code = decoder.code_bytes + functions;
        Self { data: data_bytes as u64 + table, palette, code, plain: pixel_bytes + table + palette }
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
