//! The application's state, and the operations on it. Nothing here draws, or knows of commands or input.

mod activity;
mod analysis;
mod batch;
mod comparison;
mod dialog;
mod document;
mod exercise;
mod file_actions;
mod firmware;
mod frame;
mod frame_reader;
mod inventory;
mod layers;
mod notice;
mod options;
mod outcome;
mod pixels;
mod playhead;
mod saving;
mod settings;
mod source;
mod timeline;
mod view;

use std::{path::PathBuf, sync::Arc};

use eframe::egui::Context;
use rle_studio::Progress;

pub use self::{
    activity::Activity,
    batch::{BatchOptions, BatchState, List},
    comparison::Comparison,
    dialog::{Dialog, FileDialog, Purpose},
    document::Document,
    exercise::{Answer, Direction, Exercise, PacketText, Worksheet},
    firmware::{Firmware, FirmwareOptions},
    frame::Frame,
    inventory::Inventory,
    layers::PlanePicture,
    notice::{Notice, Severity},
    options::Options,
    outcome::{FrameCost, Outcome},
    pixels::Pixels,
    saving::Content,
    settings::{Settings, SortKey},
    source::{SAMPLES, Sample, Source},
    timeline::Timeline,
    view::View,
};
use crate::work::{Failure, Work};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tab {
    Image,
    Batch,
    Text,
}

impl Tab {
    pub const ALL: [Self; 3] = [Self::Image, Self::Batch, Self::Text];

    pub fn name(self) -> &'static str {
        match self {
            Self::Image => "Image",
            Self::Batch => "Batch",
            Self::Text => "Text",
        }
    }
}

pub struct State {
    pub settings: Settings,
    pub tab: Tab,
    pub document: Option<Document>,
    pub batch: BatchState,
    pub worksheet: Worksheet,
    pub dialog: Option<Dialog>,
    pub notice: Option<Notice>,
    /// The open document stays until this one has loaded.
    opening: Work<Source>,
    saving: Vec<Work<saving::SaveResult>>,
    file_dialog: FileDialog,
    ctx: Context,
}

impl State {
    pub fn new(ctx: Context, settings: Settings, file_dialog: FileDialog) -> Self {
        Self {
            settings,
            tab: Tab::Image,
            document: None,
            batch: BatchState::default(),
            worksheet: Worksheet::new(Exercise::default()),
            dialog: None,
            notice: None,
            opening: Work::NotStarted,
            saving: Vec::new(),
            file_dialog,
            ctx,
        }
    }

    pub fn title(&self) -> String {
        match &self.document {
            Some(document) => format!("{} – {}", document.source.name, crate::NAME),
            None => crate::NAME.to_owned(),
        }
    }

    pub fn activity(&self) -> Option<Activity> {
        Activity::of("Opening", &self.opening)
            .or_else(|| self.saving.iter().find_map(|work| Activity::of("Saving", work)))
            .or_else(|| self.document.as_ref()?.activity())
    }

    pub fn is_busy(&self) -> bool {
        self.activity().is_some()
            || self.batch.is_busy()
            || self.document.as_ref().is_some_and(Document::has_brief_work)
            || matches!(&self.dialog, Some(Dialog::Firmware(firmware)) if firmware.preview.is_running())
    }

    /// Collects the workers' results, and starts any work whose inputs are ready.
    pub fn advance(&mut self) {
        self.advance_dialog();
        self.advance_saving();
        match self.opening.take() {
            Some(Ok(source)) => self.show(source),
            Some(Err(failure)) => self.notice = Some(Notice::error("The file could not be opened", failure)),
            None => {}
        }
        if let Some(document) = &mut self.document {
            // Nobody sees the frames from another tab.
            if let Some(timeline) = document.timeline.as_mut().filter(|_| self.tab != Tab::Image) {
                timeline.playhead.pause();
            }
            document.advance(&self.ctx);
        }
        if let Some(failure) = self.batch.advance(&self.ctx) {
            self.notice = Some(Notice::error("The batch failed", failure));
        }
    }

    /// Waits until each file being written is complete or removed. Call it before the process exits.
    pub fn finish_writing(&mut self) {
        self.saving.drain(..).for_each(Work::wait);
        self.batch.stop_and_wait();
    }

    pub fn close(&mut self) {
        self.document = None;
        self.opening = Work::NotStarted;
        self.notice = None;
    }

    pub fn set_options(&mut self, options: Options) {
        if self.document.as_ref().is_some_and(|it| it.options.keep_metadata != options.keep_metadata) {
            self.settings.keep_metadata = options.keep_metadata;
        }
        self.edit(|document| document.set_options(options));
    }

    /// Changes the open document, if there is one.
    pub fn edit(&mut self, change: impl FnOnce(&mut Document)) {
        if let Some(document) = &mut self.document {
            change(document);
        }
    }

    pub fn open(&mut self, paths: Vec<PathBuf>) {
        match <[PathBuf; 1]>::try_from(paths) {
            Ok([path]) if !path.is_dir() => self.start_opening(move |progress| Source::open(&path, progress)),
            Ok(folder) => self.add_to_batch(folder.into()),
            Err(paths) => self.add_to_batch(paths),
        }
    }

    pub fn add_to_batch(&mut self, paths: Vec<PathBuf>) {
        if paths.is_empty() {
            return;
        }
        if std::mem::replace(&mut self.tab, Tab::Batch) != Tab::Batch {
            self.notice = None;
        }
        if self.batch.is_running() {
            self.notice = Some(Notice::new(Severity::Warning, "Files cannot be added while the batch runs", &[]));
        } else {
            self.batch.add(paths);
        }
    }

    pub fn start_opening(&mut self, job: impl FnOnce(&Progress) -> Result<Source, Failure> + Send + 'static) {
        self.opening = Work::start(&self.ctx, |progress| crate::work::in_own_pool(|| job(progress)));
        self.tab = Tab::Image;
    }

    fn show(&mut self, source: Source) {
        if let Some(path) = &source.path {
            self.settings.remember(path);
        }
        let remarks = source.remarks();
        self.notice = (!remarks.is_empty()).then(|| {
            if source.content_losses.is_empty() && source.other_losses.is_empty() {
                Notice::new(
                    Severity::Note,
                    format!("{} is irregular, but all its pixels are there", source.name),
                    &remarks,
                )
            } else {
                Notice::new(Severity::Warning, format!("Not all of {} could be kept", source.name), &remarks)
            }
        });
        let view = self.document.as_ref().map_or(View::Decoded, |document| document.analysis.view);
        let mut document = Document::new(Arc::new(source), self.settings.keep_metadata);
        document.set_view(view);
        self.document = Some(document);
    }

    /// Cancels the work that the status bar shows.
    pub fn cancel(&mut self) {
        if self.opening.is_running() {
            self.opening = Work::NotStarted;
        } else if self.saving.is_empty() {
            self.edit(Document::cancel);
        } else {
            // The workers are kept, to report whether they had already written their files.
            self.saving.iter().filter_map(Work::progress).for_each(Progress::cancel);
        }
    }
}
