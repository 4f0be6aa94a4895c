//! The kinds of number that a sample can be.

use super::{Directory, tag};
use crate::formats::input::{Fault, Parsed};

// The fields of a float of 16 bits.
const HALF_SIGN: u64 = 0x8000;
const HALF_EXPONENT: u64 = 0x7c00;
const HALF_FRACTION: u64 = 0x03ff;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Unsigned,
    Signed,
    Float,
}

#[derive(Clone, Copy)]
pub(super) struct SampleFormat {
    kind: Kind,
    bits: usize,
}

impl SampleFormat {
    pub fn of(directory: &Directory, bits: usize) -> Parsed<Self> {
        let kind = match (directory.number_or(tag::SAMPLE_FORMAT, 1)?, bits) {
            (1 | 4, ..=16 | 32 | 64) => Kind::Unsigned,
            (2, ..=16 | 32 | 64) => Kind::Signed,
            (3, 16 | 32 | 64) => Kind::Float,
            (1..=4, _) => return Err(Fault::unsupported(format!("TIFF with {bits}-bit samples"))),
            _ => return Err(Fault::unsupported("TIFF with complex samples")),
        };
        Ok(Self { kind, bits })
    }

    /// Whether 16 bits cannot hold every value, so that the samples are scaled by their range.
    pub fn is_wide(self) -> bool {
        self.kind == Kind::Float || self.bits > 16
    }

    pub fn is_signed(self) -> bool {
        self.kind == Kind::Signed
    }

    /// A sample that is not wide. A signed one is moved up so that its lowest value is zero.
    pub fn integer(self, row: &[u8], index: usize) -> u32 {
        self.raw(row, index) as u32 ^ u32::from(self.is_signed()) << (self.bits - 1)
    }

    /// A sample that is wide.
    pub fn real(self, row: &[u8], index: usize) -> f64 {
        let word = self.raw(row, index);
        match (self.kind, self.bits) {
            (Kind::Unsigned, _) => word as f64,
            (Kind::Signed, bits) => ((word << (64 - bits)).cast_signed() >> (64 - bits)) as f64,
            (Kind::Float, 16) => half_to_double(word),
            (Kind::Float, 32) => f32::from_bits(word as u32).into(),
            (Kind::Float, _) => f64::from_bits(word),
        }
    }

    fn raw(self, row: &[u8], index: usize) -> u64 {
        let (start, end) = (index * self.bits, (index + 1) * self.bits);
        let bytes = row[start / 8..end.div_ceil(8)].iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
        bytes >> (end.wrapping_neg() % 8) & u64::MAX >> (64 - self.bits)
    }
}

/// A half has the layout of a double, with shorter fields and a bias of 15 in its exponent in place of 1023.
fn half_to_double(half: u64) -> f64 {
    let sign = (half & HALF_SIGN) << 48;
    if half & HALF_EXPONENT == HALF_EXPONENT {
        // Infinity, or with a fraction not a number.
        return f64::from_bits(sign | f64::INFINITY.to_bits() | (half & HALF_FRACTION));
    }
    f64::from_bits(sign | (half & !HALF_SIGN) << 42) * 2_f64.powi(1023 - 15)
}
