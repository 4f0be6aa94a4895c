use proptest::{
    collection::vec,
    prelude::*,
    sample::select,
    test_runner::{Config, RngSeed},
};
use rle_studio::variant::Variant;

use super::{decoded, encoded, of_stream, of_text, results};
use crate::state::exercise::{Exercise, Results, Task, Verdict, Writing};

#[test]
fn notation_and_hex_are_told_apart() {
    let usual = "AAAAABCDCDBBBB";
    for (variant, stream, writing, text) in [
        (Variant::ESCAPE, "#(5)ABCDCD#(4)B", Writing::Notation, usual),
        (Variant::ESCAPE, "#5A BCDCD\r\n#4B\n", Writing::Notation, usual),
        (Variant::ESCAPE, "23 05 41 42 43 44 43 44 23 04 42", Writing::Hex, usual),
        (Variant::ESCAPE, "0x23, 0x04, 0x4E", Writing::Hex, "NNNN"),
        (Variant::ESCAPE, "ABCD", Writing::Notation, "ABCD"),
        (Variant::ESCAPE, "#(4)АВВВ", Writing::Notation, "ААААВВВ"),
        (Variant::ESCAPE, r"a\sb·c\d", Writing::Notation, r"a b c\d"),
        (Variant::ESCAPE, "\\n\u{301}", Writing::Notation, "\n\u{301}"),
        (Variant::PAIRS, "5A1B1C1D1C1D4B", Writing::Notation, usual),
        (Variant::PAIRS, "3a 2b", Writing::Notation, "aaabb"),
        (Variant::PAIRS, "3 a, 2 b", Writing::Notation, "aaabb"),
        (Variant::PAIRS, "\u{feff}３あ\u{3000}（２）７", Writing::Notation, "あああ７７"),
        (Variant::PAIRS, "05 41 01 4A", Writing::Hex, "AAAAAJ"),
        (Variant::PAIRS, "０２ ４１", Writing::Hex, "AA"),
        (Variant::SIGNED, "-2AB2C−2DE", Writing::Notation, "ABCCDE"),
        (Variant::SIGNED, "fe 41 42 02 43 fe 44 45", Writing::Hex, "ABCCDE"),
        (Variant::JUMP, "(0, 2) AB (1,2)C [0,2]DE", Writing::Notation, "ABCCDE"),
        (Variant::UNBUFFERED, "AA3BCDCDBB2", Writing::Notation, usual),
        (Variant::UNBUFFERED, "41 41 03 42 43 44 43 44 42 42 02", Writing::Hex, usual),
        (Variant::BIT_RUNS, "3 2 1", Writing::Notation, "000110"),
        (Variant::BIT_RUNS, "00000011 00000010", Writing::Bits, "00011"),
        (Variant::BIT_RUNS, "01 01", Writing::Hex, "01"),
    ] {
        let (read_as, answer) = decoded(&of_stream(variant, stream));
        assert_eq!((read_as, answer.describe_fault()), (writing, None), "{stream}");
        assert_eq!(answer.decoded_for_copying(), text, "{stream}");
    }
}

#[test]
fn a_broken_stream_keeps_its_good_packets() {
    for (variant, stream, good, rest, fault) in [
        (Variant::JUMP, "85 41 05 42", "(1,5)A", "05 42", "2: the stream is cut short inside the packet at offset 2"),
        (Variant::JUMP, "85 41 05 4g 43", "(1,5)A", "05 4g 43", "2: “4g” is not hex"),
        (Variant::JUMP, "85 41 0", "(1,5)A", "0", "2: “0” is half a byte"),
        (Variant::JUMP, "(1,5)A (0,3)BC (1,2)D", "(1,5)A", "(0,3)BC (1,2)D", "2: it announces 3 symbols, but has 2"),
        (Variant::JUMP, "(1,128)A", "", "(1,128)A", "1: the number must be from 1 to 127, not 128"),
        (Variant::PAIRS, "01 41 00 42", "1A", "00 42", "2: the count at offset 2 has no meaning"),
        (Variant::PAIRS, "2W 42", "2W", "42", "2: the symbol is missing"),
        (Variant::SIGNED, "2X -1Y", "2X", "-1Y", "2: a count of -1 has no meaning"),
        (Variant::ESCAPE, "XY#Z", "XY", "#Z", "2: the escape starts a run, and a count should come where “Z” is"),
        (Variant::UNBUFFERED, "XYY", "XY", "Y", "2: the symbol is repeated, and a count is missing"),
        (Variant::BIT_RUNS, "(3)1", "", "(3)1", "1: runs take turns, zeros first"),
        (Variant::BIT_RUNS, "00000011 01", "(3)0", "01", "2: the bits end inside this packet"),
        (Variant::VARINT, "01 02 41 85 02 42 43", "(4,0,1)A", "85 02 42 43", "2: the stream is cut short"),
        (Variant::KEEP, "(0,4,0)", "", "20", "1: the packet at offset 0 repeats what would come before"),
        (Variant::VARINT, "(65536,0,1)A (1,0,0)", "(65536,0,1)A", "80 00", "2: it decodes to more than the 65,536"),
    ] {
        let (_, answer) = decoded(&of_stream(variant, stream));
        let described = answer.describe_fault().unwrap();
        assert!(described.starts_with(&format!("Breaks at packet {fault}")), "{stream}: {described}");
        assert_eq!([&answer.notation(), &answer.shown.last().unwrap().notation], [good, rest], "{stream}");
        assert_eq!(answer.figures(), None);
    }
}

