//! The label and progress of running work.

use crate::work::Work;

/// Work that the status bar shows.
pub struct Activity {
    pub label: &'static str,
    pub fraction: f32,
}

impl Activity {
    pub(super) fn of<T>(label: &'static str, work: &Work<T>) -> Option<Self> {
        work.progress().map(|progress| Self { label, fraction: progress.fraction() })
    }
}
