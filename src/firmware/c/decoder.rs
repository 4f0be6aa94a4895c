//! The decoders in C. Each is one file, whose text depends on nothing but the variant.

use std::ffi::OsStr;

use super::text::Values;
use crate::variant::{Parameter, Variant};

/// The state of every decoder.
pub(super) const STREAM: &str = include_str!("decoders/stream.h");
/// A whole decoder except `decode`.
const FRAME: &str = include_str!("decoders/frame.c");
/// `decode` for all variants that decode a byte at a time, except `next_byte`.
const BYTES: &str = include_str!("decoders/bytes.c");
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
    Decode(&'static str),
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
    Decoder::new(&[Variant::KEEP], None, 288, Decode(include_str!("decoders/keep.c"))),
];

/// The CRC-32 of each decoder's file as release 1.0 wrote it, in the order of [`DECODERS`].
const EARLIER_CHECKSUMS: [u32; 10] = [
    0x9f18_d15f,
    0x387c_355c,
    0x537a_7554,
    0xd3a0_4b49,
    0x99d7_c437,
    0xafea_b9f4,
    0x18a1_b6fb,
    0x49b5_6062,
    0xdf70_3931,
    0x5571_7292,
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

    /// What a template needs to declare that function.
    pub fn values(&self) -> Values {
        let mut values = Values::default();
        values.set("READ", self.function());
        values.set("ROW_PARAMETER", if self.variants[0].uses_rows() { ", size_t row_size" } else { "" });
        values
    }

    pub fn source(&self) -> String {
        let decode = match self.code {
            ReadPacket(code) => BYTES.replace("@STEP@", &SYMBOLS.replace("@PACKET@", code)),
            NextByte(code) => BYTES.replace("@STEP@", code),
            Decode(code) => code.to_owned(),
        };
        let mut values = self.values();
        values.set("VARIANT", self.variants[0].name());
        values.set("STREAM", STREAM);
        values.set("DECODE", decode);
        values.set("ROW_ARGUMENT", if self.variants[0].uses_rows() { ", row_size" } else { "" });
        values.fill(FRAME)
    }
}

/// Whether this is the untouched text of a decoder from an earlier release, whose images today's decodes too.
pub(crate) fn is_earlier_decoder(file_name: &OsStr, text: &[u8]) -> bool {
    let checksum = crc32fast::hash(text);
    DECODERS
        .iter()
        .zip(EARLIER_CHECKSUMS)
        .any(|(decoder, known)| known == checksum && *decoder.file_name() == *file_name)
}
