//! format.md: "Classic variants", and keep.md.

use std::ops::RangeInclusive;

use crate::reading::{Reader, Result, pack, require, unpack};

#[derive(Clone, Copy, PartialEq)]
pub enum Variant {
    Pairs,
    Escape { escape: usize, is_biased: bool },
    Marker { escape: usize, threshold: usize },
    Jump,
    JumpSplit { longest_run: usize },
    Signed,
    PackBits,
    Unbuffered,
    BitRuns { count_bits: usize },
    Varint,
    Keep,
}

impl Variant {
    /// Reads the parameters of the variant that has this id.
    pub fn read(id: u8, fields: &mut Reader) -> Result<Self> {
        let mut parameter = |range: RangeInclusive<usize>| {
            let value = fields.number()? as usize;
            require(range.contains(&value), "a parameter is out of range").map(|()| value)
        };
        Ok(match id {
            1 => Self::Pairs,
            2 | 3 => Self::Escape { escape: parameter(0..=256)?, is_biased: id == 3 },
            4 => Self::Marker { escape: parameter(0..=255)?, threshold: parameter(1..=255)? },
            5 => Self::Jump,
            6 => Self::JumpSplit { longest_run: parameter(2..=254)? },
            7 => Self::Signed,
            8 => Self::PackBits,
            9 => Self::Unbuffered,
            10 => Self::BitRuns { count_bits: parameter(2..=16)? },
            11 => Self::Varint,
            12 => Self::Keep,
            _ => return Err("an unknown variant"),
        })
    }

    /// Decodes a payload to a stream of `length` bytes, which has `row_length` symbols in a row.
    pub fn decode(self, payload: &[u8], symbol_size: usize, row_length: usize, length: usize) -> Result<Vec<u8>> {
        let mut packets = Packets { payload: Reader(payload), symbol_size, length, stream: Vec::new() };
        match self {
            Self::Escape { escape, is_biased } => packets.escape(escape, is_biased)?,
            Self::Marker { escape, .. } => packets.escape(escape, false)?,
            Self::Unbuffered => packets.unbuffered()?,
            Self::BitRuns { count_bits } => packets.stream = bit_runs(payload, count_bits, length)?,
            Self::Varint => packets.varint()?,
            Self::Keep => packets.keep(row_length)?,
            _ => packets.counted(self)?,
        }
        require(packets.stream.len() == length, "a payload does not decode to the length of its stream")?;
        Ok(packets.stream)
    }
}

struct Packets<'a> {
    payload: Reader<'a>,
    symbol_size: usize,
    length: usize,
    stream: Vec<u8>,
}

impl<'a> Packets<'a> {
    fn count(&mut self) -> Result<usize> {
        self.payload.byte().map(usize::from)
    }

    fn symbol(&mut self) -> Result<&'a [u8]> {
        self.payload.bytes(self.symbol_size)
    }

    fn repeat(&mut self, symbol: &[u8], count: usize) -> Result<()> {
        require(self.stream.len() + count * symbol.len() <= self.length, "a run passes the end of the stream")?;
        self.stream.extend(symbol.repeat(count));
        Ok(())
    }

    fn run(&mut self, count: usize) -> Result<()> {
        let symbol = self.symbol()?;
        self.repeat(symbol, count)
    }

    fn literal(&mut self, count: usize) -> Result<()> {
        self.stream.extend(self.payload.bytes(count * self.symbol_size)?);
        Ok(())
    }

    /// The variants in which a packet's first byte holds its kind and its count.
    fn counted(&mut self, variant: Variant) -> Result<()> {
        while !self.payload.is_empty() {
            let byte = self.count()?;
            match (variant, byte) {
                (Variant::Pairs, 1..) | (Variant::Signed, 0x01..=0x7f) => self.run(byte)?,
                (Variant::Signed, 0x80..=0xfe) => self.literal(0x100 - byte)?,
                (Variant::Jump, 0x01..=0x7f) => self.literal(byte)?,
                (Variant::Jump, 0x81..) => self.run(byte - 0x80)?,
                (Variant::JumpSplit { longest_run }, 1..) if byte <= longest_run => self.run(byte)?,
                (Variant::JumpSplit { longest_run }, 1..) => self.literal(byte - longest_run)?,
                (Variant::PackBits, 0x00..=0x7f) => self.literal(byte + 1)?,
                (Variant::PackBits, 0x80) => {}
                (Variant::PackBits, 0x81..) => self.run(0x101 - byte)?,
                _ => return Err("a packet starts with an invalid byte"),
            }
        }
        Ok(())
    }

    fn escape(&mut self, escape: usize, is_biased: bool) -> Result<()> {
        let escape = if escape == 256 { self.payload.byte()? } else { escape as u8 };
        while let Some(&first) = self.payload.0.first() {
            if first != escape {
                self.literal(1)?;
                continue;
            }
            let _escape = self.payload.byte()?;
            let count = self.count()?;
            let symbol = self.symbol()?;
            let bias = if !is_biased {
                0
            } else if symbol[0] == escape {
                1
            } else {
                4
            };
            require(count + bias > 0, "a run of 0")?;
            self.repeat(symbol, count + bias)?;
        }
        Ok(())
    }

    fn unbuffered(&mut self) -> Result<()> {
        let mut previous = None;
        while !self.payload.is_empty() {
            let symbol = self.symbol()?;
            let repeats = if previous == Some(symbol) { self.count()? } else { 0 };
            self.repeat(symbol, 1 + repeats)?;
            previous = Some(symbol);
        }
        Ok(())
    }

    fn varint(&mut self) -> Result<()> {
        let mut symbol = vec![0; self.symbol_size];
        while !self.payload.is_empty() {
            let head = self.count()? | self.count()? << 8;
            let mut run = head >> 7;
            let mut literal = head >> 1 & 63;
            let new = head & 1;
            if run == 511 {
                run += self.payload.leb128(8)?;
            }
            if new == 1 {
                symbol = self.symbol()?.to_vec();
            }
            if literal == 63 {
                literal += self.payload.leb128(8)?;
            }
            self.repeat(&symbol, run)?;
            self.literal(literal)?;
        }
        Ok(())
    }

    fn keep(&mut self, row_length: usize) -> Result<()> {
        while !self.payload.is_empty() {
            let head = self.count()?;
            let distance = self.symbol_size * if head >> 7 == 1 { row_length } else { 1 };
            let mut copy = head >> 3 & 15;
            let mut literal = head & 7;
            if copy == 15 {
                copy += self.payload.leb128(8)?;
            }
            let mut more = if literal == 7 { 255 } else { 0 };
            while more == 255 {
                more = self.count()?;
                literal += more;
            }
            require(self.stream.len() + copy * self.symbol_size <= self.length, "a copy passes the end of the stream")?;
            for _ in 0..copy * self.symbol_size {
                let source = self.stream.len().checked_sub(distance).ok_or("a copy from before the stream")?;
                self.stream.push(self.stream[source]);
            }
            self.literal(literal)?;
        }
        Ok(())
    }
}

fn bit_runs(payload: &[u8], count_bits: usize, length: usize) -> Result<Vec<u8>> {
    let counts = unpack(payload, count_bits);
    require(pack(&counts, count_bits) == payload, "more than padding follows the last count")?;
    let mut bits = Vec::new();
    for (index, &count) in counts.iter().enumerate() {
        bits.resize(bits.len() + usize::from(count), (index % 2) as u16);
    }
    require(bits.len() == length * 8, "the runs do not add up to the bits of the stream")?;
    Ok(pack(&bits, 1))
}
