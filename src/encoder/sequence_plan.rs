//! A first pass over the frames: how each is narrowed, and which are key frames.

use crate::{
    Bitmap, FrameSource, Limits, Progress, Recipe, Result,
    bitmap::{colors::ColorCensus, frames, narrowing::Narrowing},
    codec::method::coder::Storage,
    container::{FrameKind, Picture, PictureFields},
};

/// A key frame follows once decoding since the last takes about as long as so many pixels that are unlike their
/// neighbours: about a second. More makes smaller files, and seeking slower.
const KEY_INTERVAL_WORK: u64 = 1 << 22;
/// So many of a frame's changes are taken to be scattered, which means that the pixels around them are coded too.
const SCATTERED_CHANGES: u64 = 1 << 14;
/// The work that this adds to each.
const SCATTERED_WORK: u64 = 7;
/// So many pixels that are only copied take as long as one of those.
const COPIED_PIXELS_PER_WORK: u64 = 128;

/// Frames in a row that differ in their pixels alone.
struct Scene {
    direct: PictureFields,
    tabled: PictureFields,
}

struct PlannedFrame {
    scene: usize,
    is_key: bool,
    /// Whether the frame before is of the same scene.
    can_be_delta: bool,
    /// Whether its changes have fewer edges than its pixels.
    resembles_previous: bool,
}

pub(super) struct SequencePlan {
    scenes: Vec<Scene>,
    frames: Vec<PlannedFrame>,
    is_animation: bool,
    pub raw_bytes: u64,
}

impl SequencePlan {
    /// Advances `progress` by one for each frame.
    pub fn new(source: &dyn FrameSource, keeps_metadata: bool, progress: &Progress) -> Result<Self> {
        Limits::default().check_frames(source.frame_count(), 0)?;
        source.animation().map(|animation| frames::check_delays(animation, source.frame_count())).transpose()?;
        let is_animation = source.animation().is_some();
        let mut scenes: Vec<(Picture, ColorCensus)> = Vec::new();
        let mut planned = Vec::new();
        let mut previous: Option<Bitmap> = None;
        let mut work_since_key = 0;
        let mut raw_bytes = 0;
        for frame in frames::all_frames(source) {
            let frame = frame?;
            if let Some(previous) = previous.as_ref().filter(|_| is_animation) {
                frames::check_same_size(previous, &frame)?;
            }
            let is_alike =
                |it: &&Bitmap| it.has_format_of(&frame) && (!keeps_metadata || it.metadata() == frame.metadata());
            let alike = previous.as_ref().filter(is_alike);
            let narrowing = Narrowing::find(&frame);
            match scenes.last_mut().filter(|_| alike.is_some()) {
                Some((picture, census)) => {
                    picture.narrowing = narrowing.union(&picture.narrowing);
                    census.add(&frame);
                }
                None => scenes.push((Picture::of(&frame, narrowing, keeps_metadata), ColorCensus::of(&frame))),
            }

            let edges = Edges::count(&frame, alike);
            let work = edges.changed
                + SCATTERED_WORK * edges.changed.min(SCATTERED_CHANGES)
                + frame.pixel_count() / COPIED_PIXELS_PER_WORK;
            let is_key = previous.is_none() || work_since_key + work > KEY_INTERVAL_WORK;
            // A key frame's own work is not counted: seeking cannot save that.
            work_since_key = if is_key { 0 } else { work_since_key + work };
            planned.push(PlannedFrame {
                scene: scenes.len() - 1,
                is_key,
                can_be_delta: alike.is_some(),
                resembles_previous: edges.of_changes < edges.of_pixels,
            });
            raw_bytes += frame.data().len() as u64;
            previous = Some(frame);
            progress.advance(1)?;
        }
        let scene = |(picture, census): (Picture, ColorCensus)| Scene {
            tabled: PictureFields::new(Picture {
                narrowing: picture.narrowing.clone().with_table(&census),
                ..picture.clone()
            }),
            direct: PictureFields::new(picture),
        };
        Ok(Self { scenes: scenes.into_iter().map(scene).collect(), frames: planned, is_animation, raw_bytes })
    }

    /// It is the same for all classic recipes.
    pub fn frame(&self, index: usize, recipe: Recipe) -> (&PictureFields, FrameKind) {
        let frame = &self.frames[index];
        // XOR with an unlike frame only adds edges, but a whole-image method can ignore what does not help.
        let gains = frame.resembles_previous || self.is_animation && recipe.variant().is_none();
        let kind = match frame.is_key {
            false if frame.can_be_delta && gains => FrameKind::Delta,
            false if recipe.learns() => FrameKind::Continued,
            _ => FrameKind::Key,
        };
        let scene = &self.scenes[frame.scene];
        let is_tabled = match recipe.storage() {
            Storage::Tabled => true,
            Storage::Leveled => scene.tabled.picture.narrowing.stored().depth() == 1,
            Storage::Original | Storage::Differenced => false,
        };
        (if is_tabled { &scene.tabled } else { &scene.direct }, kind)
    }
}

/// Counts of the pixels that differ from the one to their left.
struct Edges {
    of_pixels: u64,
    /// In the XOR with the frame before.
    of_changes: u64,
    /// Among the pixels that changed.
    changed: u64,
}

impl Edges {
    fn count(frame: &Bitmap, previous: Option<&Bitmap>) -> Self {
        let size = frame.pixel_type().bytes_per_pixel();
        let mut totals = [0; 3];
        for (row, y) in frame.rows().zip(0..) {
            let pairs = || row.iter().zip(&row[size..]);
            let edges = u64::from(pairs().map(|(left, byte)| u32::from(left != byte)).sum::<u32>());
            let [of_changes, changed] = match previous.map(|previous| previous.row(y)) {
                None => [edges; 2],
                Some(before) if before == row => [0; 2],
                Some(before) => {
                    let both = || pairs().zip(before.iter().zip(&before[size..]));
                    let of_changes =
                        both().map(|((left, byte), (old_left, old))| u32::from(left ^ old_left != byte ^ old));
                    let changed = both().map(|((left, byte), (_, old))| u32::from((left != byte) & (byte != old)));
                    [of_changes.sum::<u32>(), changed.sum()].map(u64::from)
                }
            };
            totals.iter_mut().zip([edges, of_changes, changed]).for_each(|(total, count)| *total += count);
        }
        let [of_pixels, of_changes, changed] =
            totals.map(|bytes| bytes * 8 / frame.pixel_type().bits_per_pixel() as u64);
        Self { of_pixels, of_changes, changed }
    }
}
