//! Literals' residuals to a stream for each byte of a pixel, and back.
//!
//! Red and blue lose green's residual, and signs fold into the lowest bit, so that likely symbols are small.

use fearless_simd::Level;

use crate::{PixelType, sys::simd::dispatch};

/// A stream for each byte of the largest pixel.
pub(super) type Planes = [Vec<u8>; 8];

const GREEN: usize = 1;

/// Whether green's residual is taken from that of `channel`.
#[inline(always)]
fn follows_green(channels: usize, channel: usize) -> bool {
    channels >= 3 && matches!(channel, 0 | 2)
}

/// Fills a plane for each byte of the pixel type.
pub(super) fn split(level: Level, pixel_type: PixelType, residuals: &[u8], planes: &mut Planes) {
    let size = pixel_type.bytes_per_pixel();
    let planes = &mut planes[..size];
    for plane in planes.iter_mut() {
        plane.resize(residuals.len() / size, 0);
    }
    match (pixel_type.depth(), size) {
        (16, _) => split_wide(residuals, planes),
        (_, 1) => split_bytes::<1>(residuals, planes),
        (_, 2) => split_bytes::<2>(residuals, planes),
        (_, 3) => dispatch!(level, _ => split_bytes::<3>(residuals, planes)),
        _ => dispatch!(level, _ => split_bytes::<4>(residuals, planes)),
    }
}

/// The reverse of [`split`].
pub(super) fn join(level: Level, pixel_type: PixelType, planes: &Planes, residuals: &mut Vec<u8>) {
    let size = pixel_type.bytes_per_pixel();
    let planes = &planes[..size];
    residuals.resize(planes[0].len() * size, 0);
    match (pixel_type.depth(), size) {
        (16, _) => join_wide(planes, residuals),
        (_, 1) => join_bytes::<1>(planes, residuals),
        (_, 2) => join_bytes::<2>(planes, residuals),
        (_, 3) => dispatch!(level, _ => join_bytes::<3>(planes, residuals)),
        _ => dispatch!(level, _ => join_bytes::<4>(planes, residuals)),
    }
}

#[inline(always)]
fn split_bytes<const CHANNELS: usize>(residuals: &[u8], planes: &mut [Vec<u8>]) {
    let residuals = residuals.as_chunks::<CHANNELS>().0;
    let mut planes = planes.iter_mut().map(|plane| &mut plane[..residuals.len()]);
    let mut planes: [_; CHANNELS] = std::array::from_fn(|_| planes.next().expect("each channel has a plane"));
    for index in 0..residuals.len() {
        for (channel, plane) in planes.iter_mut().enumerate() {
            let green = if follows_green(CHANNELS, channel) { residuals[index][GREEN] } else { 0 };
            let value = residuals[index][channel].wrapping_sub(green) as i8;
            // Zigzag: 0, -1, 1, -2 become 0, 1, 2, 3.
            plane[index] = (value << 1 ^ value >> 7) as u8;
        }
    }
}

#[inline(always)]
fn join_bytes<const CHANNELS: usize>(planes: &[Vec<u8>], residuals: &mut [u8]) {
    let residuals = residuals.as_chunks_mut::<CHANNELS>().0;
    let planes: [_; CHANNELS] = std::array::from_fn(|channel| &planes[channel][..residuals.len()]);
    for (index, residual) in residuals.iter_mut().enumerate() {
        let value = |channel: usize| planes[channel][index] >> 1 ^ (planes[channel][index] & 1).wrapping_neg();
        for (channel, sample) in residual.iter_mut().enumerate() {
            let green = if follows_green(CHANNELS, channel) { value(GREEN) } else { 0 };
            *sample = value(channel).wrapping_add(green);
        }
    }
}

fn split_wide(residuals: &[u8], planes: &mut [Vec<u8>]) {
    let channels = planes.len() / 2;
    for (channel, [highs, lows]) in planes.as_chunks_mut().0.iter_mut().enumerate() {
        for ((high, low), pixel) in highs.iter_mut().zip(lows).zip(residuals.as_chunks().0.chunks_exact(channels)) {
            let green = if follows_green(channels, channel) { i16::from_be_bytes(pixel[GREEN]) } else { 0 };
            let value = i16::from_be_bytes(pixel[channel]).wrapping_sub(green);
            [*high, *low] = (value << 1 ^ value >> 15).to_be_bytes();
        }
    }
}

fn join_wide(planes: &[Vec<u8>], residuals: &mut [u8]) {
    let channels = planes.len() / 2;
    let value = |channel: usize, index: usize| {
        let code = u16::from_be_bytes([planes[2 * channel][index], planes[2 * channel + 1][index]]);
        code >> 1 ^ (code & 1).wrapping_neg()
    };
    for (index, pixel) in residuals.as_chunks_mut().0.chunks_exact_mut(channels).enumerate() {
        for (channel, sample) in pixel.iter_mut().enumerate() {
            let green = if follows_green(channels, channel) { value(GREEN, index) } else { 0 };
            *sample = value(channel, index).wrapping_add(green).to_be_bytes();
        }
    }
}
