//! The controls of the recipe, the words for it, and how it is kept.

use eframe::egui::{Event, Key, Rect};
use rle_studio::{
    Bitmap, Choice, Filter, Layout, PixelType, Recipe,
    formats::ImageFormat,
    variant::{Parameter, Variant},
};

use super::{
    images::{bars, exact_size, file_of, flag, four_greys, grain, plain, png, rle, size},
    window::Window,
};
use crate::{input, names, wording};

#[test]
fn variant_layout_and_filter_are_chosen_and_each_explains_itself() {
    let mut window = Window::showing(&flag());
    for selection in Choice::named() {
        window.choose("Variant", selection.name());
        window.see(names::description(selection));
        window.see("identical");
    }
    window.choose("Variant", "varint");
    for &layout in Layout::ALL {
        window.click(&format!("Layout {layout}"));
        window.see(layout.summary());
    }
    for &filter in Filter::ALL {
        window.choose("Filter", filter.name());
        window.see(filter.summary());
        let recipe = Recipe::classic(Variant::VARINT, Layout::BitPlanes, filter).unwrap();
        assert!(window.see(&format!("Result: {}", size(&rle(&flag(), recipe)))).ends_with(&names::recipe(recipe)));
    }
    window.click("Layout channels");
    assert_eq!(window.value("Filter"), "auto", "gray-code is for bit-planes alone");
}

#[test]
fn the_variant_list_is_grouped_and_describes_every_entry() {
    let mut window = Window::showing(&bars());
    window.click("Variant");
    let texts = window.texts();
    let list = &texts[texts.iter().position(|text| text == "Automatic").unwrap()..];
    let position = |text: &str| list.iter().position(|own| own == text).unwrap_or_else(|| panic!("no {text}"));
    for choice in Choice::named() {
        assert_eq!(list[position(choice.name()) + 1], names::description(choice));
    }
    let in_order = ["auto-simple", "Classic: counts alone", "pairs", "Classic: a header says what follows", "jump"];
    assert!(in_order.map(position).is_sorted());
}

#[test]
fn the_layout_switch_stays_in_view_while_the_other_controls_scroll() {
    let mut window = Window::showing(&flag());
    window.harness.set_size(crate::MIN_WINDOW_SIZE.into());
    window.choose("Variant", "marker");
    let places = |window: &Window| ["Layout scanlines", "Layout bit-planes"].map(|it| window.control(it).rect());
    let [before, reduce] = [places(&window)[0], window.control("Reduce").rect()];
    window.send(Event::PointerMoved(window.control("Escape").rect().center()));
    window.scroll(-500.0);
    assert!(window.control("Reduce").rect().top() < reduce.top() && places(&window)[0] == before);
    let side_panel = Rect::from_min_max([0.0; 2].into(), window.control("Table of variants").rect().right_top());
    assert!(places(&window).iter().all(|place| side_panel.contains_rect(*place)));
}

#[test]
fn a_chosen_recipe_stays_for_the_next_image_and_the_next_start_until_one_click_ends_it() {
    let mut window = Window::showing(&flag());
    assert!(!window.has("Back to automatic"));
    window.click("marker in bit-planes");
    window.choose("Filter", "up");
    window.fill("Threshold", "9");
    window.press(Key::Enter);
    window.choose("Reduce", "grey");
    window.see("Kept for the next image");

    let marker = Variant::MARKER.with(Parameter::Threshold, 9).unwrap();
    let result = |bitmap: &Bitmap| {
        let file = rle(bitmap, Recipe::classic(marker, Layout::BitPlanes, Filter::Up).unwrap());
        format!("{} by marker (threshold 9) in bit-planes with the up filter", exact_size(&file))
    };
    window.open("bars.png", &png(&bars()));
    window.see(&result(&bars()));
    assert_eq!(window.value("Reduce"), "off", "nothing lossy is kept");
    let mut window = window.restart();
    window.click("image.png");
    window.see(&result(&flag()));

    window.click("Back to automatic");
    assert!(window.is_on("Balanced") && window.recipe() == ["auto"; 3]);
    let mut window = window.restart();
    window.click("image.png");
    assert!(window.is_on("Balanced"));
}

#[test]
fn an_opened_file_has_its_own_recipe_which_is_not_kept() {
    let mut window = Window::showing(&bars());
    window.click("jump in bit-planes");
    window.open("a.rle", &rle(&flag(), plain(Variant::SIGNED)));
    assert_eq!(window.recipe(), ["signed", "scanlines", "none"]);
    window.see("The file's own recipe");
    window.choose("Reduce", "grey");
    window.drop_files(&["image.png"]);
    assert_eq!(window.recipe(), ["jump", "bit-planes", "auto"]);
}

#[test]
fn settings_with_an_unknown_recipe_or_an_old_order_still_load() {
    let mut window = Window::with_saved_settings(
        r#"(system_dialogs:false,split:true,sort_key:DecodeTime,recipe:(variant:"newer",layout:Some("channels"),
            filter:Some("gray-code"),parameters:[("marker","threshold",0),("newer","split",3)]))"#,
    );
    window.open("image.png", &png(&bars()));
    assert!(window.is_on("Split") && !window.has("threshold"));
    assert_eq!(window.recipe(), ["auto", "channels", "auto"]);
}

#[test]
fn the_batch_has_the_layout_the_filter_and_the_parameters() {
    let mut window = Window::new();
    window.write("in/a.bmp", &file_of(&flag(), ImageFormat::Bmp));
    window.drop_files(&["in"]);
    window.choose("Variant", "jump-split");
    window.click("Layout bit-planes");
    window.choose("Filter", "left");
    window.fill("Split", "100");
    window.press(Key::Enter);
    window.click("Start");
    let variant = Variant::JUMP_SPLIT.with(Parameter::Split, 100).unwrap();
    let recipe = Recipe::classic(variant, Layout::BitPlanes, Filter::Left).unwrap();
    assert_eq!(window.read("in/a.rle"), rle(&flag(), recipe));
}

#[test]
fn the_ratio_says_what_it_is_to_and_exact_bytes_show() {
    let mut window = Window::new();
    window.open("greys.bmp", &file_of(&four_greys(), ImageFormat::Bmp));
    let file = rle(&four_greys(), Choice::AUTO);
    window.see(&format!("Result: {}  {} to the raw pixels", size(&file), wording::ratio(96, file.len() as u64)));
    window.see("150 bytes; raw pixels 96");

    window.open("flag.bmp", &file_of(&flag(), ImageFormat::Bmp));
    window.click("adaptive: ");
    assert!(window.texts().contains(&format!("{} by adaptive", exact_size(&rle(&flag(), Recipe::ADAPTIVE)))));
    window.see("6,198 bytes; raw pixels 6,144");
}

#[test]
fn recipes_and_pixel_types_are_in_words() {
    let mut window = Window::new();
    window.open("a.rle", &rle(&grain(64, 32, PixelType::Gray1), plain(Variant::PAIRS)));
    window.see("64 × 32, black and white");
    window.shortcut(input::PIN);
    for section in ["Plot", "Formats", "Info", "Variants"] {
        window.click(section);
        assert!(window.has("bytes by pairs in scanlines") && !window.has(", none") && !window.has("gray1"));
    }
}
