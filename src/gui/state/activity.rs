//! The label and progress of running work.

use crate::work::Work;

/// Work that the status bar shows.
pub struct Activity {
    pub label: String,
    pub fraction: f32,
}

impl Activity {
    pub(super) fn of<T>(label: &str, work: &Work<T>) -> Option<Self> {
        work.progress().map(|progress| Self { label: label.to_owned(), fraction: progress.fraction() })
    }
}
