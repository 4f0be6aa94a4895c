//! Worked examples.

use rle_studio::variant::Variant;

use super::{Exercise, Form, Task};

pub struct Example {
    pub title: &'static str,
    /// What to notice, shown for as long as the exercise is unchanged.
    pub lesson: &'static str,
    pub exercise: fn() -> Exercise,
}

fn encoding(variant: Variant, text: &str) -> Exercise {
    Exercise { variant, text: text.to_owned(), ..Exercise::default() }
}

pub static EXAMPLES: [Example; 11] = [
    Example {
        title: "Counting runs",
        lesson: "Six W become 6W, two bytes in place of six. The lone B becomes 1B, which is twice as long as it was.",
        exercise: || encoding(Variant::PAIRS, "WWWWWWBWWWWBBBWWWWWW"),
    },
    Example {
        title: "Text with no runs",
        lesson: "With nothing to count, pairs doubles the size. Most other variants leave such symbols in a literal, \
                 which costs little or nothing.",
        exercise: || encoding(Variant::PAIRS, "ABCDEFGH"),
    },
    Example {
        title: "A marker and a threshold",
        lesson: "A run takes three bytes, so only 2222 and WWWWWWWW are worth it. That puts 21 bytes into 15, a ratio \
                 of 140 %.",
        exercise: || encoding(Variant::MARKER, "AAB10CCC2222WWWWWWWW3"),
    },
    Example {
        title: "The escape inside the text",
        lesson: "A decoder takes every # for the start of a run, so even a single # must be written as one: #(1)#.",
        exercise: || encoding(Variant::ESCAPE, "A#AA###AAA"),
    },
    Example {
        title: "A pair between literals",
        lesson: "By the textbook rule CC is a run, which cuts the literal in two. Turn the rule off to see the shorter \
                 form.",
        exercise: || encoding(Variant::SIGNED, "ABCCDE"),
    },
    Example {
        title: "A run too long for its count",
        lesson: "The count of jump ends at 127, so 500 is split into 127 + 127 + 127 + 119.",
        exercise: || encoding(Variant::JUMP, "A{500}"),
    },
    Example {
        title: "Another script",
        lesson: "These letters are Cyrillic. A character is one symbol in any script, and counts as one byte.",
        exercise: || encoding(Variant::ESCAPE, "ААААВВВ"),
    },
    Example {
        title: "Runs of bits",
        lesson: "There are 15 zeros, 7 ones, 7 zeros and 11 ones. Each length takes 4 bits, so 40 bits become 16.",
        exercise: || Exercise { form: Form::Bits, variant: Variant::BIT_RUNS, count_bits: 4, ..Exercise::default() },
    },
    Example {
        title: "A small picture",
        lesson: "The rows are read as one line, so a run goes on from the end of one row into the next. Paint a pixel \
                 inside a run to see what it costs.",
        exercise: || Exercise { form: Form::Grid, variant: Variant::PAIRS, ..Exercise::default() },
    },
    Example {
        title: "A broken stream",
        lesson: "The second packet announces five symbols, and only three follow. Add two to mend it.",
        exercise: || Exercise {
            task: Task::Decode,
            variant: Variant::JUMP,
            stream: "(1,5)A (0,5)BCD".to_owned(),
            ..Exercise::default()
        },
    },
    Example {
        title: "An answer with a mistake",
        lesson: "One count in this answer is wrong. Correct it, and the verdict changes.",
        exercise: || Exercise {
            task: Task::Check,
            attempt: "5A -5BCDCD 5B 1E".to_owned(),
            ..encoding(Variant::SIGNED, "AAAAABCDCDBBBBE")
        },
    },
];
