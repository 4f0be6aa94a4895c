use std::collections::HashSet;

use rle_studio::variant::Variant;

use super::{encoded, of_text, refusal, results};
use crate::state::exercise::{Exercise, Form, Grid, Results, Worksheet};

fn notation(variant: Variant, text: &str) -> String {
    encoded(&of_text(variant, text)).notation()
}

fn of_bits(bits: &str, count_bits: u8) -> Exercise {
    Exercise { form: Form::Bits, bits: bits.to_owned(), variant: Variant::BIT_RUNS, count_bits, ..Exercise::default() }
}

#[test]
fn every_variant_has_a_notation_and_a_rule_of_its_own() {
    let expected = [
        "5A 1B 1C",
        "#(5)ABC",
        "#(1)ABC",
        "#5ABC",
        "(1,5)A (0,2)BC",
        "(5)A (77)BC",
        "5A -2BC",
        "(-4)A (1)BC",
        "AA(3) BC",
        "(1)0 (1)1 (5)0 (1)1 (1)0 (1)1 (5)0 (1)1 (1)0 (1)1 (5)0 (1)1 (1)0 (1)1 (5)0 (1)1 (1)0 (1)1 (5)0 (1)1 \
         (1)0 (1)1 (4)0 (1)1 (2)0 (1)1 (4)0 (2)1",
        "(5,2,1)A BC",
        "(0,0,1)A (0,4,2) BC",
    ];
    let answers: Vec<_> = Variant::ALL.iter().map(|&variant| encoded(&of_text(variant, "AAAAABC"))).collect();
    assert_eq!(answers.iter().map(|answer| answer.notation()).collect::<Vec<_>>(), expected);
    assert_eq!(answers.iter().map(|answer| &answer.rule).collect::<HashSet<_>>().len(), Variant::ALL.len());
}

#[test]
fn a_rule_states_the_parameters_that_are_set() {
    let exercise = Exercise { escape: "$".to_owned(), threshold: 7, ..of_text(Variant::MARKER, "") };
    assert!(encoded(&exercise).rule.contains("threshold of 7 is the marker $"));
    assert!(encoded(&of_bits("", 3)).rule.contains("in 3 bits each. A run past 7"));
}

#[test]
fn a_count_before_a_digit_is_in_brackets() {
    assert_eq!(notation(Variant::PAIRS, "2222WW４４"), "(4)2 2W (2)４");
    assert_eq!(notation(Variant::SIGNED, "123AA"), "(-3)123 2A");
    assert_eq!(notation(Variant::MARKER, "AAB10CCC2222WWWWWWWW3"), "AAB10CCC#(4)2#8W3");
}

#[test]
fn what_a_reader_sees_as_one_character_is_one_symbol() {
    let family = "👩\u{200d}👩\u{200d}👧";
    for character in ["Ж", "漢", "é", "e\u{301}", "שָׁ", "ที่", "😀", "👍🏽", "❤\u{fe0f}", "🇺🇦", family]
    {
        let answer = encoded(&of_text(Variant::PAIRS, &format!("{}x", character.repeat(4))));
        assert_eq!(answer.notation(), format!("4{character} 1x"));
        assert_eq!(answer.figures().unwrap().0, "5 bytes into 4, a ratio of 1.25:1 or 125 %");
    }
}

#[test]
fn symbols_that_cannot_be_seen_are_spelt_out() {
    let text = "\u{feff}\u{301}  \r\n\n\t·\\\u{a0}\u{200b}";
    assert_eq!(notation(Variant::PAIRS, text), r"1\u{301} 2· 2\n 1\t 1\· 1\\ 1\u{a0} 1\u{200b}");
}

#[test]
fn a_character_is_never_lent_the_byte_of_the_escape() {
    let exercise = Exercise { escape: "128".to_owned(), ..of_text(Variant::ESCAPE, "ЖЖЖЖЯ") };
    assert_eq!(encoded(&exercise).code(), "80 04 81 82");
    assert_eq!(Worksheet::new(exercise).solution.unwrap().loans, ["Ж = 81", "Я = 82"]);
}

