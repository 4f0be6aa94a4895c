//! The Text tab: a few typed bytes through every classic variant. They are so few that no worker is needed.

use rle_studio::{
    Limits,
    variant::{Packet, PacketKind, Parameter, Variant},
};

use crate::wording;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    EncodeText,
    EncodeHex,
    DecodeHex,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exercise {
    pub direction: Direction,
    pub input: String,
    /// Each goes to the variants that take it.
    pub parameters: Vec<(Parameter, u8)>,
}

impl Default for Exercise {
    fn default() -> Self {
        // `#` reads better than 255 in an exercise.
        let default = |parameter| Variant::ALL.iter().find_map(|variant| variant.get(parameter));
        let value = |parameter| if parameter == Parameter::Escape { Some(b'#') } else { default(parameter) };
        let parameters = Parameter::ALL.iter().filter_map(|&parameter| Some((parameter, value(parameter)?))).collect();
        Self { direction: Direction::EncodeText, input: "AAAAABCDCDBBBB".to_owned(), parameters }
    }
}

impl Exercise {
    pub const MOST_CHARACTERS: usize = 4096;
    const MOST_DECODED_BYTES: u64 = 1 << 16;

    /// Rewrites the input for another direction, so that it still stands for the same bytes.
    /// Encoded ones are taken to be in the `escape` variant.
    pub fn turned(&self, direction: Direction) -> Self {
        let answer =
            self.bytes().ok().and_then(|input| Answer::new(self.tuned(Variant::ESCAPE), self.direction, &input).ok());
        let input = answer.and_then(|answer| match direction {
            Direction::EncodeText => {
                String::from_utf8(answer.decoded).ok().filter(|text| !text.contains(char::is_control))
            }
            Direction::EncodeHex => Some(wording::hex(&answer.decoded)),
            Direction::DecodeHex => Some(wording::hex(&answer.encoded)),
        });
        let input = input.filter(|input| input.len() <= Self::MOST_CHARACTERS).unwrap_or_else(|| self.input.clone());
        Self { direction, input, parameters: self.parameters.clone() }
    }

    pub fn bytes(&self) -> Result<Vec<u8>, String> {
        if self.direction == Direction::EncodeText { Ok(self.input.as_bytes().to_vec()) } else { from_hex(&self.input) }
    }

    fn tuned(&self, variant: Variant) -> Variant {
        self.parameters
            .iter()
            .fold(variant, |variant, &(parameter, value)| variant.with(parameter, value).unwrap_or(variant))
    }
}

/// One packet, as a student would write it.
pub struct Piece {
    pub kind: PacketKind,
    /// `#(5)A` for a run, `BCD` for a literal.
    pub notation: String,
    /// Its bytes in hex, or its bits if it does not keep to bytes.
    pub code: String,
}

impl Piece {
    fn new(variant: Variant, packet: &Packet, encoded: &[u8], decoded: &[u8]) -> Self {
        let bit = |bytes: &[u8], at: u64| bytes.get(at as usize / 8).map_or(0, |byte| byte >> (7 - at % 8) & 1);
        let (count, from) = (packet.count, &packet.decoded_bits);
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
    /// The first packets; `left_out` counts the rest.
    pub pieces: Vec<Piece>,
    pub left_out: usize,
    pub encoded: Vec<u8>,
    pub decoded: Vec<u8>,
}

impl Answer {
    const MOST_PIECES: usize = 120;

    fn new(variant: Variant, direction: Direction, input: &[u8]) -> rle_studio::Result<Self> {
        let coder = variant.coder();
        let (encoded, decoded) = if direction == Direction::DecodeHex {
            (input.to_vec(), coder.decode(input, Limits::default().with_max_bytes(Exercise::MOST_DECODED_BYTES))?)
        } else {
            (coder.encode(input)?, input.to_vec())
        };
        let packets = coder.packets(&encoded)?;
        let shown = packets.iter().take(Self::MOST_PIECES);
        let pieces: Vec<_> = shown.map(|packet| Piece::new(variant, packet, &encoded, &decoded)).collect();
        Ok(Self { left_out: packets.len() - pieces.len(), pieces, encoded, decoded })
    }

    /// The decoded bytes as text, or as much of it as is worth reading.
    pub fn decoded_text(&self) -> String {
        symbols(&self.decoded)
    }
}

pub struct Worksheet {
    pub exercise: Exercise,
    /// Each variant's answer, or what is wrong with the input itself.
    pub answers: Result<Vec<(Variant, rle_studio::Result<Answer>)>, String>,
}

impl Worksheet {
    pub fn new(exercise: Exercise) -> Self {
        let answers = exercise.bytes().map(|input| {
            // The many packets that `bit-runs` makes of text would push the rest out of sight.
            let mut variants = Variant::ALL.to_vec();
            variants.sort_by_key(|&variant| variant == Variant::BIT_RUNS);
            let variants = variants.into_iter().map(|variant| exercise.tuned(variant));
            variants.map(|variant| (variant, Answer::new(variant, exercise.direction, &input))).collect()
        });
        Self { exercise, answers }
    }
}

/// Visible ASCII as it is, a space as a dot, and any other byte as `\xNN`.
fn symbols(bytes: &[u8]) -> String {
    const MOST: usize = 600;
    let symbol = |&byte: &u8| match byte {
        b' ' => "·".to_owned(),
        _ if byte.is_ascii_graphic() => char::from(byte).to_string(),
        _ => format!("\\x{byte:02x}"),
    };
    bytes.iter().take(MOST).map(symbol).chain((bytes.len() > MOST).then(|| "…".to_owned())).collect()
}

/// Takes `41 42`, `4142` and `0x41, 0x42` alike.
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
