//! Using the window with the keyboard alone.

use std::collections::HashSet;

use eframe::egui::{Key, accessibility::is_input, accesskit::Action};
use egui_kittest::{Node, kittest::NodeT};

use super::{
    images::{bars, flag, png},
    reading::name,
    window::Window,
};
use crate::{input, state::Tab};

/// But for the cells of tables, which the arrow keys reach.
fn controls(window: &Window) -> impl Iterator<Item = Node<'_>> {
    window.harness.root().children_recursive().filter(|node| {
        let node = node.accesskit_node();
        is_input(node.role()) && !node.is_disabled() && node.data().supports_action(Action::Focus)
    })
}

fn focus(window: &mut Window, label: &str) {
    window.control(label).focus();
    window.settle();
}

#[test]
fn the_tab_key_reaches_every_control() {
    let check = |window: &mut Window| {
        let mut left: HashSet<_> = controls(window).map(|node| (node.accesskit_node().id(), name(&node))).collect();
        assert!(left.len() > 10);
        for _ in 0..2 * left.len() {
            window.press(Key::Tab);
            let focused = controls(window).find(Node::is_focused).map(|node| node.accesskit_node().id());
            left.retain(|&(id, _)| Some(id) != focused);
        }
        assert!(left.is_empty(), "{left:?}");
    };
    let mut window = Window::showing(&bars());
    window.choose("Variant", "escape");
    for tab in Tab::ALL.into_iter().rev() {
        window.click(tab.name());
        check(&mut window);
    }
    window.shortcut(input::CLOSE);
    check(&mut window);
}

#[test]
fn the_recipe_comes_before_the_tables_and_each_is_one_stop() {
    let mut window = Window::showing(&flag());
    window.click("Wide table");
    focus(&mut window, "Fast");
    let mut stops = Vec::new();
    while window.focused() != "Zoom out" {
        assert!(stops.len() < 25, "{stops:?}");
        stops.push(window.focused());
        window.press(Key::Tab);
    }
    assert_eq!([&stops[3], &stops[4], &stops[8]], ["Variant", "Layout auto", "Filter"]);
    assert_eq!(stops.iter().filter(|stop| stop.contains(":1")).count(), 2, "{stops:?}");
}

#[test]
fn arrow_keys_move_within_the_tables_and_space_picks_or_sorts() {
    let mut window = Window::showing(&flag());
    focus(&mut window, "Table of variants");
    window.press_each(&[Key::PageUp, Key::PageUp, Key::ArrowLeft, Key::Space, Key::ArrowDown, Key::Enter]);
    assert!(window.is_on("Sort by variant"));
    assert_eq!(window.value("Variant"), "bit-runs");

    window.click("jump in scanlines");
    focus(&mut window, "Fast");
    focus(&mut window, "Table of variants");
    window.press_each(&[Key::ArrowRight, Key::ArrowDown, Key::Space]);
    assert_eq!(window.recipe(), ["jump-split", "bit-planes", "auto"]);
}

#[test]
fn a_list_has_the_focus_again_after_a_choice() {
    let mut window = Window::showing(&flag());
    window.click("Variant");
    focus(&mut window, "signed");
    window.press(Key::Space);
    assert_eq!([window.value("Variant"), window.focused()], ["signed", "Variant"]);
}

#[test]
fn the_batchs_rows_are_removed_and_opened_by_key() {
    let mut window = Window::new();
    for name in ["in/a.png", "in/b.png", "in/c.png"] {
        window.write(name, &png(&bars()));
    }
    window.drop_files(&["in"]);
    focus(&mut window, "List of files");
    window.press_each(&[Key::ArrowDown, Key::Delete, Key::Enter]);
    assert_eq!(window.title(), "c.png – RLE Studio");
    window.click("Back to the batch");
    assert!(window.has("Open a.png") && !window.has("b.png"));
}
