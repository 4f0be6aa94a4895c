use std::ops::Range;

/// Whether a packet repeats one symbol or carries literal symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PacketKind {
    /// One symbol, or for `bit-runs` one bit, repeated. With `keep` and a row length, it may be
    /// [the row above](super::Coder::is_kept) that is repeated.
    Run,
    /// Symbols copied unchanged.
    Literal,
}

/// One unit of an encoded stream. Positions are in bits, since `bit-runs` is byte-aligned on neither side.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Packet {
    /// What it holds.
    pub kind: PacketKind,
    /// How many symbols, or for `bit-runs` bits, it decodes to. Some variants have empty packets.
    pub count: u64,
    /// Where it lies in the encoded stream.
    pub encoded_bits: Range<u64>,
    /// Where its symbols lie in the decoded data.
    pub decoded_bits: Range<u64>,
}

impl Packet {
    /// The bytes of the encoded stream that it touches.
    pub fn encoded_bytes(&self) -> Range<usize> {
        touched_bytes(&self.encoded_bits)
    }

    /// The bytes of the decoded data that it touches.
    pub fn decoded_bytes(&self) -> Range<usize> {
        touched_bytes(&self.decoded_bits)
    }
}

fn touched_bytes(bits: &Range<u64>) -> Range<usize> {
    (bits.start / 8) as usize..bits.end.div_ceil(8) as usize
}
