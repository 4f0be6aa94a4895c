//! Zoom and pan, the views of the right side, and the pixel under the pointer.

use eframe::egui::{Color32, Event, Key, Shape, vec2};
use rle_studio::{Bitmap, Choice, PixelType, inspect::Coding, variant::Variant};

use super::{
    images::{bars, flag, plain, red_with_noise, rle},
    window::{
        Side::{Left, Right},
        Window,
    },
};
use crate::{input, theme::maps};

fn flag_in_jump() -> Window {
    let mut window = Window::new();
    window.open("flag.rle", &rle(&flag(), plain(Variant::JUMP)));
    window
}

#[test]
fn buttons_and_keys_zoom() {
    let mut window = Window::showing(&bars());
    let fitted = window.zoom();
    window.click("Actual size");
    assert_eq!(window.zoom(), 1.0);
    window.click("Zoom in");
    window.press(Key::Plus);
    assert_eq!(window.zoom(), 4.0);
    window.click("Zoom out");
    assert_eq!(window.zoom(), 2.0);
    window.click("Fit");
    assert!(fitted > 4.0 && window.zoom() == fitted);
}

#[test]
fn zooming_is_anchored_at_the_pointer_and_both_sides_move_as_one() {
    let mut window = Window::showing(&flag());
    let fitted = window.zoom();
    let [left, right] = [Left, Right].map(|side| window.position_of(side, [50, 7]));
    let color = window.colors_at(left)[0];
    window.send(Event::PointerMoved(right));
    window.send(Event::Zoom(3.0));
    assert_eq!(window.zoom(), 3.0 * fitted);
    window.see("x 50, y 7");

    let by = vec2(-60.0, 45.0);
    window.drag(left, left + by);
    assert_eq!([left, right].map(|at| window.colors_at(at + by)[0]), [color; 2]);
    assert_ne!(window.colors_at(right)[0], color);
}

#[test]
fn the_slider_divides_one_picture_between_the_original_and_the_view() {
    let mut window = flag_in_jump();
    window.click("Runs");
    window.click("Split");
    let middle = window.control("Picture").rect().center();
    let at = middle - vec2(100.0, 0.0);
    let original = Color32::from_rgb(200, 30, 40);
    assert_eq!(window.colors_at(at)[0], original);
    window.drag(window.control("Split position").rect().center(), middle - vec2(200.0, 0.0));
    assert_eq!(window.colors_at(at)[0], maps::key(Coding::Run).color);
}

#[test]
fn the_grid_shows_only_when_close_and_can_be_turned_off() {
    let lines = |window: &Window| {
        let shapes = &window.harness.output().shapes;
        let picture = window.control("Picture").rect();
        shapes
            .iter()
            .filter(|it| matches!(it.shape, Shape::LineSegment { .. }) && picture.contains_rect(it.clip_rect))
            .count()
    };
    let mut window = Window::showing(&bars());
    let far = lines(&window);
    window.click("Zoom in");
    window.click("Zoom in");
    assert!(lines(&window) > far + 2 * 32);
    window.shortcut(input::GRID);
    assert_eq!(lines(&window), far);
}

#[test]
fn zoomed_out_a_fine_pattern_is_an_even_grey() {
    let rows = [[0x55; 512], [0xaa; 512]].concat();
    let window = Window::showing(&Bitmap::new(4096, 64, PixelType::Gray1, rows.repeat(32)).unwrap());
    let at = window.position_of(Left, [32, 16]);
    assert!((0..50).all(|step| window.colors_at(at + vec2(step as f32, 0.0))[0] == Color32::from_gray(128)));
}

#[test]
fn a_checkerboard_lies_under_transparency() {
    let window = Window::showing(&Bitmap::new(64, 32, PixelType::Rgba8, vec![0; 64 * 32 * 4]).unwrap());
    let at = window.position_of(Left, [10, 10]);
    let [here, beside] = [at, at + vec2(8.0, 0.0)].map(|at| window.colors_at(at));
    assert_eq!((here[0], here.len()), (Color32::TRANSPARENT, 2));
    assert_ne!(here[1], beside[1]);
}

