//! Runs the library without the GIL, and turns its errors into exceptions.

use std::{
    mem, process,
    sync::{
        Arc, Mutex, PoisonError,
        mpsc::{self, RecvTimeoutError},
    },
    time::Duration,
};

use pyo3::{exceptions::PyMemoryError, prelude::*};
use rayon::{ThreadPool, ThreadPoolBuilder};
use rle_studio::Progress;

/// How often long work looks for Ctrl-C. Each look takes the GIL for a moment.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(100);

pyo3::import_exception!(rle_studio._errors, Error);
pyo3::import_exception!(rle_studio._errors, LimitError);

pub fn exception(error: rle_studio::Error) -> PyErr {
    let message = error.to_string();
    match error {
        rle_studio::Error::OutOfMemory(_) => PyMemoryError::new_err(message),
        rle_studio::Error::Limit { .. } => LimitError::new_err(message),
        rle_studio::Error::InFrame { cause, .. } if matches!(*cause, rle_studio::Error::Limit { .. }) => {
            LimitError::new_err(message)
        }
        _ => Error::new_err(message),
    }
}

/// Runs `work` on all cores. A signal handler that raises, as that of Ctrl-C does, cancels it.
pub fn run<T: Send>(py: Python<'_>, work: impl FnOnce(&Progress) -> rle_studio::Result<T> + Send) -> PyResult<T> {
    let progress = &Progress::new();
    let Some(pool) = pool(py) else { return py.detach(|| work(progress)).map_err(exception) };
    let mut result = None;
    py.detach(|| {
        let (working, ended) = mpsc::channel::<()>();
        pool.in_place_scope(|scope| {
            scope.spawn(|_| {
                result = Some(work(progress));
                drop(working);
            });
            while ended.recv_timeout(SIGNAL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(())).inspect_err(|_| progress.cancel())?;
            }
            PyResult::Ok(())
        })
    })?;
    result.expect("the scope waits for the work").map_err(exception)
}

/// The threads of this process, if it can have any. rayon's global pool would hang after a fork, which is how data
/// loaders start their workers. Holding the GIL keeps a fork from copying the lock while it is taken.
fn pool(_: Python<'_>) -> Option<Arc<ThreadPool>> {
    static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);
    let mut slot = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    // Dropping the parent's pool would wake threads that the child does not have.
    mem::forget(slot.take_if(|(owner, _)| *owner != process::id()));
    if slot.is_none() {
        *slot = ThreadPoolBuilder::new().build().ok().map(|pool| (process::id(), Arc::new(pool)));
    }
    slot.as_ref().map(|(_, pool)| Arc::clone(pool))
}
