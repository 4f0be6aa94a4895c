//! Where the bytes of the encoded file go: what the right side shows, and what is under the pointer.
//!
//! Rows that the file stores as they are have no packets, so they are shown as the recipe would code them.

use std::sync::Arc;

use eframe::egui::Context;
use rle_studio::{
    Bitmap, Progress, RleFile,
    inspect::{RunLengths, StripTrace, Unstored},
};

use super::{
    Activity, Frame, Outcome, View,
    layers::{self, PlanePicture},
    outcome::parse,
    packet_list::PacketList,
};
use crate::work::{Cancellable, Work, in_own_pool};

pub struct Analysis {
    pub view: View,
    /// The plane that is shown alone.
    pub plane: Option<usize>,
    pub pointer: Option<[u32; 2]>,
    /// The picture of the Runs, Cost, Changes or Difference view.
    pub layer: Work<Arc<Bitmap>>,
    pub planes: Work<Vec<PlanePicture>>,
    pub run_lengths: Work<RunLengths>,
    pub packets: PacketList,
    /// The strip that was last pointed at.
    trace: Work<StripTrace>,
}

impl Analysis {
    pub fn new(view: View) -> Self {
        Self {
            view,
            plane: None,
            pointer: None,
            layer: Work::NotStarted,
            planes: Work::NotStarted,
            run_lengths: Work::NotStarted,
            packets: PacketList::default(),
            trace: Work::NotStarted,
        }
    }

    /// Keeps only the pictures of the view that is shown: each can take hundreds of megabytes.
    pub fn set_view(&mut self, view: View) {
        self.plane = None;
        if view != self.view {
            self.view = view;
            self.layer = Work::NotStarted;
            self.planes = Work::NotStarted;
        }
    }

    /// Drops what is known of the frame before. `layer` is a view's picture that came with the new one.
    pub fn show(&mut self, frame: &Frame, layer: Option<(View, Arc<Bitmap>)>) {
        let is_inside = |&[x, y]: &[u32; 2]| x < frame.original.width() && y < frame.original.height();
        *self = Self { plane: self.plane, pointer: self.pointer.filter(is_inside), ..Self::new(self.view) };
        if let Some((_, layer)) = layer.filter(|&(view, _)| view == self.view) {
            self.layer = Work::Done(layer);
        }
    }

    /// While frames pass, only the view's picture is made: the rest would be stale before it was ready.
    pub fn advance(
        &mut self,
        ctx: &Context,
        frame: &Frame,
        outcome: &Outcome,
        pinned: Option<&Outcome>,
        is_at_rest: bool,
    ) {
        let Some(decoded) = &frame.decoded else { return };
        let index = frame.index;
        match self.view {
            View::Runs if self.layer.is_not_started() => {
                self.layer = start_inspection(ctx, outcome, index, layers::runs)
            }
            View::Cost if self.layer.is_not_started() => {
                self.layer = start_inspection(ctx, outcome, index, layers::cost)
            }
            View::Planes if self.planes.is_not_started() && is_at_rest => {
                self.planes = start_inspection(ctx, outcome, index, layers::planes)
            }
            View::Changes if self.layer.is_not_started() => {
                let original = frame.original.clone();
                let decoded = decoded.clone();
                self.layer = Work::start(ctx, move |progress| {
                    in_own_pool(|| Ok(layers::changes(&original, &decoded, progress)?))
                });
            }
            View::Difference if self.layer.is_not_started() && is_at_rest => {
                let Some(left) = pinned.map(|pinned| pinned.encoded.clone()) else { return };
                self.layer = start_inspection(ctx, outcome, index, move |right, progress| {
                    layers::difference(&parse(&left)?.at_frame(index)?, right, progress)
                });
            }
            _ => {}
        }
        self.layer.poll();
        self.planes.poll();
        self.run_lengths.poll();
        self.packets.poll();
        self.trace.poll();
        // Pages can differ in their number of planes.
        self.plane.take_if(|plane| self.planes.done().is_some_and(|planes| *plane >= planes.len()));

        // A running trace is left to finish, or a moving pointer would start one in every frame.
        if let Some([_, y]) = self.pointer
            && is_at_rest
            && (self.trace.is_not_started() || self.trace.done().is_some_and(|trace| !trace.rows().contains(&y)))
        {
            let encoded = outcome.encoded.clone();
            self.trace = Work::start(ctx, move |progress| {
                Ok(Unstored::new(&parse(&encoded)?.at_frame(index)?).trace(y, progress)?)
            });
        }
    }

    /// Takes as long as decoding, so it is done only while the histogram shows.
    pub fn count_runs(&mut self, ctx: &Context, index: usize, outcome: &Outcome) {
        if self.run_lengths.is_not_started() {
            self.run_lengths =
                start_inspection(ctx, outcome, index, |file, progress| Unstored::new(file).run_lengths(progress));
        }
    }

    /// The trace of the strip that holds a row, if it is loaded.
    pub fn trace_of(&self, y: u32) -> Option<&StripTrace> {
        self.trace.done().filter(|trace| trace.rows().contains(&y))
    }

    pub fn is_tracing(&self) -> bool {
        self.trace.is_running()
    }

    pub fn activity(&self) -> Option<Activity> {
        Activity::of("Drawing the view", &self.layer)
            .or_else(|| Activity::of("Compressing each plane", &self.planes))
            .or_else(|| Activity::of("Counting runs", &self.run_lengths))
            .or_else(|| Activity::of("Listing packets", &self.packets.listing))
    }

    pub fn can_resume(&self) -> bool {
        self.layer.is_cancelled()
            || self.planes.is_cancelled()
            || self.run_lengths.is_cancelled()
            || self.packets.listing.is_cancelled()
    }

    pub fn steps(&mut self) -> [&mut (dyn Cancellable + 'static); 4] {
        [&mut self.layer, &mut self.planes, &mut self.run_lengths, &mut self.packets.listing]
    }
}

fn start_inspection<T: Send + 'static>(
    ctx: &Context,
    outcome: &Outcome,
    index: usize,
    job: impl FnOnce(&RleFile<'_>, &Progress) -> rle_studio::Result<T> + Send + 'static,
) -> Work<T> {
    let encoded = outcome.encoded.clone();
    Work::start(ctx, move |progress| in_own_pool(|| Ok(job(&parse(&encoded)?.at_frame(index)?, progress)?)))
}
