//! Shortcuts, dropped files and the clipboard.

use eframe::egui::{Context, Event, Key, KeyboardShortcut, Modifiers};
use rle_studio::mask;

use crate::{
    command::Command,
    state::{Purpose, State, Tab, View},
    typed_path,
};

pub const OPEN: KeyboardShortcut = command_key(Key::O);
pub const OPEN_PATH: KeyboardShortcut = command_key(Key::L);
pub const PASTE: KeyboardShortcut = command_key(Key::V);
pub const SAVE_RLE: KeyboardShortcut = command_key(Key::S);
pub const SAVE_IMAGE: KeyboardShortcut = KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), Key::S);
pub const CLOSE: KeyboardShortcut = command_key(Key::W);
pub const QUIT: KeyboardShortcut = command_key(Key::Q);
pub const SHORTCUTS: KeyboardShortcut = plain_key(Key::F1);
/// In the order of [`Tab::ALL`].
pub const TABS: [KeyboardShortcut; 3] = [command_key(Key::Num1), command_key(Key::Num2), command_key(Key::Num3)];
/// In the order of [`View::ALL`].
pub const VIEWS: [KeyboardShortcut; 6] =
    [plain_key(Key::D), plain_key(Key::R), plain_key(Key::C), plain_key(Key::P), plain_key(Key::X), plain_key(Key::V)];
pub const PIN: KeyboardShortcut = plain_key(Key::L);
pub const SPLIT: KeyboardShortcut = plain_key(Key::S);
pub const GRID: KeyboardShortcut = plain_key(Key::G);
pub const TABLE: KeyboardShortcut = plain_key(Key::T);
pub const PLAY: KeyboardShortcut = plain_key(Key::K);
pub const PREVIOUS_FRAME: KeyboardShortcut = plain_key(Key::Comma);
pub const NEXT_FRAME: KeyboardShortcut = plain_key(Key::Period);
pub const FIRST_FRAME: KeyboardShortcut = plain_key(Key::Home);
pub const LAST_FRAME: KeyboardShortcut = plain_key(Key::End);

const fn command_key(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

const fn plain_key(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::NONE, key)
}

/// Returns the commands for this frame's input, apart from clicks on widgets.
pub fn commands(ctx: &Context, state: &State) -> Vec<Command> {
    if state.dialog.is_some() {
        return Vec::new();
    }
    let mut commands = Vec::new();
    let mut bind = |shortcut: KeyboardShortcut, command: &dyn Fn() -> Command| {
        if ctx.input_mut(|input| input.consume_shortcut(&shortcut)) {
            commands.push(command());
        }
    };
    // In another tab, these would save or close an image that is not in view.
    if state.tab == Tab::Image {
        // A shortcut also matches with Shift held, so the one that needs Shift comes first.
        bind(SAVE_IMAGE, &|| Command::SaveImage);
        bind(SAVE_RLE, &|| Command::SaveRle);
        bind(CLOSE, &|| Command::Close);
    }
    bind(OPEN, &|| Command::Ask(Purpose::Open));
    bind(OPEN_PATH, &|| Command::AskByTyping(Purpose::Open));
    bind(QUIT, &|| Command::Quit);
    bind(SHORTCUTS, &|| Command::ShowShortcuts);
    for (shortcut, tab) in TABS.into_iter().zip(Tab::ALL) {
        bind(shortcut, &|| Command::SetTab(tab));
    }
    let is_typing = ctx.text_edit_focused();
    if !is_typing && state.tab == Tab::Image {
        for (shortcut, view) in VIEWS.into_iter().zip(View::ALL) {
            bind(shortcut, &|| Command::SetView(view));
        }
        bind(SPLIT, &|| Command::change_settings(&state.settings, |settings| settings.split ^= true));
        bind(GRID, &|| Command::change_settings(&state.settings, |settings| settings.pixel_grid ^= true));
        bind(TABLE, &|| Command::change_settings(&state.settings, |settings| settings.layouts ^= true));
        bind(PIN, &|| Command::TogglePin);
        if let Some(timeline) = state.document.as_ref().and_then(|document| document.timeline.as_ref()) {
            let position = timeline.playhead.position();
            bind(PREVIOUS_FRAME, &|| Command::Seek(position.saturating_sub(1)));
            bind(NEXT_FRAME, &|| Command::Seek(position + 1));
            bind(FIRST_FRAME, &|| Command::Seek(0));
            bind(LAST_FRAME, &|| Command::Seek(timeline.playhead.count() - 1));
            // Seeking pauses, so this comes last in case both keys arrive together.
            bind(PLAY, &|| Command::TogglePlayback);
            // A focused control takes the space bar for itself.
            if ctx.memory(|memory| memory.focused().is_none()) {
                bind(plain_key(Key::Space), &|| Command::TogglePlayback);
            }
        }
    }

    let receive = if state.tab == Tab::Batch { Command::AddToBatch } else { Command::Open };
    ctx.input(|input| {
        if !input.raw.dropped_files.is_empty() {
            commands.push(receive(input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect()));
        }
        for event in &input.events {
            match event {
                Event::PasteImage(image) => commands.push(Command::OpenPasted(image.clone())),
                Event::Paste(_) if is_typing || state.tab == Tab::Text => {}
                Event::Paste(text) if mask::recognizes(text.as_bytes()) => {
                    commands.push(Command::OpenPastedMasks(text.clone()))
                }
                Event::Paste(text) => commands.push(receive(typed_path::parse_list(text))),
                _ => {}
            }
        }
    });
    commands
}
