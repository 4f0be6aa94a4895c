//! Modal dialogs. At most one is open at a time.

use std::{path::PathBuf, sync::Arc};

use super::{
    Firmware,
    saving::{Content, Request},
};
use crate::work::Work;

/// What a path is wanted for.
#[derive(Clone)]
pub enum Purpose {
    Open,
    BatchFiles,
    BatchFolder,
    OutputFolder,
    Save { content: Content, suggestion: PathBuf },
}

impl Purpose {
    pub fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open an image",
            Self::BatchFiles => "Add files",
            Self::BatchFolder => "Add a folder",
            Self::OutputFolder => "Choose the output folder",
            Self::Save { .. } => "Save as",
        }
    }
}

/// Asks for paths, starting in a folder, and blocks until the user has answered. Cancel returns no paths, and
/// `None` means that there seems to be no file dialog.
pub type FileDialog = Arc<dyn Fn(&Purpose, Option<PathBuf>) -> Option<Vec<PathBuf>> + Send + Sync>;

pub enum Dialog {
    /// The system's file dialog is open. Its answer is `None` if there seems to be no such dialog.
    System {
        purpose: Purpose,
        answer: Work<Option<Vec<PathBuf>>>,
    },
    TypePath {
        purpose: Purpose,
        suggestion: String,
        is_fallback: bool,
    },
    Replace {
        request: Request,
        existing: PathBuf,
    },
    Firmware(Firmware),
    Shortcuts,
    About,
}
