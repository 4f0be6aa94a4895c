//! The picture or frame that is shown.

use std::sync::Arc;

use rle_studio::Bitmap;

/// The pictures of one frame. They arrive together, so the two sides never show different frames.
pub struct Frame {
    pub index: usize,
    pub original: Arc<Bitmap>,
    /// From the `.rle` file, once there is one.
    pub decoded: Option<Arc<Bitmap>>,
}
