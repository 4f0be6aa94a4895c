//! Reads what is typed as text, hex or bits. In each, `{500}` after a symbol makes 500 of it.

use super::{
    MAX_SYMBOLS,
    alphabet::Symbol,
    characters::{self, is_blank, to_ascii},
    stream::Fault,
};
use crate::wording;

/// Symbols with the number of times that each is repeated, up to the first mistake.
#[derive(Default)]
pub struct Typed {
    pub runs: Vec<(Symbol, usize)>,
    pub fault: Option<Fault>,
}

/// The symbol at the start of some text and the bytes of text that it takes, or why there is none.
type Parsed = Result<(Symbol, usize), String>;

impl Typed {
    pub fn text(text: &str) -> Self {
        // A byte order mark comes along when a file's text is pasted, and is no part of it.
        let mut rest = text.trim_start_matches('\u{feff}');
        let mut typed = Self::default();
        while let Some(character) = characters::first(rest) {
            let (count, count_len) = repeat_count(&rest[character.len()..]);
            typed.runs.push((Symbol::character(character), count));
            rest = &rest[character.len() + count_len..];
        }
        typed
    }

    /// Accepts `41 42`, `4142` and `0x41, 0x42`.
    pub fn hex(text: &str) -> Self {
        Self::digits(text, |rest| {
            let digits = rest.strip_prefix("0x").or_else(|| rest.strip_prefix("0X")).unwrap_or(rest);
            let word = || rest.split(is_separator).next().unwrap_or(rest);
            match digits.chars().take_while(char::is_ascii_hexdigit).take(2).count() {
                2 => {
                    let byte = u8::from_str_radix(&digits[..2], 16).map_err(|error| error.to_string())?;
                    Ok((Symbol::Byte(byte), rest.len() - digits.len() + 2))
                }
                1 if digits.len() == 1 || digits[1..].starts_with(is_separator) => {
                    Err(format!("“{}” is half a byte: each takes two hex digits", word()))
                }
                _ => Err(format!("“{}” is not hex: the digits are 0 to 9 and a to f", word())),
            }
        })
    }

    /// Gives the bytes 0 and 1.
    pub fn bits(text: &str) -> Self {
        Self::digits(text, |rest| match characters::first(rest).unwrap_or(rest) {
            "0" => Ok((Symbol::Byte(0), 1)),
            "1" => Ok((Symbol::Byte(1), 1)),
            other => Err(format!("“{other}” is not a bit: the digits are 0 and 1")),
        })
    }

    fn digits(text: &str, parse: impl Fn(&str) -> Parsed) -> Self {
        let text: String = text.chars().map(to_ascii).collect();
        let mut typed = Self::default();
        let mut rest = text.trim_start_matches(is_separator);
        while !rest.is_empty() {
            match parse(rest) {
                Ok((symbol, len)) => {
                    let (count, count_len) = repeat_count(&rest[len..]);
                    typed.runs.push((symbol, count));
                    rest = rest[len + count_len..].trim_start_matches(is_separator);
                }
                Err(reason) => {
                    typed.fault = Some(Fault { reason, rest: rest.to_owned() });
                    break;
                }
            }
        }
        typed
    }

    /// Writes the runs out, with `byte_of` for each symbol. Fails if they are too long.
    pub fn expand(&self, mut byte_of: impl FnMut(&Symbol) -> Result<u8, String>) -> Result<Vec<u8>, String> {
        let mut bytes = Vec::new();
        for (symbol, count) in &self.runs {
            if *count > MAX_SYMBOLS - bytes.len() {
                return Err(format!("this tab takes at most {}", wording::count(MAX_SYMBOLS as u64, "symbol")));
            }
            bytes.resize(bytes.len() + count, byte_of(symbol)?);
        }
        Ok(bytes)
    }
}

pub fn is_separator(typed: char) -> bool {
    is_blank(typed) || typed == ','
}

/// The count in a `{500}` that `text` starts with, and the bytes of text that it takes. Without one, 1 and 0.
fn repeat_count(text: &str) -> (usize, usize) {
    let mut letters = text.char_indices().map(|(at, letter)| (at + letter.len_utf8(), to_ascii(letter)));
    if !matches!(letters.next(), Some((_, '{'))) {
        return (1, 0);
    }
    let mut digits = String::new();
    for (end, letter) in letters {
        match letter {
            '0'..='9' => digits.push(letter),
            // A number too large to parse is also too large to expand, which is where that is reported.
            '}' if !digits.is_empty() => return (digits.parse().unwrap_or(usize::MAX), end),
            _ => break,
        }
    }
    (1, 0)
}

/// Reads the escape: one character, or the number of a byte as `36`, `0x24` or `\x24`. A lone digit is a character.
pub fn escape(text: &str) -> Result<Symbol, String> {
    // Spaces round it are a slip, unless a space is all there is.
    let trimmed = text.trim_matches(is_blank);
    let typed = if trimmed.is_empty() { text } else { trimmed };
    if characters::split(typed).count() == 1 {
        return Ok(Symbol::character(typed));
    }
    let number: String = trimmed.chars().map(to_ascii).collect::<String>().to_ascii_lowercase();
    let byte = match number.strip_prefix("0x").or_else(|| number.strip_prefix("\\x")) {
        Some(digits) => u8::from_str_radix(digits, 16),
        None => number.parse(),
    };
    byte.map(Symbol::Byte).map_err(|_| "the escape must be one character, or a number from 0 to 255".to_owned())
}

/// The reverse of [`Typed::text`] and its like: `pieces` in a row, with long runs as `A{500}`.
pub fn with_repeats(pieces: &[String], separator: &str) -> String {
    /// Lower makes the text shorter, but hides runs that a student could have counted.
    const MAX_WRITTEN_OUT: usize = 40;
    let write = |run: &[String]| {
        // A brace always gets a count, so that it cannot be taken for the start of one.
        let is_brace = run[0].chars().map(to_ascii).eq(['{']);
        if is_brace || run.len() > MAX_WRITTEN_OUT {
            format!("{}{{{}}}", run[0], run.len())
        } else {
            run.join(separator)
        }
    };
    pieces.chunk_by(|a, b| a == b).map(write).collect::<Vec<_>>().join(separator)
}
