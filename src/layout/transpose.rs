//! Pixels to channels or bit-planes and back, 64 pixels at a time.

use std::borrow::Cow;

use fearless_simd::{Level, dispatch, mask8x64, prelude::*, u8x64};

use super::{Arrangement, Filter, Layout};
use crate::{
    bitmap::{for_pixel_size, packing},
    prefetch::prefetch,
};

const BLOCK: usize = 64;
/// How many bytes early pixels are asked for.
const PIXELS_AHEAD: usize = 2048;
/// There are more planes than a processor follows by itself, so each is asked for this many bytes early.
const PLANE_AHEAD: usize = 128;

pub(super) fn split(arrangement: &Arrangement, rows: &[u8]) -> Vec<u8> {
    split_at_level(Level::new(), arrangement, rows)
}

pub(super) fn join(arrangement: &Arrangement, stream: &[u8], rows: &mut [u8]) {
    join_at_level(Level::new(), arrangement, stream, rows);
}

fn split_at_level(level: Level, arrangement: &Arrangement, rows: &[u8]) -> Vec<u8> {
    let parts = Parts::new(arrangement, rows);
    let mut pixels = Cow::from(rows);
    if parts.planes_in_byte < 8 {
        pixels = vec![0; rows.len() * 8 / parts.planes_in_byte].into();
        packing::unpack(rows, parts.planes_in_byte, pixels.to_mut());
    }
    let mut stream = vec![0; parts.len * arrangement.part_count()];
    for_pixel_size!(arrangement.pixel_type.bytes_per_pixel(), SIZE => dispatch!(level, simd => {
        let (blocks, rest) = pixels.as_chunks::<SIZE>().0.as_chunks::<BLOCK>();
        for (index, block) in blocks.iter().enumerate() {
            // Pixels of several bytes have eight planes in each, and the loop is faster for knowing it.
            let parts = if SIZE > 1 { Parts { planes_in_byte: 8, ..parts } } else { parts };
            parts.scatter(simd, block, index, BLOCK, &mut stream);
        }
        let mut last = [[0; SIZE]; BLOCK];
        last[..rest.len()].copy_from_slice(rest);
        parts.scatter(simd, &last, blocks.len(), rest.len(), &mut stream);
    }));
    stream
}

fn join_at_level(level: Level, arrangement: &Arrangement, stream: &[u8], rows: &mut [u8]) {
    let parts = Parts::new(arrangement, rows);
    let join_into = |pixels: &mut [u8]| {
        for_pixel_size!(arrangement.pixel_type.bytes_per_pixel(), SIZE => dispatch!(level, simd => {
            let (blocks, rest) = pixels.as_chunks_mut::<SIZE>().0.as_chunks_mut::<BLOCK>();
            for (index, block) in blocks.iter_mut().enumerate() {
                parts.gather(simd, stream, index, BLOCK, block);
            }
            let mut last = [[0; SIZE]; BLOCK];
            parts.gather(simd, stream, blocks.len(), rest.len(), &mut last);
            rest.copy_from_slice(&last[..rest.len()]);
        }));
    };
    if parts.planes_in_byte < 8 {
        let mut pixels = vec![0; rows.len() * 8 / parts.planes_in_byte];
        join_into(&mut pixels);
        packing::pack(&pixels, parts.planes_in_byte, rows);
    } else {
        join_into(rows);
    }
}

/// The channels or planes of a stream.
#[derive(Clone, Copy)]
struct Parts {
    len: usize,
    are_planes: bool,
    planes_in_byte: usize,
    bytes_in_sample: usize,
    /// All ones if each plane is XORed with the one before it in its channel, which is the Gray code.
    gray_code: u64,
}

impl Parts {
    fn new(arrangement: &Arrangement, rows: &[u8]) -> Self {
        let depth = arrangement.pixel_type.depth();
        Self {
            len: arrangement.part_len(rows.len() / arrangement.row_bytes),
            are_planes: arrangement.layout == Layout::BitPlanes,
            planes_in_byte: depth.min(8),
            bytes_in_sample: depth.div_ceil(8),
            gray_code: if arrangement.filter == Filter::GrayCode { u64::MAX } else { 0 },
        }
    }

