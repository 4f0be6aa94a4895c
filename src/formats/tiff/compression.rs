//! Decompresses one strip or tile.

use std::borrow::Cow;

use miniz_oxide::inflate::{self, TINFLStatus};
use weezl::{BitOrder, LzwStatus, decode::Configuration};
use zune_jpeg::zune_core::colorspace::ColorSpace;

use super::{Directory, fax, photometric, tag};
use crate::{
    formats::{
        gif,
        input::{Budget, Fault, Parsed},
        jpeg, packets, png,
    },
    variant::control::ControlScheme,
};

pub(super) const NONE: u16 = 1;
pub(super) const PACKBITS: u16 = 32_773;

pub(super) enum Compression<'a> {
    None,
    PackBits,
    Lzw,
    Deflate,
    Fax(fax::Coding),
    Jpeg { tables: &'a [u8], is_ycbcr: bool },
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
            7 => Self::Jpeg {
                tables: directory.bytes(tag::JPEG_TABLES)?.unwrap_or_default(),
                is_ycbcr: directory.number_or(tag::PHOTOMETRIC, 0)? == photometric::YCBCR,
            },
            8 | 32_946 => Self::Deflate,
            6 => return unsupported("old-style JPEG"),
            34_712 => return unsupported("JPEG 2000"),
            34_925 => return unsupported("LZMA"),
            50_000 => return unsupported("Zstandard"),
            50_001 => return unsupported("WebP"),
            _ => return unsupported(&format!("type {number}")),
        })
    }

    /// The most bytes that one byte can stand for.
    pub fn expansion(&self, row_bytes: u64) -> u64 {
        match self {
            Self::None => 1,
            Self::PackBits => packets::EXPANSION,
            Self::Lzw => gif::LZW_EXPANSION,
            Self::Deflate => png::DEFLATE_EXPANSION,
            Self::Fax(_) => row_bytes.saturating_mul(8),
            Self::Jpeg { .. } => jpeg::EXPANSION,
        }
    }

    /// Fills `out`, whose rows have `width` pixels. The data may hold more rows than are wanted.
    pub fn decompress(&self, data: &[u8], width: u32, budget: Budget, out: &mut [u8]) -> Parsed<()> {
        let written = match *self {
            Self::None => copy(data, out),
            Self::PackBits => packets::expand(ControlScheme::PACKBITS, data, 1, out).map(|_| out.len())?,
            Self::Lzw => lzw(data, out)?,
            Self::Deflate => match inflate::decompress_slice_iter_to_slice(out, [data].into_iter(), true, false) {
                Ok(written) => written,
                Err(TINFLStatus::HasMoreOutput) => out.len(),
                Err(_) => return Err(Fault::damaged("its Deflate data is invalid")),
            },
            Self::Fax(coding) => fax::decode(data, coding, width as usize, out).map(|()| out.len())?,
            Self::Jpeg { tables, is_ycbcr } => copy(&decode_jpeg(data, tables, is_ycbcr, width, budget)?, out),
        };
        if written < out.len() { Err(Fault::damaged("a strip or tile has too few pixels")) } else { Ok(()) }
    }
}

fn copy(data: &[u8], out: &mut [u8]) -> usize {
    let len = data.len().min(out.len());
    out[..len].copy_from_slice(&data[..len]);
    len
}

fn lzw(mut data: &[u8], out: &mut [u8]) -> Parsed<usize> {
    let mut decoder = Configuration::with_tiff_size_switch(BitOrder::Msb, 8).with_yield_on_full_buffer(true).build();
    let mut written = 0;
    while written < out.len() {
        let step = decoder.decode_bytes(data, &mut out[written..]);
        data = &data[step.consumed_in..];
        written += step.consumed_out;
        if !matches!(step.status.map_err(Fault::damaged)?, LzwStatus::Ok) {
            break;
        }
    }
    Ok(written)
}

fn decode_jpeg(data: &[u8], tables: &[u8], is_ycbcr: bool, width: u32, budget: Budget) -> Parsed<Vec<u8>> {
    // The shared tables are a JPEG file of their own: its end and the strip's start are cut away.
    let stream = match (tables.strip_suffix(b"\xff\xd9"), data.strip_prefix(b"\xff\xd8")) {
        (Some(tables), Some(data)) => Cow::Owned([tables, data].concat()),
        _ => Cow::Borrowed(data),
    };
    let (mut decoder, [stored_width, height], stored) = jpeg::open(&stream)?;
    if stored_width != width {
        return Err(Fault::damaged("its JPEG data has another width"));
    }
    let output = if is_ycbcr { ColorSpace::RGB } else { stored };
    let mut pixels = budget.zeroed(u64::from(width) * u64::from(height) * output.num_components() as u64)?;
    jpeg::decode(&mut decoder, output, &mut pixels)?;
    Ok(pixels)
}
