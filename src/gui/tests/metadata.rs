//! The list of a file's metadata, and the switch that drops it.

use rle_studio::{Metadata, Sequence, Text, formats::ImageFormat};

use super::{
    images::{self, bars, flag},
    window::Window,
};
use crate::input;

fn located() -> Metadata {
    let mut metadata = Metadata::default();
    metadata.xmp = Some(br#"<rdf:Description exif:GPSLatitude="48,51.5N"/>"#.to_vec());
    metadata
}

#[test]
fn metadata_is_listed_with_its_gps_position_and_the_switch_drops_all_of_it() {
    let mut metadata = located();
    metadata.texts = vec![Text::new("Title", "Two\nlines \x1b[2J"), Text::new("Story", "long ".repeat(10_000))];
    let mut window = Window::showing(&bars().with_metadata(metadata.clone()));
    window.see("It includes a GPS position");
    window.click("Info");
    window.see("Kept: XMP data, text");
    window.see(r"Title: Two lines \u{1b}[2J");
    assert!(window.see("Story: long").len() < 400);
    window.shortcut(input::SAVE_RLE);
    window.type_path("kept.rle");
    assert_eq!(*images::open(&window.path("kept.rle")).bitmap.metadata(), metadata);

    window.click("Keep metadata");
    window.see("Dropped: XMP data, text");
    window.see("The GPS position is dropped");
    for (shortcut, name) in [(input::SAVE_RLE, "bare.rle"), (input::SAVE_IMAGE, "bare.png")] {
        window.shortcut(shortcut);
        window.type_path(name);
        assert_eq!(images::open(&window.path(name)).bitmap, bars());
    }
}

#[test]
fn an_image_with_no_metadata_says_so() {
    let mut window = Window::showing(&bars());
    window.click("Info");
    assert!(window.has("This image has none") && !window.has("GPS"));
}

#[test]
fn a_position_on_a_later_page_is_found_and_dropped() {
    let pages = Sequence::new(vec![flag(), bars().with_metadata(located())], None).unwrap();
    let mut window = Window::new();
    window.open("scan.tiff", &images::file_of(&pages, ImageFormat::Tiff));
    window.see("It includes a GPS position");
    window.click("Keep metadata");
    window.shortcut(input::SAVE_RLE);
    window.type_path("bare.rle");
    assert_eq!(images::open_frames(&window.path("bare.rle")).frames(), [flag(), bars()]);
}
