//! Modal dialogs. At most one is open at a time.

use std::{
    io,
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    Firmware,
    saving::{Content, Origin, Request},
};
use crate::typed_path;

/// What a path is wanted for.
#[derive(Clone)]
pub enum Purpose {
    Open,
    BatchFiles,
    BatchFolder,
    OutputFolder,
    Save { content: Content, origin: Origin, suggestion: PathBuf },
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

/// Shows a folder in the file manager. It may block for as long as that is open.
pub type ShowFolder = Arc<dyn Fn(&Path) -> io::Result<()> + Send + Sync>;

/// What the window asks of the desktop around it.
#[derive(Clone)]
pub struct Desktop {
    pub file_dialog: FileDialog,
    pub show_folder: ShowFolder,
}

/// Asks for a path in a text field.
#[derive(Clone)]
pub struct Prompt {
    pub purpose: Purpose,
    /// What the field held at first.
    pub prefilled: String,
    pub text: String,
    /// Whether it stands in for a file dialog that the system lacks.
    pub is_fallback: bool,
    /// Why the path in `text` did not work.
    pub error: Option<String>,
}

impl Prompt {
    pub fn path(&self) -> PathBuf {
        typed_path::parse_after(&self.prefilled, &self.text)
    }
}

pub enum Dialog {
    /// The system's file dialog is open.
    System(Purpose),
    TypePath(Prompt),
    /// Warns that what is about to be saved lacks rows.
    SaveDamaged(Purpose),
    Replace {
        request: Box<Request>,
        existing: PathBuf,
    },
    Firmware(Firmware),
    Shortcuts,
    About,
}
