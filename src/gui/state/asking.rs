//! Asks for a path, in the system's dialog or in a text field, and hands it to what it was wanted for.

use std::path::{Path, PathBuf};

use rle_studio::files::printable;

use super::{BatchOptions, Dialog, Notice, Prompt, Purpose, State, saving::Request};
use crate::work::Work;

/// A file dialog of the system's. We cannot close it, so its answer counts even after the window has stopped waiting.
pub(super) struct SystemDialog {
    purpose: Purpose,
    /// `None` if there seems to be no such dialog.
    answer: Work<Option<Vec<PathBuf>>>,
    /// Whether the window's own dialog, waiting or asking for a typed path, is about this one.
    is_awaited: bool,
}

impl State {
    pub fn ask(&mut self, purpose: Purpose) {
        if !self.settings.system_dialogs {
            return self.ask_by_typing(purpose, false);
        }
        let dialog_purpose = purpose.clone();
        let folder = self.folder().map(Path::to_owned);
        let file_dialog = self.desktop.file_dialog.clone();
        let answer = Work::start(&self.ctx, move |_| Ok(file_dialog(&dialog_purpose, folder)));
        self.close_dialog();
        self.system_dialogs.push(SystemDialog { purpose: purpose.clone(), answer, is_awaited: true });
        self.dialog = Some(Dialog::System(purpose));
    }

    pub fn ask_by_typing(&mut self, purpose: Purpose, is_fallback: bool) {
        let name = match &purpose {
            Purpose::Save { suggestion, .. } => suggestion.file_name().unwrap_or_default(),
            _ => "".as_ref(),
        };
        let folder = self.folder().map(Path::to_owned).or_else(|| std::env::current_dir().ok()).unwrap_or_default();
        let prefilled = folder.join(name).to_string_lossy().into_owned();
        let prompt = Prompt { purpose, text: prefilled.clone(), prefilled, is_fallback, error: None };
        self.dialog = Some(Dialog::TypePath(prompt));
    }

    pub fn close_dialog(&mut self) -> Option<Dialog> {
        for dialog in &mut self.system_dialogs {
            dialog.is_awaited = false;
        }
        self.dialog.take()
    }

    /// Whether a file dialog is open that the window no longer waits for.
    pub fn has_stray_dialog(&self) -> bool {
        !self.system_dialogs.is_empty() && !matches!(self.dialog, Some(Dialog::System(_)))
    }

    pub fn submit_path(&mut self, text: String) {
        let Some(Dialog::TypePath(prompt)) = self.close_dialog() else { return };
        let prompt = Prompt { text, ..prompt };
        let path = prompt.path();
        let fault = match prompt.purpose {
            Purpose::BatchFiles | Purpose::BatchFolder => path.metadata().err().map(|error| error.to_string()),
            Purpose::OutputFolder if path.is_file() => Some("it is a file, not a folder".to_owned()),
            _ => None,
        };
        match fault {
            Some(fault) => self.refuse(Notice::error("", format!("{}: {fault}", printable(&path))), Some(prompt)),
            None => self.use_paths(prompt.purpose.clone(), vec![path], Some(prompt)),
        }
    }

    /// Reports an error. If it is about a typed path, the prompt comes back with what was typed.
    pub(super) fn refuse(&mut self, notice: Notice, prompt: Option<Prompt>) {
        match prompt {
            Some(prompt) if notice.remedy.is_none() && self.dialog.is_none() => {
                self.dialog = Some(Dialog::TypePath(Prompt { error: Some(notice.details.join(" ")), ..prompt }));
            }
            _ => self.notify(notice),
        }
    }

    pub(super) fn advance_system_dialogs(&mut self) {
        for mut dialog in std::mem::take(&mut self.system_dialogs) {
            let is_waiting = dialog.is_awaited && matches!(self.dialog, Some(Dialog::System(_)));
            match dialog.answer.take().map(|answer| answer.unwrap_or_default()) {
                None => self.system_dialogs.push(dialog),
                Some(None) if is_waiting => self.ask_by_typing(dialog.purpose, true),
                Some(answer) => {
                    let paths = answer.unwrap_or_default();
                    self.dialog.take_if(|_| is_waiting || dialog.is_awaited && !paths.is_empty());
                    self.use_paths(dialog.purpose, paths, None);
                }
            }
        }
    }

    /// Where dialogs start.
    fn folder(&self) -> Option<&Path> {
        let open = self.document.as_ref().and_then(|document| document.source.path.as_ref());
        open.or(self.settings.recent.first())?.parent()
    }

    /// Without a `prompt`, the paths are from the system's dialog.
    fn use_paths(&mut self, purpose: Purpose, paths: Vec<PathBuf>, prompt: Option<Prompt>) {
        let Some(first) = paths.first().cloned() else { return };
        match purpose {
            Purpose::Open => {
                self.open(paths);
                self.opening.prompt = prompt;
            }
            Purpose::BatchFiles | Purpose::BatchFolder => self.add_to_batch(paths),
            Purpose::OutputFolder => {
                self.batch.set_options(BatchOptions { folder: Some(first), ..self.batch.options.clone() });
            }
            Purpose::Save { content, origin, .. } => {
                let request = Request::new(content, origin, prompt, &first);
                // The system's dialog has confirmed replacing only the exact name that was entered there.
                let is_confirmed = request.prompt.is_none() && request.writes_only(&first);
                self.save(request.into(), is_confirmed);
            }
        }
    }
}
