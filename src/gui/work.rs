//! Slow work on another thread.

use std::{
    sync::mpsc::{self, Receiver, TryRecvError},
    thread,
};

use eframe::egui::Context;
use rle_studio::Progress;

/// Why work failed, ready to be shown.
pub type Failure = Box<dyn std::error::Error + Send + Sync>;

/// A value that a worker thread computes.
///
/// Replacing or dropping it cancels the worker and closes the result channel, so a stale result cannot arrive.
#[derive(Default)]
pub enum Work<T> {
    #[default]
    NotStarted,
    Running(Worker<T>),
    Done(T),
    Failed(String),
    Cancelled,
}

pub struct Worker<T> {
    progress: Progress,
    result: Receiver<Result<T, Failure>>,
}

impl<T> Drop for Worker<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

impl<T: Send + 'static> Work<T> {
    /// Runs `job` on a new thread, and wakes the window when it ends.
    pub fn start(ctx: &Context, job: impl FnOnce(&Progress) -> Result<T, Failure> + Send + 'static) -> Self {
        let (sender, result) = mpsc::channel();
        let progress = Progress::new();
        let worker_progress = progress.clone();
        let ctx = ctx.clone();
        let spawned = thread::Builder::new().name("worker".to_owned()).spawn(move || {
            if sender.send(job(&worker_progress)).is_ok() {
                ctx.request_repaint();
            }
        });
        match spawned {
            Ok(_) => Self::Running(Worker { progress, result }),
            Err(error) => Self::Failed(error.to_string()),
        }
    }
}

impl<T> Work<T> {
    /// Receives the worker's result, if it is ready.
    pub fn poll(&mut self) {
        let Self::Running(worker) = self else { return };
        *self = match worker.result.try_recv() {
            Ok(Ok(value)) => Self::Done(value),
            Ok(Err(failure)) => Self::Failed(failure.to_string()),
            Err(TryRecvError::Disconnected) => Self::Failed("the operation failed with an internal error".to_owned()),
            Err(TryRecvError::Empty) => return,
        };
    }

    /// As [`poll`](Self::poll), but returns the result and resets to `NotStarted`.
    pub fn take(&mut self) -> Option<Result<T, String>> {
        self.poll();
        match std::mem::take(self) {
            Self::Done(value) => Some(Ok(value)),
            Self::Failed(failure) => Some(Err(failure)),
            unfinished => {
                *self = unfinished;
                None
            }
        }
    }

    /// Blocks until the worker has ended, and discards its result.
    pub fn wait(self) {
        if let Self::Running(worker) = self {
            drop(worker.result.recv());
        }
    }

    pub fn done(&self) -> Option<&T> {
        if let Self::Done(value) = self { Some(value) } else { None }
    }

    /// The message to show in place of the value, if the work failed or was cancelled.
    pub fn stop_reason(&self) -> Option<&str> {
        self.failure().or(self.is_cancelled().then_some("cancelled"))
    }

    pub fn failure(&self) -> Option<&str> {
        if let Self::Failed(failure) = self { Some(failure) } else { None }
    }

    pub fn progress(&self) -> Option<&Progress> {
        if let Self::Running(worker) = self { Some(&worker.progress) } else { None }
    }

    pub fn is_running(&self) -> bool {
        matches!(self, Self::Running(_))
    }

    pub fn is_cancelled(&self) -> bool {
        matches!(self, Self::Cancelled)
    }

    pub fn is_not_started(&self) -> bool {
        matches!(self, Self::NotStarted)
    }
}

/// Cancels and resumes a [`Work`] of any result type.
pub trait Cancellable {
    fn cancel(&mut self);
    /// Lets cancelled work start again.
    fn resume(&mut self);
}

impl<T> Cancellable for Work<T> {
    fn cancel(&mut self) {
        if self.is_running() {
            *self = Self::Cancelled;
        }
    }

    fn resume(&mut self) {
        if self.is_cancelled() {
            *self = Self::NotStarted;
        }
    }
}

/// Runs `job` in its own thread pool. In the global pool, a long job would block every short one.
pub fn in_own_pool<T: Send>(job: impl FnOnce() -> Result<T, Failure> + Send) -> Result<T, Failure> {
    rayon::ThreadPoolBuilder::new().start_handler(|_| lower_priority()).build()?.install(job)
}

/// Lets the UI thread run first when all cores are busy. Linux only: elsewhere `nice` affects the whole process.
fn lower_priority() {
    #[cfg(target_os = "linux")]
    {
        /// Higher keeps the window smoother, but slows the work when other programs are busy.
        const WORKER_NICENESS: i32 = 10;
        let _ = rustix::process::nice(WORKER_NICENESS);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dropping_work_cancels_its_worker() {
        let (sender, seen) = mpsc::channel();
        let work = Work::start(&Context::default(), move |progress| Ok(sender.send(progress.clone())?));
        let progress = seen.recv().unwrap();
        assert!(!progress.is_cancelled());
        drop(work);
        assert!(progress.is_cancelled());
    }

    #[test]
    fn a_worker_that_panics_is_a_failure() {
        let mut work = Work::<()>::start(&Context::default(), |_| std::panic::resume_unwind(Box::new(())));
        while work.is_running() {
            thread::yield_now();
            work.poll();
        }
        assert_eq!(work.stop_reason(), Some("the operation failed with an internal error"));
    }
}
