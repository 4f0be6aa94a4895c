//! A mask from and to one byte a pixel.

use fearless_simd::{Level, prelude::*, u8x64};

use super::{Mask, Order, Size, runs::split_lines};
use crate::{
    Bitmap, Error, PixelType, Result,
    bitmap::packing,
    sys::{memory, simd::dispatch_wide},
};

impl Mask {
    /// From one byte for each pixel, in that order. Every byte but 0 is foreground.
    pub fn from_pixels(size: Size, order: Order, pixels: &[u8]) -> Result<Self> {
        check_len(size, pixels)?;
        scan(Level::new(), Self::empty(size, order)?, pixels)
    }

    /// Sets the foreground to `value` in a buffer of one byte for each pixel, in that order. The rest is left alone.
    pub fn fill(&self, pixels: &mut [u8], order: Order, value: u8) -> Result<()> {
        check_len(self.size(), pixels)?;
        if order == self.order() {
            for run in self.runs() {
                pixels[run.start as usize..run.end as usize].fill(value);
            }
            return Ok(());
        }
        let (line_len, line_count) = self.size().lines(self.order());
        for (line, span) in self.runs().iter().flat_map(|run| split_lines(run.clone(), line_len)) {
            for along in span {
                pixels[(along * line_count + line) as usize] = value;
            }
        }
        Ok(())
    }

    /// A bilevel image, white on black.
    pub fn to_bitmap(&self) -> Result<Bitmap> {
        let count = self.size().pixel_count();
        let mut pixels = memory::zeroed(count.try_into().map_err(|_| Error::OutOfMemory(count))?)?;
        self.fill(&mut pixels, Order::Row, 1)?;
        bilevel(self.size(), &pixels)
    }
}

/// Packs rows of zeros and ones.
pub(super) fn bilevel(Size { width, height }: Size, pixels: &[u8]) -> Result<Bitmap> {
    let row_bytes = PixelType::Gray1.row_bytes(width);
    let mut data = memory::zeroed(row_bytes * height as usize)?;
    for y in 0..height as usize {
        packing::pack(&pixels[y * width as usize..][..width as usize], 1, &mut data[y * row_bytes..][..row_bytes]);
    }
    Bitmap::new(width, height, PixelType::Gray1, data)
}

fn check_len(size: Size, pixels: &[u8]) -> Result<()> {
    if pixels.len() as u64 == size.pixel_count() {
        return Ok(());
    }
    Err(Error::invalid(format!("{size} takes {} bytes, not {}", size.pixel_count(), pixels.len())))
}

fn scan(level: Level, mut mask: Mask, pixels: &[u8]) -> Result<Mask> {
    dispatch_wide!(level, simd => push_runs(simd, &mut mask, pixels))?;
    Ok(mask)
}

#[inline(always)]
fn push_runs<S: Simd>(simd: S, mask: &mut Mask, pixels: &[u8]) -> Result<()> {
    let (blocks, rest) = pixels.as_chunks::<64>();
    // Its padding ends a run that reaches the last pixel.
    let mut last_block = [0; 64];
    last_block[..rest.len()].copy_from_slice(rest);
    let mut carry = 0;
    let mut run_start = 0;
    for index in 0..blocks.len() + 1 {
        let block = u8x64::from_slice(simd, blocks.get(index).unwrap_or(&last_block));
        let set = !block.simd_eq(u8x64::splat(simd, 0)).to_bitmask();
        let mut edges = set ^ (set << 1 | carry);
        carry = set >> 63;
        while edges != 0 {
            let bit = edges.trailing_zeros();
            let at = 64 * index as u64 + u64::from(bit);
            edges &= edges - 1;
            if set >> bit & 1 == 1 {
                run_start = at;
            } else {
                mask.push(run_start..at)?;
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instruction_set_finds_a_run_at_every_place() {
        for level in crate::sys::simd::available_levels() {
            for len in [1, 63, 64, 65, 128, 131] {
                for run in (0..len).flat_map(|start| (start + 1..=len).map(move |end| start..end)) {
                    let pixels: Vec<_> = (0..len).map(|at| if run.contains(&at) { at as u8 + 1 } else { 0 }).collect();
                    let empty = Mask::empty(Size::new(len as u32, 1), Order::Row).unwrap();
                    assert_eq!(scan(level, empty, &pixels).unwrap().runs(), [run], "{level:?}");
                }
            }
        }
    }
}
