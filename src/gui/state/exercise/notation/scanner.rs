//! Takes counts and symbols off the front of typed notation.

use std::ops::RangeInclusive;

use crate::{
    state::exercise::{
        alphabet::{Alphabet, Symbol, VISIBLE_SPACE},
        characters::{self, is_blank, to_ascii},
    },
    wording,
};

const OPENING: &str = "([";
const CLOSING: &str = ")]";

/// What a space in the notation means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spaces {
    /// It only separates packets. This is how the tab writes.
    Separate,
    /// It is a symbol, as many a student writes it.
    AreSymbols,
}

/// One character of the notation, or one sequence such as `\n`.
struct Token {
    symbol: Symbol,
    /// The digit, bracket or blank that it is where the notation expects one.
    syntax: Option<char>,
    /// Where it starts in the text.
    offset: usize,
}

pub struct Scanner<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    next: usize,
    alphabet: &'a mut Alphabet,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, spaces: Spaces, alphabet: &'a mut Alphabet) -> Self {
        Self { text, tokens: tokens(text, spaces), next: 0, alphabet }
    }

    /// The text that has not been read.
    pub fn rest(&self) -> &'a str {
        self.tokens.get(self.next).map_or("", |token| &self.text[token.offset..])
    }

    pub fn peek(&self) -> Option<char> {
        self.tokens.get(self.next)?.syntax
    }

    /// Takes the next character if it is one of `expected`.
    pub fn take(&mut self, expected: &str) -> bool {
        let is_there = self.peek().is_some_and(|next| expected.contains(next));
        if is_there {
            self.next += 1;
        }
        is_there
    }

    pub fn skip_blanks(&mut self) {
        while self.peek().is_some_and(is_blank) {
            self.next += 1;
        }
    }

    /// The byte of the next symbol.
    pub fn symbol(&mut self) -> Result<u8, String> {
        self.skip_blanks();
        let token = self.tokens.get(self.next).ok_or("the symbol is missing")?;
        self.next += 1;
        self.alphabet.byte(&token.symbol)
    }

    /// The symbols of a literal. They stand together, so that a count that is too high does not eat the next packet.
    pub fn symbols(&mut self, count: usize) -> Result<Vec<u8>, String> {
        self.skip_blanks();
        let mut bytes = Vec::new();
        while bytes.len() < count {
            if self.rest().is_empty() || self.peek().is_some_and(is_blank) {
                let announced = wording::count(count as u64, "symbol");
                return Err(format!("it announces {announced}, but has {}", bytes.len()));
            }
            bytes.push(self.symbol()?);
        }
        Ok(bytes)
    }

    /// A count in `range`, as `5` or `(5)`.
    pub fn count(&mut self, range: RangeInclusive<i64>) -> Result<i64, String> {
        self.skip_blanks();
        if self.peek().is_some_and(|next| OPENING.contains(next)) {
            let [count] = self.numbers("(5)")?;
            return within(count, range);
        }
        within(self.number().ok_or_else(|| self.unexpected("a count"))?, range)
    }

    /// Numbers in brackets, with commas between them, as in `example`.
    pub fn numbers<const N: usize>(&mut self, example: &str) -> Result<[i64; N], String> {
        let malformed = || format!("it should start with numbers in brackets, as in {example}");
        let mut numbers = [0; N];
        for (index, number) in numbers.iter_mut().enumerate() {
            self.skip_blanks();
            if !self.take(if index == 0 { OPENING } else { ",;" }) {
                return Err(malformed());
            }
            self.skip_blanks();
            *number = self.number().ok_or_else(malformed)?;
        }
        self.skip_blanks();
        if self.take(CLOSING) { Ok(numbers) } else { Err(malformed()) }
    }

    fn number(&mut self) -> Option<i64> {
        let start = self.next;
        let sign = if self.peek() == Some('-') { -1 } else { 1 };
        self.take("+-");
        let mut number = None;
        while let Some(digit) = self.peek().and_then(|next| next.to_digit(10)) {
            number = Some(number.unwrap_or(0_i64).saturating_mul(10).saturating_add(digit.into()));
            self.next += 1;
        }
        if number.is_none() {
            self.next = start;
        }
        Some(sign * number?)
    }

    fn unexpected(&self, expected: &str) -> String {
        match self.tokens.get(self.next) {
            Some(token) => format!("{expected} should come where “{}” is", token.symbol.spelling()),
            None => format!("{expected} is missing"),
        }
    }
}

pub fn within(count: i64, range: RangeInclusive<i64>) -> Result<i64, String> {
    if range.contains(&count) {
        Ok(count)
    } else {
        Err(format!("the number must be from {} to {}, not {count}", range.start(), range.end()))
    }
}

/// All that could be a symbol in some notation.
pub fn symbols_in(text: &str) -> Vec<Symbol> {
    tokens(text, Spaces::Separate).into_iter().map(|token| token.symbol).collect()
}

fn tokens(text: &str, spaces: Spaces) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut offset = 0;
    while let Some(character) = characters::first(&text[offset..]) {
        let (symbol, syntax, len) = if let Some((symbol, len)) = sequence(&text[offset..]) {
            (symbol, None, len)
        } else if character == VISIBLE_SPACE || (character == " " && spaces == Spaces::AreSymbols) {
            (Symbol::character(" "), None, character.len())
        } else if character.chars().all(is_blank) {
            (Symbol::character(character), Some(' '), character.len())
        } else {
            // A character of several parts, such as a digit on a keycap, is only ever a symbol.
            (Symbol::character(character), character.parse().ok().map(to_ascii), character.len())
        };
        tokens.push(Token { symbol, syntax, offset });
        offset += len;
    }
    tokens
}

/// The symbol of the sequence that `text` starts with, and its length. Before anything else, a backslash is a symbol.
fn sequence(text: &str) -> Option<(Symbol, usize)> {
    let rest = text.strip_prefix('\\')?;
    for (name, character) in [("\\", "\\"), (VISIBLE_SPACE, VISIBLE_SPACE), ("s", " "), ("n", "\n"), ("t", "\t")] {
        if rest.starts_with(name) {
            return Some((Symbol::character(character), 1 + name.len()));
        }
    }
    if let Some(digits) = rest.strip_prefix('x') {
        let digits = digits.get(..2).filter(|digits| digits.chars().all(|digit| digit.is_ascii_hexdigit()))?;
        return Some((Symbol::Byte(u8::from_str_radix(digits, 16).ok()?), "\\x00".len()));
    }
    let (code_points, _) = rest.strip_prefix("u{")?.split_once('}')?;
    let part = |digits: &str| char::from_u32(u32::from_str_radix(digits, 16).ok()?);
    let character: String = code_points.split('+').map(part).collect::<Option<_>>()?;
    Some((Symbol::character(&character), "\\u{}".len() + code_points.len()))
}
