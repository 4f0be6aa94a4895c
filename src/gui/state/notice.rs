//! The message at the top of the window.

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
}

impl Notice {
    pub fn new(severity: Severity, headline: impl Into<String>, sentences: &[String]) -> Self {
        Self { severity, headline: headline.into(), details: sentences.iter().map(wording::sentence).collect() }
    }

    /// The `cause` starts with a file's name, so it is not capitalised.
    pub fn error(headline: &str, cause: String) -> Self {
        Self { severity: Severity::Error, headline: headline.to_owned(), details: vec![cause] }
    }
}
