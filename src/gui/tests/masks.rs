//! Opening, pasting and exporting segmentation masks.

use eframe::egui::{Color32, Event, Key};
use rle_studio::{
    Bitmap, PixelType,
    mask::{Format, MaskSet, Order},
};

use super::{
    images::{flag, png},
    window::{Side::Left, Window},
};

/// 64 x 32, with the value 1 in the first 16 columns and `second` in the last 16.
fn labels(second: u8) -> Bitmap {
    Bitmap::new(64, 32, PixelType::Gray8, (0..64 * 32).map(|at| [1, 0, 0, second][at % 64 / 16]).collect()).unwrap()
}

#[test]
fn a_pasted_string_follows_the_size_and_the_order_that_are_set() {
    let mut window = Window::new();
    window.send(Event::Paste("1 64 2000 10".to_owned()));
    window.see("It stores no size");
    for (side, pixels) in [("Width", "64"), ("Height", "32")] {
        window.fill(side, pixels);
        window.press(Key::Enter);
    }
    let is_set = |window: &Window| [[1, 20], [40, 0]].map(|pixel| window.color_of(Left, pixel) == Color32::WHITE);
    assert_eq!(is_set(&window), [true, false]);
    window.click("By rows");
    assert_eq!(is_set(&window), [false, true]);

    window.fill("Height", "2");
    window.press(Key::Enter);
    window.see("a run ends at pixel 2009, but 64 x 2 has 128");
    assert_eq!(is_set(&window), [false, true], "the last picture that could be drawn stays");
}

#[test]
fn a_dataset_has_lists_of_its_pictures_and_masks() {
    let mut set = MaskSet::new();
    set.add_labels("one.png", &labels(0)).unwrap();
    set.add_labels("two.png", &labels(2)).unwrap();
    let mut window = Window::new();
    window.open("set.json", set.write(Format::Coco, Order::Column).unwrap().as_bytes());
    window.see("COCO: 3 masks of 2 pictures");
    let is_set = |window: &Window| [5, 60].map(|x| window.color_of(Left, [x, 5]) != Color32::BLACK);
    assert_eq!(is_set(&window), [true, false]);
    window.choose("Picture of the masks", "two.png");
    assert_eq!(is_set(&window), [true, true]);
    window.choose("Mask", "annotation 3");
    assert_eq!(is_set(&window), [false, true]);
}

#[test]
fn a_whole_file_is_saved_in_another_format_with_its_losses() {
    let result =
        |id| format!(r#"{{"image_id": {id}, "iscrowd": 1, "segmentation": {{"size": [3, 4], "counts": "341M10"}}}}"#);
    let mut window = Window::new();
    window.open("results.json", format!("[{}, {}]", result(1), result(2)).as_bytes());
    window.choose("Convert", "All to Kaggle by rows");
    window.type_path("out");
    window.see("Saved out.csv, 2 masks of 2 pictures");
    window.see("crowd flags: 2");
    assert_eq!(
        window.read("out.csv"),
        b"ImageId,EncodedPixels,Width,Height\n'1,2 2 6 1 10 3,4,3\n'2,2 2 6 1 10 3,4,3\n"
    );
}

#[test]
fn only_an_image_that_is_a_mask_exports_as_one() {
    let mut window = Window::showing(&labels(2));
    let mut set = MaskSet::new();
    set.add_labels("image.png", &labels(2)).unwrap();
    for (item, format, order) in [("COCO", Format::Coco, Order::Column), ("Kaggle by rows", Format::Kaggle, Order::Row)]
    {
        window.choose("Export", item);
        window.type_path("out");
        assert_eq!(window.read(&format!("out.{}", format.extension())), set.write(format, order).unwrap().as_bytes());
    }
    window.open("flag.png", &png(&flag()));
    window.click("Export");
    assert!(window.has("PCX") && !window.has_control("Masks"));
}
