//! Playing, stepping and scrubbing, and the views of the frame that is shown.

use eframe::egui::{Color32, Event, Key, Rect, vec2};
use rle_studio::{
    Choice, Limits, RleFile, SequenceEncoder, files::human_bytes, formats::ImageFormat, inspect::Coding,
    variant::Variant,
};

use super::{
    images::{MILLIS, bars, file_of, pages, plain, slide},
    window::{
        Side::{self, Left, Right},
        Window,
    },
};
use crate::{gate::Checkpoint, input, theme::maps};

fn showing_gif() -> Window {
    let mut window = Window::new();
    window.open("slide.gif", &file_of(&slide(), ImageFormat::Gif));
    window
}

/// The index of the frame that is drawn, going by where its white square is.
fn drawn_frame(window: &Window, side: Side) -> Option<u32> {
    (0..4).find(|index| window.color_of(side, [16 * index + 8, 16]) == Color32::WHITE)
}

#[track_caller]
fn assert_shows(window: &Window, index: u32) {
    window.see(&format!("Frame {} of 4: {} ms", index + 1, MILLIS[index as usize]));
    assert_eq!([Left, Right].map(|side| drawn_frame(window, side)), [Some(index); 2]);
}

#[test]
fn a_still_image_has_no_timeline() {
    let mut window = Window::showing(&bars());
    window.click("Runs");
    assert!(!window.has("Timeline") && !window.has("unchanged"));
}

#[test]
fn buttons_and_keys_step_and_stop_at_the_ends() {
    let mut window = showing_gif();
    for (button, index) in [("Previous frame", 0), ("Next frame", 1), ("Next frame", 2), ("Previous frame", 1)] {
        window.click(button);
        assert_shows(&window, index);
    }
    for (key, index) in
        [(input::LAST_FRAME, 3), (input::NEXT_FRAME, 3), (input::PREVIOUS_FRAME, 2), (input::FIRST_FRAME, 0)]
    {
        window.shortcut(key);
        assert_shows(&window, index);
    }
}

#[test]
fn the_mouse_and_the_arrow_keys_scrub() {
    let mut window = showing_gif();
    let track = window.control("Timeline").rect();
    window.drag(track.left_center() + vec2(5.0, 0.0), track.center() + vec2(5.0, 0.0));
    assert_shows(&window, 2);
    window.press(Key::ArrowLeft);
    assert_shows(&window, 1);
    window.drag(track.center(), track.right_center() + vec2(10.0, 0.0));
    assert_shows(&window, 3);
}

#[test]
fn playback_follows_the_durations_and_loops_until_it_is_paused() {
    let mut window = showing_gif();
    window.advance_clock(0.0);
    window.click_without_waiting("Play");
    for (seconds, index) in [(0.09, 0), (0.02, 1), (0.28, 1), (0.02, 2), (0.05, 3), (0.2, 0)] {
        window.advance_clock(seconds);
        assert_shows(&window, index);
    }
    window.click("Pause");
    window.advance_clock(0.2);
    assert_shows(&window, 0);
}

#[test]
fn while_a_frame_is_read_the_old_one_stays_and_only_the_latest_wish_follows() {
    let mut window = showing_gif();
    let reading = window.hold(Checkpoint::BeforeReadingFrame);
    for _ in 0..3 {
        window.click_without_waiting("Next frame");
    }
    window.step_until(|_| reading.arrivals() == 1);
    assert_shows(&window, 0);
    let later_reads = window.hold(Checkpoint::BeforeReadingFrame);
    reading.open();
    window.step_until(|_| later_reads.arrivals() == 1);
    window.see("Frame 2 of 4");
    later_reads.open();
    window.settle();
    assert_shows(&window, 3);
}

#[test]
fn each_frame_has_its_bytes_and_key_frames_are_named() {
    let bytes = SequenceEncoder::new(&slide()).encode(Choice::AUTO).unwrap().bytes;
    let sizes = RleFile::parse(&bytes, Limits::default()).unwrap().frame_bytes();
    let mut window = Window::new();
    window.open("slide.rle", &bytes);
    assert!(window.see("Frame 1 of 4").ends_with(&format!("{}, key frame", human_bytes(sizes[0]))));
    window.click("Next frame");
    assert!(window.see("Frame 2 of 4").contains(&human_bytes(sizes[1])));
    assert_shows(&window, 1);
}

#[test]
fn runs_and_cost_follow_the_frame_and_show_what_is_unchanged() {
    let mut window = showing_gif();
    window.choose("Variant", "adaptive");
    let unchanged = maps::key(Coding::Unchanged);
    for view in ["Runs", "Cost"] {
        window.click(view);
        window.shortcut(input::FIRST_FRAME);
        assert_ne!(window.color_of(Right, [5, 2]), unchanged.color);
        window.shortcut(input::NEXT_FRAME);
        assert_eq!(window.color_of(Right, [5, 2]), unchanged.color);
        assert_ne!(window.color_of(Right, [24, 16]), unchanged.color);
        assert!(window.texts().iter().any(|text| text == unchanged.name));
    }
    window.point_at(Right, [5, 2]);
    window.see("unchanged: taken from the one before");
}

#[test]
fn a_new_recipe_keeps_the_frame() {
    let mut window = showing_gif();
    window.shortcut(input::LAST_FRAME);
    window.click("jump in scanlines");
    assert_shows(&window, 3);
}

#[test]
fn pages_of_other_sizes_and_types_can_follow_under_the_pointer_and_in_every_view() {
    let mut window = Window::new();
    window.open("scan.rle", &SequenceEncoder::new(&pages()).encode(plain(Variant::JUMP)).unwrap().bytes);
    window.click("Planes");
    window.click("blue bit 0");
    for view in ["Planes", "Runs", "Cost", "Decoded"] {
        window.shortcut(input::FIRST_FRAME);
        if !window.is_on(view) {
            window.click(view);
        }
        window.point_at(Left, [60, 30]);
        window.shortcut(input::NEXT_FRAME);
        assert!(window.has("Page 2 of 3") && window.has("8 × 8") && !window.has("Working"), "{view}");
        window.send(Event::PointerGone);
    }
}

#[test]
fn in_the_smallest_window_the_timeline_leaves_room_for_the_pictures() {
    let mut window = showing_gif();
    window.harness.set_size(crate::MIN_WINDOW_SIZE.into());
    window.settle();
    let [picture, track] = ["Picture", "Timeline"].map(|label| window.control(label).rect());
    assert!(Rect::from_min_size([0.0; 2].into(), crate::MIN_WINDOW_SIZE.into()).contains_rect(track));
    assert!(picture.height() > 200.0 && picture.bottom() < track.top());
}
