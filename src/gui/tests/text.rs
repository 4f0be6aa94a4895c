//! The Text tab. Its reasoning has finer tests in `state::exercise`.

use eframe::egui::{Event, Key, OutputCommand, Rect, vec2};
use rle_studio::variant::Variant;

use super::{images::bars, window::Window};
use crate::{input, state::exercise::EXAMPLES};

fn text_tab() -> Window {
    let mut window = Window::new();
    window.click("Text");
    window
}

fn set_number(window: &mut Window, name: &str, number: &str) {
    window.fill(name, number);
    window.press(Key::Enter);
}

#[test]
fn every_classic_variant_shows_its_rule_packets_and_bytes_as_one_types() {
    let mut window = text_tab();
    window.see("escape: #(5)ABCDCD#(4)B, coded as 23 05 41 42 43 44 43 44 23 04 42");
    window.see("A run of 4 to 255 is the escape #, its length and its symbol.");
    window.fill("Text to encode", "xxx");
    window.send(Event::Text("xy z".to_owned()));
    window.see("jump: (1,4)x (0,3)y·z, coded as 84 78 03 79 20 7a");
    assert_eq!(window.texts().iter().filter(|text| text.contains(", coded as ")).count(), Variant::ALL.len());
}

#[test]
fn the_textbook_rule_is_the_default_and_has_a_switch() {
    let mut window = text_tab();
    window.fill("Text to encode", "ABCCDE");
    window.see("signed: -2AB 2C -2DE, coded as fe 41 42 02 43 fe 44 45");
    window.see("jump: (0,2)AB (1,2)C (0,2)DE, coded as 02 41 42 82 43 02 44 45");
    window.see("jump-split: (77)AB (2)C (77)DE, coded as 4d 41 42 02 43 4d 44 45");
    assert!(window.see("A positive count").ends_with("Every run of two or more is a run."));
    window.click("Textbook rule");
    window.see("signed: -6ABCCDE, coded as fa 41 42 43 43 44 45");
    assert!(window.see("A positive count").ends_with("where that is cheaper."));
}

#[test]
fn the_ratio_is_a_percentage_too() {
    let mut window = text_tab();
    window.fill("Text to encode", "AAB10CCC2222WWWWWWWW3");
    window.see("21 bytes into 15, a ratio of 1.40:1 or 140 %");
}

#[test]
fn a_character_of_any_script_is_one_symbol_of_one_byte() {
    let mut window = text_tab();
    window.fill("Text to encode", "ААААВВВ");
    window.see("escape: #(4)АВВВ, coded as 23 04 80 81 81 81");
    window.see(
        "7 symbols. Each character is one symbol, and counts as 1 byte. In hex, this exercise writes А = 80, В = 81.",
    );
}

#[test]
fn bits_can_be_typed() {
    let mut window = text_tab();
    window.click("As bits");
    set_number(&mut window, "Count bits", "4");
    window.fill("Bits to encode", "011");
    window.see("bit-runs: (1)0 (2)1, coded as 0001 0010");
    window.fill("Bits to encode", "0000000000000001111111000000011111111111");
    window.see("bit-runs: (15)0 (7)1 (7)0 (11)1, coded as 1111 0111 0111 1011");
    window.see("40 bits into 16, a ratio of 2.50:1 or 250 %");
}

#[test]
fn a_long_run_and_the_escape_can_be_typed() {
    let mut window = text_tab();
    window.fill("Text to encode", "A{500}");
    window.fill("Escape", "$");
    window.see("escape: $(255)A$(245)A, coded as 24 ff 41 24 f5 41");
    window.see("“$” is byte 36, hex 24");
    window.fill("Escape", "$$");
    window.see("The escape must be one character, or a number from 0 to 255");
    window.see("pairs: 255A 245A");
}

#[test]
fn hex_is_encoded_with_the_parameters_that_are_set() {
    let mut window = text_tab();
    window.click("As hex");
    window.fill("Hex to encode", "00 01, 0xfc 07FF");
    set_number(&mut window, "Count bits", "4");
    window.see("bit-runs: (15)0 (7)1 (7)0 (11)1, coded as 1111 0111 0111 1011");
    window.fill("Hex to encode", "4g");
    window.see("“4g” is not hex");
    window.see("For bit-runs. ");
    window.see("For escape, escape-biased, marker. ");
}

#[test]
fn a_grid_is_painted_with_the_mouse_and_the_keys() {
    let mut window = text_tab();
    window.click("As a grid");
    set_number(&mut window, "Height", "2");
    window.click("Clear");
    window.see("pairs: 16W,");
    let grid = window.control("Grid: ").rect();
    let pixel = |x: f32, y: f32| grid.min + vec2(x + 0.5, y + 0.5) * grid.width() / 8.0;
    window.drag(pixel(1.0, 0.0), pixel(5.0, 0.0));
    window.see("pairs: 1W 5B 10W,");
    window.see("bit-runs: (1)0 (5)1 (10)0,");
    window.drag(pixel(3.0, 0.0), pixel(3.0, 0.0));
    window.see("pairs: 1W 2B 1W 2B 10W,");

    window.control("Grid: ").focus();
    window.settle();
    window.press(Key::ArrowDown);
    window.press(Key::Space);
    window.see("pairs: 1W 2B 1W 2B 5W 1B 4W,");
    assert_eq!(window.focused(), "Grid: column 4, row 2 is black");
}

