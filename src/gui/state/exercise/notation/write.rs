//! From packets to their notation.

use rle_studio::variant::PacketKind;

use super::{Field, Notation};
use crate::state::exercise::{alphabet::Alphabet, characters::to_ascii, plain::Setup, stream::Stream};

/// The notation of all the good packets of a stream.
pub fn whole(stream: &Stream, setup: &Setup, alphabet: &Alphabet) -> String {
    let packets: Vec<_> = (0..stream.packets.len()).map(|index| packet(stream, index, setup, alphabet)).collect();
    packets.join(setup.notation.separator())
}

pub fn packet(stream: &Stream, index: usize, setup: &Setup, alphabet: &Alphabet) -> String {
    let packet = &stream.packets[index];
    let bytes = &stream.bytes[packet.encoded_bytes()];
    let count = packet.count as usize;
    let is_run = packet.kind == PacketKind::Run;
    let from = |start: usize| alphabet.spell(&bytes[start..]);
    let last = |symbols: usize| from(bytes.len() - symbols);
    // In `varint` and `keep`, a run's head also counts the literal after it.
    let next_literal = |field: Field, head: usize| match stream.packets.get(index + 1) {
        Some(literal) if field.get(head) > 0 => literal.count as usize,
        _ => 0,
    };
    match setup.notation {
        notation if notation.has_bare_literals() && !is_run => from(0),
        Notation::Pairs => counted(bytes[0].into(), &from(1)),
        Notation::Escape | Notation::EscapeBiased => {
            format!("{}({}){}", alphabet.spell(&bytes[..1]), bytes[1], from(2))
        }
        Notation::Marker => alphabet.spell(&bytes[..1]) + &counted(bytes[1].into(), &from(2)),
        Notation::Jump => format!("({},{count}){}", u8::from(is_run), from(1)),
        Notation::JumpSplit => format!("({}){}", bytes[0], from(1)),
        Notation::Signed => counted(bytes[0].cast_signed().into(), &from(1)),
        Notation::PackBits => format!("({}){}", bytes[0].cast_signed(), from(1)),
        Notation::Unbuffered => {
            let (symbols, further) = bytes.split_at(bytes.len() - 1);
            format!("{}({})", alphabet.spell(symbols), further[0])
        }
        Notation::BitRuns => format!("({count}){}", index % 2),
        Notation::Varint if is_run => {
            let head = usize::from(u16::from_le_bytes([bytes[0], bytes[1]]));
            let new = Field::VARINT_NEW.get(head);
            format!("({count},{},{new}){}", next_literal(Field::VARINT_LITERAL, head), last(new))
        }
        Notation::Varint => last(count),
        Notation::Keep => {
            let head = usize::from(bytes[0]);
            let kind = Field::KEEP_KIND.get(head);
            if is_run {
                format!("({kind},{count},{})", next_literal(Field::KEEP_LITERAL, head))
            } else if follows_its_head(stream, index) {
                last(count)
            } else {
                format!("({kind},0,{count}){}", last(count))
            }
        }
    }
}

/// Whether the head of a `keep` literal is in the run before it.
fn follows_its_head(stream: &Stream, index: usize) -> bool {
    let Some(run) = stream.packets[..index].last().filter(|before| before.kind == PacketKind::Run) else {
        return false;
    };
    Field::KEEP_LITERAL.get(stream.bytes[run.encoded_bytes().start].into()) > 0
}

/// `5A`. Before a digit the count needs brackets: `(4)2`.
fn counted(count: i16, symbols: &str) -> String {
    if symbols.starts_with(|first: char| to_ascii(first).is_ascii_digit()) {
        format!("({count}){symbols}")
    } else {
        format!("{count}{symbols}")
    }
}
