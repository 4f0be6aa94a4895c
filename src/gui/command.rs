//! Everything that the user can ask for.

use std::{path::PathBuf, sync::Arc};

use eframe::egui::{ColorImage, Context, ViewportCommand};
use rle_studio::{files::Format, mask};

use crate::state::{
    BatchColumn, BatchOptions, Content, Dialog, Document, FirmwareOptions, MaskChoice, Options, Purpose, Remedy,
    Sample, Section, Settings, Source, State, Tab, View,
    exercise::{Exercise, Worksheet},
};

/// Panels and shortcuts create these; the frame loop [applies](Self::apply) them after drawing.
#[derive(Clone)]
pub enum Command {
    /// One file opens in the Image tab; anything more goes to the batch.
    Open(Vec<PathBuf>),
    OpenSample(&'static Sample),
    OpenPasted(Arc<ColorImage>),
    OpenPastedMasks(String),
    ChooseMasks(MaskChoice),
    RequestPaste,
    Close,
    Quit,

    SetOptions(Options),
    SetView(View),
    SetSection(Section),
    /// Pins the result to the left side, or unpins it.
    TogglePin,
    /// Shows one bit-plane, or all of them.
    SetPlane(Option<usize>),
    PointAt(Option<[u32; 2]>),
    /// The first rows of the strips whose packets the list needs.
    TraceStrips(Vec<u32>),
    CopyPackets,
    TogglePlayback,
    /// Pauses at the frame with this index, or at the last.
    Seek(usize),
    Cancel,
    Resume,

    SaveRle,
    SaveImage,
    SaveTable,
    SavePackets,
    /// Saves what the right side shows, as a picture.
    SaveView,
    Export(Format),
    ExportMasks(mask::Format, mask::Order),
    /// Saves the whole file of masks that is open in another format.
    ConvertMasks(mask::Format, mask::Order),
    /// Opens or changes the firmware dialog.
    PreviewFirmware(FirmwareOptions),
    SaveFirmware,

    /// Asks for a path, in the system's dialog if there is one.
    Ask(Purpose),
    /// Asks for a path in a text field.
    AskByTyping(Purpose),
    /// Answers that field with this text.
    SubmitPath(String),
    ConfirmReplace,
    ShowShortcuts,
    ShowAbout,
    CloseDialog,
    DismissNotice,
    ApplyRemedy(Remedy),

    AddToBatch(Vec<PathBuf>),
    SetBatchOptions(BatchOptions),
    StartBatch,
    CancelBatch,
    ClearBatch,
    RetryFailed,
    SortBatch(BatchColumn),
    /// By the row's index in the order of adding.
    RemoveFromBatch(usize),
    OpenFromBatch(PathBuf),
    ShowOutputFolder,

    SetExercise(Box<Exercise>),
    SetTab(Tab),
    SetSettings(Settings),
}

impl Command {
    /// The command that applies `change` to a copy of `settings`.
    pub fn change_settings(settings: &Settings, change: impl FnOnce(&mut Settings)) -> Self {
        let mut settings = settings.clone();
        change(&mut settings);
        Self::SetSettings(settings)
    }

    pub fn apply(self, state: &mut State, ctx: &Context) {
        match self {
            Self::Open(paths) => state.open(paths),
            Self::OpenSample(sample) => state.start_opening(|progress| sample.open(progress)),
            Self::OpenPasted(image) => state.start_opening(move |_| Source::pasted(&image)),
            Self::OpenPastedMasks(text) => state.open_pasted_masks(text),
            Self::ChooseMasks(choice) => state.choose_masks(choice),
            Self::RequestPaste => ctx.send_viewport_cmd(ViewportCommand::RequestPaste),
            Self::Close => state.close(),
            Self::Quit => ctx.send_viewport_cmd(ViewportCommand::Close),

            Self::SetOptions(options) => state.set_options(options),
            Self::SetView(view) => state.edit(|document| document.set_view(view)),
            Self::SetSection(section) => state.section = section,
            Self::TogglePin => state.edit(Document::toggle_pin),
            Self::SetPlane(plane) => state.edit(|document| document.analysis.plane = plane),
            Self::PointAt(pixel) => state.edit(|document| document.analysis.pointer = pixel),
            Self::TraceStrips(rows) => state.edit(|document| document.analysis.packets.wanted_rows = rows),
            Self::CopyPackets => state.copy_packets(),
            Self::TogglePlayback => state.edit(|document| document.toggle_playback(ctx.input(|input| input.time))),
            Self::Seek(index) => state.edit(|document| document.seek(index)),
            Self::Cancel => state.cancel(),
            Self::Resume => state.edit(Document::resume),

            Self::SaveRle => state.ask_to_save(Content::rle),
            Self::SaveImage => state.ask_to_save(Content::image),
            Self::SaveTable => state.ask_to_save(Content::table),
            Self::SavePackets => state.ask_to_save(Content::packets),
            Self::SaveView => state.ask_to_save(Content::view),
            Self::Export(format) => state.export(format),
            Self::ExportMasks(format, order) => state.ask_to_save(|document| Content::masks(document, format, order)),
            Self::ConvertMasks(format, order) => state.ask_to_save(|it| Content::mask_file(it, format, order)),
            Self::PreviewFirmware(options) => state.preview_firmware(options),
            Self::SaveFirmware => state.save_firmware(),

            Self::Ask(purpose) => state.ask(purpose),
            Self::AskByTyping(purpose) => state.ask_by_typing(purpose, false),
            Self::SubmitPath(text) => state.submit_path(text),
            Self::ConfirmReplace => state.confirm_replace(),
            Self::ShowShortcuts => state.dialog = Some(Dialog::Shortcuts),
            Self::ShowAbout => state.dialog = Some(Dialog::About),
            Self::CloseDialog => _ = state.close_dialog(),
            Self::DismissNotice => state.notice = None,
            Self::ApplyRemedy(remedy) => state.apply_remedy(remedy),

            Self::AddToBatch(paths) => state.add_to_batch(paths),
            Self::SetBatchOptions(options) => state.batch.set_options(options),
            Self::StartBatch => state.batch.start(ctx, state.settings.limits()),
            Self::CancelBatch => state.batch.cancel(),
            Self::ClearBatch => state.batch.clear(),
            Self::RetryFailed => state.batch.retry_failed(ctx, state.settings.limits()),
            Self::SortBatch(column) => state.batch.list_mut().sort_by(column),
            Self::RemoveFromBatch(index) => state.batch.remove(index),
            Self::OpenFromBatch(path) => state.open_from_batch(path),
            Self::ShowOutputFolder => state.show_output_folder(),

            Self::SetExercise(exercise) => state.worksheet = Worksheet::new(*exercise),
            Self::SetTab(tab) => {
                state.tab = tab;
                state.notice = None;
            }
            Self::SetSettings(settings) => state.settings = settings,
        }
    }
}
