//! The header that describes a bitmap, in all its versions.

use crate::{
    Metadata,
    formats::{
        input::{Fault, Input, Parsed},
        resolution::{self, Unit},
    },
};

const CORE_LEN: u32 = 12;
pub(super) const INFO_LEN: u32 = 40;
const OS2_LEN: u32 = 64;
const V4_LEN: u32 = 108;
pub(super) const V5_LEN: u32 = 124;

pub(super) const UNCOMPRESSED: u32 = 0;
pub(super) const RLE8: u32 = 1;
pub(super) const RLE4: u32 = 2;
pub(super) const BIT_FIELDS: u32 = 3;
const ALPHA_BIT_FIELDS: u32 = 6;

const CALIBRATED: u32 = 0;
pub(super) const SRGB: u32 = u32::from_be_bytes(*b"sRGB");
pub(super) const SYSTEM_SPACE: u32 = u32::from_be_bytes(*b"Win ");
pub(super) const EMBEDDED_PROFILE: u32 = u32::from_be_bytes(*b"MBED");
const LINKED_PROFILE: u32 = u32::from_be_bytes(*b"LINK");

/// Windows' number for each ICC rendering intent.
pub(super) const INTENTS: [u32; 4] = [4, 2, 1, 8];
/// Where red, green, blue and alpha are in a pixel of 32 bits.
pub(super) const BGRA_MASKS: [u32; 4] = [0xff_0000, 0xff00, 0xff, 0xff00_0000];

/// The same for a pixel of 16 bits whose header has no masks.
const RGB555_MASKS: [u32; 4] = [0x7c00, 0x3e0, 0x1f, 0];

// Places among the header's fields of 32 bits.
const FIRST_MASK: usize = 10;
const COLOR_SPACE: usize = 14;
const FIRST_PRIMARY: usize = 15;

pub(super) struct Header {
    pub width: u32,
    pub height: u32,
    pub is_top_down: bool,
    pub bits: usize,
    pub is_rle: bool,
    /// Of red, green, blue and alpha, where there is no palette.
    pub masks: [u32; 4],
    pub palette_len: usize,
    pub palette_entry_bytes: usize,
    pub metadata: Metadata,
    pub links_to_profile: bool,
}

impl Header {
    pub fn palette_bytes(&self) -> usize {
        self.palette_len.saturating_mul(self.palette_entry_bytes)
    }

    /// Leaves `input` at the palette.
    pub fn read(input: &mut Input) -> Parsed<Self> {
        let start = input.0;
        let len = Input(start).u32()?;
        if !matches!(len, CORE_LEN | 16..=V5_LEN) {
            return Err(Fault::damaged(format!("no header has {len} bytes")));
        }
        // Each version adds fields to the last, and what is missing counts as zero.
        let mut fields = [0; V5_LEN as usize / 4];
        for (field, bytes) in fields.iter_mut().zip(input.take(len)?.as_chunks().0) {
            *field = u32::from_le_bytes(*bytes);
        }
        if len == CORE_LEN {
            // The oldest header has 16 bits for each side. Move its fields to where the later ones have them.
            let [_, sides, planes_and_bits, ..] = fields;
            fields[1..4].copy_from_slice(&[u32::from(sides as u16), sides >> 16, planes_and_bits]);
        }
        let [_, width, height, planes_and_bits, compression, _, across, down, colors, ..] = fields;
        let bits = (planes_and_bits >> 16) as usize;
        let [red, green, blue, alpha] = std::array::from_fn(|channel| fields[FIRST_MASK + channel]);
        let masks = match (compression, bits) {
            (UNCOMPRESSED, 1 | 2 | 4 | 8) | (RLE4, 4) | (RLE8, 8) => [0; 4],
            (UNCOMPRESSED, 16) => RGB555_MASKS,
            (UNCOMPRESSED, 24 | 32) => [BGRA_MASKS[0], BGRA_MASKS[1], BGRA_MASKS[2], 0],
            (BIT_FIELDS, 16 | 32) if len == INFO_LEN => [input.u32()?, input.u32()?, input.u32()?, 0],
            (ALPHA_BIT_FIELDS, 16 | 32) if len == INFO_LEN => [input.u32()?, input.u32()?, input.u32()?, input.u32()?],
            (BIT_FIELDS | ALPHA_BIT_FIELDS, 16 | 32) if len > INFO_LEN && len != OS2_LEN => [red, green, blue, alpha],
            _ => return Err(Fault::unsupported(format!("BMP with compression {compression} at {bits} bits a pixel"))),
        };
        if width.cast_signed() < 0 {
            return Err(Fault::damaged("its width is negative"));
        }

        let mut metadata = Metadata { resolution: resolution::per(Unit::Metre, across, down), ..Metadata::default() };
        if len >= V4_LEN {
            read_color_space(&fields, start, &mut metadata)?;
        }
        Ok(Self {
            width,
            height: height.cast_signed().unsigned_abs(),
            is_top_down: height.cast_signed() < 0,
            bits,
            is_rle: matches!(compression, RLE4 | RLE8),
            masks,
            palette_len: if colors == 0 && bits <= 8 { 1 << bits } else { colors as usize },
            palette_entry_bytes: if len == CORE_LEN { 3 } else { 4 },
            metadata,
            links_to_profile: len >= V4_LEN && fields[COLOR_SPACE] == LINKED_PROFILE,
        })
    }
}

fn read_color_space(fields: &[u32; 31], header: &[u8], metadata: &mut Metadata) -> Parsed<()> {
    let [.., _, green_gamma, _, intent, profile_offset, profile_len, _] = *fields;
    match fields[COLOR_SPACE] {
        SRGB => metadata.srgb_intent = Some(INTENTS.iter().position(|&known| known == intent).unwrap_or(0) as u8),
        EMBEDDED_PROFILE if profile_len != 0 => {
            metadata.icc_profile = Some(Input::at(header, profile_offset)?.take(profile_len)?.to_vec());
        }
        CALIBRATED => {
            // The file has the display's exponent, with 16 bits after the point.
            metadata.gamma = (green_gamma != 0).then(|| (100_000.0 * 65_536.0 / f64::from(green_gamma)).round() as u32);
            // X, Y and Z of each primary, with 30 bits after the point.
            let coordinate = |index: usize| f64::from(fields[FIRST_PRIMARY + index]) / f64::from(1 << 30);
            let primaries = [[0, 1, 2], [3, 4, 5], [6, 7, 8]].map(|indices| indices.map(coordinate));
            metadata.chromaticities = chromaticities(primaries);
        }
        _ => {}
    }
    Ok(())
}

/// From the X, Y and Z of red, green and blue, which add up to white.
fn chromaticities(primaries: [[f64; 3]; 3]) -> Option<[u32; 8]> {
    const D65: [f64; 3] = [0.3127, 0.3290, 0.3583];
    let sum = |color: &[f64; 3]| color.iter().sum::<f64>();
    if primaries.iter().any(|color| sum(color) == 0.0) {
        return None;
    }
    // Most writers store x, y and z instead, which say nothing of white.
    let is_normalised = primaries.iter().all(|color| (sum(color) - 1.0).abs() < 0.01);
    let white = if is_normalised { D65 } else { [0, 1, 2].map(|axis| sum(&primaries.map(|color| color[axis]))) };
    let colors = [white, primaries[0], primaries[1], primaries[2]];
    Some(std::array::from_fn(|at| (colors[at / 2][at % 2] / sum(&colors[at / 2]) * 100_000.0).round() as u32))
}
