//! Everything that the user can ask for.

use std::{path::PathBuf, sync::Arc};

use eframe::egui::ColorImage;
use rle_studio::formats::RleFormat;

use crate::state::{BatchOptions, Exercise, FirmwareOptions, Options, Purpose, Sample, Settings, Tab, View};

/// Panels and shortcuts create these; [`State::apply`](crate::state::State::apply) applies them.
#[derive(Clone)]
pub enum Command {
    /// One file opens in the Image tab; anything more goes to the batch.
    Open(Vec<PathBuf>),
    OpenSample(&'static Sample),
    OpenPasted(Arc<ColorImage>),
    RequestPaste,
    Close,
    Quit,

    SetOptions(Options),
    SetView(View),
    /// Shows one bit-plane, or all of them.
    SetPlane(Option<usize>),
    PointAt(Option<[u32; 2]>),
    Cancel,
    Resume,

    SaveRle,
    SaveImage,
    SaveTable,
    Export(RleFormat),
    /// Opens or changes the firmware dialog.
    PreviewFirmware(FirmwareOptions),
    SaveFirmware,

    /// Asks for a path, in the system's dialog if there is one.
    Ask(Purpose),
    /// Asks for a path in a text field.
    AskByTyping(Purpose),
    SubmitPath(String),
    ConfirmReplace,
    ShowShortcuts,
    ShowAbout,
    CloseDialog,
    DismissNotice,

    AddToBatch(Vec<PathBuf>),
    SetBatchOptions(BatchOptions),
    StartBatch,
    CancelBatch,
    ClearBatch,

    SetExercise(Exercise),
    SetTab(Tab),
    SetSettings(Settings),
}
