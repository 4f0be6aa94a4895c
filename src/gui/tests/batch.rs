//! The Batch tab.

use rle_studio::{Choice, files::Report, formats::ImageFormat, variant::Variant};

use super::{
    images::{self, bars, flag, png, rle, size},
    window::Window,
};
use crate::{gate::Checkpoint, wording};

#[test]
fn a_folder_is_compressed_into_another_that_keeps_its_tree_and_a_bad_file_stops_nothing() {
    let mut window = Window::new();
    window.write("in/a.png", &png(&flag()));
    window.write("in/broken.png", &png(&flag())[..200]);
    window.write("in/notes.txt", b"no image");
    window.write("in/sub/b.png", &png(&bars()));
    window.drop_files(&["in"]);
    assert!(window.is_on("Batch"));
    window.see("0 of 3 files done");
    window.see(&size(&png(&flag())));
    window.see("1 other file ignored");
    window.choose("Variant", "jump");
    window.click("Only if smaller");
    window.click("In a folder");
    window.type_path("out");
    window.click("Start");

    let [a, b] = [flag(), bars()].map(|bitmap| rle(&bitmap, Variant::JUMP));
    assert_eq!([window.read("out/a.rle"), window.read("out/sub/b.rle")], [&a[..], &b]);
    let texts = window.texts();
    let before = png(&flag());
    let row = &texts[texts.iter().position(|text| text == "a.png").unwrap()..][..6];
    assert_eq!([&row[1], &row[2], &row[5]], [&size(&before), &size(&a), "Done"]);
    let share = wording::percent(before.len().abs_diff(a.len()) as f64 / before.len() as f64);
    assert!(
        row[3] == format!("{share} {}", if a.len() > before.len() { "larger" } else { "smaller" })
            && row[4].starts_with("jump, "),
        "{row:?}"
    );
    window.see("The PNG file is cut short");
    window.see("2 of 3 files done");
    window.see("1 failed");
    window.see(&format!("{} became {}", size(&[before, png(&bars())].concat()), size(&[a, b].concat())));
}

#[test]
fn a_file_that_would_grow_is_skipped_and_not_counted_unless_the_switch_is_off() {
    let mut window = Window::new();
    let plain = images::file_of(&bars(), ImageFormat::Bmp);
    window.write("a.bmp", &plain);
    window.write("photo.jpg", &images::jpeg());
    window.drop_files(&["a.bmp", "photo.jpg"]);
    assert!(window.is_on("Only if smaller"));
    window.choose("Variant", "pairs");
    window.click("Start");
    assert_eq!(window.files(), ["a.bmp", "a.rle", "photo.jpg"]);
    window.see("Skipped: no smaller");
    window.see("1 of 2 files done  ·  1 skipped");
    window.see(&format!("{} became {}", size(&plain), size(&window.read("a.rle"))));
    window.see(&wording::sentence(Report::LOSSY_SOURCE_GROWS));

    window.click("Only if smaller");
    window.click("Start");
    assert!(window.read("photo.rle").len() > images::jpeg().len() && !window.has("kipped"));
}

#[test]
fn a_batch_keeps_all_frames_and_claims_no_saving_for_a_format_that_cannot() {
    let mut window = Window::new();
    window.write("a.tiff", &images::file_of(&images::pages(), ImageFormat::Tiff));
    window.click("Batch");
    window.drop_files(&["a.tiff"]);
    window.click("Start");
    assert_eq!(images::open_frames(&window.path("a.rle")), images::open_frames(&window.path("a.tiff")));
    window.see("% smaller");

    window.choose("Format", "TGA RLE");
    window.click("Start");
    window.see("Done, but the file has further frames");
    window.see("1 incomplete");
    assert!(!window.has("% smaller"));
}

#[test]
fn files_are_decoded() {
    let mut window = Window::new();
    window.write("a.rle", &rle(&flag(), Choice::AUTO));
    window.write("b.rle", &rle(&bars(), Choice::AUTO));
    window.drop_files(&["a.rle", "b.rle"]);
    assert!(window.is_on("Decode"), "there is nothing else to do with .rle files");
    window.click("Start");
    assert_eq!(["a.png", "b.png"].map(|name| images::open(&window.path(name)).bitmap), [flag(), bars()]);
    window.drop_files(&["a.png"]);
    assert!(window.is_on("Compress") && window.has("0 of 1 file done"));
}

#[test]
fn existing_files_stay_unless_replacing_is_on_and_inputs_stay_even_then() {
    let mut window = Window::new();
    window.write("a.png", &png(&bars()));
    window.write("a.rle", b"precious");
    window.write("misnamed.rle", &png(&bars()));
    window.click("Batch");
    for name in ["a.png", "misnamed.rle"] {
        window.click("Add files");
        window.type_path(name);
    }
    window.click("Start");
    window.see("a.rle: it exists already");
    assert_eq!(window.read("a.rle"), b"precious");

    window.click("Replace existing files");
    window.click("Start");
    window.see("an input is never replaced");
    assert_eq!((window.read("a.rle"), window.read("misnamed.rle")), (rle(&bars(), Choice::AUTO), png(&bars())));
    window.click("Clear");
    window.see("Drop files or folders here");
}

#[test]
fn a_batch_shows_progress_and_can_be_cancelled_and_continued() {
    let mut window = Window::new();
    window.write("a.png", &png(&bars()));
    window.write("b.png", &png(&flag()));
    window.drop_files(&["a.png", "b.png"]);
    window.click("Only if smaller");
    let second_job = window.hold(Checkpoint::BeforeBatchJob(1));
    window.click_without_waiting("Start");
    window.step_until(|window| second_job.arrivals() == 1 && window.has("1 of 2 files done"));
    window.see("Progress of the batch");
    window.click_without_waiting("Cancel the batch");
    second_job.open();
    window.settle();
    assert_eq!(window.files(), ["a.png", "a.rle", "b.png"]);
    window.click("Continue");
    window.see("2 of 2 files done");
    assert_eq!(window.files(), ["a.png", "a.rle", "b.png", "b.rle"]);
}
