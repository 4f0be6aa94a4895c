//! Menus, keys, themes, layout and settings.

use eframe::egui::{Key, Rect, Theme, ViewportCommand, vec2};
use rle_studio::Method;

use super::{
    images::{bars, flag},
    window::{Side, Window},
};
use crate::{
    input,
    state::{Tab, View},
};

#[test]
fn the_usual_shortcuts_work_and_are_listed() {
    let mut window = Window::showing(&flag());
    window.choose("Reduce", "grey");
    window.shortcut(input::PIN);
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
    let rects = [&labels[..], &["Difference", "Picture", "Sort by bit-planes", "Fast", "Smallest", "Pin the result"]]
        .concat()
        .into_iter();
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
fn the_pictures_get_most_of_the_window_and_every_ratio_shows() {
    let mut window = Window::showing(&flag());
    let screen = window.harness.ctx.content_rect();
    let picture = window.control("Picture").rect();
    assert!(picture.area() >= 0.55 * screen.area(), "{picture:?}");
    let table = window.control("Table of variants").rect();
    for method in Method::all() {
        let row = match method {
            Method::Classic(_) => format!("{method} in bit-planes: "),
            _ => format!("{method}: "),
        };
        assert!(table.contains_rect(window.control(&row).rect()), "{method}");
        assert!(window.painted_text(&row).iter().any(|text| text.ends_with(":1")), "{method}");
    }
    window.click("jump in bit-planes");
    for view in ["Runs", "Cost"] {
        window.click(view);
        window.point_at(Side::Right, [9, 9]);
        assert_eq!(window.painted_text("Picture"), [""; 0], "nothing covers the picture");
    }
}

#[test]
fn panels_are_resized_by_their_edges() {
    let mut window = Window::showing(&bars());
    let picture = |window: &Window| window.control("Picture").rect();
    let before = picture(&window);
    window.drag(before.left_center() - vec2(1.0, 0.0), before.left_center() + vec2(100.0, 0.0));
    assert!(picture(&window).width() < before.width() - 90.0);

    window.shortcut(input::TABLE);
    let with_table = picture(&window);
    let edge = window.control("Wide table of variants").rect().center_top() - vec2(0.0, 6.0);
    window.drag(edge, edge + vec2(0.0, 100.0));
    assert!(with_table.height() < before.height() - 200.0 && picture(&window).height() > with_table.height() + 90.0);
}

#[test]
fn settings_are_remembered() {
    let mut window = Window::showing(&bars());
    let switches = ["Split", "Sort by variant"];
    for switch in switches {
        window.click(switch);
    }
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
    window.click("Chart");
    window.click("Layout channels");
    assert!(window.is_on("Split") && window.is_on("Sort by channels") && !window.is_on("Keep metadata"));
}

#[test]
fn the_icon_can_be_read() {
    assert!(eframe::icon_data::from_png_bytes(crate::ICON).unwrap().width >= 128);
}
