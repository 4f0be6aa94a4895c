//! How the window handles the results of the system's file dialog.

use eframe::egui::Key;
use rle_studio::Choice;

use super::{
    images::{bars, png, rle},
    window::Window,
};

fn with_dialogs() -> Window {
    let mut window = Window::new();
    window.choose("File", "Use the system's file dialogs");
    window.press(Key::Escape);
    window.write("a.png", &png(&bars()));
    window
}

#[test]
fn one_file_opens_and_several_go_to_the_batch() {
    let mut window = with_dialogs();
    window.pick("Open an image", &["a.png"]);
    assert_eq!(window.title(), "a.png – RLE Studio");
    window.pick("Open…", &["a.png", "b.png"]);
    window.see("0 of 2 files done");
}

#[test]
fn the_dialog_has_confirmed_its_own_name_and_no_other() {
    let mut window = with_dialogs();
    window.pick("Open an image", &["a.png"]);
    window.write("old.rle", b"precious");
    window.pick("Save .rle", &["old"]);
    window.see("Replace old.rle?");
    window.click("Cancel");
    assert_eq!(window.read("old.rle"), b"precious");
    window.pick("Save .rle", &["old.rle"]);
    assert_eq!(window.read("old.rle"), rle(&bars(), Choice::AUTO));
}

#[test]
fn with_no_dialog_a_path_can_be_typed() {
    let mut window = with_dialogs();
    window.pick("Open an image", &[]);
    window.see("This system seems to have no file dialog");
    window.type_path("a.png");
    assert_eq!(window.title(), "a.png – RLE Studio");
}
