//! The library's decoder, as JavaScript sees it. The package's own API is in `js/`.

mod frame;
#[cfg(feature = "png")]
mod png;

use frame::Frame;
use rle_studio::{FrameCursor, FrameSource, Limits, Progress, RleFile};
use self_cell::self_cell;
use wasm_bindgen::prelude::*;

self_cell!(
    struct Cursor {
        owner: Vec<u8>,
        #[covariant]
        dependent: FrameCursor,
    }
);

/// A file whose header has been read.
#[wasm_bindgen]
pub struct Decoder {
    cursor: Cursor,
    limits: Limits,
}

#[wasm_bindgen]
impl Decoder {
    /// Reads the header. `max_bytes` bounds a frame both as it is stored and as RGBA.
    #[wasm_bindgen(constructor)]
    pub fn new(bytes: Vec<u8>, max_bytes: Option<f64>) -> Result<Self, JsError> {
        let limits = max_bytes.map_or(Limits::default(), |bytes| Limits::default().with_max_bytes(bytes as u64));
        let cursor = Cursor::try_new(bytes, |bytes| RleFile::parse(bytes, limits).map(FrameCursor::new))?;
        Ok(Self { cursor, limits })
    }

    /// Pixels across the first frame.
    pub fn width(&self) -> u32 {
        self.file().width()
    }

    /// Pixels down the first frame.
    pub fn height(&self) -> u32 {
        self.file().height()
    }

    /// The name of the method that coded the pixels.
    pub fn method(&self) -> String {
        self.file().recipe().method().name().to_owned()
    }

    /// The name of the first frame's pixel type.
    #[wasm_bindgen(js_name = pixelType)]
    pub fn pixel_type(&self) -> String {
        self.file().pixel_type().to_string()
    }

    /// The keyword and then the text of each of the first frame's texts.
    pub fn texts(&self) -> Vec<String> {
        self.file().metadata().texts.iter().flat_map(|text| [text.keyword.clone(), text.to_string()]).collect()
    }

    /// How many frames or pages there are.
    #[wasm_bindgen(js_name = frameCount)]
    pub fn frame_count(&self) -> usize {
        self.file().frame_count()
    }

    /// How many times an animation plays; 0 for ever.
    #[wasm_bindgen(js_name = loopCount)]
    pub fn loop_count(&self) -> Option<u32> {
        self.file().animation().map(|animation| animation.loop_count)
    }

    /// The milliseconds that each frame of an animation is shown.
    pub fn delays(&self) -> Vec<f64> {
        self.file().animation().iter().flat_map(|animation| &animation.delays).map(|delay| delay.as_millis()).collect()
    }

    /// Fails unless all frames together are within the limit, as RGBA.
    #[wasm_bindgen(js_name = checkTotalSize)]
    pub fn check_total_size(&self) -> Result<(), JsError> {
        let total = (0..self.frame_count()).map(|index| self.rgba_bytes(index)).sum::<Result<u64, _>>()?;
        self.limits.check_bytes(total)?;
        Ok(())
    }

    /// Decodes a frame. The one after the last costs least.
    pub fn frame(&mut self, index: usize) -> Result<Frame, JsError> {
        self.limits.check_bytes(self.rgba_bytes(index)?)?;
        Ok(Frame(self.cursor.with_dependent_mut(|_, cursor| cursor.read(index, &Progress::new()))?))
    }
}

impl Decoder {
    fn file(&self) -> &RleFile<'_> {
        self.cursor.borrow_dependent().file()
    }

    fn rgba_bytes(&self, index: usize) -> rle_studio::Result<u64> {
        let frame = self.file().at_frame(index)?;
        Ok(u64::from(frame.width()) * u64::from(frame.height()) * size_of::<[u8; 4]>() as u64)
    }
}
