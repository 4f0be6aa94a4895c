//! Check my answer: compares someone's encoding with the data, and with our own encoding.

use rle_studio::variant::PacketKind;

use super::{
    Answer, Writing,
    alphabet::Alphabet,
    notation::{self, Spaces},
    plain::Setup,
    stream::Stream,
};
use crate::wording;

/// Packets are counted from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Same,
    /// It decodes to the data, with other packets than ours.
    AlsoRight {
        first_difference: usize,
    },
    Wrong {
        packet: usize,
        reason: String,
    },
}

impl Verdict {
    pub(super) fn of(theirs: &Stream, ours: &Stream, setup: &Setup, alphabet: &Alphabet) -> Self {
        let wrong = |packet, reason| Self::Wrong { packet, reason };
        let data = &ours.decoded;
        let agreed = theirs.decoded.iter().zip(data).take_while(|(given, due)| given == due).count();
        if let Some(packet) = theirs.packets.iter().position(|packet| Stream::place(packet, setup).end > agreed) {
            // A run that is too short is right as far as it goes, so its mistake shows only in the next packet.
            let follows_a_short_run = packet > 0
                && theirs.packets[packet - 1].kind == PacketKind::Run
                && Stream::place(&theirs.packets[packet], setup).start == agreed
                && data.get(agreed) == data[..agreed].last();
            if follows_a_short_run && let Some(&due) = data.get(agreed) {
                let (due, unit) = (setup.spell(&[due], alphabet), setup.unit_name());
                let reason = format!("its run stops too early, since {unit} {} of the data is “{due}” too", agreed + 1);
                return wrong(packet - 1, reason);
            }
            return wrong(packet, describe_mistake(theirs.decoded[agreed], agreed, data, setup, alphabet));
        }
        if let Some(fault) = &theirs.fault {
            return wrong(theirs.packets.len(), fault.reason.clone());
        }
        if agreed < data.len() {
            let missing = wording::count((data.len() - agreed) as u64, setup.unit_name());
            let next = setup.spell(&data[agreed..=agreed], alphabet);
            return wrong(theirs.packets.len(), format!("the answer ends {missing} too early, before “{next}”"));
        }
        if theirs.bytes == ours.bytes {
            return Self::Same;
        }
        let code =
            |stream: &Stream, index: usize| Some(stream.code(stream.packets.get(index)?.encoded_bits.clone(), setup));
        let same = (0..theirs.packets.len()).take_while(|&index| code(theirs, index) == code(ours, index));
        Self::AlsoRight { first_difference: same.count() }
    }

    pub fn is_right(&self) -> bool {
        !matches!(self, Self::Wrong { .. })
    }

    /// The verdict as a sentence.
    pub fn describe(&self, theirs: &Answer, ours: &Answer) -> String {
        match self {
            Self::Same => "Right: the same as ours.".to_owned(),
            Self::AlsoRight { first_difference } => {
                let ((_, their_size, unit), (_, our_size, _)) = (theirs.sizes(), ours.sizes());
                let advice = if their_size > our_size { " The rule below makes it shorter." } else { "" };
                format!(
                    "Different from ours, but also right: it decodes to the data. It differs from packet {} on, and \
                     takes {} where ours takes {}.{advice}",
                    first_difference + 1,
                    wording::count(their_size, unit),
                    wording::number(our_size),
                )
            }
            Self::Wrong { packet, reason } => format!("Goes wrong at packet {}: {reason}.", packet + 1),
        }
    }
}

/// `given` is the first unit of the answer that is not the data's, and `at` its place.
fn describe_mistake(given: u8, at: usize, data: &[u8], setup: &Setup, alphabet: &Alphabet) -> String {
    let unit = setup.unit_name();
    let Some(&due) = data.get(at) else {
        return format!("it goes on past the end of the data, which has {}", wording::count(data.len() as u64, unit));
    };
    let spellings = [given, due].map(|byte| setup.spell(&[byte], alphabet));
    // Letters of different scripts can look the same, as Latin A and Cyrillic А do.
    let may_look_alike =
        spellings.iter().any(|spelling| spelling.starts_with(char::is_alphabetic) && !spelling.is_ascii());
    let [given_text, due_text] = spellings.map(|spelling| {
        let code_points: Vec<_> = spelling.chars().map(|part| format!("U+{:04X}", u32::from(part))).collect();
        if may_look_alike && spelling.starts_with(char::is_alphabetic) {
            format!("“{spelling}” ({})", code_points.join(" "))
        } else {
            format!("“{spelling}”")
        }
    });
    format!("it gives {given_text} as {unit} {}, where the data has {due_text}", at + 1)
}

/// Someone's answer as it was read, with the characters that it added to the alphabet.
pub struct Reading {
    pub writing: Writing,
    pub stream: Stream,
    pub alphabet: Alphabet,
}

/// Reads an answer in the `chosen` writing, or else the likeliest. If another way to read it makes it right, that
/// must be what was meant.
pub fn read_fairly(text: &str, chosen: Option<Writing>, setup: &Setup, alphabet: &Alphabet, data: &[u8]) -> Reading {
    let read = |writing: Writing| {
        let mut alphabet = alphabet.clone();
        Reading { writing, stream: writing.read(text, setup, &mut alphabet), alphabet }
    };
    let read_with_spaces = || {
        let mut alphabet = alphabet.clone();
        let stream = Stream::decode(setup, notation::read(text, Spaces::AreSymbols, setup, &mut alphabet));
        Reading { writing: Writing::Notation, stream, alphabet }
    };
    let likeliest = chosen.unwrap_or_else(|| Writing::guess(text, setup, alphabet));
    let readings =
        std::iter::once(likeliest).chain(Writing::ALL).map(read).chain(std::iter::once_with(read_with_spaces));
    readings
        .filter(|reading| chosen.is_none_or(|writing| writing == reading.writing))
        .find(|reading| reading.stream.fault.is_none() && reading.stream.decoded == data)
        .unwrap_or_else(|| read(likeliest))
}
