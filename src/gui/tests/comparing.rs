//! The recipe, the table, the references and the histogram.

use eframe::egui::Key;
use rle_studio::{
    Bitmap, Choice, Encoder, Filter, Layout, Limits, Method, PixelType, Recipe, WholeImage,
    formats::{self, ImageFormat, RleFormat},
    variant::{Parameter, Variant},
};

use super::{
    images::{bars, flag, grain, plain, png, rle, size},
    window::{Side, Window},
};
use crate::{gate::Checkpoint, input, state::SAMPLES, wording};

/// The variants of the side panel's table, from the top.
fn order(window: &Window) -> Vec<String> {
    let rows = window.texts().into_iter().filter(|text| text.contains(", encodes in "));
    rows.map(|text| text.split(':').next().unwrap().to_owned()).collect()
}

#[test]
fn each_row_and_cell_has_the_size_and_ratio_of_its_best_recipe() {
    let mut window = Window::showing(&flag());
    window.click("All layouts");
    let bitmap = flag();
    let encode = |choice: Choice| {
        let encoded = Encoder::new(&bitmap).encode(choice).unwrap();
        (
            encoded.recipe,
            format!("{}, {}", size(&encoded.bytes), wording::ratio(64 * 32 * 3, encoded.bytes.len() as u64)),
        )
    };
    for method in Method::all() {
        window.see(&format!("{}: {}", method.name(), encode(method.into()).1));
        for choice in Layout::ALL.iter().flat_map(|&layout| Choice::from(method).with_layout(layout)) {
            let (recipe, figures) = encode(choice);
            window.see(&format!("{recipe}: {figures}"));
        }
    }
}

#[test]
fn the_smallest_method_and_the_best_classic_variant_are_marked() {
    let bitmap = formats::read(SAMPLES[0].png, Limits::default()).unwrap().bitmap;
    let window = Window::showing(&bitmap);
    for (mark, choice) in [(", smallest", Choice::AUTO_MAX), (", best classic", Choice::AUTO_SIMPLE)] {
        let name = Encoder::new(&bitmap).encode(choice).unwrap().recipe.variant_name();
        let marked: Vec<_> = window.texts().into_iter().filter(|text| text.ends_with(mark)).collect();
        assert!(matches!(&marked[..], [only] if only.starts_with(&format!("{name}: "))), "{marked:?}");
    }
}

#[test]
fn layouts_that_are_the_same_for_the_image_share_a_column() {
    let mut window = Window::showing(&bars());
    window.click("All layouts");
    assert!(
        window.has("Sort by scanlines = channels") && window.has("Sort by bit-planes") && !window.has("jump, channels")
    );
    window.open("flag.png", &png(&flag()));
    assert!(window.has("Sort by channels") && !window.has(" = "));
}

#[test]
fn in_the_smallest_window_every_cell_shows_its_filter_under_a_heading() {
    let ramp = (0..64 * 32 * 3).map(|at: usize| (127 + (at * at / 7 % 5) % 2 + at % 3 * 32) as u8).collect();
    let mut window = Window::showing(&Bitmap::new(64, 32, PixelType::Rgb8, ramp).unwrap());
    window.harness.set_size(crate::MIN_WINDOW_SIZE.into());
    window.click("Sort by variant");
    window.pick_cell("bit-runs, bit-planes");
    window.choose("Filter", "gray-code");
    assert_eq!(window.painted_text("bit-runs, bit-planes")[1], "gray-code");
    assert!(window.painted_text("Table of layouts").iter().any(|text| text == "filter"));
}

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
fn every_whole_image_method_has_a_row_that_shows_and_picks_it() {
    let mut window = Window::showing(&flag());
    for recipe in WholeImage::ALL.iter().copied().map(Recipe::from) {
        let file = rle(&flag(), recipe);
        window.click(&format!("{recipe}: {}", size(&file)));
        assert_eq!(window.value("Variant"), recipe.variant_name());
        assert!(window.see(&format!("Result: {}", size(&file))).ends_with(recipe.variant_name()));
        assert!(!window.is_enabled("Layout") && !window.is_enabled("Filter"));
    }
}

#[test]
fn a_click_in_the_table_picks_the_recipe() {
    let mut window = Window::showing(&flag());
    window.pick_cell("packbits, channels");
    assert_eq!([window.value("Variant"), window.value("Layout")], ["packbits", "channels"]);
    assert!(window.is_on("packbits, channels") && !window.is_on("adaptive: "));
    let file = rle(&flag(), Choice::from(Variant::PACKBITS).with_layout(Layout::Channels).unwrap());
    window.see(&format!("Result: {}", size(&file)));
}

