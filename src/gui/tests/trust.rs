//! What the window says of sloppy, damaged and lossy files.

use std::{env, fs, path::PathBuf};

use rle_studio::{Bitmap, files::Report};

use super::{
    images::{self, flag, png},
    window::Window,
};
use crate::{input, wording};

const PNG_END_MARKER_LEN: usize = 12;

fn claims_a_saving_or_identity(window: &Window) -> bool {
    window.has("smaller than") || window.has("identical")
}

#[test]
fn sloppy_framing_is_a_note_that_outlasts_the_banner() {
    let mut window = Window::new();
    let whole = png(&flag());
    window.open("sloppy.png", &whole[..whole.len() - PNG_END_MARKER_LEN]);
    window.see("sloppy.png is irregular, but all its pixels are there");
    window.see("every pixel identical");
    window.click("Dismiss");
    window.click("Info");
    window.see("The file has no end marker");
}

#[test]
fn with_content_left_out_the_result_says_what_and_claims_nothing() {
    let mut window = Window::new();
    window.open("scaled.pgm", format!("P2 64 64 100 {}", "50 ".repeat(64 * 64)).as_bytes());
    window.click("Dismiss");
    window.see("But samples from 0 to 100 were scaled");
    assert!(!claims_a_saving_or_identity(&window) && !window.see("Result: ").contains(":1"));

    window.shortcut(input::SAVE_RLE);
    window.type_path("out.rle");
    let texts = window.texts();
    let headline = texts.iter().position(|text| text.starts_with("Saved out.rle")).unwrap();
    assert!(texts[headline + 1].starts_with("Samples from 0 to 100"), "{texts:#?}");
}

#[test]
fn the_banner_of_the_open_image_does_not_follow_into_a_batch() {
    let mut window = Window::new();
    window.open("scaled.pgm", b"P2 2 1 100 0 100 ");
    window.see("Not all of scaled.pgm");
    window.write("in/a.png", &png(&flag()));
    window.drop_files(&["in"]);
    assert!(window.is_on("Batch") && !window.has("Not all of scaled.pgm"));
}

#[test]
fn a_lossy_source_that_grows_says_why() {
    let reason = wording::sentence(Report::LOSSY_SOURCE_GROWS);
    let mut window = Window::new();
    window.open("photo.jpg", &images::jpeg());
    window.click("pairs in scanlines");
    window.see("larger than the JPEG file");
    window.see(&reason);

    window.open("image.png", &png(&flag()));
    window.click("bit-runs in scanlines");
    assert!(window.has("larger than the PNG file") && !window.has(&reason));
}

#[test]
#[ignore = "needs the awkward files"]
fn shared_awkward_files_have_their_outcomes() {
    let shared = env::var_os("RLE_SHARED").expect("RLE_SHARED should name the folder with awkward/");
    let folder = PathBuf::from(shared).join("awkward");
    let table = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let mut wrong = Vec::new();
    for line in table.lines().skip(1) {
        let [name, outcome, tolerance, ..] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let mut window = Window::new();
        window.open(name, &fs::read(folder.join(name)).unwrap());
        let states_a_loss = window.texts().iter().any(|text| text.starts_with("But "));
        let found = match (window.has("Result: "), states_a_loss) {
            (false, _) if window.has(&format!("{name}: ")) => "refused",
            (true, true) if !claims_a_saving_or_identity(&window) => "loss",
            (true, false) if window.has("every pixel identical") => "opens",
            _ => "unclear",
        };
        if found != outcome {
            wrong.push(format!("{name}: {found}"));
        } else if found != "refused" {
            window.shortcut(input::SAVE_RLE);
            window.type_path("out.rle");
            let saved = images::open(&window.path("out.rle")).bitmap;
            let expected = images::open(&folder.join(name).with_extension("expected.png")).bitmap;
            if !are_close(&saved, &expected, tolerance.parse().unwrap()) {
                wrong.push(format!("{name}: wrong pixels"));
            }
        }
    }
    assert!(table.lines().count() > 40 && wrong.is_empty(), "{wrong:#?}");
}

/// `tolerance` is in steps of an 8-bit sample.
fn are_close(one: &Bitmap, other: &Bitmap, tolerance: u16) -> bool {
    let places = (0..one.height()).flat_map(|y| (0..one.width()).map(move |x| (x, y)));
    let mut samples = places.flat_map(|(x, y)| one.rgba16(x, y).into_iter().zip(other.rgba16(x, y)));
    (one.width(), one.height()) == (other.width(), other.height())
        && samples.all(|(one, other)| one.abs_diff(other) <= 257 * tolerance)
}
