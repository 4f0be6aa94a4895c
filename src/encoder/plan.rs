//! The first pass over the frames: how each is narrowed, and which are key frames.

use std::{borrow::Cow, ops::Range};

use super::{
    edges::Edges,
    scene::{Needs, Scene},
};
use crate::{
    Bitmap, Error, FrameSource, Limits, Metadata, Progress, Recipe, Result,
    bitmap::frames,
    container::{FrameKind, PackedMetadata, PictureFields},
    sys::memory,
};

/// The most work between two key frames, counted in pixels that are unlike their neighbours. Decoding that takes about
/// a second. More makes smaller files, and seeking slower.
const KEY_INTERVAL_WORK: u64 = 1 << 22;
/// Upper bound on a strip's scratch memory, as a multiple of its raw size.
const WORKING_COPIES: u64 = 4;

/// How the frames of a source are stored, for all the recipes of one [`Storage`](super::Storage).
pub(super) struct Plan {
    /// The fields of each [`Scene`].
    scenes: Vec<PictureFields>,
    links: Vec<Link>,
    is_animation: bool,
    /// Of all frames together.
    pub raw_bytes: u64,
    /// Of all frames together. Progress is counted in them.
    pub rows: u64,
}

/// What a frame is to the one before it.
#[derive(Clone, Copy)]
struct Link {
    scene: usize,
    is_key: bool,
    /// Whether the frame before is of the same scene.
    can_be_delta: bool,
    /// Whether its changes have fewer edges than its pixels.
    resembles_previous: bool,
}

impl Plan {
    /// Reads the frames once, and returns a plan for each of the recipes.
    pub fn for_recipes(
        recipes: &[Recipe],
        source: &dyn FrameSource,
        keeps_metadata: bool,
        progress: &Progress,
    ) -> Result<Vec<Self>> {
        Limits::default().check_frames(source.frame_count(), 0)?;
        if let Some(animation) = source.animation() {
            frames::check_delays(animation, source.frame_count())?;
        }
        let is_animation = source.animation().is_some();
        let needs = Needs::of(recipes, source.frame_count());
        let mut scenes: Vec<Vec<PictureFields>> = recipes.iter().map(|_| Vec::new()).collect();
        let mut finish_scene = |scene: Scene, last: &Bitmap| -> Result<()> {
            for (&recipe, fields) in recipes.iter().zip(&mut scenes) {
                fields.push(scene.fields(recipe, last, source, progress)?);
            }
            Ok(())
        };
        let pack_metadata = |frame: &Bitmap| {
            PackedMetadata::new(if keeps_metadata { frame.metadata().clone() } else { Metadata::default() })
        };

        let mut frames = frames::all_frames(source);
        let mut previous = frames.next().unwrap_or_else(|| Err(frames::no_such_frame(0, 0)))?;
        let mut scene = Scene::start(0, &previous, pack_metadata(&previous), needs);
        let mut links = vec![Link { scene: 0, is_key: true, can_be_delta: false, resembles_previous: false }];
        let mut raw_bytes = previous.data().len() as u64;
        let mut rows = u64::from(previous.height());
        let mut scene_number = 0;
        let mut work_since_key = 0;
        for frame in frames {
            let frame = frame?;
            progress.advance(0)?;
            if is_animation {
                frames::check_same_size(&previous, &frame)?;
            }
            let shares_metadata = !keeps_metadata || previous.metadata() == frame.metadata();
            let is_alike = shares_metadata && previous.has_format_of(&frame);
            let edges = Edges::count(&frame, is_alike.then_some(&*previous));
            // An unlike page is never a delta frame, so it is free to be narrowed in its own way.
            let can_be_delta = is_alike && (is_animation || edges.resembles_previous());
            if can_be_delta {
                scene.add(&frame);
            } else {
                let metadata = if shares_metadata { scene.metadata.clone() } else { pack_metadata(&frame) };
                finish_scene(scene, &previous)?;
                scene = Scene::start(links.len(), &frame, metadata, needs);
                scene_number += 1;
            }

            work_since_key += edges.decoding_work(&frame);
            let is_key = work_since_key > KEY_INTERVAL_WORK;
            if is_key {
                // A key frame's own work is not counted: seeking cannot save that.
                work_since_key = 0;
            }
            let resembles_previous = edges.resembles_previous();
            links.push(Link { scene: scene_number, is_key, can_be_delta, resembles_previous });
            raw_bytes += frame.data().len() as u64;
            rows += u64::from(frame.height());
            previous = frame;
        }
        finish_scene(scene, &previous)?;
        let plan = |scenes| Self { scenes, links: links.clone(), is_animation, raw_bytes, rows };
        Ok(scenes.into_iter().map(plan).collect())
    }

