//! Takes the data along when the task or the form changes, so that the tab goes on showing the same exercise.

use super::{Exercise, Form, Task, Writing, alphabet::Alphabet, characters, plain::Plain, typed, worksheet};

impl Exercise {
    pub fn with_task(&self, task: Task) -> Self {
        let mut next = Self { task, ..self.clone() };
        if task == Task::Decode && self.task != Task::Decode {
            next.take_stream_from(self);
        } else if task != Task::Decode && self.task == Task::Decode {
            next.take_data_from(self);
        }
        next
    }

    /// Text and hex are two views of the same symbols. Bits and the grid are exercises of their own.
    pub fn with_form(&self, form: Form) -> Self {
        let mut next = Self { form, ..self.clone() };
        if matches!((self.form, form), (Form::Text, Form::Hex) | (Form::Hex, Form::Text))
            && let Ok(plain) = Plain::of(self)
            && !Plain::of(&next).is_ok_and(|there| there.symbols == plain.symbols)
        {
            next.put(form, &plain.symbols, &plain.alphabet);
        }
        next
    }

    fn take_stream_from(&mut self, encoding: &Self) {
        let answer = Plain::of(encoding).and_then(|plain| worksheet::our_answer(encoding, encoding.variant, &plain));
        let Ok(answer) = answer else { return };
        let notation = answer.notation();
        if fits(&notation) {
            self.stream = notation;
            self.row_len = answer.setup.row_len;
            // The notation is named only if its look would mislead.
            let guessed = worksheet::read_stream(self, self.variant, None).map(|(writing, ..)| writing);
            self.writing = if guessed == Ok(Writing::Notation) { None } else { Some(Writing::Notation) };
        }
    }

    fn take_data_from(&mut self, decoding: &Self) {
        // An answer to check need not be written as the stream was.
        self.writing = None;
        let Ok((_, answer, alphabet)) = worksheet::read_stream(decoding, decoding.variant, decoding.writing) else {
            return;
        };
        let (setup, units) = (&answer.setup, &answer.stream.decoded);
        let is_there = Plain::of(self)
            .is_ok_and(|plain| setup.spell(plain.units(setup), &plain.alphabet) == setup.spell(units, &alphabet));
        if is_there || units.is_empty() || answer.stream.fault.is_some() {
            return;
        }
        let forms: &[Form] = if setup.works_on_bits() { &[Form::Bits] } else { &[Form::Text, Form::Hex] };
        for &form in forms {
            if self.put(form, units, &alphabet) {
                self.form = form;
                return;
            }
        }
    }

    /// Writes `units` into the field of a form. Returns whether the field can hold them.
    fn put(&mut self, form: Form, units: &[u8], alphabet: &Alphabet) -> bool {
        let (field, pieces, separator) = match form {
            Form::Text => (&mut self.text, alphabet.characters(units).filter(|pieces| stay_apart(pieces)), ""),
            Form::Hex => (&mut self.hex, Some(units.iter().map(|byte| format!("{byte:02x}")).collect()), " "),
            Form::Bits => (&mut self.bits, Some(units.iter().map(u8::to_string).collect()), ""),
            Form::Grid => return false,
        };
        match pieces.map(|pieces| typed::with_repeats(&pieces, separator)) {
            Some(written) if fits(&written) => {
                *field = written;
                true
            }
            _ => false,
        }
    }
}

/// Whether the pieces are still the same characters in one text. An accent after a letter would join it.
fn stay_apart(pieces: &[String]) -> bool {
    characters::split(&pieces.concat()).eq(pieces)
}

fn fits(text: &str) -> bool {
    text.chars().count() <= Exercise::MAX_CHARACTERS
}
