//! The Text tab: a few typed symbols through the classic variants. They are so few that no worker is needed.
//!
//! An [`Exercise`] is what the user has typed and chosen. A [`Worksheet`] is all that follows from it.

mod alphabet;
mod answer;
mod carry;
mod characters;
mod check;
mod examples;
mod grid;
mod notation;
mod plain;
mod saved;
mod stream;
#[cfg(test)]
mod tests;
mod typed;
mod worksheet;
mod writing;

use rle_studio::variant::{Parameter, Variant};
use serde::{Deserialize, Serialize};

pub use self::{
    answer::{Answer, PacketText},
    check::Verdict,
    examples::EXAMPLES,
    grid::Grid,
    worksheet::{Attempt, Results, Solution, Worksheet},
    writing::Writing,
};

/// More allows longer runs, but every keystroke codes all the symbols on the UI thread.
const MAX_SYMBOLS: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Task {
    Encode,
    Decode,
    Check,
}

/// How the data to encode is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Form {
    Text,
    Hex,
    Bits,
    Grid,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Exercise {
    pub task: Task,
    /// Which of the next four fields is encoded.
    pub form: Form,
    pub text: String,
    pub hex: String,
    pub bits: String,
    pub grid: Grid,
    /// What is decoded.
    pub stream: String,
    /// What is checked.
    pub attempt: String,
    /// How those two are written, or `None` to tell by their look.
    pub writing: Option<Writing>,
    /// Whether a check shows our encoding too.
    pub shows_our_answer: bool,

    /// The variant to decode, to check, or to show first. Its parameters are the fields below.
    #[serde(with = "saved::variant_name")]
    pub variant: Variant,
    pub is_textbook: bool,
    /// As typed: a character, or the number of a byte.
    pub escape: String,
    pub threshold: u8,
    pub split: u8,
    pub count_bits: u8,
    /// The symbols in a row, for `keep`. A grid has its own.
    pub row_len: usize,
}

impl Default for Exercise {
    fn default() -> Self {
        let default =
            |parameter: Parameter| Variant::ALL.iter().find_map(|variant| variant.get(parameter)).unwrap_or_default();
        Self {
            task: Task::Encode,
            form: Form::Text,
            text: "AAAAABCDCDBBBB".to_owned(),
            hex: "00 01 fc 07 ff".to_owned(),
            bits: "0000000000000001111111000000011111111111".to_owned(),
            grid: Grid::default(),
            stream: String::new(),
            attempt: String::new(),
            writing: None,
            shows_our_answer: false,
            variant: Variant::ESCAPE,
            is_textbook: true,
            // It reads better than the byte 255.
            escape: "#".to_owned(),
            threshold: default(Parameter::Threshold),
            split: default(Parameter::Split),
            count_bits: default(Parameter::CountBits),
            row_len: 1,
        }
    }
}

impl Exercise {
    /// The most that a field takes. More allows longer input, but every keystroke lays all of it out.
    pub const MAX_CHARACTERS: usize = 4096;
    pub const MAX_ROW_LEN: usize = 4096;

    /// Whether the data is a grid, whose width is then the length of a row.
    pub fn uses_grid(&self) -> bool {
        self.form == Form::Grid && self.task != Task::Decode
    }

    fn symbols_per_row(&self) -> usize {
        if self.uses_grid() { self.grid.width() } else { self.row_len }
    }

    /// The value of a parameter that is a number, which all but the escape are.
    pub fn number_mut(&mut self, parameter: Parameter) -> Option<&mut u8> {
        match parameter {
            Parameter::Threshold => Some(&mut self.threshold),
            Parameter::Split => Some(&mut self.split),
            Parameter::CountBits => Some(&mut self.count_bits),
            _ => None,
        }
    }

    /// What the escape field was taken to mean, or why it means nothing.
    pub fn describe_escape(&self) -> Result<String, String> {
        Ok(typed::escape(&self.escape)?.describe())
    }
}