#[test]
fn a_break_far_into_a_stream_is_among_the_packets_shown() {
    let (_, answer) = decoded(&of_stream(Variant::PAIRS, &format!("{}0Z", "1X 1Y ".repeat(200))));
    assert_eq!((answer.hidden_before + answer.shown.len(), answer.hidden_after), (401, 0));
    assert_eq!(answer.shown.last().unwrap().notation, "0Z");
}

/// Characters that the notations use themselves, that cannot be seen, or that join their neighbours.
const AWKWARD: &[&str] = &[
    "A", "s", "x", "u", "1", "0", "５", "#", "(", ")", "[", ",", ";", "-", "+", "}", " ", "·", "\\", "\n", "\t",
    "\u{1}", "\u{a0}", "\u{200b}", "\u{301}", "\u{200d}", "Ж", "👍", "🏽", "🇺",
];

fn any_exercise() -> impl Strategy<Value = Exercise> {
    let run = (select(AWKWARD), prop_oneof![8 => 1..3_usize, 3 => 3..20_usize, 1 => 120..700_usize]);
    let literal = (1..150_usize).prop_map(|len| "pq".repeat(len));
    let piece = prop_oneof![12 => run.prop_map(|(character, count)| format!("{character}{{{count}}}")), 1 => literal];
    let parameters = (1..7_u8, 2..=254_u8, 2..=16_u8, 1..5_usize, any::<bool>());
    (select(Variant::ALL), vec(piece, 0..10), select(AWKWARD), parameters).prop_map(
        |(variant, pieces, escape, (threshold, split, count_bits, row_len, is_textbook))| Exercise {
            escape: escape.to_owned(),
            threshold,
            split,
            count_bits,
            row_len,
            is_textbook,
            ..of_text(variant, &pieces.concat())
        },
    )
}

fn same_cases_on_every_run() -> Config {
    Config { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(same_cases_on_every_run())]

    #[test]
    fn every_notation_reads_back_to_the_bytes_that_it_stands_for(exercise in any_exercise()) {
        let ours = encoded(&exercise);
        let stream = ours.notation();
        if !stream.is_empty() {
            let checked = results(&Exercise { task: Task::Check, attempt: stream.clone(), ..exercise.clone() });
            let Results::Checked { attempt: Some(attempt), .. } = checked else { panic!("nothing is checked") };
            prop_assert_eq!(attempt.verdict, Verdict::Same);
        }
        let (_, read) = decoded(&Exercise { task: Task::Decode, stream, writing: Some(Writing::Notation), ..exercise });
        prop_assert_eq!(read.describe_fault(), None);
        prop_assert_eq!(read.notation(), ours.notation());
        prop_assert_eq!(read.decoded_for_copying(), ours.decoded_for_copying());
    }

    #[test]
    fn the_good_packets_of_any_text_are_a_whole_stream(
        exercise in any_exercise(),
        pieces in vec(select([AWKWARD, &["(1,2)", "(0,0,2)", "(3,1,1)", "ff ", "02 ", "80", "{9}"]].concat()), 0..12),
        writing in prop::option::of(select(&Writing::ALL[..])),
    ) {
        let exercise = Exercise { task: Task::Decode, stream: pieces.concat(), writing, ..exercise };
        let (_, answer) = decoded(&exercise);
        let (_, again) = decoded(&Exercise { stream: answer.notation(), writing: Some(Writing::Notation), ..exercise });
        prop_assert_eq!(again.describe_fault(), None);
        prop_assert_eq!(again.stream.decoded.len(), answer.stream.decoded.len());
    }
}
