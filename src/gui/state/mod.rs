//! The application's state, and the operations on it. Nothing here draws, or knows of commands or input.

mod activity;
mod analysis;
mod asking;
mod batch;
mod comparison;
mod dialog;
mod document;
mod encoding;
pub mod exercise;
mod file_actions;
mod firmware;
mod frame;
mod frame_reader;
mod inventory;
mod layers;
mod masks;
mod notice;
mod opening;
mod options;
mod outcome;
mod packet_list;
mod packet_text;
mod parameters;
mod pinned;
mod pixels;
mod playhead;
mod references;
mod saved_recipe;
mod saving;
mod settings;
mod source;
mod table;
mod timeline;
mod view;
mod view_picture;

use eframe::egui::Context;
use rle_studio::files::{Format, printable};

pub use self::{
    activity::Activity,
    batch::{BatchColumn, BatchOptions, BatchRow, BatchState, Existing, Finished, Status},
    comparison::{Comparison, Entry},
    dialog::{Desktop, Dialog, Prompt, Purpose},
    document::Document,
    firmware::{Firmware, FirmwareOptions},
    frame::Frame,
    inventory::Inventory,
    layers::PlanePicture,
    masks::{MaskChoice, Masks},
    notice::{Notice, Remedy, Severity, Toast},
    options::{Goal, Options},
    outcome::{FrameCost, Outcome},
    parameters::Parameters,
    pinned::Pinned,
    pixels::Pixels,
    references::References,
    saved_recipe::SavedRecipe,
    saving::Content,
    settings::{Settings, SortKey},
    source::{SAMPLES, Sample, Source},
    table::{Cell, Rank, Table, TableRow},
    timeline::Timeline,
    view::View,
    view_picture::ViewPicture,
};
use crate::work::Work;
use exercise::{Exercise, Worksheet};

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

/// What the lower part of the Image tab's side panel shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Variants,
    Packets,
    Lengths,
    Plot,
    Formats,
    Info,
}

pub struct State {
    pub settings: Settings,
    pub tab: Tab,
    pub section: Section,
    pub document: Option<Document>,
    /// Whether the document was opened from a row of the batch.
    pub is_from_batch: bool,
    /// If the document is drawn from masks: those, with the latest choice, which it may not show yet.
    pub masks: Option<Masks>,
    pub batch: BatchState,
    pub worksheet: Worksheet,
    pub dialog: Option<Dialog>,
    pub notice: Option<Notice>,
    pub toast: Option<Toast>,
    opening: opening::Opening,
    saving: Vec<Work<saving::SaveResult>>,
    /// The list of packets, on its way to the clipboard.
    copying: Work<String>,
    /// An export that waits for a reduction.
    pending_export: Option<Format>,
    system_dialogs: Vec<asking::SystemDialog>,
    showing_folder: Work<()>,
    desktop: Desktop,
    ctx: Context,
}

impl State {
    pub fn new(ctx: Context, settings: Settings, desktop: Desktop) -> Self {
        Self {
            settings,
            tab: Tab::Image,
            section: Section::Variants,
            document: None,
            is_from_batch: false,
            masks: None,
            batch: BatchState::default(),
            worksheet: Worksheet::new(Exercise::default()),
            dialog: None,
            notice: None,
            toast: None,
            opening: opening::Opening::default(),
            saving: Vec::new(),
            copying: Work::NotStarted,
            pending_export: None,
            system_dialogs: Vec::new(),
            showing_folder: Work::NotStarted,
            desktop,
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
        Activity::of("Opening", &self.opening.work)
            .or_else(|| self.saving.iter().find_map(|work| Activity::of("Saving", work)))
            .or_else(|| Activity::of("Copying", &self.copying))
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
        if let Some(Dialog::Firmware(firmware)) = &mut self.dialog {
            firmware.preview.poll();
        }
        self.advance_system_dialogs();
        self.advance_saving();
        self.advance_copying();
        self.advance_opening();
        if let Some(document) = &mut self.document {
            // Nobody sees the frames from another tab.
            if self.tab != Tab::Image
                && let Some(timeline) = &mut document.timeline
            {
                timeline.playhead.pause();
            }
            document.advance(&self.ctx, self.section);
        }
        self.advance_pending_export();
        if let Some(failure) = self.batch.advance(&self.ctx) {
            self.notify(Notice::error("The batch failed", failure));
        }
        if let Some(Err(failure)) = self.showing_folder.take() {
            self.notify(Notice::error("The folder could not be shown", failure));
        }
    }

    /// A success fades in the status bar. Anything else stays in the banner until it is dismissed.
    fn notify(&mut self, notice: Notice) {
        if notice.severity == Severity::Success {
            let text = [vec![notice.headline], notice.details].concat().join("  ·  ");
            self.toast = Some(Toast { text, since: self.ctx.input(|input| input.time) });
            self.notice.take_if(|earlier| earlier.severity == Severity::Error);
        } else {
            self.toast = None;
            self.notice = Some(notice);
        }
    }

    pub fn show_output_folder(&mut self) {
        let Some(folder) = self.batch.output_folder() else { return };
        let show_folder = self.desktop.show_folder.clone();
        self.showing_folder = Work::start(&self.ctx, move |_| {
            // An absolute path cannot be taken for an option.
            let shown = std::path::absolute(folder.join(".")).and_then(|absolute| show_folder(&absolute));
            Ok(shown.map_err(|error| format!("{}: {error}", printable(&folder)))?)
        });
    }

    /// Waits until each file being written is complete or removed. Call it before the process exits.
    pub fn finish_writing(&mut self) {
        for work in self.saving.drain(..) {
            work.wait();
        }
        self.batch.stop_and_wait();
    }

    pub fn close(&mut self) {
        self.document = None;
        self.masks = None;
        self.opening = opening::Opening::default();
        self.notice = None;
    }

    pub fn set_options(&mut self, options: Options) {
        if self.document.as_ref().is_some_and(|it| it.options.keep_metadata != options.keep_metadata) {
            self.settings.keep_metadata = options.keep_metadata;
        }
        // A `.rle` file's own recipe was not the user's choice, so it is not kept unless they change it.
        let recipe = SavedRecipe::of(options);
        if self.document.as_ref().is_some_and(|document| SavedRecipe::of(document.options) != recipe) {
            self.settings.recipe = recipe;
        }
        self.pending_export = None;
        self.edit(|document| document.set_options(options));
    }

    /// Changes the open document, if there is one.
    pub fn edit(&mut self, change: impl FnOnce(&mut Document)) {
        if let Some(document) = &mut self.document {
            change(document);
        }
    }

    /// Cancels the work that the status bar shows.
    pub fn cancel(&mut self) {
        if self.opening.work.is_running() {
            self.opening = opening::Opening::default();
        } else if self.saving.is_empty() && self.copying.is_running() {
            self.copying = Work::NotStarted;
        } else if self.saving.is_empty() {
            self.edit(Document::cancel);
        } else {
            // The workers are kept, to report whether they had already written their files.
            for progress in self.saving.iter().filter_map(Work::progress) {
                progress.cancel();
            }
        }
    }
}
