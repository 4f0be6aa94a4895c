//! One variant's stream, in the words and figures that the tab shows.

use std::cmp::Ordering;

use rle_studio::variant::{PacketKind, Variant};

use super::{
    Exercise, Form, Task,
    alphabet::Alphabet,
    characters, notation,
    plain::Setup,
    stream::{self, Stream},
};
use crate::wording;

/// More shows more of a long answer, but each packet is laid out in every frame.
const MAX_SHOWN_PACKETS: usize = 120;
/// More shows more of a long literal or text, but pushes the other variants out of view.
const MAX_SHOWN_CHARACTERS: usize = 600;

/// One packet, as a student would write it.
pub struct PacketText {
    /// `None` for the place where a stream breaks.
    pub kind: Option<PacketKind>,
    pub notation: String,
    /// Its bytes in hex, or its bits.
    pub code: String,
    /// `Packet 2: a run of 5 × A`.
    pub meaning: String,
    pub is_wrong: bool,
}

pub struct Answer {
    pub(super) setup: Setup,
    pub(super) stream: Stream,
    alphabet: Alphabet,
    /// Whether sizes are given in bits, and not in whole bytes.
    counts_bits: bool,
    /// Whether the stream was given, and the data follows from it.
    is_decoded: bool,
    pub rule: String,
    /// Some of the packets of a long stream, with the numbers of those before and after them.
    pub shown: Vec<PacketText>,
    pub hidden_before: usize,
    pub hidden_after: usize,
}

impl Answer {
    /// `wrong` is the index of a packet to mark. It is always among those shown, as is the place of a fault.
    pub(super) fn new(
        exercise: &Exercise,
        setup: Setup,
        stream: Stream,
        alphabet: &Alphabet,
        wrong: Option<usize>,
    ) -> Self {
        let count = stream.packets.len();
        let focus = wrong.unwrap_or(if stream.fault.is_some() { count } else { 0 });
        let hidden_before = (focus + 1).saturating_sub(MAX_SHOWN_PACKETS);
        let end = count.min(hidden_before + MAX_SHOWN_PACKETS);
        let text = |index| packet_text(&stream, index, &setup, alphabet, wrong == Some(index));
        let mut shown: Vec<_> = (hidden_before..end).map(text).collect();
        if end == count
            && let Some(fault) = &stream.fault
        {
            let code = "breaks here".to_owned();
            let meaning = format!("Packet {}: {}", count + 1, fault.reason);
            shown.push(PacketText { kind: None, notation: shorten(&fault.rest), code, meaning, is_wrong: true });
        }
        let is_given_in_bits = exercise.task == Task::Decode || matches!(exercise.form, Form::Bits | Form::Grid);
        Self {
            counts_bits: setup.works_on_bits() && is_given_in_bits,
            is_decoded: exercise.task == Task::Decode,
            rule: notation::rule(&setup, alphabet),
            alphabet: alphabet.clone(),
            setup,
            stream,
            shown,
            hidden_before,
            hidden_after: count - end,
        }
    }

    pub fn variant(&self) -> Variant {
        self.setup.variant
    }

    pub fn notation(&self) -> String {
        notation::whole(&self.stream, &self.setup, &self.alphabet)
    }

    /// The packets that are shown, as one line.
    pub fn describe_shown(&self) -> String {
        let join =
            |part: fn(&PacketText) -> &str, separator| self.shown.iter().map(part).collect::<Vec<_>>().join(separator);
        format!("{}, coded as {}", join(|it| &it.notation, self.setup.notation.separator()), join(|it| &it.code, " "))
    }

    /// The whole stream in hex, or its counts in bits.
    pub fn code(&self) -> String {
        if !self.counts_bits {
            return wording::hex(&self.stream.bytes);
        }
        let counts =
            self.stream.packets.iter().map(|packet| self.stream.code(packet.encoded_bits.clone(), &self.setup));
        counts.collect::<Vec<_>>().join(" ")
    }

