//! An encoded stream as the library's decoder sees it: its packets, and what they decode to.

use std::ops::Range;

use rle_studio::{
    Error, Limits,
    variant::{Packet, PacketKind, Parameter, StreamError},
};

use super::{MAX_SYMBOLS, plain::Setup};
use crate::wording;

/// Where and why a stream stops making sense.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub reason: String,
    /// All that follows the good packets.
    pub rest: String,
}

/// The bits of a stream, as far as they could be made out.
#[derive(Default)]
pub struct Written {
    /// The last is padded with zeros.
    pub bytes: Vec<u8>,
    pub bit_len: u64,
    pub fault: Option<Fault>,
}

impl Written {
    pub fn push_bytes(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.push_bits(byte.into(), 8);
        }
    }

    /// Appends the low `width` bits of `value`, the highest first.
    pub fn push_bits(&mut self, value: u64, width: u8) {
        for place in (0..width).rev() {
            let index = (self.bit_len / 8) as usize;
            self.bytes.resize(index + 1, 0);
            self.bytes[index] |= ((value >> place & 1) as u8) << (7 - self.bit_len % 8);
            self.bit_len += 1;
        }
    }
}

pub struct Stream {
    pub bytes: Vec<u8>,
    /// Those before the fault, if there is one.
    pub packets: Vec<Packet>,
    /// What the packets decode to: a byte for each symbol, or for `bit-runs` each bit.
    pub decoded: Vec<u8>,
    pub fault: Option<Fault>,
}

impl Stream {
    pub fn encode(setup: &Setup, units: &[u8]) -> Result<Self, String> {
        let mut written = Written::default();
        let result = if setup.works_on_bits() {
            write_bit_runs(setup, units, &mut written)
        } else {
            setup.coder.encode(units).map(|bytes| written.push_bytes(&bytes))
        };
        result.map_err(|error| error.to_string())?;
        Ok(Self::decode(setup, written))
    }

    /// Decodes as much as is good.
    pub fn decode(setup: &Setup, written: Written) -> Self {
        let Written { bytes, bit_len, fault: unread } = written;
        let (mut packets, reason) = good_packets(setup, &bytes, bit_len, unread.as_ref());
        let decoded = decode_packets(setup, &bytes, &mut packets);
        let mut stream = Self { bytes, packets, decoded, fault: None };
        if let Some(reason) = reason {
            let left_over = stream.code(stream.encoded_bits()..bit_len, setup);
            let rest = format!("{left_over} {}", unread.map(|fault| fault.rest).unwrap_or_default());
            stream.fault = Some(Fault { reason, rest: rest.trim().to_owned() });
        }
        stream
    }

    /// The bits that the packets take, without the padding of the last byte.
    pub fn encoded_bits(&self) -> u64 {
        self.packets.last().map_or(0, |packet| packet.encoded_bits.end)
    }

    pub fn has_run(&self) -> bool {
        self.packets.iter().any(|packet| packet.kind == PacketKind::Run)
    }

    /// Where a packet's symbols are in `decoded`.
    pub fn place(packet: &Packet, setup: &Setup) -> Range<usize> {
        let Range { start, end } = packet.decoded_bits;
        if setup.works_on_bits() { start as usize..end as usize } else { packet.decoded_bytes() }
    }

    /// A part of the stream in hex, or for `bit-runs` in bits.
    pub fn code(&self, bits: Range<u64>, setup: &Setup) -> String {
        if !setup.works_on_bits() && bits.start.is_multiple_of(8) && bits.end.is_multiple_of(8) {
            return wording::hex(&self.bytes[(bits.start / 8) as usize..(bits.end / 8) as usize]);
        }
        bits.map(|at| (self.bytes[(at / 8) as usize] >> (7 - at % 8) & 1).to_string()).collect()
    }
}

/// The library codes whole bytes, and an exercise has any number of bits. So they are filled up with the opposite of
/// the last bit, which starts a run of its own, and that run's packets are left out.
fn write_bit_runs(setup: &Setup, bits: &[u8], out: &mut Written) -> rle_studio::Result<()> {
    let mut filled = bits.to_vec();
    filled.resize(bits.len().next_multiple_of(8), u8::from(bits.last() == Some(&0)));
    for packet in setup.coder.packets(&setup.coder.encode(&pack_bits(&filled))?)? {
        if packet.decoded_bits.start < bits.len() as u64 {
            out.push_bits(packet.count, setup.value(Parameter::CountBits));
        }
    }
    Ok(())
}

/// The packets up to the first fault, and the reason for that. `unread` is why the text gave no more bits.
fn good_packets(setup: &Setup, bytes: &[u8], bit_len: u64, unread: Option<&Fault>) -> (Vec<Packet>, Option<String>) {
    let mut packets = Vec::new();
    let parsed = setup.coder.visit_packets(bytes, |packet| packets.push(packet));
    let unread = unread.map(|fault| fault.reason.clone());

    if let Some(index) = packets.iter().position(|packet| packet.decoded_bits.end > 8 * MAX_SYMBOLS as u64) {
        packets.truncate(index);
        let limit = wording::count(MAX_SYMBOLS as u64, "byte");
        return (packets, Some(format!("it decodes to more than the {limit} that this tab takes")));
    }
    // The zeros that fill the last byte were not typed, so they must not complete a packet.
    if let Some(index) = packets.iter().position(|packet| packet.encoded_bits.end > bit_len) {
        packets.truncate(index);
        return (packets, unread.or(Some("the bits end inside this packet".to_owned())));
    }
    let reason = match parsed {
        // In an exercise, runs of bits need not add up to whole bytes.
        Ok(()) | Err(Error::Stream(StreamError::PartialByte { .. })) => unread,
        // A mistake in the text cuts the stream short, and is then the better explanation.
        Err(Error::Stream(StreamError::Truncated { .. })) if unread.is_some() => unread,
        Err(error) => Some(error.to_string()),
    };
    (packets, reason)
}

fn decode_packets(setup: &Setup, bytes: &[u8], packets: &mut Vec<Packet>) -> Vec<u8> {
    if setup.works_on_bits() {
        let runs = packets.iter().zip([0, 1].into_iter().cycle());
        return runs.flat_map(|(packet, bit)| std::iter::repeat_n(bit, packet.count as usize)).collect();
    }
    // `varint` and `keep` have one head for a run and a literal. If the literal is bad, its run goes with it.
    while let Some(last) = packets.last() {
        if let Ok(decoded) = setup.coder.decode(&bytes[..last.encoded_bytes().end], Limits::default()) {
            return decoded;
        }
        packets.pop();
    }
    Vec::new()
}

/// Eight bits to a byte, the highest first.
pub fn pack_bits(bits: &[u8]) -> Vec<u8> {
    bits.chunks_exact(8).map(|bits| bits.iter().fold(0, |byte, bit| byte << 1 | bit)).collect()
}

pub fn unpack_bits(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().flat_map(|byte| (0..8).rev().map(move |place| byte >> place & 1)).collect()
}
