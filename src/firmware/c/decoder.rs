//! The decoders in C. Each is one file, whose text depends on nothing but the variant.

use super::text::fill;
use crate::variant::{Parameter, Variant};

/// The state of every decoder.
pub(super) const STREAM: &str = include_str!("decoders/stream.h");
/// A whole decoder except `next_byte`.
const FRAME: &str = include_str!("decoders/frame.c");
/// `next_byte` for all variants that work on symbols, except `read_packet`.
const SYMBOLS: &str = include_str!("decoders/symbols.c");

pub(super) struct Decoder {
    /// The variants with this byte format. The decoder is named after the first.
    variants: &'static [Variant],
    /// The parameter that the decoder needs at run time.
    pub parameter: Option<Parameter>,
    /// Its size on a Cortex-M0 at `-Os`, which a test measures.
    pub code_bytes: u64,
    code: Code,
}

enum Code {
    ReadPacket(&'static str),
    NextByte(&'static str),
}

use Code::*;
use Parameter::*;

const DECODERS: &[Decoder] = &[
    Decoder::new(&[Variant::PAIRS], None, 120, ReadPacket(include_str!("decoders/pairs.c"))),
    Decoder::new(&[Variant::ESCAPE, Variant::MARKER], Some(Escape), 138, ReadPacket(include_str!("decoders/escape.c"))),
    Decoder::new(&[Variant::ESCAPE_BIASED], Some(Escape), 154, ReadPacket(include_str!("decoders/escape_biased.c"))),
    Decoder::new(&[Variant::JUMP], None, 130, ReadPacket(include_str!("decoders/jump.c"))),
    Decoder::new(&[Variant::JUMP_SPLIT], Some(Split), 132, ReadPacket(include_str!("decoders/jump_split.c"))),
    Decoder::new(&[Variant::SIGNED], None, 134, ReadPacket(include_str!("decoders/signed.c"))),
    Decoder::new(&[Variant::PACKBITS], None, 136, ReadPacket(include_str!("decoders/packbits.c"))),
    Decoder::new(&[Variant::UNBUFFERED], None, 164, ReadPacket(include_str!("decoders/unbuffered.c"))),
    Decoder::new(&[Variant::BIT_RUNS], Some(CountBits), 146, NextByte(include_str!("decoders/bit_runs.c"))),
    Decoder::new(&[Variant::VARINT], None, 248, ReadPacket(include_str!("decoders/varint.c"))),
];

impl Decoder {
    const fn new(variants: &'static [Variant], parameter: Option<Parameter>, code_bytes: u64, code: Code) -> Self {
        Self { variants, parameter, code_bytes, code }
    }

    pub fn of(variant: Variant) -> Option<&'static Self> {
        DECODERS.iter().find(|decoder| decoder.variants.iter().any(|known| known.id() == variant.id()))
    }

    /// Whether any decoder's file has this stem, on a file system that ignores case.
    pub fn is_stem_taken(stem: &str) -> bool {
        DECODERS.iter().any(|decoder| decoder.stem().eq_ignore_ascii_case(stem))
    }

    fn stem(&self) -> String {
        format!("rle_{}", self.variants[0].name().replace('-', "_"))
    }

    pub fn file_name(&self) -> String {
        self.stem() + ".c"
    }

    /// The name of its one public function.
    pub fn function(&self) -> String {
        self.stem() + "_read"
    }

    pub fn source(&self) -> String {
        let step = match self.code {
            ReadPacket(code) => SYMBOLS.replace("@PACKET@", code),
            NextByte(code) => code.to_owned(),
        };
        let name = self.variants[0].name();
        fill(FRAME, &[("VARIANT", name), ("STREAM", STREAM), ("READ", &self.function()), ("STEP", &step)])
    }
}
