//! One decoded frame.

use rle_studio::Bitmap;
use wasm_bindgen::prelude::*;

/// A frame at its own depth.
#[wasm_bindgen]
pub struct Frame(pub(crate) Bitmap);

#[wasm_bindgen]
impl Frame {
    /// Pixels across.
    pub fn width(&self) -> u32 {
        self.0.width()
    }

    /// Pixels down.
    pub fn height(&self) -> u32 {
        self.0.height()
    }

    /// One row as 8-bit RGBA. A module's memory never shrinks, so the whole frame is put together outside it.
    pub fn row(&self, y: u32) -> Vec<u8> {
        self.0.row_rgba8(y).into_flattened()
    }
}

// Only the viewer describes each page, and the package's module is smaller without this.
#[cfg(feature = "png")]
#[wasm_bindgen]
impl Frame {
    /// The name of its pixel type.
    #[wasm_bindgen(js_name = pixelType)]
    pub fn pixel_type(&self) -> String {
        self.0.pixel_type().to_string()
    }

    /// The keyword and then the text of each of its texts.
    pub fn texts(&self) -> Vec<String> {
        self.0.metadata().texts.iter().flat_map(|text| [text.keyword.clone(), text.to_string()]).collect()
    }
}
