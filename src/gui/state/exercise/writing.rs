//! The three ways to write a stream down, and telling which of them a text is in.

use rle_studio::variant::Parameter;
use serde::{Deserialize, Serialize};

use super::{
    alphabet::Alphabet,
    characters::to_ascii,
    notation::{self, Spaces},
    plain::Setup,
    stream::{Fault, Stream, Written},
    typed::{Typed, is_separator},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Writing {
    Notation,
    Hex,
    Bits,
}

impl Writing {
    pub const ALL: [Self; 3] = [Self::Notation, Self::Hex, Self::Bits];

    pub fn name(self) -> &'static str {
        match self {
            Self::Notation => "notation",
            Self::Hex => "hex",
            Self::Bits => "bits",
        }
    }

    /// Reads `text`, whose new characters are added to `alphabet`.
    pub(super) fn read(self, text: &str, setup: &Setup, alphabet: &mut Alphabet) -> Stream {
        let written = match self {
            Self::Notation => notation::read(text, Spaces::Separate, setup, alphabet),
            Self::Hex => from_digits(Typed::hex(text), 8, alphabet),
            Self::Bits => from_digits(Typed::bits(text), 1, alphabet),
        };
        Stream::decode(setup, written)
    }

    /// The likeliest writing. Some texts fit two, as `5A 4B` does, so the tab says which it took and offers the others.
    pub(super) fn guess(text: &str, setup: &Setup, alphabet: &Alphabet) -> Self {
        let ascii: String = text.chars().map(to_ascii).collect();
        let words: Vec<_> = ascii.split(is_separator).filter(|word| !word.is_empty()).collect();
        if setup.works_on_bits() && are_binary_counts(&words, setup.value(Parameter::CountBits).into()) {
            return Self::Bits;
        }
        if !resemble_hex(&words) {
            return Self::Notation;
        }
        let [as_notation, as_hex] = [Self::Notation, Self::Hex].map(|it| it.read(text, setup, &mut alphabet.clone()));
        let is_notation = if !ascii.contains(|letter: char| letter.is_ascii_digit()) {
            // Letters alone, such as `ABCD`.
            as_notation.fault.is_none()
        } else if !as_notation.has_run() || words.iter().any(|word| word.len() > 1 && word.starts_with('0')) {
            // Nobody writes a count as `05`.
            false
        } else if as_notation.fault.is_none() {
            setup.notation.starts_with_a_bare_count() || as_hex.fault.is_some()
        } else {
            // Neither may be whole. Capitals are more usual as symbols than as hex.
            as_hex.fault.is_some() && ascii.contains(|letter: char| letter.is_ascii_uppercase())
        };
        if is_notation { Self::Notation } else { Self::Hex }
    }
}

/// Whether there are only the digits 0 and 1, and a whole count of them at the start.
fn are_binary_counts(words: &[&str], count_bits: usize) -> bool {
    words.iter().all(|word| Typed::bits(word).fault.is_none())
        && words.first().is_some_and(|word| word.len() >= count_bits)
}

/// Whether the words are hex, or would be but for a slip or a last byte that is still being typed.
fn resemble_hex(words: &[&str]) -> bool {
    let whole = words.iter().filter(|word| Typed::hex(word).fault.is_none()).count();
    2 * whole > words.len() || words.iter().all(|word| word.chars().all(|letter| letter.is_ascii_hexdigit()))
}

/// `typed` holds numbers of `width` bits.
fn from_digits(typed: Typed, width: u8, alphabet: &mut Alphabet) -> Written {
    let mut written = Written::default();
    match typed.expand(|symbol| alphabet.byte(symbol)) {
        Ok(numbers) => {
            for number in numbers {
                written.push_bits(number.into(), width);
            }
            written.fault = typed.fault;
        }
        Err(reason) => written.fault = Some(Fault { reason, rest: String::new() }),
    }
    written
}