#[test]
fn more_characters_than_bytes_are_refused() {
    let text = |count| ('一'..).take(count).collect::<String>();
    assert_eq!(notation(Variant::ESCAPE, &text(255)), text(255));
    assert!(refusal(of_text(Variant::PAIRS, &text(256))).contains("a byte can tell 256 symbols apart"));
}

#[test]
fn a_count_in_braces_repeats_the_symbol_before_it() {
    for text in ["A{500}", "AA{499}", "A｛５００｝", "B{0}A{500}"] {
        assert_eq!(notation(Variant::PAIRS, text), "255A 245A", "{text}");
    }
    assert_eq!(notation(Variant::ESCAPE, "{3}f{x}g{}A{{1}3}"), "{3}f{x}g{}A{3}");
    assert_eq!(notation(Variant::PAIRS, "A{3}\u{301}"), r"3A 1\u{301}");
    let hex = Exercise { form: Form::Hex, hex: "41{500}".to_owned(), ..Exercise::default() };
    assert_eq!(encoded(&hex).code(), "23 ff 41 23 f5 41");
    assert_eq!(notation(Variant::VARINT, "A{65536}"), "(65536,0,1)A");
    for text in ["A{65537}", "AB{65536}", "A{99999999999999999999999}"] {
        assert_eq!(refusal(of_text(Variant::PAIRS, text)), "this tab takes at most 65,536 symbols");
    }
}

#[test]
fn any_number_of_bits_is_encoded() {
    for (bits, code) in [
        ("", ""),
        ("0", "0001"),
        ("1", "0000 0001"),
        ("00111", "0010 0011"),
        ("0{15}", "1111"),
        ("0{16}1", "1111 0000 0001 0001"),
        ("００ 1,1\r\n0", "0010 0010 0001"),
    ] {
        assert_eq!(encoded(&of_bits(bits, 4)).code(), code, "{bits}");
    }
    assert_eq!(encoded(&of_bits("0{7}11", 3)).figures().unwrap().0, "9 bits into 6, a ratio of 1.50:1 or 150 %");
    assert_eq!(refusal(of_bits("0120", 4)), "“2” is not a bit: the digits are 0 and 1");
}

#[test]
fn the_escape_is_a_character_or_the_number_of_a_byte() {
    let with_escape = |escape: &str| Exercise { escape: escape.to_owned(), ..of_text(Variant::ESCAPE, "AAAA") };
    for escape in ["$", " $ ", "36", "３６", "0x24", "\\x24"] {
        assert_eq!(encoded(&with_escape(escape)).notation(), "$(4)A", "{escape}");
    }
    for (escape, notation) in [("§", "§(4)A"), ("7", "7(4)A"), (" ", "·(4)A"), ("255", "\\xff(4)A")] {
        assert_eq!(encoded(&with_escape(escape)).notation(), notation);
    }
    for escape in ["", "ab", "256"] {
        let Results::Encoded(answers) = results(&with_escape(escape)) else { panic!() };
        let refused: Vec<_> = answers.into_iter().filter_map(|(_, answer)| answer.err()).collect();
        assert_eq!(refused, ["the escape must be one character, or a number from 0 to 255"; 3]);
    }
}

#[test]
fn keep_takes_a_grids_width_as_its_row() {
    let mut grid = Grid::white(4, 3);
    for y in 0..3 {
        grid.paint([1, y], true);
        grid.paint([3, y], true);
    }
    let answer = encoded(&Exercise { form: Form::Grid, grid, variant: Variant::KEEP, ..Exercise::default() });
    assert_eq!(answer.notation(), "(0,0,4)WBWB (1,8,0)");
    assert_eq!(answer.shown[1].meaning, "Packet 2: 8 symbols from the row above");
}