    /// It is the same for all classic recipes. A frame past the last counts as a key frame.
    fn kind(&self, index: usize, recipe: Recipe) -> FrameKind {
        let Some(link) = self.links.get(index).filter(|link| !link.is_key) else { return FrameKind::Key };
        // XOR with an unlike frame only adds edges, but a whole-image method can ignore what does not help.
        let gains = link.resembles_previous || self.is_animation && recipe.variant().is_none();
        if link.can_be_delta && gains {
            FrameKind::Delta
        } else if recipe.learns() {
            FrameKind::Continued
        } else {
            FrameKind::Key
        }
    }
}

/// One more reading of the frames, after they have been planned.
#[derive(Clone, Copy)]
pub(super) struct Pass<'a> {
    pub source: &'a dyn FrameSource,
    pub plan: &'a Plan,
    /// It expects the plan's rows.
    pub progress: &'a Progress,
}

impl<'a> Pass<'a> {
    /// Each frame, with what the plan says of it. All classic recipes get the same answers.
    pub fn frames(self, recipe: Recipe) -> impl Iterator<Item = Result<PlannedFrame<'a>>> {
        let plan = self.plan;
        let mut strips = Vec::new();
        frames::frames_at(self.source, 0..plan.links.len()).enumerate().map(move |(index, bitmap)| {
            let bitmap = bitmap?;
            let fields = &plan.scenes[plan.links[index].scene];
            let picture = &fields.picture;
            let planned_format = (picture.width, picture.height, picture.narrowing.original);
            if (bitmap.width(), bitmap.height(), bitmap.pixel_type()) != planned_format {
                return Err(Error::invalid("the frames changed while they were being compressed"));
            }
            let kind = plan.kind(index, recipe);
            // A delta frame keeps the strips of the frame before.
            if kind != FrameKind::Delta {
                strips = recipe.plan_strips(&bitmap, picture.narrowing.stored());
            }
            let is_followed_by_delta = plan.kind(index + 1, recipe) == FrameKind::Delta;
            Ok(PlannedFrame { bitmap, fields, kind, strips: strips.clone(), is_followed_by_delta })
        })
    }
}

pub(super) struct PlannedFrame<'a> {
    pub bitmap: Cow<'a, Bitmap>,
    pub fields: &'a PictureFields,
    pub kind: FrameKind,
    /// The rows of each strip.
    pub strips: Vec<Range<u32>>,
    pub is_followed_by_delta: bool,
}

impl<'a> PlannedFrame<'a> {
    /// Some of its rows, as they are stored.
    pub fn stored_rows(&self, rows: &Range<u32>) -> Result<Cow<'_, [u8]>> {
        self.narrow(&self.bitmap, rows)
    }

    /// As [`stored_rows`](Self::stored_rows), for use after the frame is gone. A lent frame still needs no copy.
    pub fn lasting_rows(&self, rows: &Range<u32>) -> Result<Cow<'a, [u8]>> {
        match self.bitmap {
            Cow::Borrowed(lent) => self.narrow(lent, rows),
            Cow::Owned(_) => Ok(Cow::Owned(memory::into_owned(self.stored_rows(rows)?)?)),
        }
    }

    fn narrow<'b>(&self, bitmap: &'b Bitmap, rows: &Range<u32>) -> Result<Cow<'b, [u8]>> {
        let pixels = bitmap.row_range(rows);
        // Coders allocate freely, so a lack of memory must be found now to be an error and no abort.
        memory::check_spare_on_each_thread(WORKING_COPIES * pixels.len() as u64)?;
        Ok(self.fields.picture.narrowing.narrow(bitmap.width(), pixels))
    }
}