    /// What [`code`](Self::code) is written in.
    pub fn code_name(&self) -> &'static str {
        if self.counts_bits { "bits" } else { "hex" }
    }

    /// The decoded size, the encoded size, and their unit.
    pub(super) fn sizes(&self) -> (u64, u64, &'static str) {
        let decoded_bits = self.stream.packets.last().map_or(0, |packet| packet.decoded_bits.end);
        if self.counts_bits {
            (decoded_bits, self.stream.encoded_bits(), "bit")
        } else {
            (decoded_bits.div_ceil(8), self.stream.encoded_bits().div_ceil(8), "byte")
        }
    }

    /// `21 bytes into 15, a ratio of 1.40:1 or 140 %`, and how the encoded size compares with the decoded one.
    /// An empty or broken stream has no ratio.
    pub fn figures(&self) -> Option<(String, Ordering)> {
        let (decoded, encoded, unit) = self.sizes();
        if encoded == 0 || self.stream.fault.is_some() {
            return None;
        }
        let sizes = if self.is_decoded {
            format!("{} for {}", wording::count(encoded, unit), wording::number(decoded))
        } else {
            format!("{} into {}", wording::count(decoded, unit), wording::number(encoded))
        };
        let percent = wording::percent(decoded as f64 / encoded as f64);
        Some((format!("{sizes}, a ratio of {} or {percent}", wording::ratio(decoded, encoded)), encoded.cmp(&decoded)))
    }

    /// `14 bytes: AAAAABCDCDBBBB`, shortened if it is long.
    pub fn describe_decoded(&self) -> String {
        let (size, _, unit) = self.sizes();
        let units = &self.stream.decoded;
        if units.is_empty() {
            return "nothing".to_owned();
        }
        // Only as many are spelt as can be shown, and one more, by which `shorten` sees that it cuts.
        let start = |bytes: &[u8]| bytes[..bytes.len().min(MAX_SHOWN_CHARACTERS + 1)].to_vec();
        let spelt = shorten(&self.setup.spell(&start(units), &self.alphabet));
        let mut text = format!("{}: {spelt}", wording::count(size, unit));
        if self.setup.works_on_bits() && units.len().is_multiple_of(8) {
            let bytes = shorten(&self.alphabet.spell(&start(&stream::pack_bits(units))));
            text += &format!(", which as bytes are {bytes}");
        }
        text
    }

    /// What the stream decodes to, for the clipboard: its text if it is text, and else its hex.
    pub fn decoded_for_copying(&self) -> String {
        if self.setup.works_on_bits() {
            return self.setup.spell(&self.stream.decoded, &self.alphabet);
        }
        match self.alphabet.characters(&self.stream.decoded) {
            Some(characters) => characters.concat(),
            None => wording::hex(&self.stream.decoded),
        }
    }

    /// `Breaks at packet 3: …`, if it does.
    pub fn describe_fault(&self) -> Option<String> {
        let fault = self.stream.fault.as_ref()?;
        Some(format!("Breaks at packet {}: {}.", self.stream.packets.len() + 1, fault.reason))
    }
}

fn packet_text(stream: &Stream, index: usize, setup: &Setup, alphabet: &Alphabet, is_wrong: bool) -> PacketText {
    let packet = &stream.packets[index];
    let units = &stream.decoded[Stream::place(packet, setup)];
    let amount = wording::count(packet.count, setup.unit_name());
    let meaning = match packet.kind {
        _ if units.is_empty() => format!("no {}s", setup.unit_name()),
        PacketKind::Run if setup.coder.is_kept(&stream.bytes, packet) => format!("{amount} from the row above"),
        PacketKind::Run => format!("a run of {} × {}", packet.count, setup.spell(&units[..1], alphabet)),
        PacketKind::Literal => format!("a literal of {amount}"),
    };
    PacketText {
        kind: Some(packet.kind),
        notation: shorten(&notation::packet(stream, index, setup, alphabet)),
        code: shorten(&stream.code(packet.encoded_bits.clone(), setup)),
        meaning: format!("Packet {}: {meaning}", index + 1),
        is_wrong,
    }
}

fn shorten(text: &str) -> String {
    let start: String = characters::split(text).take(MAX_SHOWN_CHARACTERS).collect();
    if start.len() < text.len() { start + "…" } else { start }
}
