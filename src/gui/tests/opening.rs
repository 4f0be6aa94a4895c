//! Every way to open an image, and what happens when a file is bad.

use std::sync::Arc;

use eframe::egui::{Color32, ColorImage, Event, Key, ViewportCommand};
use rle_studio::{
    Choice, PixelType,
    formats::{self, RleFormat},
    variant::Variant,
};

use super::{
    images::{RED, bars, flag, grain, plain, png, rle, size},
    window::{Side, Window},
};
use crate::{gate::Checkpoint, input, state::SAMPLES};

#[test]
fn opening_an_image_compresses_and_shows_it() {
    let window = Window::showing(&flag());
    assert_eq!((window.title(), window.value("Variant")), ("image.png – RLE Studio".to_owned(), "auto".to_owned()));
    window.see("64 × 32");
    window.see(&format!("Result: {}", size(&rle(&flag(), Choice::AUTO))));
    window.see("every pixel identical");
    let [red, green, blue] = RED;
    for side in [Side::Left, Side::Right] {
        assert_eq!(window.color_of(side, [5, 5]), Color32::from_rgb(red, green, blue));
    }
}

#[test]
fn the_picture_shows_before_the_table_is_full_and_the_table_fills_incrementally() {
    let mut window = Window::new();
    let first_row = window.hold(Checkpoint::BeforeMeasuring);
    let completion = window.hold(Checkpoint::AfterMeasuring);
    window.write("image.png", &png(&flag()));
    window.drop_without_waiting(&["image.png"]);
    window.step_until(|window| {
        window.has("Picture") && !window.colors_at(window.position_of(Side::Left, [32, 16])).is_empty()
    });
    window.step_until(|window| window.has("Result: "));
    assert!(window.has("pairs in scanlines: …") && !window.has(", smallest"));

    first_row.open();
    window.step_until(|window| !window.has("pairs in scanlines: …"));
    assert!(!window.has(", smallest"));

    completion.open();
    window.settle();
    window.see(", smallest");
}

#[test]
fn a_file_opens_as_an_argument_a_drop_or_a_pasted_path() {
    let folder = tempfile::tempdir().unwrap();
    let argument = folder.path().join("argument.png");
    std::fs::write(&argument, png(&bars())).unwrap();
    let mut window = Window::with_arguments(folder, vec![argument]);
    window.see("argument.png");

    window.write("dropped.png", &png(&bars()));
    window.drop_files(&["dropped.png"]);
    window.see("dropped.png");

    let pasted = window.write("pasted path.png", &png(&bars()));
    window.send(Event::Paste(pasted.to_str().unwrap().to_owned()));
    window.see("pasted path.png");
}

#[test]
fn a_pasted_image_opens() {
    let mut window = Window::new();
    window.click("Paste");
    assert!(window.requests.contains(&ViewportCommand::RequestPaste));
    window.send(Event::PasteImage(Arc::new(ColorImage::filled([64, 32], Color32::GOLD))));
    assert_eq!(window.color_of(Side::Right, [9, 9]), Color32::GOLD);
    window.see("smaller than raw");
}

#[test]
fn every_sample_opens_and_one_shows_where_runs_do_badly() {
    let mut window = Window::new();
    for sample in &SAMPLES {
        window.click(sample.title);
        window.see("every pixel identical");
        window.shortcut(input::CLOSE);
    }
    window.click("Grain: No runs");
    window.click("pairs in scanlines");
    window.see("larger than the PNG file");
}

#[test]
fn recent_files_are_offered_on_the_welcome_view_and_in_the_menu() {
    let mut window = Window::showing(&flag());
    window.open("second.png", &png(&bars()));
    let mut window = window.restart();
    window.click("image.png");
    assert!(window.title().starts_with("image.png"));
    window.choose("File", "Open recent");
    window.click("second.png");
    assert!(window.title().starts_with("second.png"));
}

#[test]
fn a_saved_file_opens_with_its_recipe_and_size() {
    let mut window = Window::new();
    let file = rle(&flag(), plain(Variant::SIGNED));
    window.open("saved.rle", &file);
    assert_eq!(window.recipe(), ["signed", "scanlines", "none"]);
    window.see(&format!("Result: {}", size(&file)));
    window.see("As stored in the file");

    window.click("Back to automatic");
    window.see("smaller than the opened file");
}

