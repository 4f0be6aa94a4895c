//! The steps of saving: capture the content, warn, ask for a path, confirm a replacement, write the file.

use rle_studio::{
    Error,
    files::{self, FileError, Format, Saver},
};

use super::{
    Dialog, Document, Firmware, FirmwareOptions, Notice, Options, Purpose, Remedy, Severity, State,
    saving::{Content, Origin, Request, SaveResult},
};
use crate::{wording, work::Work};

const NOT_SAVED: &str = "The file was not saved";

impl State {
    pub fn ask_to_save(&mut self, content: impl FnOnce(&Document) -> Option<Content>) {
        let Some(document) = &self.document else { return };
        match content(document) {
            Some(content) => {
                let source = document.source.path_or_name();
                let mut suggestion = source.with_extension(content.extension());
                let is_source = suggestion == source;
                if let Some(suffix) = content.name_suffix().or(is_source.then(|| "2".to_owned())) {
                    let mut name = source.file_stem().unwrap_or_default().to_owned();
                    name.push(format!("-{suffix}.{}", content.extension()));
                    suggestion.set_file_name(name);
                }
                let lacks_rows = document.source.is_damaged() && content.holds_image();
                let purpose = Purpose::Save { origin: Origin::of(document, &content), content, suggestion };
                if lacks_rows { self.dialog = Some(Dialog::SaveDamaged(purpose)) } else { self.ask(purpose) }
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
            let remedy = Remedy::for_export(error, Format::Standard(format));
            self.notice = Some(Notice::error("The image does not fit", wording::error(error)).with_remedy(remedy));
        } else {
            self.ask_to_save(|document| Content::converted(document, files::Settings::new(format)));
        }
    }

    pub fn apply_remedy(&mut self, remedy: Remedy) {
        self.notice = None;
        match remedy {
            Remedy::ReduceAndExport(reduction, format) => {
                self.edit(|document| document.set_options(Options { reduction: Some(reduction), ..document.options }));
                self.pending_export = Some(format);
            }
            Remedy::RaiseLimitAndOpen { gib, path } => {
                self.settings.limit_gib = gib;
                self.open(vec![path]);
            }
        }
    }

    /// Goes on with an export once the reduction that it waited for is done.
    pub(super) fn advance_pending_export(&mut self) {
        let prepared = self.document.as_ref().map(|document| &document.prepared);
        if let Some(format) = self.pending_export.take_if(|_| !prepared.is_some_and(Work::is_running))
            && prepared.and_then(Work::done).is_some()
            && self.dialog.is_none()
        {
            self.export(format);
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

    pub(super) fn save(&mut self, request: Box<Request>, may_replace: bool) {
        let open = self.document.as_ref().and_then(|document| document.source.path.clone());
        self.saving.push(Work::start(&self.ctx, move |progress| {
            let saver = Saver::new().with_overwrite(may_replace).with_inputs(open.iter().chain(&request.origin.path));
            Ok(match request.write(&saver, progress) {
                Ok(notice) => SaveResult::Written(notice),
                Err(failure) => SaveResult::Refused(request, failure),
            })
        }));
    }

    pub(super) fn advance_saving(&mut self) {
        let results: Vec<_> = self.saving.iter_mut().filter_map(Work::take).collect();
        self.saving.retain(Work::is_running);
        for result in results {
            match result {
                Ok(SaveResult::Written(notice)) => self.notify(notice),
                Ok(SaveResult::Refused(request, FileError { path, error: Error::Exists, .. })) => {
                    self.close_dialog();
                    self.dialog = Some(Dialog::Replace { request, existing: path });
                }
                Ok(SaveResult::Refused(request, failure)) => {
                    let is_open = self.document.as_ref().is_some_and(|it| it.source.path == request.origin.path);
                    let format = if is_open { request.content.format() } else { None };
                    let remedy = format.and_then(|format| Remedy::for_export(&failure.error, format));
                    let prompt = if matches!(failure.error, Error::Cancelled) { None } else { request.prompt };
                    self.refuse(Notice::error(NOT_SAVED, wording::file_error(&failure)).with_remedy(remedy), prompt);
                }
                Err(failure) => self.notify(Notice::error(NOT_SAVED, failure)),
            }
        }
    }
}
