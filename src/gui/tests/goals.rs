//! Fast, Balanced and Smallest, the times, and the plot.

use rle_studio::{Choice, Filter, Layout, Method, PixelType, Recipe, WholeImage, variant::Variant};

use super::{
    images::{flag, grain, png, rle, size},
    window::Window,
};
use crate::{gate::Checkpoint, input, state::Goal};

#[test]
fn each_goal_has_the_size_of_the_file_that_it_saves() {
    // Of these two, a classic recipe is the smallest for the second.
    for bitmap in [flag(), grain(1, 1, PixelType::Gray8)] {
        let mut window = Window::showing(&bitmap);
        assert!(window.is_on("Balanced"));
        for (goal, variant) in Goal::ALL.into_iter().zip(["quick", "auto", "auto-max"]) {
            let file = rle(&bitmap, variant.parse::<Choice>().unwrap());
            window.click(&format!("{}: {}", goal.name(), size(&file)));
            assert!(window.is_on(goal.name()) && window.value("Variant") == variant);
            window.shortcut(input::SAVE_RLE);
            window.type_path(variant);
            assert_eq!(window.read(&format!("{variant}.rle")), file);
        }
        window.click("Layout channels");
        assert!(Goal::ALL.iter().all(|goal| !window.is_on(goal.name())));
    }
}

#[test]
fn adaptive_is_encoded_once_however_often_it_is_chosen() {
    let mut window = Window::new();
    let encodings = window.hold(Checkpoint::BeforeEncoding(Recipe::ADAPTIVE));
    encodings.let_pass();
    window.open("image.png", &png(&flag()));
    for choice in ["Fast", "adaptive: ", "Smallest", "Balanced"] {
        window.click(choice);
    }
    assert_eq!(encodings.arrivals(), 1);
}

#[test]
fn dense_comes_last_and_only_smallest_waits_for_it() {
    let mut window = Window::new();
    let dense = window.hold(Checkpoint::BeforeEncoding(WholeImage::DENSE.into()));
    window.write("image.png", &png(&flag()));
    window.drop_without_waiting(&["image.png"]);
    window.step_until(|_| dense.arrivals() == 1);
    window.step();
    assert!(window.is_enabled("Save .rle") && window.has("Smallest: …") && window.has("Encoding with dense"));
    window.click_without_waiting("Plot");
    assert!(window.see("Point of pairs").contains("decodes in"));

    window.click_without_waiting("Smallest");
    assert!(!window.is_enabled("Save .rle"));
    dense.open();
    window.settle();
    window.see(&format!("Result: {}", size(&rle(&flag(), Choice::AUTO_MAX))));
}

#[test]
fn every_method_has_its_times_and_a_point_that_picks_it() {
    let mut window = Window::showing(&flag());
    window.click("Plot");
    let is_timed_point = |text: &&String| text.starts_with("Point of ") && text.contains(", decodes in ");
    assert_eq!(window.texts().iter().filter(is_timed_point).count(), Method::all().count());
    let [small, large] = ["Point of adaptive", "Point of pairs"].map(|point| window.control(point).rect().center());
    assert!(small.y > large.y, "a smaller file is lower");

    window.drag(large, large);
    assert!(window.value("Variant") == "pairs" && window.is_on("Point of pairs"));

    window.click("Layout bit-planes");
    window.choose("Filter", "up");
    let recipe = Recipe::classic(Variant::KEEP, Layout::BitPlanes, Filter::Up).unwrap();
    window.see(&format!("Point of keep in bit-planes with the up filter: {}", size(&rle(&flag(), recipe))));
}
