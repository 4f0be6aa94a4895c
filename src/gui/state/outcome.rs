//! The result of compressing the open image.

use std::sync::Arc;

use rle_studio::{Bitmap, Choice, Encoded, Error, FrameSource, Limits, Progress, RleFile};

use super::Pixels;
use crate::work::Failure;

/// A `.rle` file in memory, with the result of decoding it again.
pub struct Outcome {
    pub encoded: Arc<Encoded>,
    /// The picture, or the first frame.
    pub decoded: Arc<Bitmap>,
    pub frames: Vec<FrameCost>,
    /// Whether this is the opened file itself, not a new encoding.
    pub is_as_opened: bool,
}

/// What one frame takes in the file.
#[derive(Clone, Copy)]
pub struct FrameCost {
    pub bytes: u64,
    /// Whether it decodes without the frames before it.
    pub is_key: bool,
}

impl Outcome {
    /// Fails unless the file decodes to exactly `pixels`, so a faulty one can be neither shown nor saved.
    pub(super) fn encode(
        pixels: &Pixels,
        choice: Choice,
        keep_metadata: bool,
        progress: &Progress,
    ) -> Result<Self, Failure> {
        let encoded = Arc::new(pixels.encode(choice, keep_metadata, progress)?);
        let file = parse(&encoded)?;
        let mismatch = || format!("{} did not decode to the same image; please report this", encoded.recipe);
        let check = |decoded: Bitmap, expected: &Bitmap| {
            let decoded = if keep_metadata { decoded } else { decoded.with_metadata(expected.metadata().clone()) };
            if decoded == *expected { Ok(decoded) } else { Err(mismatch()) }
        };
        let first = check(file.decode(progress)?, &pixels.first)?;
        if let Some(frames) = &pixels.frames {
            if file.frame_count() != frames.frame_count() || file.animation() != frames.animation() {
                return Err(mismatch().into());
            }
            for (decoded, expected) in file.frames_from(1).zip(frames.frames_from(1)) {
                if progress.is_cancelled() {
                    return Err(Error::Cancelled.into());
                }
                check(decoded?, &expected?)?;
            }
        }
        Ok(Self {
            frames: frame_costs(&file)?,
            encoded: encoded.clone(),
            decoded: Arc::new(first),
            is_as_opened: false,
        })
    }

    pub(super) fn as_opened(encoded: Arc<Encoded>, decoded: Arc<Bitmap>) -> rle_studio::Result<Self> {
        let frames = frame_costs(&parse(&encoded)?)?;
        Ok(Self { encoded, decoded, frames, is_as_opened: true })
    }

    pub fn bytes(&self) -> u64 {
        self.encoded.bytes.len() as u64
    }
}

pub fn parse(encoded: &Encoded) -> rle_studio::Result<RleFile<'_>> {
    RleFile::parse(&encoded.bytes, Limits::default())
}

fn frame_costs(file: &RleFile<'_>) -> rle_studio::Result<Vec<FrameCost>> {
    let cost = |(index, bytes)| Ok(FrameCost { bytes, is_key: file.at_frame(index)?.is_key_frame() });
    file.frame_bytes().into_iter().enumerate().map(cost).collect()
}
