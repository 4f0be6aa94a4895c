//! The Text tab.

use eframe::egui::{Event, Key, OutputCommand};
use rle_studio::variant::Variant;

use super::{images::bars, window::Window};
use crate::input;

fn text_tab() -> Window {
    let mut window = Window::new();
    window.click("Text");
    window
}

#[test]
fn every_classic_variant_shows_packets_bytes_size_and_ratio_as_one_types() {
    let mut window = text_tab();
    window.see("escape: #(5)A BCDCD #(4)B, coded as 23 05 41 42 43 44 43 44 23 04 42");
    window.see("11 bytes, 1.27:1");
    window.fill("Text to encode", "xxx");
    window.send(Event::Text("xy z".to_owned()));
    window.see("jump: (4)x y·z, coded as 84 78 03 79 20 7a");
    assert_eq!(window.texts().iter().filter(|text| text.contains(", coded as ")).count(), Variant::ALL.len());
}

#[test]
fn hex_is_encoded_with_the_parameters_that_are_set() {
    let mut window = text_tab();
    window.click("Encode hex");
    window.fill("Hex to encode", "00 01, 0xfc 07FF");
    window.fill("Count bits", "4");
    window.press(Key::Enter);
    window.see("bit-runs: (15)0 (7)1 (7)0 (11)1, coded as 1111 0111 0111 1011");
    window.fill("Hex to encode", "4g");
    window.see("\"4g\" is not hex");
}

#[test]
fn pasted_hex_is_decoded_and_a_bad_stream_names_its_offset() {
    let mut window = text_tab();
    window.click("Decode hex");
    window.fill("Hex to decode", " ");
    window.send(Event::Paste("85 41 05 42 43 44 43 44 84 42".to_owned()));
    window.choose("Variant", "jump");
    window.see("jump decodes to 14 bytes: AAAAABCDCDBBBB");
    window.fill("Hex to decode", "85 41 05 42");
    window.see("The stream is cut short inside the packet at offset");
}

#[test]
fn changing_the_direction_carries_the_exercise_over() {
    let mut window = text_tab();
    window.fill("Text to encode", "AAAAAB");
    window.click("Encode hex");
    assert_eq!(window.value("Hex to encode"), "41 41 41 41 41 42");
    window.click("Decode hex");
    window.see("escape decodes to 6 bytes: AAAAAB");
    window.click("Encode text");
    assert_eq!(window.value("Text to encode"), "AAAAAB");
}

#[test]
fn a_result_can_be_copied() {
    let mut window = text_tab();
    window.control("Copy the result of signed").click_accesskit();
    window.step();
    let copied = OutputCommand::CopyText("05 41 fb 42 43 44 43 44 04 42".to_owned());
    assert_eq!(window.harness.output().platform_output.commands, [copied]);
}

#[test]
fn decoding_opens_with_no_error_and_each_parameter_names_its_variants() {
    let mut window = text_tab();
    window.click("Decode hex");
    assert!(window.see(" decodes to ").starts_with("escape decodes to 14 bytes"));
    assert!(!window.has("The stream") && window.see("They are no whole stream of ").contains("jump"));
    window.see("For bit-runs. ");
    assert!(window.texts().iter().any(|text| text.starts_with("For ") && text.contains("escape-biased")));
}

#[test]
fn the_exercise_is_remembered() {
    let mut window = text_tab();
    window.fill("Text to encode", "xxxxy");
    let mut window = window.restart();
    window.click("Text");
    assert_eq!(window.value("Text to encode"), "xxxxy");
}

#[test]
fn the_keys_that_save_leave_a_hidden_image_alone() {
    let mut window = Window::showing(&bars());
    for shortcut in [input::SAVE_RLE, input::SAVE_IMAGE] {
        window.click("Text");
        window.shortcut(shortcut);
        assert!(!window.has("Path"));
        window.click("Image");
        window.shortcut(shortcut);
        window.see("Path");
        window.press(Key::Escape);
    }
}