#[test]
fn each_worked_example_shows_what_its_lesson_says() {
    let shown = [
        "pairs: 6W 1B 4W 3B 6W,",
        "8 bytes into 16",
        "marker: AAB10CCC#(4)2#8W3,",
        "escape: A#(1)#AA#(3)#AAA,",
        "signed: -2AB 2C -2DE,",
        "jump: (1,127)A (1,127)A (1,127)A (1,119)A,",
        "escape: #(4)АВВВ,",
        "coded as 1111 0111 0111 1011",
        "pairs: 9W 6B 2W 6B",
        "Breaks at packet 2: it announces 5 symbols, but has 3.",
        "Goes wrong at packet 3",
    ];
    assert_eq!(shown.len(), EXAMPLES.len());
    let mut window = text_tab();
    for (example, text) in EXAMPLES.iter().zip(shown) {
        window.choose("Worked examples", example.title);
        window.see(example.lesson);
        window.see(text);
    }
    window.fill("Your answer", "5A");
    assert!(!window.has(EXAMPLES[EXAMPLES.len() - 1].lesson));
    assert_eq!(window.focused(), "Your answer");
}

#[test]
fn notation_and_hex_are_decoded() {
    let mut window = text_tab();
    window.click("Decode");
    window.fill("Stream to decode", "#(5)ABCDCD#(4)B");
    window.see("escape decodes to 14 bytes: AAAAABCDCDBBBB");
    window.see("11 bytes for 14, a ratio of 1.27:1");
    window.see("Read as notation.");
    window.fill("Stream to decode", " ");
    window.send(Event::Paste("83 41 02 42 43".to_owned()));
    window.choose("Variant", "jump");
    window.see("jump decodes to 5 bytes: AAABC");
    window.see("Read as hex.");
}

#[test]
fn a_stream_that_fits_two_writings_can_be_read_in_either() {
    let mut window = text_tab();
    window.choose("Variant", "pairs");
    window.click("Decode");
    window.fill("Stream to decode", "1A 4B");
    window.see("pairs decodes to 5 bytes: ABBBB");
    window.see("signed decodes to 5 bytes: ABBBB");
    window.click("Hex");
    window.see("pairs decodes to 26 bytes: KKKK");
}

#[test]
fn a_broken_stream_shows_its_good_packets_and_then_the_break() {
    let mut window = text_tab();
    window.choose("Variant", "jump");
    window.click("Decode");
    window.fill("Stream to decode", "85 41 05 42");
    window.see("jump: (1,5)A 05 42, coded as 85 41 breaks here");
    window.see("Breaks at packet 2: the stream is cut short inside the packet at offset 2.");
    window.see("What comes before decodes to 5 bytes: AAAAA");
}

#[test]
fn an_answer_is_the_same_or_also_right_or_wrong_at_a_packet() {
    let mut window = text_tab();
    window.click("Check my answer");
    window.choose("Variant", "signed");
    window.fill("Text to encode", "ABCCDE");
    window.see("In its notation, xxxxxyz is 5x -2yz");
    for (answer, verdict) in [
        ("-2AB 2C -2DE", "Right: the same as ours."),
        ("fa 41 42 43 43 44 45", "Different from ours, but also right: it decodes to the data."),
        ("-2AB 3C -2DE", "Goes wrong at packet 2: it gives “C” as symbol 5, where the data has “D”."),
    ] {
        window.fill("Your answer", answer);
        window.see(verdict);
    }
    assert!(!window.has("-2AB 2C -2DE"));
    window.click("Show our answer");
    window.see("signed: -2AB 2C -2DE");
}

#[test]
fn changing_the_task_or_the_form_carries_the_exercise_over() {
    let mut window = text_tab();
    window.fill("Text to encode", "AAAAAB");
    window.click("As hex");
    assert_eq!(window.value("Hex to encode"), "41 41 41 41 41 42");
    window.click("Decode");
    assert_eq!(window.value("Stream to decode"), "#(5)AB");
    window.fill("Stream to decode", "#(4)CD");
    window.click("Encode");
    assert_eq!(window.value("Text to encode"), "CCCCD");
}

#[test]
fn a_result_can_be_copied() {
    let mut window = text_tab();
    for (what, text) in [("hex", "05 41 fb 42 43 44 43 44 04 42"), ("notation", "5A -5BCDCD 4B")] {
        window.control(&format!("Copy the {what} of signed")).click_accesskit();
        window.step();
        assert_eq!(window.harness.output().platform_output.commands, [OutputCommand::CopyText(text.to_owned())]);
    }
}

#[test]
fn in_the_smallest_window_the_input_and_the_first_result_are_in_view() {
    let mut window = text_tab();
    window.harness.set_size(crate::MIN_WINDOW_SIZE.into());
    let screen = Rect::from_min_size([0.0; 2].into(), crate::MIN_WINDOW_SIZE.into());
    window.click("As a grid");
    for label in
        ["Worked examples", "Textbook rule", "As text", "Grid: ", "Clear", "Copy the hex of escape", "escape: "]
    {
        assert!(screen.contains_rect(window.control(label).rect()), "{label}");
    }
}

#[test]
fn the_exercise_is_remembered() {
    let mut window = text_tab();
    window.fill("Text to encode", "xyyz");
    window.click("Textbook rule");
    window.choose("Variant", "jump");
    window.click("Check my answer");
    window.fill("Your answer", "(0,4)xyyz");
    let mut window = window.restart();
    window.click("Text");
    assert_eq!([window.value("Text to encode"), window.value("Variant")], ["xyyz", "jump"]);
    window.see("Right: the same as ours.");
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
