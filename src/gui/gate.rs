//! Lets a test hold a window's workers at a checkpoint, so that it can look at unfinished work without racing it.
//!
//! Gates live in the window's egui context, so tests that run in parallel do not affect each other.

#[cfg(test)]
use std::sync::{
    Arc, OnceLock,
    atomic::{AtomicUsize, Ordering},
};

use eframe::egui::Context;
#[cfg(test)]
use eframe::egui::Id;
use rle_studio::Recipe;

/// A point at which a worker can be held.
#[derive(Clone, Copy, Debug, Hash)]
pub enum Checkpoint {
    /// The table has no rows yet.
    BeforeMeasuring,
    /// The table's rows are sent, but it is not yet complete.
    AfterMeasuring,
    /// The image is about to be encoded with this recipe.
    BeforeEncoding(Recipe),
    /// The image is encoded, but the result is not yet sent.
    AfterEncoding,
    /// A frame has been asked for, but is not yet decoded.
    BeforeReadingFrame,
    /// The group of batch jobs with this index is announced, but has not run.
    BeforeBatchGroup(usize),
}

/// Does nothing outside tests.
#[cfg(not(test))]
pub fn pass(_: &Context, _: Checkpoint) {}

/// Blocks while the window has a closed [`Gate`] at `checkpoint`.
#[cfg(test)]
pub fn pass(ctx: &Context, checkpoint: Checkpoint) {
    let latch = ctx.data(|data| data.get_temp::<Arc<Latch>>(Id::unique(checkpoint)));
    if let Some(latch) = latch {
        latch.arrivals.fetch_add(1, Ordering::SeqCst);
        latch.opened.wait();
    }
}

#[cfg(test)]
#[derive(Default)]
struct Latch {
    arrivals: AtomicUsize,
    opened: OnceLock<()>,
}

/// Holds workers until it is opened or dropped, so a failing test leaves none blocked.
#[cfg(test)]
#[must_use]
pub struct Gate(Arc<Latch>);

#[cfg(test)]
impl Gate {
    pub fn close(ctx: &Context, checkpoint: Checkpoint) -> Self {
        let latch = Arc::<Latch>::default();
        ctx.data_mut(|data| _ = data.insert_temp(Id::unique(checkpoint), latch.clone()));
        Self(latch)
    }

    /// How many workers have reached the gate.
    pub fn arrivals(&self) -> usize {
        self.0.arrivals.load(Ordering::SeqCst)
    }

    /// Opens it, and goes on counting.
    pub fn let_pass(&self) {
        self.0.opened.get_or_init(|| ());
    }

    pub fn open(self) {
        drop(self);
    }
}

#[cfg(test)]
impl Drop for Gate {
    fn drop(&mut self) {
        self.let_pass();
    }
}
