//! Pixels to channels or bit-planes and back, 64 pixels at a time.

use std::borrow::Cow;

use fearless_simd::{Level, mask8x64, prelude::*, u8x64};

use super::{Arrangement, Filter, Layout};
use crate::{
    bitmap::{for_pixel_size, packing},
    sys::{prefetch::prefetch, simd::dispatch_wide},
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
    // Packed pixels get a byte each first, so that one loop serves every depth.
    if parts.planes_in_byte < 8 {
        pixels = vec![0; rows.len() * 8 / parts.planes_in_byte].into();
        packing::unpack(rows, parts.planes_in_byte, pixels.to_mut());
    }
    let mut stream = vec![0; parts.len * arrangement.part_count()];
    let size = arrangement.pixel_type.bytes_per_pixel();
    let (blocks, rest) = pixels.split_at(pixels.len() - pixels.len() % (size * BLOCK));
    scatter_blocks(level, parts, size, blocks, &mut stream);
    if !rest.is_empty() {
        // The last pixels go through a whole block, so that the vector code is compiled for no other length.
        let mut block = rest.to_vec();
        block.resize(size * BLOCK, 0);
        let mut tails = vec![0; parts.block_len() * arrangement.part_count()];
        scatter_blocks(level, Parts { len: parts.block_len(), ..parts }, size, &block, &mut tails);
        let done = blocks.len() / (size * BLOCK) * parts.block_len();
        for (part, tail) in stream.chunks_exact_mut(parts.len).zip(tails.chunks_exact(parts.block_len())) {
            part[done..].copy_from_slice(&tail[..parts.len - done]);
        }
    }
    stream
}

fn scatter_blocks(level: Level, parts: Parts, size: usize, pixels: &[u8], stream: &mut [u8]) {
    for_pixel_size!(size, SIZE => dispatch_wide!(level, simd => {
        // Pixels of several bytes have eight planes in each, and the loop is faster for knowing it.
        let parts = if SIZE > 1 { Parts { planes_in_byte: 8, ..parts } } else { parts };
        for (index, block) in pixels.as_chunks::<SIZE>().0.as_chunks::<BLOCK>().0.iter().enumerate() {
            parts.scatter(simd, block, index, stream);
        }
    }));
}

fn gather_blocks(level: Level, parts: Parts, size: usize, stream: &[u8], pixels: &mut [u8]) {
    for_pixel_size!(size, SIZE => dispatch_wide!(level, simd => {
        for (index, block) in pixels.as_chunks_mut::<SIZE>().0.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
            parts.gather(simd, stream, index, block);
        }
    }));
}

fn join_at_level(level: Level, arrangement: &Arrangement, stream: &[u8], rows: &mut [u8]) {
    let parts = Parts::new(arrangement, rows);
    let size = arrangement.pixel_type.bytes_per_pixel();
    let join_into = |pixels: &mut [u8]| {
        let (blocks, rest) = pixels.split_at_mut(pixels.len() - pixels.len() % (size * BLOCK));
        gather_blocks(level, parts, size, stream, blocks);
        if !rest.is_empty() {
            let done = blocks.len() / (size * BLOCK) * parts.block_len();
            let mut tails = vec![0; parts.block_len() * arrangement.part_count()];
            for (part, tail) in stream.chunks_exact(parts.len).zip(tails.chunks_exact_mut(parts.block_len())) {
                tail[..parts.len - done].copy_from_slice(&part[done..]);
            }
            let mut block = vec![0; size * BLOCK];
            gather_blocks(level, Parts { len: parts.block_len(), ..parts }, size, &tails, &mut block);
            rest.copy_from_slice(&block[..rest.len()]);
        }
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

    /// The bytes that a block takes in each part.
    fn block_len(self) -> usize {
        if self.are_planes { BLOCK / 8 } else { BLOCK }
    }

    /// Writes the block with this `index` to every part.
    #[inline(always)]
    fn scatter<S: Simd, const SIZE: usize>(
        self,
        simd: S,
        block: &[[u8; SIZE]; BLOCK],
        index: usize,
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
        // The plane before, for the Gray code. It starts again with the first byte of each sample.
        let mut higher = 0;
        for (byte, channel) in channels.iter().enumerate() {
            if !self.are_planes {
                stream[byte * self.len + index * BLOCK..][..BLOCK].copy_from_slice(channel);
                continue;
            }
            if byte & (self.bytes_in_sample - 1) == 0 {
                higher = 0;
            }
            let samples = leftmost_on_top(simd, u8x64::from_slice(simd, channel));
            for plane in 0..self.planes_in_byte {
                // One comparison gathers the same bit of all 64 samples.
                let bit = 1_u8 << (self.planes_in_byte - 1 - plane);
                let bits = (samples & bit).simd_eq(bit).to_bitmask();
                let at = (byte * 8 + plane) * self.len + index * 8;
                prefetch(simd, stream, at + PLANE_AHEAD);
                stream[at..][..8].copy_from_slice(&(bits ^ higher).to_le_bytes());
                higher = bits & self.gray_code;
            }
        }
    }

    /// The reverse of [`scatter`](Self::scatter).
    #[inline(always)]
    fn gather<S: Simd, const SIZE: usize>(self, simd: S, stream: &[u8], index: usize, block: &mut [[u8; SIZE]; BLOCK]) {
        let mut channels = [[0; BLOCK]; SIZE];
        let mut higher = 0;
        for (byte, channel) in channels.iter_mut().enumerate() {
            if !self.are_planes {
                channel.copy_from_slice(&stream[byte * self.len + index * BLOCK..][..BLOCK]);
                continue;
            }
            if byte & (self.bytes_in_sample - 1) == 0 {
                higher = 0;
            }
            let mut samples = u8x64::splat(simd, 0);
            for plane in 0..self.planes_in_byte {
                let at = (byte * 8 + plane) * self.len + index * 8;
                prefetch(simd, stream, at + PLANE_AHEAD);
                let mut bits = [0; 8];
                bits.copy_from_slice(&stream[at..][..8]);
                let bits = u64::from_le_bytes(bits) ^ higher;
                // Shift each sample left, and put this plane's bit in at the bottom.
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
    use crate::{PixelType, sys::simd::available_levels};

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
