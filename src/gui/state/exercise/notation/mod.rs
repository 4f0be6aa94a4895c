//! How each variant is written on paper.
//!
//! A notation shows the numbers that the stream holds, in decimal, and its symbols as characters. So it stands for
//! exact bytes, and whatever [`write`] gives, [`read`] takes back.

mod read;
mod rules;
mod scanner;
mod write;

use rle_studio::variant::Variant;

pub use self::{
    read::read,
    rules::rule,
    scanner::{Spaces, symbols_in},
    write::{packet, whole},
};

/// The examples are `AAAAABC`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `5A 1B 1C`
    Pairs,
    /// `#(5)ABC`
    Escape,
    /// `#(1)ABC`
    EscapeBiased,
    /// `#5ABC`
    Marker,
    /// `(1,5)A (0,2)BC`
    Jump,
    /// `(5)A (77)BC`
    JumpSplit,
    /// `5A -2BC`
    Signed,
    /// `(-4)A (1)BC`
    PackBits,
    /// `AA(3) BC`
    Unbuffered,
    /// `(1)0 (1)1 (5)0` and so on
    BitRuns,
    /// `(5,2,1)A BC`
    Varint,
    /// `(0,0,1)A (0,4,2) BC`
    Keep,
}

impl Notation {
    pub fn of(variant: Variant) -> Option<Self> {
        let notations = [
            (Variant::PAIRS, Self::Pairs),
            (Variant::ESCAPE, Self::Escape),
            (Variant::ESCAPE_BIASED, Self::EscapeBiased),
            (Variant::MARKER, Self::Marker),
            (Variant::JUMP, Self::Jump),
            (Variant::JUMP_SPLIT, Self::JumpSplit),
            (Variant::SIGNED, Self::Signed),
            (Variant::PACKBITS, Self::PackBits),
            (Variant::UNBUFFERED, Self::Unbuffered),
            (Variant::BIT_RUNS, Self::BitRuns),
            (Variant::VARINT, Self::Varint),
            (Variant::KEEP, Self::Keep),
        ];
        notations.into_iter().find(|(known, _)| known.name() == variant.name()).map(|(_, notation)| notation)
    }

    /// Whether its packets can look like hex, as `5A` does.
    pub fn starts_with_a_bare_count(self) -> bool {
        matches!(self, Self::Pairs | Self::Signed | Self::BitRuns)
    }

    /// What is written between packets. An escape itself shows where one starts.
    pub fn separator(self) -> &'static str {
        if self.has_escape() { "" } else { " " }
    }

    fn has_escape(self) -> bool {
        matches!(self, Self::Escape | Self::EscapeBiased | Self::Marker)
    }

    /// Whether a literal has nothing in front of it, so that any text at all is a stream.
    fn has_bare_literals(self) -> bool {
        self.has_escape() || self == Self::Unbuffered
    }
}

/// One field of the head of a `varint` or `keep` packet. At its largest, it is followed by more to add to it.
#[derive(Clone, Copy)]
struct Field {
    shift: u32,
    max: usize,
}

impl Field {
    const VARINT_RUN: Self = Self { shift: 7, max: 511 };
    const VARINT_LITERAL: Self = Self { shift: 1, max: 63 };
    const VARINT_NEW: Self = Self { shift: 0, max: 1 };
    const KEEP_KIND: Self = Self { shift: 7, max: 1 };
    const KEEP_COPY: Self = Self { shift: 3, max: 15 };
    const KEEP_LITERAL: Self = Self { shift: 0, max: 7 };

    fn get(self, head: usize) -> usize {
        head >> self.shift & self.max
    }

    fn put(self, value: usize) -> usize {
        value.min(self.max) << self.shift
    }
}

/// In `jump`, the bit of a control byte that means a run.
const JUMP_RUN_BIT: u8 = 0x80;
