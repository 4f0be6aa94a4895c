//! The table of variants: its figures, marks and order, and what a click changes.

use eframe::egui::{Event, Key, Rect, Shape};
use rle_studio::{
    Bitmap, Choice, Filter, Layout, Limits, Method, PixelType, Recipe, WholeImage, formats,
    variant::{Parameter, Variant},
};

use super::{
    images::{bars, exact_size, flag, four_greys, grain, plain, png, rle, size},
    window::Window,
};
use crate::{input, state::SAMPLES, wording};

/// The classic variants, from the top.
fn order(window: &Window) -> Vec<Variant> {
    window.texts().iter().filter_map(|text| text.strip_prefix("Row of ")?.parse().ok()).collect()
}

/// The size of the flag's file. It is `None` if the filter does not go with the layout.
fn flag_bytes(variant: Variant, layout: Layout, filter: Option<Filter>) -> Option<usize> {
    let choice = Choice::from(variant).with_layout(layout).unwrap();
    Some(rle(&flag(), filter.map_or(Ok(choice), |filter| choice.with_filter(filter)).ok()?).len())
}

/// Checks every classic cell of the flag's table, its mark, and the order of the rows.
#[track_caller]
fn assert_table(window: &Window, variants: &[Variant], filter: Option<Filter>) {
    for &layout in Layout::ALL {
        let smallest = variants.iter().filter_map(|&variant| flag_bytes(variant, layout, filter)).min();
        for &variant in variants {
            let name = format!("{} in {layout}: ", variant.name());
            let Some(bytes) = flag_bytes(variant, layout, filter) else {
                assert!(!window.is_enabled(&name) && window.painted_text(&name) == ["–"], "{name}");
                continue;
            };
            let figures = [wording::number(bytes as u64), wording::ratio(64 * 32 * 3, bytes as u64)];
            assert_eq!(window.painted_text(&name)[..2], figures, "{name}");
            let label = window.name_of(&name);
            let is_marked = label.ends_with(", best in its layout") || label.ends_with(", smallest");
            assert_eq!(is_marked, Some(bytes) == smallest, "{label}");
        }
    }
    let best = |listed: &Variant| {
        let variant = *variants.iter().find(|variant| variant.name() == listed.name()).unwrap();
        Layout::ALL.iter().filter_map(|&layout| flag_bytes(variant, layout, filter)).min()
    };
    assert!(order(window).len() == variants.len() && order(window).is_sorted_by_key(best), "{:?}", order(window));
}

#[test]
fn scanlines_and_bit_planes_stand_side_by_side_with_exact_sizes_and_ratios() {
    let window = Window::showing(&flag());
    assert_table(&window, Variant::ALL, None);
    window.see("Each with its best filter");
    let [left, right] = ["jump in scanlines", "jump in bit-planes"].map(|cell| window.control(cell).rect());
    assert!(left.y_range() == right.y_range() && (0.0..4.0).contains(&(right.left() - left.right())));
}

#[test]
fn figures_marks_and_order_follow_the_filter() {
    let mut window = Window::showing(&flag());
    for filter in [Filter::None, Filter::Up, Filter::GrayCode] {
        window.choose("Filter", filter.name());
        assert_table(&window, Variant::ALL, Some(filter));
    }
    window.see("With the gray-code filter");
}

#[test]
fn figures_marks_and_order_follow_a_parameter_also_after_another_variant_is_chosen() {
    let mut window = Window::showing(&flag());
    window.choose("Filter", "none");
    window.click("marker in scanlines");
    window.fill("Threshold", "60");
    window.press(Key::Enter);
    let marker = Variant::MARKER.with(Parameter::Threshold, 60).unwrap();
    let variants: Vec<_> = Variant::ALL.iter().map(|&it| if it == Variant::MARKER { marker } else { it }).collect();
    assert_table(&window, &variants, Some(Filter::None));

    window.click("Row of jump");
    assert_table(&window, &variants, Some(Filter::None));
    window.see("With no filter  ·  marker (threshold 60)");
    window.click("Row of marker");
    window.shortcut(input::SAVE_RLE);
    window.type_path("out.rle");
    assert_eq!(window.read("out.rle"), rle(&flag(), plain(marker)));
}

#[test]
fn channels_have_a_column_only_where_they_differ() {
    let mut window = Window::showing(&bars());
    assert!(window.has("jump in scanlines") && window.has("jump in bit-planes") && !window.has("jump in channels"));
    window.open("bits.png", &png(&grain(64, 32, PixelType::Gray1)));
    assert!(window.has("jump in bit-planes") && !window.has("jump in channels"));
    window.open("flag.png", &png(&flag()));
    window.see("jump in channels");
}

#[test]
fn the_smallest_of_all_is_marked() {
    let bitmap = formats::read(SAMPLES[0].png, Limits::default()).unwrap().bitmap;
    let window = Window::showing(&bitmap);
    let marked: Vec<_> = window.texts().into_iter().filter(|text| text.ends_with(", smallest")).collect();
    let expected = format!("dense: {}", exact_size(&rle(&bitmap, Choice::AUTO_MAX)));
    assert!(matches!(&marked[..], [only] if only.starts_with(&expected)), "{marked:?}");
}