#[test]
fn variant_layout_and_filter_are_chosen_and_each_explains_itself() {
    let mut window = Window::showing(&flag());
    for selection in Choice::named() {
        window.choose("Variant", selection.name());
        window.see(selection.summary());
        window.see("every pixel identical");
    }
    window.choose("Variant", "varint");
    for &layout in Layout::ALL {
        window.choose("Layout", layout.name());
        window.see(layout.summary());
    }
    for &filter in Filter::ALL {
        window.choose("Filter", filter.name());
        window.see(filter.summary());
        let recipe = Recipe::classic(Variant::VARINT, Layout::BitPlanes, filter).unwrap();
        assert!(window.see(&format!("Result: {}", size(&rle(&flag(), recipe)))).contains(&recipe.to_string()));
    }
    window.choose("Layout", "channels");
    assert_eq!(window.value("Filter"), "auto", "gray-code is for bit-planes alone");
}

#[test]
fn a_parameter_reaches_the_tables_and_the_saved_file() {
    let mut window = Window::showing(&flag());
    window.click("All layouts");
    for (list, item) in [("Variant", "marker"), ("Layout", "scanlines"), ("Filter", "none")] {
        window.choose(list, item);
    }
    let before = window.see("marker, scanlines, none: ");
    window.fill("Threshold", "60");
    window.press(Key::Enter);
    let recipe = plain(Variant::MARKER.with(Parameter::Threshold, 60).unwrap());
    let file = rle(&flag(), recipe);
    assert!(!before.contains(&size(&file)) && window.painted_text("marker: ").contains(&size(&file)));
    assert!(window.painted_text(&format!("{recipe}: "))[0].starts_with(&size(&file)));
    window.shortcut(input::SAVE_RLE);
    window.type_path("out.rle");
    assert_eq!(window.read("out.rle"), file);
}

#[test]
fn the_table_sorts_by_size_by_name_and_by_a_column() {
    let mut window = Window::showing(&flag());
    let bitmap = flag();
    let bytes = |name: &String, layout: Option<Layout>| {
        let choice: Choice = name.parse().unwrap();
        rle(&bitmap, layout.and_then(|layout| choice.with_layout(layout).ok()).unwrap_or(choice)).len()
    };
    assert_eq!(order(&window).len(), Method::all().count());
    assert!(order(&window).is_sorted_by_key(|name| bytes(name, None)));
    window.click("All layouts");
    window.click("Sort by bit-planes");
    assert!(order(&window).is_sorted_by_key(|name| bytes(name, Some(Layout::BitPlanes))));
    window.click("Sort by variant");
    assert!(order(&window).is_sorted());
    window.click("Sort by variant");
    assert!(order(&window).iter().rev().is_sorted());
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
fn a_result_that_is_larger_says_so_and_stored_rows_are_marked() {
    let mut window = Window::showing(&grain(64, 32, PixelType::Rgb8));
    window.pick_cell("pairs, scanlines");
    assert!(window.see("pairs, scanlines, none: ").ends_with("stored"));
    window.see("larger than raw");
}

#[test]
fn the_histogram_counts_the_runs_of_the_file() {
    // `pairs` writes each pixel of the noise as a run of one, which is no run.
    for variant in [Variant::JUMP, Variant::PAIRS] {
        let mut window = Window::new();
        window.open("flag.rle", &rle(&flag(), plain(variant)));
        window.click("Packets");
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
    window.click("All layouts");
    let results = window.hold(Checkpoint::AfterEncoding);
    for (cell, workers) in ["jump: ", "bit-runs, bit-planes", "signed, channels"].into_iter().zip(1..) {
        window.click_without_waiting(cell);
        window.step_until(|_| results.arrivals() == workers);
        assert!(!window.has("Result: ") && !window.is_enabled("Save .rle"));
    }
    // Two stale results and the current one are now ready, and are released together.
    results.open();
    window.step_until(|window| {
        let result = window.texts().into_iter().find(|text| text.starts_with("Result: "));
        assert_eq!(result.is_some(), window.is_enabled("Save .rle"));
        assert!(result.as_ref().is_none_or(|result| result.contains("signed, channels")), "{result:?}");
        result.is_some() && !window.is_busy()
    });
}
