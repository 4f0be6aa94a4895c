//! Messages: the banner at the top of the window, and the line that fades in the status bar.

use std::path::PathBuf;

use rle_studio::{
    Error,
    files::{FileError, Format},
    reduce::Reduction,
};

use super::Settings;
use crate::wording;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Note,
    Success,
    Warning,
    Error,
}

pub struct Notice {
    pub severity: Severity,
    pub headline: String,
    pub details: Vec<String>,
    pub remedy: Option<Remedy>,
}

impl Notice {
    pub fn new(severity: Severity, headline: impl Into<String>, sentences: &[String]) -> Self {
        let details = sentences.iter().map(wording::sentence).collect();
        Self { severity, headline: headline.into(), details, remedy: None }
    }

    /// The `cause` starts with a file's name, so it is not capitalised.
    pub fn error(headline: &str, cause: impl ToString) -> Self {
        Self { details: vec![cause.to_string()], ..Self::new(Severity::Error, headline, &[]) }
    }

    pub fn with_remedy(self, remedy: Option<Remedy>) -> Self {
        Self { remedy, ..self }
    }
}

/// What a button on the banner does about an error.
#[derive(Clone)]
pub enum Remedy {
    ReduceAndExport(Reduction, Format),
    RaiseLimitAndOpen { gib: u32, path: PathBuf },
}

impl Remedy {
    pub fn for_export(error: &Error, format: Format) -> Option<Self> {
        Some(Self::ReduceAndExport(Reduction::advised_for(error)?, format))
    }

    pub fn for_opening(failure: &FileError) -> Option<Self> {
        let needed_gib = failure.error.needed_max_bytes()?.div_ceil(1 << 30);
        let gib = Settings::LIMITS_GIB.into_iter().find(|&gib| u64::from(gib) >= needed_gib)?;
        Some(Self::RaiseLimitAndOpen { gib, path: failure.path.clone() })
    }

    pub fn label(&self) -> String {
        match self {
            Self::ReduceAndExport(reduction, _) => {
                format!("Reduce to {} and export…", wording::reduction_target(*reduction))
            }
            Self::RaiseLimitAndOpen { gib, .. } => format!("Raise the limit to {gib} GiB and open"),
        }
    }
}

/// A success, which needs no answer and so goes by itself.
pub struct Toast {
    pub text: String,
    /// On the window's clock.
    pub since: f64,
}
