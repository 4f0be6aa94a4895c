//! Comparing two recipes.

use eframe::egui::Key;
use rle_studio::{Progress, SequenceEncoder, inspect::Coding, reduce::Reduction, variant::Variant};

use super::{
    images::{flag, plain, rle, size, slide},
    window::{
        Side::{Left, Right},
        Window,
    },
};
use crate::{input, theme::maps, wording};

/// `jump` on the left and `pairs` on the right, both in plain scanlines.
fn jump_against_pairs(file: &[u8]) -> Window {
    let mut window = Window::new();
    window.open("jump.rle", file);
    assert!(!window.is_enabled("Difference"));
    window.click("Pin the result here");
    window.choose("Variant", "pairs");
    window
}

#[test]
fn both_recipes_show_their_size_runs_and_cost_under_one_zoom() {
    let [jump, pairs] = [Variant::JUMP, Variant::PAIRS].map(|variant| rle(&flag(), plain(variant)));
    let mut window = jump_against_pairs(&jump);
    assert!(window.see(&format!("Pinned: {}", size(&jump))).ends_with("jump in scanlines"));
    window.see(&wording::compare_size(pairs.len() as u64, jump.len() as u64, "the pinned one"));

    window.click("Zoom out");
    window.click("Runs");
    let expected = [maps::key(Coding::Literal).color, maps::key(Coding::Run).border];
    assert_eq!([Left, Right].map(|side| window.color_of(side, [50, 3])), expected);
    window.click("Cost");
    window.point_at(Right, [50, 3]);
    window.see("costs 32.0 bits   pinned 24.3 bits");

    window.click("Unpin");
    assert_eq!(window.color_of(Left, [50, 9]).to_array(), flag().rgba8(50, 9));
}

#[test]
fn the_difference_shows_which_side_spends_more() {
    let mut window = jump_against_pairs(&rle(&flag(), plain(Variant::JUMP)));
    window.click("Difference");
    window.see("right spends more");
    let step = |window: &Window, x| maps::excess().iter().position(|&it| it == window.color_of(Right, [x, 3])).unwrap();
    assert!(step(&window, 5) == maps::EXCESS_STEPS && step(&window, 50) > maps::EXCESS_STEPS);

    window.shortcut(input::PIN);
    assert!(window.is_on("Decoded"));
    window.shortcut(input::PIN);
    window.choose("Variant", "jump");
    window.click("Difference");
    assert!(step(&window, 50) < maps::EXCESS_STEPS);
}

#[test]
fn a_pinned_reduction_stays_when_the_reduction_changes() {
    let mut window = Window::showing(&flag());
    window.choose("Reduce", "grey");
    window.click("Pin the result here");
    window.choose("Reduce", "off");
    let gray = Reduction::Gray.apply(&flag(), &Progress::new()).unwrap();
    assert_eq!(
        [Left, Right].map(|side| window.color_of(side, [5, 5]).to_array()),
        [gray.rgba8(5, 5), flag().rgba8(5, 5)]
    );
    window.see("Lossy  ·  Encodes in");
}

#[test]
fn the_pinned_side_follows_the_frame() {
    let mut window = jump_against_pairs(&SequenceEncoder::new(&slide()).encode(plain(Variant::JUMP)).unwrap().bytes);
    window.press(Key::End);
    assert_eq!(window.color_of(Left, [50, 10]).to_array(), [255; 4]);
    window.click("Runs");
    let run = maps::key(Coding::Run);
    assert_eq!([16, 48].map(|x| window.color_of(Left, [x, 10])), [run.color, run.border]);
}
