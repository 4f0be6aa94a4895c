use rle_studio::variant::Variant;

use super::{encoded, of_text, results};
use crate::state::exercise::{Exercise, Form, Results, Task};

/// The verdict, and the notation of the packets that are marked as wrong.
fn check(exercise: Exercise, attempt: &str) -> (String, Vec<String>) {
    let exercise = Exercise { task: Task::Check, attempt: attempt.to_owned(), ..exercise };
    let Results::Checked { ours, attempt: Some(attempt), .. } = results(&exercise) else {
        panic!("nothing is checked")
    };
    let marked = attempt.answer.shown.iter().filter(|packet| packet.is_wrong).map(|packet| packet.notation.clone());
    (attempt.verdict.describe(&attempt.answer, &ours), marked.collect())
}

const SAME: &str = "Right: the same as ours.";

#[test]
fn our_own_answer_is_the_same_in_notation_and_as_code() {
    let text = format!("AAAAA#1 Ж{{600}}{}", "xy".repeat(140));
    for &variant in Variant::ALL {
        for form in [Form::Text, Form::Bits, Form::Grid] {
            let exercise = Exercise { form, count_bits: 3, ..of_text(variant, &text) };
            let ours = encoded(&exercise);
            for attempt in [ours.notation(), ours.code()] {
                assert_eq!(check(exercise.clone(), &attempt).0, SAME, "{variant} {form:?} {attempt}");
            }
        }
    }
}

#[test]
fn an_answer_is_read_in_the_way_that_makes_it_right() {
    assert_eq!(check(of_text(Variant::ESCAPE, "No    way, sir"), "No#(4) way, sir").0, SAME);
    assert_eq!(check(of_text(Variant::ESCAPE, "1234"), "1234").0, SAME);
    assert_eq!(check(of_text(Variant::PAIRS, "K{26}"), "1A 4B").0, SAME);
}

#[test]
fn another_encoding_of_the_same_data_is_also_right() {
    let also_right = "Different from ours, but also right: it decodes to the data. It differs from packet";
    let exercise = of_text(Variant::SIGNED, "ABCCDE");
    assert_eq!(
        check(exercise.clone(), "-6ABCCDE").0,
        format!("{also_right} 1 on, and takes 7 bytes where ours takes 8.")
    );
    assert!(check(exercise.clone(), "-2AB 2C 1D 1E").0.starts_with(&format!("{also_right} 3 on")));
    assert_eq!(check(Exercise { is_textbook: false, ..exercise }, "-6ABCCDE").0, SAME);
    let copied = check(of_text(Variant::ESCAPE, "AAAAAB"), "AAAAAB").0;
    assert!(copied.ends_with("takes 6 bytes where ours takes 4. The rule below makes it shorter."), "{copied}");
}

#[test]
fn a_wrong_answer_names_and_marks_its_first_wrong_packet() {
    for (attempt, verdict, marked) in [
        ("3X 2Z 1Z", "2: it gives “Z” as symbol 4, where the data has “Y”.", &["2Z"][..]),
        ("4X 2Y 1Z", "1: it gives “X” as symbol 4, where the data has “Y”.", &["4X"]),
        ("2X 2Y 1Z", "1: its run stops too early, since symbol 3 of the data is “X” too.", &["2X"]),
        ("3X 2Y 2Z", "3: it goes on past the end of the data, which has 6 symbols.", &["2Z"]),
        ("3X 2Y", "3: the answer ends 1 symbol too early, before “Z”.", &[]),
        ("3X 2Y Z", "3: a count should come where “Z” is.", &["Z"]),
        ("3X 2Y 1Z 0Z", "4: the number must be from 1 to 255, not 0.", &["0Z"]),
        ("3Х 2Y 1Z", "1: it gives “Х” (U+0425) as symbol 1, where the data has “X” (U+0058).", &["3Х"]),
    ] {
        let checked = check(of_text(Variant::PAIRS, "XXXYYZ"), attempt);
        assert_eq!(checked.0, format!("Goes wrong at packet {verdict}"));
        assert_eq!(checked.1, marked);
    }
}

#[test]
fn runs_of_bits_are_checked_bit_by_bit() {
    let exercise = Exercise { form: Form::Bits, variant: Variant::BIT_RUNS, count_bits: 4, ..Exercise::default() };
    for attempt in ["1111 0111 0111 1011", "15 7 7 11", "f7 7b"] {
        assert_eq!(check(exercise.clone(), attempt).0, SAME);
    }
    assert!(check(exercise, "1111 0111 1000 1010").0.starts_with("Goes wrong at packet 3: it gives “0” as bit 30"));
}
