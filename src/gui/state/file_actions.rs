//! The steps of opening and saving: ask for a path, confirm a replacement, write the file.

use std::path::{Path, PathBuf};

use rle_studio::{
    Error,
    files::{self, FileError, Format, Saver},
};

use super::{
    BatchOptions, Dialog, Document, Firmware, FirmwareOptions, Notice, Purpose, Severity, State,
    saving::{Content, Request, SaveResult},
};
use crate::{wording, work::Work};

impl State {
    pub fn ask(&mut self, purpose: Purpose) {
        if !self.settings.system_dialogs {
            return self.ask_by_typing(purpose, false);
        }
        let dialog_purpose = purpose.clone();
        let folder = self.folder().map(Path::to_owned);
        let file_dialog = self.file_dialog.clone();
        let answer = Work::start(&self.ctx, move |_| Ok(file_dialog(&dialog_purpose, folder)));
        self.dialog = Some(Dialog::System { purpose, answer });
    }

    pub fn ask_by_typing(&mut self, purpose: Purpose, is_fallback: bool) {
        let name = match &purpose {
            Purpose::Save { suggestion, .. } => suggestion.file_name().unwrap_or_default(),
            _ => "".as_ref(),
        };
        let folder = self.folder().map(Path::to_owned).or_else(|| std::env::current_dir().ok()).unwrap_or_default();
        let suggestion = folder.join(name).to_string_lossy().into_owned();
        self.dialog = Some(Dialog::TypePath { purpose, suggestion, is_fallback });
    }

    pub fn submit_path(&mut self, path: PathBuf) {
        if let Some(Dialog::TypePath { purpose, .. }) = self.dialog.take() {
            self.use_paths(purpose, vec![path], false);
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

    pub fn ask_to_save(&mut self, content: impl FnOnce(&Document) -> Option<Content>) {
        let Some(document) = &self.document else { return };
        match content(document) {
            Some(content) => {
                let source = document.source.path_or_name();
                let mut suggestion = source.with_extension(content.extension());
                if suggestion == source {
                    let mut name = source.file_stem().unwrap_or_default().to_owned();
                    name.push(format!("-2.{}", content.extension()));
                    suggestion.set_file_name(name);
                }
                self.ask(Purpose::Save { content, suggestion });
            }
            None => self.notice = Some(Notice::new(Severity::Warning, "There is no finished result to save yet", &[])),
        }
    }

    /// Shows an error instead of asking for a path, if the format is known not to hold the image.
    pub fn export(&mut self, format: Format) {
        // Of several frames the first may still fit, so the attempt decides.
        let still = self.document.as_ref().filter(|document| document.timeline.is_none());
        if let (Format::Standard(format), Some(document)) = (format, still)
            && let Some(Err(error)) = document.comparison.standard_size(format)
        {
            self.notice = Some(Notice::error("The image does not fit", error.to_string()));
        } else {
            self.ask_to_save(|document| Content::converted(document, files::Settings::new(format)));
        }
    }

    pub fn preview_firmware(&mut self, options: FirmwareOptions) {
        let firmware = self.document.as_ref().and_then(|document| Firmware::new(&self.ctx, document, options));
        self.dialog = firmware.map(Dialog::Firmware);
    }

    pub fn save_firmware(&mut self) {
        if let Some(Dialog::Firmware(firmware)) = self.dialog.take() {
            self.ask_to_save(|document| Content::converted(document, firmware.options.settings()));
        }
    }

    pub fn confirm_replace(&mut self) {
        if let Some(Dialog::Replace { request, .. }) = self.dialog.take() {
            self.save(request, true);
        }
    }

    fn save(&mut self, request: Request, may_replace: bool) {
        let input = self.document.as_ref().and_then(|document| document.source.path.clone());
        let image = self.document.as_ref().filter(|_| request.content.format().is_some());
        let reduced = image.and_then(Document::difference);
        let left_out = image.map(|document| document.source.content_losses.clone()).unwrap_or_default();
        self.saving.push(Work::start(&self.ctx, move |progress| {
            match request.write(&Saver::new().with_overwrite(may_replace).with_inputs(input), progress) {
                Ok(mut notice) => {
                    if !left_out.is_empty() {
                        notice.severity = Severity::Warning;
                        notice.details.extend(left_out.iter().map(wording::sentence));
                    }
                    notice.details.extend(reduced.map(wording::reduced));
                    Ok(SaveResult::Written(notice))
                }
                Err(FileError { path, error: Error::Exists, .. }) => {
                    Ok(SaveResult::NeedsConfirmation { request, existing: path })
                }
                Err(error) => Err(error.into()),
            }
        }));
    }

    pub(super) fn advance_saving(&mut self) {
        for result in self.saving.iter_mut().filter_map(Work::take) {
            match result {
                Ok(SaveResult::Written(notice)) => self.notice = Some(notice),
                Ok(SaveResult::NeedsConfirmation { request, existing }) => {
                    self.dialog = Some(Dialog::Replace { request, existing });
                }
                Err(failure) => self.notice = Some(Notice::error("The file was not saved", failure)),
            }
        }
        self.saving.retain(Work::is_running);
    }
}
