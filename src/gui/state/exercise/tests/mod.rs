//! The Text tab's reasoning, without the window.

mod checking;
mod decoding;
mod encoding;
mod keeping;

use rle_studio::variant::Variant;

use super::{Answer, Exercise, Results, Task, Worksheet, Writing};

fn of_text(variant: Variant, text: &str) -> Exercise {
    Exercise { variant, text: text.to_owned(), ..Exercise::default() }
}

fn of_stream(variant: Variant, stream: &str) -> Exercise {
    Exercise { task: Task::Decode, variant, stream: stream.to_owned(), ..Exercise::default() }
}

fn results(exercise: &Exercise) -> Results {
    Worksheet::new(exercise.clone()).solution.unwrap().results
}

/// Why an exercise has no solution.
fn refusal(exercise: Exercise) -> String {
    Worksheet::new(exercise).solution.err().unwrap()
}

/// The chosen variant's answer.
fn encoded(exercise: &Exercise) -> Answer {
    let Results::Encoded(mut answers) = results(exercise) else { panic!("{exercise:?} does not encode") };
    answers.swap_remove(0).1.unwrap()
}

fn decoded(exercise: &Exercise) -> (Writing, Answer) {
    let Results::Decoded { writing, own, .. } = results(exercise) else { panic!("{exercise:?} does not decode") };
    (writing, *own)
}
