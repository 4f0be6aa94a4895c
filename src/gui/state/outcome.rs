//! The result of compressing the open image.

use std::sync::Arc;

use rle_studio::{Bitmap, Choice, Encoded, Encoder, Limits, Progress, RleFile};

use crate::work::Failure;

/// A `.rle` file in memory, with the result of decoding it again.
pub struct Outcome {
    pub encoded: Arc<Encoded>,
    pub decoded: Arc<Bitmap>,
    /// Whether this is the opened file itself, not a new encoding.
    pub is_as_opened: bool,
}

impl Outcome {
    /// Fails unless the file decodes to exactly `bitmap`, so a faulty one can be neither shown nor saved.
    pub(super) fn encode(
        bitmap: &Bitmap,
        choice: Choice,
        keep_metadata: bool,
        progress: &Progress,
    ) -> Result<Self, Failure> {
        let encoded =
            Encoder::new(bitmap).with_progress(progress.clone()).with_metadata(keep_metadata).encode(choice)?;
        let mut decoded = parse(&encoded)?.decode(progress)?;
        if !keep_metadata {
            decoded = decoded.with_metadata(bitmap.metadata().clone());
        }
        if decoded != *bitmap {
            return Err(format!("{} did not decode to the same image; please report this", encoded.recipe).into());
        }
        Ok(Self { encoded: Arc::new(encoded), decoded: Arc::new(decoded), is_as_opened: false })
    }

    pub fn bytes(&self) -> u64 {
        self.encoded.bytes.len() as u64
    }
}

pub fn parse(encoded: &Encoded) -> rle_studio::Result<RleFile<'_>> {
    RleFile::parse(&encoded.bytes, Limits::default())
}
