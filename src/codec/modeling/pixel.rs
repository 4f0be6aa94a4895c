//! A pixel as one number, the first sample in its lowest bits.

use fearless_simd::{i32x16, prelude::*, u8x16, u8x32, u16x32, u32x8, u64x2, u64x8};

pub(crate) trait Pixel: bytemuck::Pod + Send + Eq + Default + Into<u64> {
    /// The width of each sample's lane.
    const LANE_BITS: u32;

    fn truncate(bits: u64) -> Self;

    /// Compares eight pixels with eight others. Returns a mask with the first pair in the lowest bit.
    fn equal_bits<S: Simd>(simd: S, these: &[Self; 8], those: &[Self; 8]) -> u32;

    /// The [`samples`](Self::samples) of eight pixels, end to end.
    fn spread<S: Simd>(simd: S, pixels: [Self; 8]) -> [i32x16<S>; 2];

    #[inline(always)]
    fn samples(self) -> [i32; 4] {
        let bits = self.into();
        let mask = (1 << Self::LANE_BITS) - 1;
        std::array::from_fn(|lane| (bits >> (lane as u32 * Self::LANE_BITS) & mask) as i32)
    }

    /// The first sample, as a cheap proxy for brightness.
    #[inline(always)]
    fn main_sample(self) -> i32 {
        self.samples()[0]
    }
}

impl Pixel for u8 {
    const LANE_BITS: u32 = 8;

    #[inline(always)]
    fn truncate(bits: u64) -> Self {
        bits as Self
    }

    #[inline(always)]
    fn equal_bits<S: Simd>(simd: S, these: &[Self; 8], those: &[Self; 8]) -> u32 {
        let these = u64x2::splat(simd, u64::from_le_bytes(*these)).to_bytes();
        let those: u8x16<S> = u64x2::splat(simd, u64::from_le_bytes(*those)).to_bytes();
        these.simd_eq(those).to_bitmask() as u32 & 0xff
    }

    #[inline(always)]
    fn spread<S: Simd>(simd: S, pixels: [Self; 8]) -> [i32x16<S>; 2] {
        u32::spread(simd, pixels.map(u32::from))
    }
}

impl Pixel for u32 {
    const LANE_BITS: u32 = 8;

    #[inline(always)]
    fn truncate(bits: u64) -> Self {
        bits as Self
    }

    #[inline(always)]
    fn equal_bits<S: Simd>(simd: S, these: &[Self; 8], those: &[Self; 8]) -> u32 {
        u32x8::load_array_ref(simd, these).simd_eq(u32x8::load_array_ref(simd, those)).to_bitmask() as u32
    }

    #[inline(always)]
    fn spread<S: Simd>(simd: S, pixels: [Self; 8]) -> [i32x16<S>; 2] {
        let (low, high) = u8x32::load_array(simd, bytemuck::cast(pixels.map(u32::to_le))).widen();
        widen(low.combine(high))
    }
}

impl Pixel for u64 {
    const LANE_BITS: u32 = 16;

    #[inline(always)]
    fn truncate(bits: u64) -> Self {
        bits
    }

    #[inline(always)]
    fn equal_bits<S: Simd>(simd: S, these: &[Self; 8], those: &[Self; 8]) -> u32 {
        u64x8::load_array_ref(simd, these).simd_eq(u64x8::load_array_ref(simd, those)).to_bitmask() as u32
    }

    #[inline(always)]
    fn spread<S: Simd>(simd: S, pixels: [Self; 8]) -> [i32x16<S>; 2] {
        let samples = pixels.map(|pixel| [0, 16, 32, 48].map(|shift| (pixel >> shift) as u16));
        widen(u16x32::load_array(simd, bytemuck::cast(samples)))
    }
}

#[inline(always)]
fn widen<S: Simd>(samples: u16x32<S>) -> [i32x16<S>; 2] {
    let (low, high) = samples.widen();
    [low.cast_signed(), high.cast_signed()]
}
