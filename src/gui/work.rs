//! Slow work on another thread.

use std::{
    sync::mpsc::{self, Receiver, TryRecvError},
    thread,
};

use eframe::egui::Context;
use rle_studio::Progress;

/// Why work failed, ready to be shown.
pub type Failure = Box<dyn std::error::Error + Send + Sync>;

/// A value that a worker makes.
///
/// Replacing or dropping it cancels the worker and closes the only way back, so a stale result cannot arrive.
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
        let (watched, ctx) = (progress.clone(), ctx.clone());
        let spawned = thread::Builder::new().name("worker".to_owned()).spawn(move || {
            if sender.send(job(&watched)).is_ok() {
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
    /// Takes the worker's result in, if it has come.
    pub fn poll(&mut self) {
        let Self::Running(worker) = self else { return };
        *self = match worker.result.try_recv() {
            Ok(Ok(value)) => Self::Done(value),
            Ok(Err(failure)) => Self::Failed(failure.to_string()),
            Err(TryRecvError::Disconnected) => Self::Failed("the work stopped on an internal error".to_owned()),
            Err(TryRecvError::Empty) => return,
        };
    }

    /// As [`poll`](Self::poll), but hands the result over and is then as new.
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

    /// Why there will be no value, if there will be none.
    pub fn obstacle(&self) -> Option<&str> {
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

/// What can be done with any [`Work`], whatever it makes.
pub trait Step {
    fn cancel(&mut self);
    /// Lets cancelled work start again.
    fn resume(&mut self);
}

impl<T> Step for Work<T> {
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

/// Runs `job` on threads of its own. On the shared ones, a long job would keep every short one waiting.
pub fn in_own_pool<T: Send>(job: impl FnOnce() -> Result<T, Failure> + Send) -> Result<T, Failure> {
    rayon::ThreadPoolBuilder::new().start_handler(|_| give_way()).build()?.install(job)
}

/// Lets the window's thread go first when all cores are busy. Only on Linux does this call spare the other threads.
fn give_way() {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(10);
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
    fn a_worker_that_dies_is_a_failure() {
        let mut work = Work::<()>::start(&Context::default(), |_| std::panic::resume_unwind(Box::new(())));
        while work.is_running() {
            thread::yield_now();
            work.poll();
        }
        assert_eq!(work.obstacle(), Some("the work stopped on an internal error"));
    }
}
