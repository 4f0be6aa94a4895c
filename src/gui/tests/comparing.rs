//! The escape, other formats, the histogram, and work that is cancelled or replaced.

use rle_studio::{
    Bitmap, PixelType, Recipe,
    formats::{self, ImageFormat, RleFormat},
    variant::Variant,
};

use super::{
    images::{flag, plain, png, rle, size},
    window::{Side, Window},
};
use crate::{gate::Checkpoint, input};

#[test]
fn an_automatic_escape_shows_the_byte_that_the_packets_use() {
    // With 255 in its literals, the encoder needs another escape.
    let data = (0..64 * 32).map(|at| if at % 64 < 40 { 9 } else { [255, 3][at % 2] }).collect();
    let mut window = Window::new();
    window.open("a.rle", &rle(&Bitmap::new(64, 32, PixelType::Gray8, data).unwrap(), plain(Variant::ESCAPE)));
    window.point_at(Side::Right, [5, 3]);
    let escape = window.see("coded as ").split("coded as ").nth(1).unwrap()[..2].to_owned();
    assert!(window.is_on("Automatic") && escape != "ff");
    window.see(&format!("hex {escape}"));
    assert_eq!(window.painted_text("Escape"), [u8::from_str_radix(&escape, 16).unwrap().to_string()]);
}

#[test]
fn other_formats_are_one_click_away() {
    let mut window = Window::showing(&flag());
    window.click("Formats");
    window.see("Raw pixels: 6.14 kB, 1.00:1");
    window.see(&format!("Source file: {}", size(&png(&flag()))));
    for format in [ImageFormat::Png, ImageFormat::Qoi] {
        window.see(&format!("{}: {}", format.name(), size(&formats::write(&flag(), format).unwrap().bytes)));
    }
    for format in [RleFormat::Tga, RleFormat::Pcx, RleFormat::Tiff] {
        window.see(&format!("{}: {}", format.name(), size(&formats::write_rle(&flag(), format).unwrap().bytes)));
    }
    assert!(window.see("BMP RLE: ").contains("cannot hold this image"));
}

#[test]
fn the_histogram_counts_the_runs_of_the_file() {
    // `pairs` writes each pixel of the noise as a run of one, which is no run.
    for variant in [Variant::JUMP, Variant::PAIRS] {
        let mut window = Window::new();
        window.open("flag.rle", &rle(&flag(), plain(variant)));
        window.click("Lengths");
        window.see("62 % of the image is in runs");
        window.see("Runs of 32 to 63: 62 % of the image");
        window.see("Runs of 16 to 31: 0 % of the image");
        window.see("In no run: 38 % of the image");
    }
}

#[test]
fn the_table_exports_as_csv() {
    let mut window = Window::showing(&flag());
    window.choose("Export", "Table of sizes");
    window.type_path("sizes");
    let csv = String::from_utf8(window.read("sizes.csv")).unwrap();
    assert_eq!(csv.lines().filter(|line| line.ends_with(",rle")).count(), Recipe::all().len());
    assert!(csv.contains(&format!("\njump,scanlines,none,{},", rle(&flag(), plain(Variant::JUMP)).len())));
}

#[test]
fn work_can_be_cancelled_and_resumed_and_nothing_is_saved_meanwhile() {
    let mut window = Window::new();
    let gate = window.hold(Checkpoint::AfterEncoding);
    window.write("image.png", &png(&flag()));
    window.drop_without_waiting(&["image.png"]);
    window.step_until(|window| window.has("Picture") && gate.arrivals() == 1);
    window.see("Progress");
    window.click("Cancel");
    assert!(!window.has("Result: ") && !window.is_enabled("Save .rle"));
    window.shortcut(input::SAVE_RLE);
    window.see("There is no finished result to save yet");
    gate.open();
    window.click("Resume");
    window.see("every pixel identical");
}

#[test]
fn a_newer_choice_replaces_older_work_and_no_stale_result_shows() {
    let mut window = Window::showing(&flag());
    let results = window.hold(Checkpoint::AfterEncoding);
    for (cell, workers) in ["jump in scanlines", "bit-runs in bit-planes", "signed in channels"].into_iter().zip(1..) {
        window.click_without_waiting(cell);
        window.step_until(|_| results.arrivals() == workers);
        assert!(!window.has("Result: ") && !window.is_enabled("Save .rle"));
    }
    // Two stale results and the current one are now ready, and are released together.
    results.open();
    window.step_until(|window| {
        let result = window.texts().into_iter().find(|text| text.starts_with("Result: "));
        assert_eq!(result.is_some(), window.is_enabled("Save .rle"));
        assert!(result.as_ref().is_none_or(|result| result.contains("signed in channels")), "{result:?}");
        result.is_some() && !window.is_busy()
    });
}
