//! The message at the top of the window.

use crate::wording;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Success,
    Warning,
    Error,
}

pub struct Notice {
    pub tone: Tone,
    pub headline: String,
    pub details: Vec<String>,
}

impl Notice {
    pub fn new(tone: Tone, headline: impl Into<String>, sentences: &[String]) -> Self {
        Self { tone, headline: headline.into(), details: sentences.iter().map(wording::sentence).collect() }
    }

    /// The `cause` starts with a file's name, so it stays as it is.
    pub fn error(headline: &str, cause: String) -> Self {
        Self { tone: Tone::Error, headline: headline.to_owned(), details: vec![cause] }
    }
}