    /// Writes the first `count` pixels of the block with this `index` to every part.
    #[inline(always)]
    fn scatter<S: Simd, const SIZE: usize>(
        self,
        simd: S,
        block: &[[u8; SIZE]; BLOCK],
        index: usize,
        count: usize,
        stream: &mut [u8],
    ) {
        for line in 0..SIZE {
            prefetch(simd, block.as_flattened(), PIXELS_AHEAD + 64 * line);
        }
        let mut channels = [[0; BLOCK]; SIZE];
        for (x, pixel) in block.iter().enumerate() {
            for (channel, &byte) in channels.iter_mut().zip(pixel) {
                channel[x] = byte;
            }
        }
        let mut higher = 0;
        for (byte, channel) in channels.iter().enumerate() {
            if !self.are_planes {
                stream[byte * self.len + index * BLOCK..][..count].copy_from_slice(&channel[..count]);
                continue;
            }
            if byte & (self.bytes_in_sample - 1) == 0 {
                higher = 0;
            }
            let samples = leftmost_on_top(simd, u8x64::from_slice(simd, channel));
            for plane in 0..self.planes_in_byte {
                let bit = 1_u8 << (self.planes_in_byte - 1 - plane);
                let bits = (samples & bit).simd_eq(bit).to_bitmask();
                let (at, len) = ((byte * 8 + plane) * self.len + index * 8, count.div_ceil(8));
                prefetch(simd, stream, at + PLANE_AHEAD);
                stream[at..][..len].copy_from_slice(&(bits ^ higher).to_le_bytes()[..len]);
                higher = bits & self.gray_code;
            }
        }
    }

    /// The reverse of [`scatter`](Self::scatter).
    #[inline(always)]
    fn gather<S: Simd, const SIZE: usize>(
        self,
        simd: S,
        stream: &[u8],
        index: usize,
        count: usize,
        block: &mut [[u8; SIZE]; BLOCK],
    ) {
        let mut channels = [[0; BLOCK]; SIZE];
        let mut higher = 0;
        for (byte, channel) in channels.iter_mut().enumerate() {
            if !self.are_planes {
                channel[..count].copy_from_slice(&stream[byte * self.len + index * BLOCK..][..count]);
                continue;
            }
            if byte & (self.bytes_in_sample - 1) == 0 {
                higher = 0;
            }
            let mut samples = u8x64::splat(simd, 0);
            for plane in 0..self.planes_in_byte {
                let (at, len) = ((byte * 8 + plane) * self.len + index * 8, count.div_ceil(8));
                prefetch(simd, stream, at + PLANE_AHEAD);
                let mut bits = [0; 8];
                bits[..len].copy_from_slice(&stream[at..][..len]);
                let bits = u64::from_le_bytes(bits) ^ higher;
                samples += samples;
                samples = mask8x64::from_bitmask(simd, bits).select(samples | 1, samples);
                higher = bits & self.gray_code;
            }
            leftmost_on_top(simd, samples).store_slice(channel);
        }
        for (x, pixel) in block.iter_mut().enumerate() {
            for (byte, channel) in pixel.iter_mut().zip(&channels) {
                *byte = channel[x];
            }
        }
    }
}

/// Reverses each eight samples, since a mask has its first lane in its lowest bit and a plane in its highest.
#[inline(always)]
fn leftmost_on_top<S: Simd>(simd: S, samples: u8x64<S>) -> u8x64<S> {
    samples.swizzle_dyn_within_blocks(u8x64::from_fn(simd, |lane| (lane % 16) as u8 ^ 7))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{PixelType, variant::scan::available_levels};

    fn bit(bytes: &[u8], index: u64) -> u8 {
        packing::sample(bytes, 1, index as usize)
    }

    #[test]
    fn every_instruction_set_puts_each_bit_where_locate_says() {
        for &pixel_type in PixelType::ALL {
            for (layout, width) in [Layout::Channels, Layout::BitPlanes].into_iter().flat_map(|it| [(it, 3), (it, 67)])
            {
                let arrangement = Arrangement::new(pixel_type, width, layout, Filter::None).unwrap();
                if arrangement.part_count() == 1 {
                    continue;
                }
                let rows: Vec<_> = (0..arrangement.row_bytes * 3).map(|at| (at * at * 37 + at / 3) as u8).collect();
                for level in available_levels() {
                    let stream = split_at_level(level, &arrangement, &rows);
                    let padded_width = arrangement.padded_width();
                    let places = (0..padded_width * 3)
                        .flat_map(|pixel| arrangement.locate(pixel % padded_width, pixel / padded_width, 3).flatten());
                    assert!(places.zip(0..).all(|(place, index)| bit(&stream, place) == bit(&rows, index)));
                    let mut joined = vec![0; rows.len()];
                    join_at_level(level, &arrangement, &stream, &mut joined);
                    assert_eq!(joined, rows, "{pixel_type} {layout} {level:?}");
                }
            }
        }
    }
}
