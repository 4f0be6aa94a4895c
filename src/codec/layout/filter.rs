//! Reversible changes to rows that make more of their bytes equal.

use std::{borrow::Cow, fmt, ops::BitXor, str::FromStr};

use fearless_simd::Level;

use super::{Arrangement, Layout};
use crate::{Error, Result, bitmap::for_pixel_size, error::find_named, sys::simd::dispatch};

/// What is done to the pixels before they are laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Filter {
    /// Nothing.
    None = 0,
    /// The difference from the pixel to the left; XOR for bit-planes, indices and pixels below 8 bits.
    Left = 1,
    /// The same, from the pixel above.
    Up = 2,
    /// Each sample as its Gray code. For bit-planes only.
    GrayCode = 3,
}

impl Filter {
    /// Every filter.
    pub const ALL: &[Self] = &[Self::None, Self::Left, Self::Up, Self::GrayCode];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Left => "left",
            Self::Up => "up",
            Self::GrayCode => "gray-code",
        }
    }

    /// What it does, in one plain line.
    pub fn summary(self) -> &'static str {
        match self {
            Self::None => "The pixels as they are",
            Self::Left => "How each pixel differs from the one to its left: even gradients become runs",
            Self::Up => "How each pixel differs from the one above: whatever repeats a row becomes a run",
            Self::GrayCode => "Neighbouring values differ in one bit only, so a small step breaks just one plane",
        }
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Filter {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        find_named("filter", name, Self::ALL, Self::name)
    }
}

fn uses_xor(arrangement: &Arrangement) -> bool {
    let pixel_type = arrangement.pixel_type;
    arrangement.layout == Layout::BitPlanes || pixel_type.is_indexed() || pixel_type.depth() < 8
}

/// Applies `left` or `up`. The Gray code is cheaper on whole planes, so the transposition sees to that.
pub(super) fn apply<'a>(arrangement: &Arrangement, above: Option<&[u8]>, rows: &'a [u8]) -> Cow<'a, [u8]> {
    if !matches!(arrangement.filter, Filter::Left | Filter::Up) {
        return rows.into();
    }
    let mut filtered = Vec::with_capacity(rows.len());
    dispatch!(Level::new(), _ => if uses_xor(arrangement) {
        subtract(arrangement, above, rows, &mut filtered, u8::bitxor);
    } else {
        subtract(arrangement, above, rows, &mut filtered, u8::wrapping_sub);
    });
    filtered.into()
}

pub(super) fn undo(arrangement: &Arrangement, rows: &mut [u8]) {
    dispatch!(Level::new(), _ => if uses_xor(arrangement) {
        add(arrangement, rows, u8::bitxor);
    } else {
        add(arrangement, rows, u8::wrapping_add);
    });
}

#[inline(always)]
fn subtract<'a>(
    arrangement: &Arrangement,
    mut above: Option<&'a [u8]>,
    rows: &'a [u8],
    filtered: &mut Vec<u8>,
    minus: impl Fn(u8, u8) -> u8,
) {
    let bits = arrangement.pixel_type.bits_per_pixel();
    let size = arrangement.pixel_type.bytes_per_pixel();
    for row in rows.chunks_exact(arrangement.row_bytes) {
        let start = filtered.len();
        filtered.extend_from_slice(row);
        let out = &mut filtered[start..];
        if arrangement.filter == Filter::Up {
            combine(out, above.replace(row).unwrap_or_default(), &minus);
        } else if bits >= 8 {
            combine(&mut out[size..], row, &minus);
        } else {
            // Packed pixels: the left neighbour is in the same byte, except that of a byte's first pixel.
            combine(out, row, |byte, same| byte ^ same >> bits);
            combine(&mut out[1..], row, |byte, before| byte ^ before << (8 - bits));
        }
    }
}

#[inline(always)]
fn add(arrangement: &Arrangement, rows: &mut [u8], plus: impl Fn(u8, u8) -> u8) {
    let bits = arrangement.pixel_type.bits_per_pixel();
    let size = arrangement.pixel_type.bytes_per_pixel();
    let mut above: &[u8] = &[];
    for row in rows.chunks_exact_mut(arrangement.row_bytes) {
        match arrangement.filter {
            Filter::Up => combine(row, above, &plus),
            Filter::Left if bits < 8 => accumulate_packed(row, bits),
            Filter::Left => for_pixel_size!(size, SIZE => accumulate::<SIZE>(row, &plus)),
            Filter::None | Filter::GrayCode => return,
        }
        above = row;
    }
}

#[inline(always)]
fn combine(bytes: &mut [u8], others: &[u8], operation: impl Fn(u8, u8) -> u8) {
    for (byte, &other) in bytes.iter_mut().zip(others) {
        *byte = operation(*byte, other);
    }
}

#[inline(always)]
fn accumulate<const SIZE: usize>(row: &mut [u8], plus: impl Fn(u8, u8) -> u8) {
    let mut left = [0; SIZE];
    for pixel in row.as_chunks_mut::<SIZE>().0 {
        combine(&mut left, pixel, &plus);
        *pixel = left;
    }
}

#[inline(always)]
fn accumulate_packed(row: &mut [u8], bits: usize) {
    let mut before = 0;
    for byte in row {
        // The first pixel takes in the last one of the byte before. Shifts that double then XOR each pixel with all
        // that are to its left.
        *byte ^= before << (8 - bits);
        for shift in [1, 2, 4].into_iter().filter(|&shift| shift >= bits) {
            *byte ^= *byte >> shift;
        }
        before = *byte;
    }
}