#[test]
fn other_programs_rle_files_open_or_are_named() {
    let mut window = Window::new();
    window.open("windows.rle", &formats::write_rle(&bars(), RleFormat::Bmp).unwrap().bytes);
    window.see("BMP, 64 × 32");
    window.open("utah.rle", b"\x52\xcc\0\0\0\0\x03\0\x01\0\x02\x01\x08\0\0\0\x02\0\x06\x02\x09\0\x07\0");
    window.see("Utah RLE, 3 × 1");
    window.open("glider.rle", b"x = 3, y = 3\nbob$2bo$3o!\n");
    window.see("glider.rle: a Game of Life pattern is not supported");
}

#[test]
fn a_bad_file_is_named_with_its_cause_and_the_open_image_stays() {
    let mut window = Window::showing(&flag());
    let image = png(&flag());
    let valid = rle(&flag(), plain(Variant::JUMP));
    let mut damaged = valid.clone();
    let mut newer = valid.clone();
    damaged[valid.len() / 2] ^= 1;
    *newer.iter_mut().find(|byte| **byte == 1).unwrap() = 9;
    for (name, bytes, cause) in [
        ("notes.txt", &b"Dear reader"[..], "not an image in any known format"),
        ("cut.png", &image[..200], "the PNG file is cut short"),
        ("damaged.rle", &damaged, "the .rle file is damaged: rows 0 to 31 are lost"),
        ("newer.rle", &newer, "the file has format version 9, which needs a newer RLE Studio"),
        ("huge.pgm", b"P5 900000 900000 255 ", "too large"),
    ] {
        window.write(name, bytes);
        window.drop_files(&[name]);
        window.see(&format!("{name}: {cause}"));
        assert!(window.title().starts_with("image.png") && window.has("every pixel identical"));
    }
    window.drop_files(&["missing.png"]);
    window.see("missing.png: ");
    window.click("Dismiss");
    assert!(!window.has("missing.png"));
}

#[test]
fn the_size_limit_is_raised_by_the_banners_button_or_in_the_menu() {
    let mut window = Window::new();
    window.open("large.pgm", b"P5 60000 60000 255 ");
    window.see("large.pgm: too large");
    window.click("Raise the limit to 4 GiB and open");
    // The file holds only a header, which the reader now gets far enough to see.
    window.see("large.pgm: the PNM file is cut short");

    let mut window = window.restart();
    window.choose("File", "Size limit");
    assert!(window.is_on("4 GiB"));
    window.click("2 GiB");
    window.press(Key::Escape);
    window.drop_files(&["large.pgm"]);
    window.see("the limit is 2147483648");
}

#[test]
fn what_could_not_be_kept_is_reported() {
    let mut window = Window::new();
    window.open("scaled.pgm", b"P2 2 1 100 0 100 ");
    window.see("Not all of scaled.pgm could be kept");
    window.see("Samples from 0 to 100 were scaled to the full range");
}

#[test]
fn images_of_one_pixel_and_of_one_column_work_in_every_view() {
    for (width, height) in [(1, 1), (1, 30_000), (30_000, 1)] {
        let mut window = Window::showing(&grain(width, height, PixelType::Gray4));
        window.see(&format!("{width} × {height}"));
        for view in ["Planes", "Cost", "Runs", "Decoded"] {
            window.click(view);
            assert!(window.is_on(view) && window.has("every pixel identical"));
        }
        let (left, _) = window.control("Picture").rect().split_left_right_at_fraction(0.5);
        assert!(!window.colors_at(left.center()).is_empty());
        window.click("Actual size");
        assert!(window.textures.longest_side() <= 2048);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_name_that_is_not_unicode_opens_and_does_not_break_the_settings() {
    use std::{ffi::OsStr, os::unix::ffi::OsStrExt};

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(OsStr::from_bytes(b"caf\xe9\x1b.png"));
    std::fs::write(&path, png(&bars())).unwrap();
    let mut window = Window::with_arguments(folder, vec![path]);
    window.see(r"caf\xe9\u{1b}.png");
    window.open("plain.png", &png(&bars()));
    window.restart().see("plain.png");
}
