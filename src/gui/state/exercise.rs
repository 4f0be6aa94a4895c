//! The Text tab: a few typed bytes through every classic variant. They are so few that no worker is needed.

use rle_studio::{
    Limits,
    variant::{Packet, PacketKind, Parameter, Variant},
};
use serde::{Deserialize, Serialize};

use crate::wording;

/// The exercise is saved apart from the settings, so that damage to one does not lose the other.
const STORAGE_KEY: &str = "exercise";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Direction {
    EncodeText,
    EncodeHex,
    DecodeHex,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exercise {
    pub direction: Direction,
    pub input: String,
    /// The variant that hex to decode is in.
    pub variant: Variant,
    /// Each applies to the variants that have it.
    pub parameters: Vec<(Parameter, u8)>,
}

impl Default for Exercise {
    fn default() -> Self {
        // `#` reads better than 255 in an exercise.
        let default = |parameter| Variant::ALL.iter().find_map(|variant| variant.get(parameter));
        let value = |parameter| if parameter == Parameter::Escape { Some(b'#') } else { default(parameter) };
        let parameters = Parameter::ALL.iter().filter_map(|&parameter| Some((parameter, value(parameter)?))).collect();
        Self {
            direction: Direction::EncodeText,
            input: "AAAAABCDCDBBBB".to_owned(),
            variant: Variant::ESCAPE,
            parameters,
        }
    }
}

impl Exercise {
    /// More allows longer input, but every keystroke codes all of it on the UI thread.
    pub const MAX_CHARACTERS: usize = 4096;
    /// More allows longer runs, but lets a short stream take more memory and stall the UI thread.
    const MAX_DECODED_BYTES: u64 = 1 << 16;

    /// Rewrites the input for another direction, so that it still represents the same bytes.
    pub fn with_direction(&self, direction: Direction) -> Self {
        let answer = self
            .bytes()
            .ok()
            .and_then(|input| Answer::new(self.apply_parameters(self.variant), self.direction, &input).ok());
        let input = answer.and_then(|answer| match direction {
            Direction::EncodeText => {
                String::from_utf8(answer.decoded).ok().filter(|text| !text.contains(char::is_control))
            }
            Direction::EncodeHex => Some(wording::hex(&answer.decoded)),
            Direction::DecodeHex => Some(wording::hex(&answer.encoded)),
        });
        let input = input.filter(|input| input.len() <= Self::MAX_CHARACTERS).unwrap_or_else(|| self.input.clone());
        Self { direction, input, ..self.clone() }
    }

    pub fn bytes(&self) -> Result<Vec<u8>, String> {
        if self.direction == Direction::EncodeText { Ok(self.input.as_bytes().to_vec()) } else { from_hex(&self.input) }
    }

    fn apply_parameters(&self, variant: Variant) -> Variant {
        self.parameters
            .iter()
            .fold(variant, |variant, &(parameter, value)| variant.with(parameter, value).unwrap_or(variant))
    }
}

/// One packet, as a student would write it.
pub struct PacketText {
    pub kind: PacketKind,
    /// `#(5)A` for a run, `BCD` for a literal.
    pub notation: String,
    /// Its bytes in hex, or its bits if it is not byte-aligned.
    pub code: String,
}

impl PacketText {
    fn new(variant: Variant, packet: &Packet, encoded: &[u8], decoded: &[u8]) -> Self {
        let bit = |bytes: &[u8], at: u64| bytes.get(at as usize / 8).map_or(0, |byte| byte >> (7 - at % 8) & 1);
        let count = packet.count;
        let from = &packet.decoded_bits;
        let notation = match packet.kind {
            _ if count == 0 => "(0)".to_owned(),
            PacketKind::Literal => symbols(&decoded[packet.decoded_bytes()]),
            PacketKind::Run if from.end - from.start == count => format!("({count}){}", bit(decoded, from.start)),
            PacketKind::Run => {
                let escape = symbols(variant.get(Parameter::Escape).as_slice());
                format!("{escape}({count}){}", symbols(&decoded[packet.decoded_bytes()][..1]))
            }
        };
        let code = match &packet.encoded_bits {
            bits if (bits.start | bits.end).is_multiple_of(8) => wording::hex(&encoded[packet.encoded_bytes()]),
            bits => bits.clone().map(|at| bit(encoded, at).to_string()).collect(),
        };
        Self { kind: packet.kind, notation, code }
    }
}

pub struct Answer {
    /// The first packets; `omitted` counts the rest.
    pub packets: Vec<PacketText>,
    pub omitted: usize,
    pub encoded: Vec<u8>,
    pub decoded: Vec<u8>,
}

impl Answer {
    /// More shows more of a long answer, but each packet is laid out in every frame.
    const MAX_SHOWN_PACKETS: usize = 120;

    fn new(variant: Variant, direction: Direction, input: &[u8]) -> rle_studio::Result<Self> {
        let coder = variant.coder();
        let (encoded, decoded) = if direction == Direction::DecodeHex {
            (input.to_vec(), coder.decode(input, Limits::default().with_max_bytes(Exercise::MAX_DECODED_BYTES))?)
        } else {
            (coder.encode(input)?, input.to_vec())
        };
        let packets = coder.packets(&encoded)?;
        let shown = packets.iter().take(Self::MAX_SHOWN_PACKETS);
        let shown: Vec<_> = shown.map(|packet| PacketText::new(variant, packet, &encoded, &decoded)).collect();
        Ok(Self { omitted: packets.len() - shown.len(), packets: shown, encoded, decoded })
    }

    /// The decoded bytes as text, truncated if it is long.
    pub fn decoded_text(&self) -> String {
        symbols(&self.decoded)
    }
}

pub struct Worksheet {
    pub exercise: Exercise,
    /// Each variant's answer, or the error if the input is invalid. When decoding, the chosen variant is first.
    pub answers: Result<Vec<(Variant, rle_studio::Result<Answer>)>, String>,
}

impl Worksheet {
    /// The exercise of the last run, or the default one if that cannot be read.
    pub fn restore(storage: &dyn eframe::Storage) -> Self {
        match eframe::get_value(storage, STORAGE_KEY) {
            Some((direction, input)) => Self::new(Exercise { direction, input, ..Exercise::default() }),
            None => Self::new(Exercise::default()),
        }
    }

    pub fn save(&self, storage: &mut dyn eframe::Storage) {
        eframe::set_value(storage, STORAGE_KEY, &(self.exercise.direction, &self.exercise.input));
    }

    pub fn new(exercise: Exercise) -> Self {
        let answers = exercise.bytes().map(|input| {
            // The many packets that `bit-runs` makes of text would push the rest out of view.
            let mut variants = Variant::ALL.to_vec();
            let is_decoded = |variant| exercise.direction == Direction::DecodeHex && variant == exercise.variant;
            variants.sort_by_key(|&variant| (!is_decoded(variant), variant == Variant::BIT_RUNS));
            let variants = variants.into_iter().map(|variant| exercise.apply_parameters(variant));
            variants.map(|variant| (variant, Answer::new(variant, exercise.direction, &input))).collect()
        });
        Self { exercise, answers }
    }
}

/// Visible ASCII as it is, a space as a dot, and any other byte as `\xNN`.
fn symbols(bytes: &[u8]) -> String {
    /// More shows more of a long text, but pushes the other variants out of view.
    const MAX_SYMBOLS: usize = 600;
    let symbol = |&byte: &u8| match byte {
        b' ' => "·".to_owned(),
        _ if byte.is_ascii_graphic() => char::from(byte).to_string(),
        _ => format!("\\x{byte:02x}"),
    };
    bytes.iter().take(MAX_SYMBOLS).map(symbol).chain((bytes.len() > MAX_SYMBOLS).then(|| "…".to_owned())).collect()
}

/// Accepts `41 42`, `4142` and `0x41, 0x42`.
fn from_hex(text: &str) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    for word in text.split(|it: char| it.is_whitespace() || it == ',') {
        let digits = word.strip_prefix("0x").unwrap_or(word).chars();
        let digits: Option<Vec<_>> = digits.map(|digit| digit.to_digit(16)).collect();
        let digits = digits.ok_or_else(|| format!("{word:?} is not hex: the digits are 0 to 9 and a to f"))?;
        let (pairs, []) = digits.as_chunks() else {
            return Err(format!("{word:?} is not whole bytes: each takes two digits"));
        };
        bytes.extend(pairs.iter().map(|&[high, low]| (high * 16 + low) as u8));
    }
    Ok(bytes)
}
