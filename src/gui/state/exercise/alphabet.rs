//! Symbols, and the byte that stands for each.
//!
//! Courses count one byte for a character of any script. So ASCII keeps its own bytes, and every other character is
//! lent a byte that the exercise does not use.

use super::characters;

/// How the notation writes a space, since spaces there only separate packets.
pub const VISIBLE_SPACE: &str = "·";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// Given by its number.
    Byte(u8),
    /// What a reader sees as one character.
    Character(String),
}

impl Symbol {
    pub fn character(character: &str) -> Self {
        // A line end is one symbol, whichever system it comes from.
        Self::Character(if character == "\r\n" { "\n" } else { character }.to_owned())
    }

    /// The byte that it has in every exercise, if it has one.
    fn own_byte(&self) -> Option<u8> {
        match self {
            Self::Byte(byte) => Some(*byte),
            Self::Character(character) if character.len() == 1 => Some(character.as_bytes()[0]),
            Self::Character(_) => None,
        }
    }

    /// As the notation writes it: visible, and never to be mistaken for another symbol.
    pub fn spelling(&self) -> String {
        let character = match self {
            Self::Byte(byte) => return format!("\\x{byte:02x}"),
            Self::Character(character) => character.as_str(),
        };
        match character {
            " " => VISIBLE_SPACE.to_owned(),
            "\n" => "\\n".to_owned(),
            "\t" => "\\t".to_owned(),
            "\\" | VISIBLE_SPACE => format!("\\{character}"),
            _ if characters::stands_alone(character) => character.to_owned(),
            _ => {
                let code_points: Vec<_> = character.chars().map(|part| format!("{:x}", u32::from(part))).collect();
                format!("\\u{{{}}}", code_points.join("+"))
            }
        }
    }

    /// `“$” is byte 36, hex 24`.
    pub fn describe(&self) -> String {
        match self.own_byte() {
            Some(byte) if byte.is_ascii_graphic() => format!("“{}” is byte {byte}, hex {byte:02x}", char::from(byte)),
            Some(byte) => format!("Byte {byte}, hex {byte:02x}"),
            None => format!("The character “{}”", self.spelling()),
        }
    }
}

#[derive(Clone)]
pub struct Alphabet {
    /// What each byte stands for, if it is in use.
    symbols: Vec<Option<Symbol>>,
}

impl Alphabet {
    /// Sets aside the bytes that `symbols` have of their own, so that none of those is lent.
    pub fn reserving<'a>(symbols: impl IntoIterator<Item = &'a Symbol>) -> Self {
        let mut alphabet = Self { symbols: vec![None; 256] };
        for byte in symbols.into_iter().filter_map(Symbol::own_byte) {
            alphabet.symbols[usize::from(byte)] = Some(usual_symbol(byte));
        }
        alphabet
    }

    /// The byte of a symbol. A new character takes a free one, and fails if there is none.
    pub fn byte(&mut self, symbol: &Symbol) -> Result<u8, String> {
        if let Symbol::Byte(byte) = symbol {
            return Ok(*byte);
        }
        let holder = |byte: u8| self.symbols[usize::from(byte)].as_ref();
        let is_same =
            |held: &Symbol| held == symbol || (held.own_byte().is_some() && held.own_byte() == symbol.own_byte());
        if let Some(byte) = (0..=u8::MAX).find(|&byte| holder(byte).is_some_and(is_same)) {
            return Ok(byte);
        }
        // The bytes above ASCII are lent first, since no character has one of those of its own.
        let mut candidates = symbol.own_byte().into_iter().chain(0x80..=0xff).chain(0..0x80);
        let Some(byte) = candidates.find(|&byte| holder(byte).is_none()) else {
            return Err("a byte can tell 256 symbols apart, and with the escape there are more here".to_owned());
        };
        self.symbols[usize::from(byte)] = Some(symbol.clone());
        Ok(byte)
    }

    pub fn symbol(&self, byte: u8) -> Symbol {
        self.symbols[usize::from(byte)].clone().unwrap_or_else(|| usual_symbol(byte))
    }

    pub fn spell(&self, bytes: &[u8]) -> String {
        bytes.iter().map(|&byte| self.symbol(byte).spelling()).collect()
    }

    /// The character of each byte, unless one of them has none.
    pub fn characters(&self, bytes: &[u8]) -> Option<Vec<String>> {
        let character = |&byte: &u8| match self.symbol(byte) {
            Symbol::Character(character) => Some(character),
            Symbol::Byte(_) => None,
        };
        bytes.iter().map(character).collect()
    }

    /// The characters that were lent a byte, as `é = 80`.
    pub fn loans(&self) -> Vec<String> {
        let is_lent = |&byte: &u8| self.symbol(byte).own_byte() != Some(byte);
        (0..=u8::MAX).filter(is_lent).map(|byte| format!("{} = {byte:02x}", self.spell(&[byte]))).collect()
    }
}

/// What a byte stands for unless it is lent.
fn usual_symbol(byte: u8) -> Symbol {
    if byte.is_ascii_graphic() || b" \n\t".contains(&byte) {
        Symbol::Character(char::from(byte).to_string())
    } else {
        Symbol::Byte(byte)
    }
}
