//! The exercise stays: from task to task, and from run to run.

use eframe::Storage;
use rle_studio::variant::Variant;

use super::{decoded, encoded, of_stream, of_text};
use crate::state::exercise::{EXAMPLES, Exercise, Form, Task, Worksheet};

#[test]
fn a_visit_to_decode_changes_none_of_the_data() {
    for &variant in Variant::ALL {
        for form in [Form::Text, Form::Hex, Form::Bits, Form::Grid] {
            let before = Exercise { form, ..of_text(variant, "12Ж{9}") };
            let decoding = before.with_task(Task::Decode);
            assert_eq!(decoded(&decoding).1.notation(), encoded(&before).notation(), "{variant} {form:?}");
            let after = decoding.with_task(Task::Encode);
            assert_eq!(Exercise { stream: String::new(), row_len: 1, ..after }, before);
        }
    }
}

#[test]
fn what_was_decoded_becomes_the_data_in_a_form_that_holds_it() {
    let after = |variant, stream| of_stream(variant, stream).with_task(Task::Encode);
    assert_eq!(after(Variant::PAIRS, "200Ж 1{ (1)3 1}").text, "Ж{200}{{1}3}");
    let bytes = after(Variant::PAIRS, "02 ff");
    assert_eq!((bytes.form, bytes.hex.as_str()), (Form::Hex, "ff ff"));
    assert_eq!(after(Variant::PAIRS, r"1e 1\u{301}").hex, "65 80");
    let bits = after(Variant::BIT_RUNS, "2 3");
    assert_eq!((bits.form, bits.bits.as_str()), (Form::Bits, "00111"));
    assert_eq!(after(Variant::PAIRS, "2X 0Y").text, Exercise::default().text);
}

#[test]
fn a_look_at_the_hex_keeps_the_text() {
    let hex = of_text(Variant::PAIRS, "ЖЖA").with_form(Form::Hex);
    assert_eq!(hex.hex, "80 80 41");
    assert_eq!(hex.with_form(Form::Text).text, "ЖЖA");
}

#[derive(Default)]
struct OneValue(Option<String>);

impl Storage for OneValue {
    fn get_string(&self, _: &str) -> Option<String> {
        self.0.clone()
    }

    fn set_string(&mut self, _: &str, value: String) {
        self.0 = Some(value);
    }

    fn remove_string(&mut self, _: &str) {
        self.0 = None;
    }

    fn flush(&mut self) {}
}

#[test]
fn every_example_is_saved_and_restored() {
    for example in &EXAMPLES {
        let mut storage = OneValue::default();
        Worksheet::new((example.exercise)()).save(&mut storage);
        assert_eq!(Worksheet::restore(&storage).exercise, (example.exercise)());
    }
}

#[test]
fn missing_and_unknown_fields_are_passed_over_and_damage_gives_the_default() {
    let restore = |saved: &str| Worksheet::restore(&OneValue(Some(saved.to_owned()))).exercise;
    assert_eq!(restore(r#"(text:"xy",variant:"jump",later:3)"#), of_text(Variant::JUMP, "xy"));
    for damaged in ["", "(text:\"x", "(variant:\"none\")", "(count_bits:99)", "(row_len:0)", "(grid:([]))"] {
        assert_eq!(restore(damaged), Exercise::default(), "{damaged}");
    }
    assert_eq!(restore("(grid:([[true]]))").grid.width(), 1);
    assert_eq!(restore("(grid:([[true],[]]))"), Exercise::default());
}
