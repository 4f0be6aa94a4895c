//! PNG output by the library's writer. A canvas would lose deep samples, metadata and the colour of faint pixels.

use rle_studio::{
    FrameSource,
    formats::{self, ImageFormat},
};
use wasm_bindgen::prelude::*;

use crate::Decoder;

/// A PNG file.
#[wasm_bindgen(getter_with_clone)]
pub struct Png {
    /// The file.
    pub bytes: Vec<u8>,
    /// What it could not keep, in words.
    pub losses: Vec<String>,
}

#[wasm_bindgen]
impl Decoder {
    /// A whole animation as APNG, or else the page at `index`.
    #[wasm_bindgen(js_name = toPng)]
    pub fn to_png(&self, index: usize) -> Result<Png, JsError> {
        let file = self.file();
        let written = match file.animation() {
            Some(_) => formats::write_frames(file, ImageFormat::Png)?,
            None => formats::write(&file.frame(index)?, ImageFormat::Png)?,
        };
        Ok(Png { bytes: written.bytes, losses: written.losses.iter().map(ToString::to_string).collect() })
    }
}
