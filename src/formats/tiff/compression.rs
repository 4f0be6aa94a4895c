//! Decompresses one strip or tile.

use std::{borrow::Cow, io::Read};

use ruzstd::decoding::StreamingDecoder;
use weezl::{BitOrder, decode::Configuration};

use super::{Directory, fax, tag};
use crate::{
    formats::{
        Findings, inflate,
        input::{Budget, Fault, Parsed},
        jpeg, lzw, packets,
    },
    variant::control::ControlScheme,
};

/// A block of 128 KiB of one byte takes four.
const ZSTANDARD_EXPANSION: u64 = (128 << 10) / 4;

pub(super) const NONE: u16 = 1;
pub(super) const PACKBITS: u16 = 32_773;

pub(super) enum Compression<'a> {
    None,
    PackBits,
    Lzw,
    Deflate,
    Fax(fax::Coding),
    Zstandard,
    Jpeg { tables: &'a [u8] },
}

impl<'a> Compression<'a> {
    pub fn of(directory: &Directory<'a>) -> Parsed<Self> {
        let number = directory.number_or(tag::COMPRESSION, NONE.into())?;
        let unsupported = |name: &str| Err(Fault::unsupported(format!("TIFF with {name} compression")));
        Ok(match u16::try_from(number).unwrap_or(0) {
            NONE => Self::None,
            PACKBITS => Self::PackBits,
            2 => Self::Fax(fax::Coding::Huffman),
            3 => Self::Fax(fax::Coding::Group3 { is_2d: directory.number_or(tag::GROUP_3_OPTIONS, 0)? & 1 != 0 }),
            4 => Self::Fax(fax::Coding::Group4),
            5 => Self::Lzw,
            7 => Self::Jpeg { tables: directory.bytes(tag::JPEG_TABLES)?.unwrap_or_default() },
            8 | 32_946 => Self::Deflate,
            6 => return unsupported("old-style JPEG"),
            34_712 => return unsupported("JPEG 2000"),
            34_925 => return unsupported("LZMA"),
            50_000 => Self::Zstandard,
            50_001 => return unsupported("WebP"),
            _ => return unsupported(&format!("type {number}")),
        })
    }

    /// The most bytes that one byte can stand for.
    pub fn expansion(&self, row_bytes: u64) -> u64 {
        match self {
            Self::None => 1,
            Self::PackBits => packets::EXPANSION,
            Self::Lzw => lzw::EXPANSION,
            Self::Deflate => inflate::EXPANSION,
            Self::Zstandard => ZSTANDARD_EXPANSION,
            Self::Fax(_) => row_bytes.saturating_mul(8),
            Self::Jpeg { .. } => jpeg::EXPANSION,
        }
    }

    /// Fills `out`, whose rows have `width` pixels with `channels` samples each. The data may hold more rows than that.
    pub fn decompress(
        &self,
        data: &[u8],
        width: u32,
        channels: usize,
        budget: Budget,
        out: &mut [u8],
        findings: &mut Findings,
    ) -> Parsed<()> {
        let written = match *self {
            Self::None => copy(data, out),
            Self::PackBits => packets::expand(ControlScheme::PACKBITS, data, 1, out).map(|_| out.len())?,
            Self::Lzw => lzw::fill(lzw_dialect(data), data, out)?,
            Self::Deflate => inflate::fill(data, out)?,
            Self::Zstandard => zstandard(data, out)?,
            Self::Fax(coding) => {
                findings.add_damaged_lines(fax::decode(data, coding, width as usize, out)?);
                out.len()
            }
            Self::Jpeg { tables } => {
                findings.is_lossy_source = true;
                copy(&jpeg::read_samples(&with_tables(data, tables), width, channels, budget)?, out)
            }
        };
        if written < out.len() { Err(Fault::Truncated) } else { Ok(()) }
    }
}

fn copy(data: &[u8], out: &mut [u8]) -> usize {
    let len = data.len().min(out.len());
    out[..len].copy_from_slice(&data[..len]);
    len
}

/// Both dialects start with a clear code, which tells their bit order.
fn lzw_dialect(data: &[u8]) -> Configuration {
    match data {
        [0, second, ..] if second & 1 != 0 => Configuration::new(BitOrder::Lsb, 8),
        _ => Configuration::with_tiff_size_switch(BitOrder::Msb, 8),
    }
}

fn zstandard(mut data: &[u8], out: &mut [u8]) -> Parsed<usize> {
    let decoded = StreamingDecoder::new(&mut data).is_ok_and(|mut decoder| decoder.read_exact(out).is_ok());
    if decoded {
        Ok(out.len())
    } else if data.is_empty() {
        Err(Fault::Truncated)
    } else {
        Err(Fault::damaged("its Zstandard data is invalid"))
    }
}

/// The shared tables are a JPEG file of their own: its end and the strip's start are cut away.
fn with_tables<'a>(data: &'a [u8], tables: &[u8]) -> Cow<'a, [u8]> {
    match (tables.strip_suffix(b"\xff\xd9"), data.strip_prefix(b"\xff\xd8")) {
        (Some(tables), Some(data)) => [tables, data].concat().into(),
        _ => data.into(),
    }
}
