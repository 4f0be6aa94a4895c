//! PNG output by the library's writer. A canvas would lose deep samples, metadata and the colour of faint pixels.

use rle_studio::formats::{self, ImageFormat, Written};
use wasm_bindgen::prelude::*;

use crate::{Decoder, frame::Frame};

/// A PNG file.
#[wasm_bindgen(getter_with_clone)]
pub struct Png {
    /// The file.
    pub bytes: Vec<u8>,
    /// What it could not keep, in words.
    pub losses: Vec<String>,
}

impl From<Written> for Png {
    fn from(written: Written) -> Self {
        Self { bytes: written.bytes, losses: written.losses.iter().map(ToString::to_string).collect() }
    }
}

#[wasm_bindgen]
impl Frame {
    /// This frame alone.
    #[wasm_bindgen(js_name = toPng)]
    pub fn to_png(&self) -> Result<Png, JsError> {
        Ok(formats::write(&self.0, ImageFormat::Png)?.into())
    }
}

#[wasm_bindgen]
impl Decoder {
    /// Decodes all frames of an animation into one APNG file.
    #[wasm_bindgen(js_name = toApng)]
    pub fn to_apng(&self) -> Result<Png, JsError> {
        Ok(formats::write_frames(self.file(), ImageFormat::Png)?.into())
    }
}
