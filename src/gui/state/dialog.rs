//! Modal dialogs. At most one is open at a time.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
    time::{Duration, Instant},
};

use super::{
    BatchOptions, Firmware, State,
    saving::{Content, Request},
};
use crate::{input::typed_path, work::Work};

/// An empty answer within this time means no file dialog: longer tolerates slow systems, but misreads a quick Cancel.
const MIN_CANCEL_TIME: Duration = Duration::from_millis(300);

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

/// Asks for paths, starting in a folder, and blocks until the user has answered. Cancel returns no paths.
pub type FileDialog = Arc<dyn Fn(&Purpose, Option<PathBuf>) -> Vec<PathBuf> + Send + Sync>;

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

impl State {
    pub(super) fn ask(&mut self, purpose: Purpose) {
        if !self.settings.system_dialogs {
            return self.ask_by_typing(purpose, false);
        }
        let dialog_purpose = purpose.clone();
        let folder = self.folder().map(Path::to_owned);
        let file_dialog = self.file_dialog.clone();
        let answer = Work::start(&self.ctx, move |_| {
            let start = Instant::now();
            let paths = file_dialog(&dialog_purpose, folder);
            Ok((!paths.is_empty() || start.elapsed() > MIN_CANCEL_TIME).then_some(paths))
        });
        self.dialog = Some(Dialog::System { purpose, answer });
    }

    pub(super) fn ask_by_typing(&mut self, purpose: Purpose, is_fallback: bool) {
        let name = match &purpose {
            Purpose::Save { suggestion, .. } => suggestion.file_name().unwrap_or_default(),
            _ => "".as_ref(),
        };
        let folder = self.folder().map(Path::to_owned).or_else(|| std::env::current_dir().ok()).unwrap_or_default();
        let suggestion = folder.join(name).to_string_lossy().into_owned();
        self.dialog = Some(Dialog::TypePath { purpose, suggestion, is_fallback });
    }

    pub(super) fn submit_path(&mut self, text: &str) {
        if let Some(Dialog::TypePath { purpose, .. }) = self.dialog.take() {
            self.use_paths(purpose, vec![typed_path(text)], false);
        }
    }

    pub(super) fn advance_dialog(&mut self) {
        match &mut self.dialog {
            Some(Dialog::Firmware(firmware)) => firmware.preview.poll(),
            Some(Dialog::System { purpose, answer }) => {
                let Some(answer) = answer.take() else { return };
                let purpose = purpose.clone();
                self.dialog = None;
                match answer {
                    Ok(Some(paths)) => self.use_paths(purpose, paths, true),
                    Ok(None) | Err(_) => self.ask_by_typing(purpose, true),
                }
            }
            _ => {}
        }
    }

    /// Where dialogs start.
    fn folder(&self) -> Option<&Path> {
        let open = self.document.as_ref().and_then(|document| document.source.path.as_ref());
        open.or(self.settings.recent.first())?.parent()
    }

    fn use_paths(&mut self, purpose: Purpose, paths: Vec<PathBuf>, is_from_system: bool) {
        let Some(first) = paths.first().cloned() else { return };
        match purpose {
            Purpose::Open => self.open(paths),
            Purpose::BatchFiles | Purpose::BatchFolder => self.add_to_batch(paths),
            Purpose::OutputFolder => {
                self.batch.set_options(BatchOptions { folder: Some(first), ..self.batch.options.clone() });
            }
            Purpose::Save { content, .. } => {
                let request = Request::new(content, &first);
                // The system's dialog has confirmed replacing only the exact name that was entered there.
                let is_confirmed = is_from_system && request.writes_only(&first);
                self.save(request, is_confirmed);
            }
        }
    }
}