#[test]
fn runs_and_literals_differ_and_have_borders() {
    let mut window = flag_in_jump();
    window.click("Runs");
    let [run, literal] = [Coding::Run, Coding::Literal].map(maps::key);
    let colors = [0, 1, 39, 40, 41].map(|x| window.color_of(Right, [x, 3]));
    assert_eq!(colors, [run.border, run.color, run.color, literal.border, literal.color]);
    assert!([run.name, literal.name].iter().all(|name| window.texts().iter().any(|text| text == name)));
}

#[test]
fn the_cost_map_has_each_pixels_bits_and_a_legend() {
    let mut window = flag_in_jump();
    window.click("Cost");
    let heat = |bits| maps::heat()[usize::from(maps::heat_step(bits))];
    assert_eq!([5, 50].map(|x| window.color_of(Right, [x, 3])), [heat(32.0 / 40.0), heat(24.3)]);
    window.see("bits per pixel");
}

#[test]
fn planes_have_their_sizes_and_one_can_be_seen_alone() {
    let mut window = flag_in_jump();
    window.click("Planes");
    assert_eq!(window.texts().iter().filter(|text| text.contains(" bit ") && text.ends_with(" B")).count(), 24);
    window.click("red bit 7");
    assert_eq!(window.color_of(Right, [5, 5]), Color32::WHITE);
    window.click("All planes");
    window.click("green bit 7");
    assert_eq!(window.color_of(Right, [5, 5]), Color32::BLACK);
}

#[test]
fn every_variant_has_every_view() {
    let mut window = Window::showing(&red_with_noise(46..55));
    for selection in Choice::named() {
        window.choose("Variant", selection.name());
        window.click("Cost");
        let [cheap, costly] = [20, 50].map(|x| window.color_of(Right, [x, 9]).intensity());
        assert!(cheap < costly, "{selection:?}");
        window.click("Runs");
        let color = window.color_of(Right, [20, 9]);
        assert!(maps::CODINGS.iter().any(|key| [key.color, key.border].contains(&color)), "{selection:?}");
        window.click("Planes");
        window.see("blue bit 0: ");
    }
}

#[test]
fn pointing_shows_position_value_packet_and_bytes() {
    let mut window = flag_in_jump();
    window.point_at(Left, [12, 3]);
    let line = window.see("x 12, y 3");
    assert!(
        ["#c81e28", "0.80 bits", "run of 40 pixels, coded as a8 c8 1e 28"].iter().all(|part| line.contains(part)),
        "{line}"
    );
    window.point_at(Right, [50, 3]);
    window.see("literal of 24 pixels, coded as 18 ");

    window.click("Layout channels");
    window.click("Lengths");
    window.point_at(Right, [12, 3]);
    window.see("green: run of 40 bytes, coded as a8 1e");
    window.see("in 3 packets");

    window.choose("Variant", "adaptive");
    window.point_at(Right, [50, 20]);
    let line = window.see("x 50, y 20");
    assert!(line.contains(" bits") && !line.contains("coded as"), "{line}");
}

#[test]
fn the_keyboard_can_point_too() {
    let mut window = flag_in_jump();
    window.click("Zoom in");
    window.click("Zoom in");
    window.control("Picture").focus();
    window.settle();
    let position = |window: &Window| {
        let line = window.see(", y ");
        let mut numbers = line.split([' ', ',']).filter_map(|word| word.parse::<u32>().ok());
        [numbers.next().unwrap(), numbers.next().unwrap()]
    };
    let [x, y] = position(&window);
    window.press(Key::ArrowRight);
    window.press(Key::ArrowUp);
    assert_eq!(position(&window), [x + 1, y - 1]);
}
