//! Pixels as words, and their prediction from their neighbours.

use fearless_simd::{prelude::*, u8x16, u8x32, u16x8, u16x16, u32x8, u64x2, u64x4};

use super::bits::load_word;
use crate::PixelType;

/// The bytes that a run is compared or filled in at once.
pub(super) const VECTOR: usize = 32;
/// The fewest whole vectors that hold whole pixels of every size.
pub(super) const PERIOD: usize = 3 * VECTOR;
/// The `SIZE` of a [`Format`] that knows its size at run time only. The rarer pixel types share that code.
pub(super) const ANY_SIZE: usize = 0;

/// A pixel's bytes, the first lowest, and then zeros.
pub(super) type Color = u64;

/// The layout of unpacked pixels of `SIZE` bytes.
#[derive(Clone, Copy)]
pub(super) struct Format<const SIZE: usize> {
    size: usize,
    has_wide_samples: bool,
    pub width: usize,
    /// 2^64 over the stride, rounded up.
    stride_reciprocal: u64,
}

/// Calls a function that is generic over the `SIZE` of a [`Format`].
macro_rules! with_size {
    ($pixel_type:expr, $function:ident($($argument:expr),*)) => {
        match ($pixel_type.depth(), $pixel_type.channels()) {
            (..=8, 1) => $function::<1>($($argument),*),
            (8, 3) => $function::<3>($($argument),*),
            (8, 4) => $function::<4>($($argument),*),
            _ => $function::<{ $crate::codec::quick::pixel::ANY_SIZE }>($($argument),*),
        }
    };
}
pub(super) use with_size;

/// For each size of pixel, the byte of it that goes in each byte of a run.
const REPEATS: [[u8; PERIOD]; 9] = {
    let mut repeats = [[0; PERIOD]; 9];
    let mut index = PERIOD;
    while index < 9 * PERIOD {
        repeats[index / PERIOD][index % PERIOD] = (index % PERIOD % (index / PERIOD)) as u8;
        index += 1;
    }
    repeats
};

impl<const SIZE: usize> Format<SIZE> {
    pub fn new(pixel_type: PixelType, width: usize) -> Self {
        let size = pixel_type.bytes_per_pixel();
        let stride_reciprocal = (u64::MAX / (width * size) as u64).wrapping_add(1);
        Self { size, has_wide_samples: pixel_type.depth() == 16, width, stride_reciprocal }
    }

    #[inline(always)]
    pub fn size(self) -> usize {
        if SIZE == ANY_SIZE { self.size } else { SIZE }
    }

    #[inline(always)]
    pub fn stride(self) -> usize {
        self.width * self.size()
    }

    #[inline(always)]
    fn has_wide_samples(self) -> bool {
        SIZE == ANY_SIZE && self.has_wide_samples
    }

    /// The whole pixels in `bytes`, which is below 2^32.
    #[inline(always)]
    pub fn pixels_in(self, bytes: usize) -> usize {
        (bytes as u32 / self.size() as u32) as usize
    }

    /// The column of the pixel at byte `at`. A multiplication is faster than a division, or than counting along.
    #[inline(always)]
    pub fn column(self, at: usize) -> usize {
        let fraction = self.stride_reciprocal.wrapping_mul(at as u64);
        ((u128::from(fraction) * self.width as u128) >> 64) as usize
    }

    /// The first pixel of `word`.
    #[inline(always)]
    pub fn first_of(self, word: u64) -> Color {
        word & u64::MAX >> (64 - 8 * self.size())
    }

    #[inline(always)]
    pub fn load(self, pixels: &[u8], at: usize) -> Color {
        self.first_of(load_word(pixels, at))
    }

    /// The pixel `back` bytes before `at`, or 0 if that is before the strip.
    #[inline(always)]
    pub fn load_before(self, pixels: &[u8], at: usize, back: usize) -> Color {
        if at >= back { self.load(pixels, at - back) } else { 0 }
    }

    /// Vector `index` of a [`PERIOD`] of copies of `color`.
    #[inline(always)]
    pub fn repeat<S: Simd>(self, simd: S, color: Color, index: usize) -> u8x32<S> {
        match SIZE {
            1 => u8x32::splat(simd, color as u8),
            4 => u32x8::splat(simd, (color as u32).to_le()).bitcast(),
            _ => {
                let indices = u8x32::from_slice(simd, &REPEATS[self.size()][index * VECTOR..][..VECTOR]);
                u64x4::splat(simd, color.to_le()).bitcast::<u8x32<S>>().swizzle_dyn_within_blocks(indices)
            }
        }
    }

    /// Each sample's difference from the median of W, N and W + N - NW.
    #[inline(always)]
    pub fn residuals<S: Simd>(self, samples: u8x32<S>, [left, above, corner]: [u8x32<S>; 3]) -> u8x32<S> {
        if self.has_wide_samples() {
            let neighbors: [u16x16<S>; 3] = [widen(left), widen(above), widen(corner)];
            narrow(widen::<S, u16x16<S>>(samples) - median(neighbors))
        } else {
            samples - median([left, above, corner])
        }
    }

    /// The reverse of [`residuals`](Self::residuals), for one pixel.
    #[inline(always)]
    pub fn restore<S: Simd>(self, residual: u8x16<S>, [left, above, corner]: [u8x16<S>; 3]) -> u8x16<S> {
        if self.has_wide_samples() {
            let neighbors: [u16x8<S>; 3] = [widen(left), widen(above), widen(corner)];
            narrow(widen::<S, u16x8<S>>(residual) + median(neighbors))
        } else {
            residual + median([left, above, corner])
        }
    }
}

#[inline(always)]
pub(super) fn samples<S: Simd>(simd: S, word: u64) -> u8x16<S> {
    u64x2::load_array(simd, [word.to_le(), 0]).bitcast()
}

#[inline(always)]
pub(super) fn first_word<S: Simd>(bytes: u8x16<S>) -> u64 {
    u64::from_le(bytes.bitcast::<u64x2<S>>()[0])
}

/// Big-endian bytes as samples of 16 bits.
#[inline(always)]
fn widen<S: Simd, V: SimdInt<S>>(bytes: V::Bytes) -> V {
    let samples = V::from_bytes(bytes);
    if cfg!(target_endian = "little") { samples.swap_bytes() } else { samples }
}

#[inline(always)]
fn narrow<S: Simd, V: SimdInt<S>>(samples: V) -> V::Bytes {
    let big_endian = if cfg!(target_endian = "little") { samples.swap_bytes() } else { samples };
    big_endian.to_bytes()
}

/// The median of W, N and W + N - NW. In this form the fewest steps wait for W, which is decoded last.
#[inline(always)]
fn median<S: Simd, V: SimdInt<S>>([left, above, corner]: [V; 3]) -> V {
    left + above - left.max(above.min(corner)).min(above.max(corner))
}
