//! Opens an image, or sends files to the batch.

use std::{path::PathBuf, sync::Arc};

use rle_studio::{Progress, files::FileError};

use super::{Document, MaskChoice, Masks, Notice, Options, Prompt, Remedy, Severity, Source, State, Tab, View};
use crate::work::{Failure, Work, in_own_pool};

const NOT_OPENED: &str = "The file could not be opened";

/// An image that is loading. The open document stays until it has loaded.
#[derive(Default)]
pub(super) struct Opening {
    pub work: Work<Result<Source, Notice>>,
    /// Where its path was typed, to go back to if it fails.
    pub prompt: Option<Prompt>,
    is_from_batch: bool,
    /// Whether it is another view of the open masks.
    is_redrawing: bool,
}

impl State {
    pub fn open(&mut self, paths: Vec<PathBuf>) {
        let limits = self.settings.limits();
        match <[PathBuf; 1]>::try_from(paths) {
            Ok([path]) if !path.is_dir() => self.start_opening(move |progress| Source::open(&path, limits, progress)),
            Ok(folder) => self.add_to_batch(folder.into()),
            Err(paths) => self.add_to_batch(paths),
        }
    }

    pub fn open_from_batch(&mut self, path: PathBuf) {
        let limits = self.settings.limits();
        // The list stays on the screen until there is something to show in its place.
        self.start_opening(move |progress| Source::open(&path, limits, progress));
        self.opening.is_from_batch = true;
        self.tab = Tab::Batch;
    }

    pub fn open_pasted_masks(&mut self, text: String) {
        let limits = self.settings.limits();
        self.start_opening(move |_| Masks::pasted(&text, limits));
    }

    pub fn choose_masks(&mut self, choice: MaskChoice) {
        let Some(masks) = &mut self.masks else { return };
        masks.choice = choice;
        masks.error = None;
        let masks = masks.clone();
        self.start_opening(move |_| Ok(masks.draw()?));
        self.opening.is_redrawing = true;
    }

    pub fn add_to_batch(&mut self, paths: Vec<PathBuf>) {
        if paths.is_empty() {
            return;
        }
        if std::mem::replace(&mut self.tab, Tab::Batch) != Tab::Batch {
            self.notice = None;
        }
        if self.batch.is_running() {
            self.notify(Notice::new(Severity::Warning, "Files cannot be added while the batch runs", &[]));
        } else {
            self.batch.add(paths);
        }
    }

    pub fn start_opening(&mut self, job: impl FnOnce(&Progress) -> Result<Source, Failure> + Send + 'static) {
        let explain = |failure: Failure| {
            let remedy = failure.downcast_ref::<FileError>().and_then(Remedy::for_opening);
            Notice::error(NOT_OPENED, failure).with_remedy(remedy)
        };
        let work = Work::start(&self.ctx, move |progress| Ok(in_own_pool(|| job(progress)).map_err(explain)));
        self.opening = Opening { work, ..Opening::default() };
        self.tab = Tab::Image;
    }

    pub(super) fn advance_opening(&mut self) {
        let Some(result) = self.opening.work.take() else { return };
        let Opening { prompt, is_from_batch, is_redrawing, .. } = std::mem::take(&mut self.opening);
        match result.unwrap_or_else(|failure| Err(Notice::error(NOT_OPENED, failure))) {
            Ok(source) => {
                self.show(source);
                self.is_from_batch = is_from_batch;
                self.tab = if is_from_batch { Tab::Image } else { self.tab };
            }
            Err(notice) if is_redrawing && let Some(masks) = &mut self.masks => {
                masks.error = Some(notice.details.join(" "))
            }
            Err(notice) => self.refuse(notice, prompt),
        }
    }

    fn show(&mut self, source: Source) {
        if let Some(path) = &source.path {
            self.settings.remember(path);
        }
        // Notes on masks are in the bar over them, where they move no control that is being dragged.
        self.notice = if source.masks.is_none() { remarks_on(&source) } else { None };
        self.masks = source.masks.clone();
        self.pending_export = None;
        let view = self.document.as_ref().map_or(View::Decoded, |document| document.analysis.view);
        let preferred = Options { keep_metadata: self.settings.keep_metadata, ..self.settings.recipe.options() };
        let mut document = Document::new(Arc::new(source), preferred);
        document.set_view(view);
        self.document = Some(document);
    }
}

fn remarks_on(source: &Source) -> Option<Notice> {
    let name = &source.name;
    let (severity, headline) = if source.is_damaged() {
        (Severity::Warning, format!("{name} is damaged, so only the rows that survive are shown"))
    } else if source.content_losses.is_empty() && source.other_losses.is_empty() {
        (Severity::Note, format!("{name} is irregular, but all its pixels are there"))
    } else {
        (Severity::Warning, format!("Not all of {name} could be kept"))
    };
    let remarks = source.remarks();
    (!remarks.is_empty()).then(|| Notice::new(severity, headline, &remarks))
}
