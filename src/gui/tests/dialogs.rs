//! Asking for paths: the system's file dialog, and the text field.

use eframe::egui::{Event, Key};
use rle_studio::Choice;

use super::{
    images::{bars, png, rle},
    window::Window,
};
use crate::input;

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

#[test]
fn a_file_dialog_that_is_confirmed_after_the_window_stopped_waiting_still_saves() {
    for button in ["Cancel", "Type a path instead"] {
        let mut window = with_dialogs();
        window.pick("Open an image", &["a.png"]);
        let answer = window.answer.clone();
        let mut open_dialog = answer.lock().unwrap();
        window.click("Save .rle");
        window.click(button);
        window.see("The system's file dialog is still open");

        *open_dialog = vec![window.path("late.rle")];
        drop(open_dialog);
        window.step_until(|window| window.has("Saved late.rle"));
        assert_eq!(window.read("late.rle"), rle(&bars(), Choice::AUTO));
        assert!(!window.has("Path") && !window.has("still open"), "{button}");
    }
}

#[cfg(unix)]
#[test]
fn an_absolute_path_after_the_prefilled_folder_opens_however_it_is_quoted() {
    let mut window = Window::showing(&bars());
    let folder = window.path("sub").display().to_string();
    for (name, typed) in [
        ("a b.png", format!("{folder}/a b.png")),
        ("c d.png", format!("'{folder}/c d.png' ")),
        ("e (1).png", format!(r"{folder}/e\ \(1\).png")),
        ("it's.png", format!(r"'{folder}/it'\''s.png'")),
    ] {
        window.write(&format!("sub/{name}"), &png(&bars()));
        window.shortcut(input::OPEN_PATH);
        window.send(Event::Text(typed));
        window.press(Key::Enter);
        assert_eq!(window.title(), format!("{name} – RLE Studio"));
    }
}

#[test]
fn a_path_that_fails_stays_in_the_field_with_its_cause() {
    let mut window = Window::new();
    window.write("a.png", &png(&bars()));
    window.shortcut(input::OPEN_PATH);
    window.type_path("a.pn");
    window.see("a.pn: ");
    window.send(Event::Text("g".to_owned()));
    assert!(!window.has("a.pn: "));
    window.press(Key::Enter);
    assert_eq!(window.title(), "a.png – RLE Studio");

    for (tab, button) in [("Image", "Save .rle"), ("Batch", "Add files")] {
        window.click(tab);
        window.click(button);
        window.type_path("nowhere/out.rle");
        assert!(window.value("Path").ends_with("nowhere/out.rle") && window.has("out.rle: "), "{button}");
        window.click("Cancel");
    }
}
