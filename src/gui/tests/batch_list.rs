//! The list of a batch's files.

use eframe::egui::{Color32, Key, vec2};
use rle_studio::formats::ImageFormat;

use super::{
    images::{RED, bars, file_of, flag, png},
    window::Window,
};

fn names(window: &Window) -> Vec<String> {
    let rows = window.texts().into_iter().filter_map(|text| text.strip_prefix("Remove ").map(str::to_owned));
    rows.map(|name| name.replace('\\', "/")).collect()
}

fn three_files() -> Window {
    let mut window = Window::new();
    window.write("in/Big.bmp", &file_of(&flag(), ImageFormat::Bmp));
    window.write("in/art/small.bmp", &file_of(&bars(), ImageFormat::Bmp));
    window.write("in/cut.png", &png(&flag())[..200]);
    window.drop_files(&["in"]);
    window
}

#[test]
fn rows_sort_by_every_column_and_empty_cells_stay_last() {
    let mut window = three_files();
    window.choose("Variant", "jump");
    window.click("Start");
    let [big, small, cut] = ["Big.bmp", "art/small.bmp", "cut.png"];
    for (column, order) in [
        ("file", [small, big, cut]),
        ("before", [cut, small, big]),
        ("after", [small, big, cut]),
        ("after", [big, small, cut]),
        ("after", [big, small, cut]),
        ("saving", [small, big, cut]),
        ("status", [cut, big, small]),
    ] {
        window.click(&format!("Sort by {column}"));
        assert_eq!(names(&window), order, "{column}");
    }
    window.click("Sort by recipe");
    assert!(window.texts().into_iter().filter(|text| text.starts_with("jump, ")).is_sorted());
}

#[test]
fn a_row_has_a_thumbnail_and_a_removed_one_is_not_run() {
    let mut window = three_files();
    let [red, green, blue] = RED;
    let thumbnail = window.control("Open Big.bmp").rect().left_center() + vec2(12.0, 0.0);
    assert_eq!(window.colors_at(thumbnail), [Color32::from_rgb(red, green, blue)]);

    window.click("Sort by before");
    window.click("Remove Big.bmp");
    assert_eq!(names(&window), ["cut.png", "art/small.bmp"]);
    window.click("Start");
    assert_eq!(window.files(), ["in/Big.bmp", "in/art/small.bmp", "in/art/small.rle", "in/cut.png"]);
}

#[test]
fn a_row_opens_in_the_image_tab_with_a_way_back_to_the_results() {
    let mut window = three_files();
    window.click("Start");
    window.click("Open cut.png");
    assert!(window.is_on("Batch") && window.has("The file could not be opened"));
    window.click("Open Big.bmp");
    assert!(window.is_on("Image") && window.title().starts_with("Big.bmp"));
    window.click("Back to the batch");
    window.see("2 of 3 files done");
}

#[test]
fn of_a_long_list_only_the_rows_on_the_screen_are_drawn() {
    let mut window = Window::new();
    for number in 0..2000 {
        window.write(&format!("in/{number:04}.pbm"), b"P1 1 1 0");
    }
    window.drop_files(&["in"]);
    assert!(window.has("2,000 files to compress") && names(&window).len() < 25);
    window.control("List of files").focus();
    window.settle();
    for _ in 0..5 {
        window.press(Key::PageDown);
    }
    let shown = names(&window);
    assert!(shown.len() < 25 && shown.contains(&"0050.pbm".to_owned()), "{shown:?}");
}
