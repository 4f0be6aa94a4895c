//! The recipe, the table, the references and the histogram.

use eframe::egui::Key;
use rle_studio::{
    Choice, Encoder, Filter, Layout, Method, PixelType, Recipe, WholeImage,
    formats::{self, ImageFormat, RleFormat},
    variant::{Parameter, Variant},
};

use super::{
    images::{flag, grain, plain, png, rle, size},
    window::Window,
};
use crate::{gate::Checkpoint, input, wording};

/// The variants of the table, from the top.
fn order(window: &Window) -> Vec<String> {
    let is_whole_image =
        |text: &str| WholeImage::ALL.iter().any(|&it| text.starts_with(&format!("{}: ", Recipe::from(it))));
    let cells = window.texts().into_iter().filter(|text| text.contains(", channels, ") || is_whole_image(text));
    cells
        .filter(|text| !text.starts_with("Result"))
        .map(|text| text.split([',', ':']).next().unwrap().to_owned())
        .collect()
}

#[test]
fn each_cell_has_the_size_and_ratio_of_its_best_filter_and_the_best_is_marked() {
    let window = Window::showing(&flag());
    let bitmap = flag();
    for (&variant, &layout) in Variant::ALL.iter().flat_map(|variant| Layout::ALL.iter().map(move |it| (variant, it))) {
        let encoded = Encoder::new(&bitmap).encode(Choice::from(variant).with_layout(layout).unwrap()).unwrap();
        let ratio = wording::ratio(64 * 32 * 3, encoded.bytes.len() as u64);
        window.see(&format!("{}: {}, {ratio}", encoded.recipe, size(&encoded.bytes)));
    }
    let best = Encoder::new(&bitmap).encode(Choice::AUTO).unwrap().recipe;
    let marked: Vec<_> = window.texts().into_iter().filter(|text| text.contains(", best")).collect();
    assert!(
        matches!(&marked[..], [only] if only.starts_with(&format!("{best}: ")) && window.is_on(only)),
        "{marked:?}"
    );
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
    window.click("packbits, channels");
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
fn a_parameter_reaches_the_saved_file() {
    let mut window = Window::showing(&flag());
    for (list, item) in [("Variant", "marker"), ("Layout", "scanlines"), ("Filter", "none")] {
        window.choose(list, item);
    }
    window.fill("Threshold", "9");
    window.press(Key::Enter);
    window.shortcut(input::SAVE_RLE);
    window.type_path("out.rle");
    assert_eq!(window.read("out.rle"), rle(&flag(), plain(Variant::MARKER.with(Parameter::Threshold, 9).unwrap())));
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
    window.click("Sort by bit-planes");
    assert!(order(&window).is_sorted_by_key(|name| bytes(name, Some(Layout::BitPlanes))));
    window.click("Sort by variant");
    assert!(order(&window).is_sorted());
    window.click("Sort by variant");
    assert!(order(&window).iter().rev().is_sorted());
}

#[test]
fn other_formats_are_shown_beside_the_table() {
    let window = Window::showing(&flag());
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
    assert!(window.see("pairs, scanlines").ends_with("stored"));
    window.click("pairs, scanlines");
    window.see("larger than raw");
}

#[test]
fn the_histogram_counts_the_runs_of_the_file() {
    let mut window = Window::new();
    window.open("flag.rle", &rle(&flag(), plain(Variant::JUMP)));
    window.see("Runs of 32 to 63: 62 % of the image");
    window.see("Runs of 16 to 31: 0 % of the image");
    window.see("In no run: 38 % of the image");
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
    let gates = [Checkpoint::BeforeMeasuring, Checkpoint::AfterEncoding].map(|checkpoint| window.hold(checkpoint));
    window.write("image.png", &png(&flag()));
    window.drop_without_waiting(&["image.png"]);
    window.step_until(|window| window.has("Picture") && gates.iter().all(|gate| gate.arrivals() == 1));
    window.see("Progress");
    window.click("Cancel");
    assert!(!window.has("Result: ") && !window.is_enabled("Save .rle"));
    window.shortcut(input::SAVE_RLE);
    window.see("There is no finished result to save yet");
    drop(gates);
    window.click("Resume");
    window.see("every pixel identical");
}

#[test]
fn a_newer_choice_replaces_older_work_and_no_stale_result_shows() {
    let mut window = Window::showing(&flag());
    let results = window.hold(Checkpoint::AfterEncoding);
    for (cell, workers) in ["adaptive: ", "bit-runs, bit-planes", "signed, channels"].into_iter().zip(1..) {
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
