//! The result of compressing the open image.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use eframe::egui::Context;
use rle_studio::{
    Bitmap, Choice, Encoded, FrameCursor, FrameSource, Limits, PixelType, Progress, Recipe, RleFile, inspect,
};

use super::Pixels;
use crate::{
    gate::{self, Checkpoint},
    work::{Failure, Work, in_own_pool},
};

/// Brief work is timed again, since cold caches or another program can outweigh it. It is repeated until this time
/// is spent: longer gives steadier figures, but delays the table.
const REPEAT_TIME: Duration = Duration::from_millis(10);
/// Work that took less than this is repeated at least once.
const MAX_REPEATED_TIME: Duration = Duration::from_millis(150);
const MAX_REPEATS: usize = 8;

/// A `.rle` file in memory, with the result of decoding it again.
#[derive(Clone)]
pub struct Outcome {
    pub encoded: Arc<Encoded>,
    /// The picture, or the first frame.
    pub decoded: Arc<Bitmap>,
    pub frames: Vec<FrameCost>,
    /// The escapes that the strips of the first frame picked for themselves.
    pub escapes: Vec<u8>,
    pub has_stored_strips: bool,
    /// What the first frame's pixels were packed into before they were coded, if not their own type.
    pub packed_type: Option<PixelType>,
    /// `None` for the opened file itself.
    pub timing: Option<Timing>,
}

/// By the clock, on all cores.
#[derive(Clone, Copy)]
pub struct Timing {
    pub encode: Duration,
    pub decode: Duration,
}

/// What one frame takes in the file.
#[derive(Clone, Copy)]
pub struct FrameCost {
    pub bytes: u64,
    /// Whether it decodes without the frames before it.
    pub is_key: bool,
}

impl Outcome {
    /// Encodes with the smallest recipe of `choice`. The search is not part of the time.
    pub(super) fn start(ctx: &Context, pixels: Pixels, choice: Choice, keep_metadata: bool) -> Work<Self> {
        let worker_ctx = ctx.clone();
        Work::start(ctx, move |progress| {
            let outcome = in_own_pool(|| {
                let recipe = match &choice.recipes()[..] {
                    [only] => *only,
                    several => pixels.measure(several, keep_metadata, progress, &|_| {})?[0].recipe,
                };
                gate::pass(&worker_ctx, Checkpoint::BeforeEncoding(recipe));
                Self::encode(&pixels, recipe, keep_metadata, progress)
            });
            gate::pass(&worker_ctx, Checkpoint::AfterEncoding);
            outcome
        })
    }

    /// Fails unless the file decodes to exactly `pixels`, so a faulty one can be neither shown nor saved.
    fn encode(pixels: &Pixels, recipe: Recipe, keep_metadata: bool, progress: &Progress) -> Result<Self, Failure> {
        let (encoded, encode) = timed(|| pixels.encode(recipe.into(), keep_metadata, progress));
        let encoded = Arc::new(encoded?);
        // The first result waits for a whole-image method, so that is encoded only once.
        let encode = match recipe.variant() {
            Some(_) => best_time(encode, || drop(pixels.encode(recipe.into(), keep_metadata, &Progress::new()))),
            None => encode,
        };
        let file = parse(&encoded)?;
        let first_decode = check_frames(&file, pixels.source(), keep_metadata, progress)?;
        let decode = best_time(first_decode, || {
            for frame in file.frames_from(0) {
                drop(frame);
            }
        });
        // The decoded pixels are the same, so they are held only once. But a dropped profile changes how they look.
        let drops_profile = !keep_metadata && pixels.first.metadata().icc_profile.is_some();
        let decoded = if drops_profile {
            Arc::new(Bitmap::clone(&pixels.first).with_metadata(Default::default()))
        } else {
            pixels.first.clone()
        };
        Ok(Self { timing: Some(Timing { encode, decode }), ..Self::as_opened(encoded.clone(), decoded)? })
    }

    pub(super) fn as_opened(encoded: Arc<Encoded>, decoded: Arc<Bitmap>) -> rle_studio::Result<Self> {
        let file = parse(&encoded)?;
        let cost = |(index, bytes)| Ok(FrameCost { bytes, is_key: file.at_frame(index)?.is_key_frame() });
        Ok(Self {
            frames: file.frame_bytes().into_iter().enumerate().map(cost).collect::<rle_studio::Result<_>>()?,
            escapes: inspect::automatic_escapes(&file)?,
            has_stored_strips: file.has_stored_strips(),
            packed_type: (file.stored_pixel_type() != file.pixel_type()).then_some(file.stored_pixel_type()),
            encoded: encoded.clone(),
            decoded,
            timing: None,
        })
    }

    /// Whether this is the opened file itself, not a new encoding.
    pub fn is_as_opened(&self) -> bool {
        self.timing.is_none()
    }

    pub fn recipe(&self) -> Recipe {
        self.encoded.recipe
    }

    pub fn bytes(&self) -> u64 {
        self.encoded.bytes.len() as u64
    }
}

/// For our own result. The limits had their say when the image was opened.
pub fn no_limits() -> Limits {
    Limits::default().with_max_bytes(u64::MAX)
}

pub fn parse(encoded: &Encoded) -> rle_studio::Result<RleFile<'_>> {
    RleFile::parse(&encoded.bytes, no_limits())
}

/// Fails unless the file holds exactly these frames. Returns the time that decoding them took.
fn check_frames(
    file: &RleFile<'_>,
    frames: &dyn FrameSource,
    has_metadata: bool,
    progress: &Progress,
) -> Result<Duration, Failure> {
    if file.frame_count() != frames.frame_count() || file.animation() != frames.animation() {
        return Err(mismatch(file.recipe()));
    }
    let mut cursor = FrameCursor::new(file.clone());
    let mut total = Duration::ZERO;
    for (index, expected) in frames.lend_frames_from(0).enumerate() {
        let (decoded, time) = timed(|| cursor.read(index, progress));
        total += time;
        let (mut decoded, expected) = (decoded?, expected?);
        if !has_metadata {
            decoded = decoded.with_metadata(expected.metadata().clone());
        }
        if decoded != *expected {
            return Err(mismatch(file.recipe()));
        }
    }
    Ok(total)
}

fn mismatch(recipe: Recipe) -> Failure {
    format!("{recipe} did not decode to the same image; please report this").into()
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    (work(), start.elapsed())
}

fn best_time(first: Duration, work: impl Fn()) -> Duration {
    let repeats = (REPEAT_TIME.div_duration_f32(first) as usize).clamp((first < MAX_REPEATED_TIME).into(), MAX_REPEATS);
    (0..repeats).map(|_| timed(&work).1).fold(first, Duration::min)
}
