//! Compressing, saving and exporting files of several frames or pages.

use eframe::egui::Key;
use rle_studio::{
    Choice, FrameSource, Layout, Progress, Sequence, SequenceEncoder, firmware, formats::ImageFormat, variant::Variant,
};

use super::{
    images::{self, colors, file_of, flag, open_frames, pages, slide},
    window::Window,
};
use crate::{input, wording};

fn showing_slide() -> Window {
    let mut window = Window::new();
    window.open("slide.png", &file_of(&slide(), ImageFormat::Png));
    window
}

fn all_colors(sequence: &Sequence) -> Vec<Vec<Vec<[u8; 4]>>> {
    sequence.frames().iter().map(colors).collect()
}

#[test]
fn the_result_the_table_and_the_saved_file_cover_all_frames() {
    let mut window = showing_slide();
    let source = open_frames(&window.path("slide.png"));
    let encode = |choice: Choice| SequenceEncoder::new(&source).encode(choice).unwrap();
    window.see("4 frames, 64 × 32");
    window.see("every pixel identical");
    let jump = encode(Choice::from(Variant::JUMP).with_layout(Layout::Scanlines).unwrap());
    let raw_bytes = source.frames().iter().map(|frame| frame.data().len() as u64).sum();
    window.see(&format!(
        "jump in scanlines: {}, {}",
        wording::bytes(jump.bytes.len() as u64),
        wording::ratio(raw_bytes, jump.bytes.len() as u64)
    ));
    window.click("Formats");
    window.see("QOI: QOI cannot hold all the frames");

    window.click("Save .rle");
    window.press(Key::Enter);
    assert_eq!(window.read("slide.rle"), encode(Choice::AUTO).bytes);
    assert_eq!(open_frames(&window.path("slide.rle")), source);
}

#[test]
fn an_animation_exports_as_apng_gif_and_tiff() {
    let mut window = showing_slide();
    for (item, name) in [("Animated PNG", "out.png"), ("Animated GIF", "out.gif"), ("Multi-page TIFF", "out.tiff")] {
        window.choose("Export", item);
        window.type_path("out");
        let written = open_frames(&window.path(name));
        assert_eq!(all_colors(&written), all_colors(&slide()), "{name}");
        match written.animation() {
            Some(animation) => assert!(animation.delays.iter().map(|it| it.as_millis() as u32).eq(images::MILLIS)),
            None => assert!(name == "out.tiff" && window.has("frame timing")),
        }
    }
}

#[test]
fn a_format_that_holds_one_frame_says_so_before_and_after() {
    let mut window = showing_slide();
    window.click("Export");
    assert!(window.see("TGA RLE…").ends_with("first frame only"));
    window.click("TGA RLE…");
    window.type_path("out");
    assert!(window.see("Saved out.tga").ends_with("with only the first frame"));
    assert_eq!(colors(&images::open(&window.path("out.tga")).bitmap), colors(&slide().frames()[0]));

    window.choose("Export", "LVGL…");
    assert!(window.has("Only the first frame is exported") && !window.has("no pixel changed"));
    window.click("Cancel");
    window.choose("Export", "C source…");
    let source = open_frames(&window.path("slide.png"));
    let export = firmware::export_c_animation(&source, "image".as_ref(), None, Choice::AUTO, &Progress::new()).unwrap();
    assert!(window.has(&export.flash.to_string()) && !window.has("Only the first"));
}

#[test]
fn a_still_image_exports_as_gif_and_reports_lost_colours() {
    let mut window = Window::showing(&flag());
    window.choose("Export", "GIF…");
    window.type_path("out");
    assert_eq!(images::open(&window.path("out.gif")).format, "GIF");
    window.see("The colours were reduced to 255");
}

#[test]
fn pages_are_saved_as_tiff_unless_another_format_is_named() {
    let mut window = Window::new();
    window.open("scan.rle", &SequenceEncoder::new(&pages()).encode(Choice::AUTO).unwrap().bytes);
    window.see("3 pages");
    window.shortcut(input::SAVE_IMAGE);
    window.press(Key::Enter);
    assert_eq!(all_colors(&open_frames(&window.path("scan.tiff"))), all_colors(&pages()));
}

#[test]
fn a_reduction_reaches_every_frame() {
    let mut window = showing_slide();
    window.choose("Reduce", "grey");
    window.see("lossy");
    window.shortcut(input::SAVE_RLE);
    window.type_path("grey.rle");
    let saved = all_colors(&open_frames(&window.path("grey.rle")));
    assert_eq!(saved.len(), 4);
    assert!(saved.iter().flatten().flatten().all(|[red, green, blue, _]| red == green && green == blue));
}

#[test]
fn damage_to_a_later_frame_is_found_on_opening() {
    let mut file = SequenceEncoder::new(&slide()).encode(Variant::JUMP).unwrap().bytes;
    *file.last_mut().unwrap() ^= 1;
    let mut window = Window::new();
    window.open("damaged.rle", &file);
    window.see("damaged.rle is damaged");
    window.see("ows 0 to 31 of frame 4 are lost");
    assert!(!window.has("identical") && !window.has("checksums match"));
}