#[test]
fn a_click_changes_only_what_was_clicked() {
    let mut window = Window::showing(&flag());
    let before = order(&window);
    window.click("Layout bit-planes");
    assert_eq!(window.recipe(), ["auto", "bit-planes", "auto"]);
    window.click("Row of packbits");
    assert_eq!(window.recipe(), ["packbits", "bit-planes", "auto"]);
    window.click("jump in channels");
    assert_eq!((window.recipe(), order(&window)), (["jump", "channels", "auto"].map(String::from), before));

    window.choose("Filter", "up");
    window.click("adaptive: ");
    window.click("Row of signed");
    assert_eq!(window.recipe(), ["signed", "channels", "up"]);
    window.click("pairs in scanlines");
    assert_eq!(window.recipe(), ["pairs", "scanlines", "up"]);
    assert!(window.is_on("pairs in scanlines") && !window.is_on("pairs in bit-planes"));
    let file = rle(&flag(), Recipe::classic(Variant::PAIRS, Layout::Scanlines, Filter::Up).unwrap());
    window.see(&format!("Result: {}", size(&file)));
}

#[test]
fn every_whole_image_method_has_a_row_that_shows_and_picks_it() {
    let mut window = Window::showing(&flag());
    for recipe in WholeImage::ALL.iter().copied().map(Recipe::from) {
        let file = rle(&flag(), recipe);
        window.click(&format!("{recipe}: {}", exact_size(&file)));
        assert_eq!(window.value("Variant"), recipe.variant_name());
        assert!(window.see(&format!("Result: {}", size(&file))).ends_with(recipe.variant_name()));
        assert!(!window.is_enabled("Layout bit-planes") && !window.is_enabled("Filter"));
    }
}

#[test]
fn the_table_sorts_by_a_column_and_by_name() {
    let mut window = Window::showing(&flag());
    window.click("Sort by bit-planes");
    assert!(order(&window).is_sorted_by_key(|&variant| flag_bytes(variant, Layout::BitPlanes, None)));
    window.click("Sort by variant");
    assert!(order(&window).is_sorted_by_key(|variant| variant.name()));
    window.click("Sort by variant");
    assert!(order(&window).iter().rev().is_sorted_by_key(|variant| variant.name()));
}

#[test]
fn times_are_in_a_tooltip_and_not_in_the_table() {
    let mut window = Window::showing(&flag());
    assert!(!window.painted_text("Table of variants").iter().any(|text| text.ends_with(" ms")));
    window.send(Event::PointerMoved(window.control("jump in scanlines").rect().center()));
    window.advance_clock(2.0);
    window.step_until(|window| window.has("Encodes in "));
    window.see(", decodes in ");
}

#[test]
fn no_figure_touches_another_or_a_bar() {
    let mut window = Window::showing(&flag());
    for window_size in [[1280.0, 840.0], crate::MIN_WINDOW_SIZE] {
        window.harness.set_size(window_size.into());
        window.settle();
        let name = format!("{} in bit-planes", order(&window)[1].name());
        let cell = window.control(&name).rect();
        let mut marks: Vec<Rect> = Vec::new();
        for clipped in &window.harness.output().shapes {
            let bounds = clipped.shape.visual_bounding_rect();
            let is_mark = matches!(clipped.shape, Shape::Text(_)) || bounds.height() < 4.0;
            if is_mark && cell.expand(1.0).contains_rect(bounds) {
                assert!(marks.iter().all(|other| !other.intersects(bounds.shrink(0.1))), "{bounds:?} in {marks:?}");
                marks.push(bounds);
            }
        }
        assert_eq!(marks.len(), 3, "a bar, a size and a ratio");
    }
}

#[test]
fn in_the_smallest_window_the_table_shows_a_scroll_bar_and_reaches_every_method() {
    let mut window = Window::showing(&flag());
    window.harness.set_size(crate::MIN_WINDOW_SIZE.into());
    window.settle();
    let table = window.control("Table of variants").rect();
    let gutter = table.with_min_x(table.right() - 8.0).expand(1.0);
    let is_handle = |shape: &Shape| matches!(shape, Shape::Rect(it) if gutter.contains_rect(it.rect) && it.fill.a() == 255 && it.rect.height() > 10.0);
    assert!(window.harness.output().shapes.iter().any(|clipped| is_handle(&clipped.shape)));

    window.control("Table of variants").focus();
    window.settle();
    window.press_each(&[Key::PageUp, Key::PageUp]);
    let rows = window.texts().into_iter().filter(|text| text.starts_with("Row of "));
    assert_eq!(rows.clone().count(), Method::all().count());
    for row in rows {
        window.press(Key::ArrowDown);
        assert!(table.expand(1.0).contains_rect(window.control(&row).rect()), "{row}");
    }
}

#[test]
fn in_the_smallest_window_every_cell_of_the_wide_table_shows_its_filter_under_a_heading() {
    let ramp = (0..64 * 32 * 3).map(|at: usize| (127 + (at * at / 7 % 5) % 2 + at % 3 * 32) as u8).collect();
    let mut window = Window::showing(&Bitmap::new(64, 32, PixelType::Rgb8, ramp).unwrap());
    window.harness.set_size(crate::MIN_WINDOW_SIZE.into());
    window.click("Sort by variant");
    window.click("Wide table");
    window.click("Info");
    window.choose("Filter", "gray-code");
    assert_eq!(window.painted_text("bit-runs in bit-planes").last().unwrap(), "gray-code");
    assert!(window.painted_text("Wide table of variants").iter().any(|text| text == "filter"));
}

#[test]
fn a_cell_whose_file_stores_its_rows_is_marked() {
    let window = Window::showing(&four_greys());
    assert!(window.name_of("pairs in bit-planes").contains(", stored"));
    assert!(window.painted_text("pairs in bit-planes").contains(&"*".to_owned()));
    window.see("* stores rows as they are");
}
