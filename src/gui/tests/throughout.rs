//! Menus, keys, themes, layout and settings.

use std::collections::HashSet;

use eframe::egui::{Key, Rect, Theme, ViewportCommand, accessibility::is_input};
use egui_kittest::{Node, kittest::NodeT};

use super::{
    images::{bars, flag},
    window::{Window, name},
};
use crate::{
    input,
    state::{Tab, View},
};

fn controls(window: &Window) -> impl Iterator<Item = Node<'_>> {
    let nodes = window.harness.root().children_recursive();
    nodes.filter(|node| is_input(node.accesskit_node().role()) && !node.accesskit_node().is_disabled())
}

#[test]
fn the_usual_shortcuts_work_and_are_listed() {
    let mut window = Window::showing(&flag());
    window.choose("Reduce", "grey");
    for (shortcut, view) in input::VIEWS.into_iter().zip(View::ALL).rev() {
        window.shortcut(shortcut);
        assert!(window.is_on(view.name()));
    }
    for (shortcut, tab) in input::TABS.into_iter().zip(Tab::ALL).rev() {
        window.shortcut(shortcut);
        assert!(window.is_on(tab.name()));
    }
    window.shortcut(input::SHORTCUTS);
    window.see("Ctrl+S");
    window.press(Key::Escape);
    window.shortcut(input::CLOSE);
    assert!(window.has("Samples") && window.title() == "RLE Studio");
    window.shortcut(input::QUIT);
    assert!(window.requests.contains(&ViewportCommand::Close));
}

#[test]
fn the_menus_work() {
    let mut window = Window::showing(&bars());
    window.choose("View", "Show cost");
    assert!(window.is_on("Cost"));
    window.choose("Help", "About RLE Studio");
    window.see(env!("CARGO_PKG_VERSION"));
    window.click("Close");
    window.choose("File", "Save as an image");
    window.type_path("out.tiff");
    window.choose("File", "Close the image");
    assert!(window.has("Samples") && window.files() == ["image.png", "out.tiff"]);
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
fn the_keyboard_alone_picks_a_recipe() {
    let mut window = Window::showing(&flag());
    window.control("signed, channels").focus();
    window.settle();
    window.press(Key::Space);
    assert_eq!(window.value("Variant"), "signed");
}

#[test]
fn the_theme_can_be_chosen() {
    let mut window = Window::new();
    for (name, theme) in [("Light theme", Theme::Light), ("Dark theme", Theme::Dark)] {
        window.choose("View", name);
        assert_eq!(window.harness.ctx.theme(), theme);
        window.press(Key::Escape);
    }
}

#[test]
fn in_the_smallest_window_the_main_controls_show_and_do_not_overlap() {
    let mut window = Window::showing(&flag());
    window.harness.set_size(crate::MIN_WINDOW_SIZE.into());
    window.click("Save .rle");
    window.press(Key::Enter);
    window.drop_files(&["image.rle"]);
    let screen = Rect::from_min_size([0.0; 2].into(), crate::MIN_WINDOW_SIZE.into());
    let labels =
        ["Help", "Save as image", "Export", "Image", "Text", "Variant", "Filter", "Reduce", "Split", "Decoded"];
    let rects = [&labels[..], &["Changes", "Picture", "Sort by bit-planes"]].concat().into_iter();
    let rects: Vec<_> = rects.map(|label| (label, window.control(label).rect())).collect();
    for (index, (label, rect)) in rects.iter().enumerate() {
        assert!(screen.contains_rect(*rect), "{label}");
        assert!(rects[..index].iter().all(|(_, other)| !other.intersects(rect.shrink(0.5))), "{label}");
    }
    assert!(window.control("Picture").rect().height() > 200.0);

    window.choose("Export", "C source…");
    assert!(screen.contains_rect(window.control("Save…").rect()));
}

#[test]
fn the_table_shrinks_for_the_pictures_and_grows_with_the_window() {
    let mut window = Window::showing(&bars());
    let height = |window: &Window| window.control("Picture").rect().height();
    let before = height(&window);
    let size = window.harness.ctx.content_rect().size();
    for size in [crate::MIN_WINDOW_SIZE.into(), size] {
        window.harness.set_size(size);
        window.settle();
    }
    assert_eq!(height(&window), before);
    window.shortcut(input::TABLE);
    assert!(height(&window) > before + 200.0 && !window.has("Sort by"));
}

#[test]
fn settings_are_remembered() {
    let mut window = Window::showing(&bars());
    let switches = ["Split", "Sort by variant"];
    switches.into_iter().for_each(|switch| window.click(switch));
    let mut window = window.restart();
    window.click("image.png");
    assert_eq!(switches.map(|switch| window.is_on(switch)), [true; 2]);
}

#[test]
fn settings_of_the_first_release_load() {
    let mut window = Window::with_saved_settings(
        r#"(split:true,pixel_grid:false,table:true,keep_metadata:false,system_dialogs:false,
            sort_key:Layout("channels"),sort_reversed:true,recent:["/old/kept.png"])"#,
    );
    window.see("kept.png");
    window.click("Pixel art");
    assert!(window.is_on("Split") && window.is_on("Sort by channels") && !window.is_on("Keep metadata"));
}

#[test]
fn the_icon_can_be_read() {
    assert!(eframe::icon_data::from_png_bytes(crate::ICON).unwrap().width >= 128);
}
