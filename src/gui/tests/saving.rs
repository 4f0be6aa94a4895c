//! Saving loses nothing: not a pixel, not an old file, not the input.

use std::time::Duration;

use eframe::egui::{Key, ViewportId};
use rle_studio::{
    Choice, Metadata, PixelType,
    formats::{self, RleFormat},
    variant::Variant,
};

use super::{
    images::{self, bars, flag, grain, plain, png, rle, size},
    window::Window,
};
use crate::input;

#[test]
fn an_image_is_compressed_saved_opened_again_and_decoded() {
    let mut window = Window::showing(&flag());
    window.click("Save .rle");
    assert!(window.value("Path").ends_with("image.rle"));
    window.click("Save");
    assert_eq!(window.read("image.rle"), rle(&flag(), Choice::AUTO));
    window.see(&format!("Saved image.rle, {}", size(&window.read("image.rle"))));

    window.drop_files(&["image.rle"]);
    for (name, format) in [("out.png", "PNG"), ("out.BMP", "BMP"), ("out.qoi", "QOI")] {
        window.click("Save as image");
        window.type_path(name);
        let decoded = images::open(&window.path(name));
        assert_eq!((decoded.format, decoded.bitmap.data()), (format, flag().data()));
    }
}

#[test]
fn a_success_moves_no_control_and_fades() {
    let mut window = Window::showing(&flag());
    let places = |window: &Window| ["Picture", "Variant", "Decoded"].map(|label| window.control(label).rect());
    let before = places(&window);
    window.click("Save .rle");
    window.click("Save");
    window.see("Saved image.rle");
    assert_eq!(places(&window), before);
    window.advance_clock(6.0);
    assert!(!window.has("Saved") && places(&window) == before);
    assert_eq!(window.harness.output().viewport_output[&ViewportId::ROOT].repaint_delay, Duration::MAX);
}

#[test]
fn an_opened_rle_file_leads_with_saving_an_image() {
    let mut window = Window::showing(&flag());
    assert!(!window.has("Save as image"));
    window.open("flag.rle", &rle(&flag(), Choice::AUTO));
    assert!(window.control("Save as image").rect().right() < window.control("Save .rle").rect().left());
}

#[test]
fn a_saved_file_can_be_compressed_another_way() {
    let mut window = Window::new();
    window.open("old.rle", &rle(&flag(), plain(Variant::PAIRS)));
    window.choose("Variant", "jump");
    window.click("Save .rle");
    window.press(Key::Enter);
    assert_eq!(window.read("old-2.rle"), rle(&flag(), plain(Variant::JUMP)));
}

#[test]
fn an_existing_file_is_replaced_only_when_confirmed() {
    let mut window = Window::showing(&flag());
    window.write("old.rle", b"precious");
    for (answer, expected) in [("Cancel", b"precious".to_vec()), ("Replace", rle(&flag(), Choice::AUTO))] {
        window.click("Save .rle");
        // The extension is added, and the question is about the name that results.
        window.type_path("old");
        window.see("Replace old.rle?");
        window.click(answer);
        assert_eq!(window.read("old.rle"), expected);
    }
    assert_eq!(window.files(), ["image.png", "old.rle"]);
}

#[test]
fn replacing_leaves_the_old_file_whole_until_the_new_one_takes_its_name() {
    let mut window = Window::showing(&flag());
    std::fs::hard_link(window.write("old.rle", b"precious"), window.path("link")).unwrap();
    window.click("Save .rle");
    window.type_path("old.rle");
    window.click("Replace");
    assert_eq!((window.read("link"), window.read("old.rle")), (b"precious".to_vec(), rle(&flag(), Choice::AUTO)));
}

#[test]
fn the_input_is_never_replaced() {
    let mut window = Window::new();
    let bitmap = formats::write_rle(&bars(), RleFormat::Bmp).unwrap().bytes;
    window.open("windows.rle", &bitmap);
    window.click("Save .rle");
    assert!(window.value("Path").ends_with("windows-2.rle"));
    window.type_path("windows.rle");
    window.see("windows.rle: it is an input, and an input is never replaced");
    assert_eq!(window.read("windows.rle"), bitmap);
}

#[test]
fn a_save_that_fails_says_why_and_leaves_nothing() {
    let mut window = Window::showing(&flag());
    window.click("Save .rle");
    window.type_path("nowhere/out.rle");
    window.see("out.rle: ");
    window.click("Cancel");
    window.shortcut(input::SAVE_IMAGE);
    window.type_path("out.pbm");
    window.see("cannot hold this image");
    assert_eq!(window.files(), ["image.png"]);
}

#[test]
fn what_an_output_format_loses_is_reported() {
    let mut window = Window::showing(&grain(8, 8, PixelType::Rgba8));
    window.shortcut(input::SAVE_IMAGE);
    window.type_path("out.ppm");
    window.see("Transparency was not kept");
}

#[test]
fn metadata_is_kept_unless_the_user_says_no() {
    let mut metadata = Metadata::default();
    metadata.gamma = Some(45_455);
    let mut window = Window::new();
    window.open("image.png", &png(&bars().with_metadata(metadata.clone())));
    for (name, expected) in [("kept.rle", metadata), ("stripped.rle", Metadata::default())] {
        window.click("Save .rle");
        window.type_path(name);
        assert_eq!(images::open(&window.path(name)).bitmap, bars().with_metadata(expected));
        window.click("Keep metadata");
    }
}
