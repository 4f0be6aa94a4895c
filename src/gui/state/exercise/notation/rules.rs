//! Each variant's rule in words, with the exercise's own parameters.

use rle_studio::variant::Parameter;

use super::Notation;
use crate::state::exercise::{alphabet::Alphabet, plain::Setup};

pub fn rule(setup: &Setup, alphabet: &Alphabet) -> String {
    let escape = alphabet.spell(&[setup.value(Parameter::Escape)]);
    let cheapest = "A pair stays inside a literal where that is cheaper.";
    let pairs = if setup.is_textbook { "Every run of two or more is a run." } else { cheapest };
    match setup.notation {
        Notation::Pairs => "Every run, even of one symbol, is its length (up to 255) and then its symbol.".to_owned(),
        Notation::Escape => format!(
            "A run of 4 to 255 is the escape {escape}, its length and its symbol. Other symbols stay as they are, but \
             {escape} itself is always written as a run."
        ),
        Notation::EscapeBiased => format!(
            "A run of 4 to 259 is the escape {escape}, its length minus 4, and its symbol. Other symbols stay as they \
             are, but {escape} itself is always written as a run, with its length minus 1."
        ),
        Notation::Marker => format!(
            "A run that reaches the threshold of {} is the marker {escape}, its length (up to 255) and its symbol. \
             Shorter runs stay as they are, except those of {escape} itself.",
            setup.value(Parameter::Threshold)
        ),
        Notation::Jump => format!(
            "One byte holds a flag and a length n, up to 127: (1,n) repeats the next symbol n times, and (0,n) is \
             followed by n symbols as they are. {pairs}"
        ),
        Notation::JumpSplit => {
            let split = setup.value(Parameter::Split);
            format!(
                "A byte n up to {split} repeats the next symbol n times. A higher byte, {split} + n, is followed by n \
                 symbols as they are. {pairs}"
            )
        }
        Notation::Signed => format!(
            "A positive count n, up to 127, repeats the next symbol n times. A negative count -n is followed by n \
             symbols as they are, and a lone symbol is a run of 1. {pairs}"
        ),
        Notation::PackBits => format!(
            "A negative byte -n repeats the next symbol n + 1 times. A byte n from 0 to 127 is followed by n + 1 \
             symbols as they are. {cheapest}"
        ),
        Notation::Unbuffered => {
            "Symbols stay as they are, but one that repeats the symbol before it is followed by the number of further \
             copies, 0 to 255."
                .to_owned()
        }
        Notation::BitRuns => {
            let width = setup.value(Parameter::CountBits);
            let longest = (1_u32 << width) - 1;
            format!(
                "Runs of 0 bits and of 1 bits take turns, zeros first, so only their lengths are written, in {width} \
                 bits each. A run past {longest} is {longest}, a run of length 0, and the rest."
            )
        }
        Notation::Varint => {
            "A head (r,n,new) of two bytes is a run of r symbols, and then n symbols as they are. If new is 1, the \
             run's symbol follows the head; if 0, it is that of the last run. An r from 511 or an n from 63 takes \
             further bytes."
                .to_owned()
        }
        Notation::Keep => format!(
            "A head (above,c,n) of one byte copies c symbols, and is followed by n symbols as they are. If above is 0, \
             the copy repeats the last symbol; if 1, it comes from the row above, in rows of {}. A c from 15 or an n \
             from 7 takes further bytes.",
            setup.row_len
        ),
    }
}
