//! Windows icons and cursors: a list of PNG files or bitmaps with masks. Our readers for those keep palettes, which the
//! `image` crate does not.

use super::{
    Loss, Losses, bmp,
    input::{Fault, Input, Parsed},
    png,
};
use crate::{Bitmap, Limits};

const CURSOR: u16 = 2;

pub(super) fn matches(file: &[u8]) -> bool {
    // A TGA file can start with the same four bytes, but then its count is zero.
    matches!(file, [0, 0, 1 | 2, 0, 1..=255, 0, ..])
}

/// Reads the largest image, and of those the deepest.
pub(super) fn read(file: &[u8], limits: Limits, losses: &mut Losses) -> Parsed<Bitmap> {
    let mut input = Input::at(file, 2_u8)?;
    let (kind, count) = (input.u16()?, input.u16()?);
    let mut images = Vec::new();
    for _ in 0..count {
        let [width, height, _colors, _] = input.array()?.map(|side| if side == 0 { 256 } else { u32::from(side) });
        let (_planes, bits, len, offset) = (input.u16()?, input.u16()?, input.u32()?, input.u32()?);
        // A cursor has its hot spot in place of the depth.
        let rank = (width * height, if kind == CURSOR { 0 } else { bits }, len);
        images.push((rank, Input::at(file, offset)?.take(len)?));
    }
    if count > 1 {
        losses.add(Loss::FurtherImages);
    }
    if kind == CURSOR {
        losses.add_metadata("hot spot");
    }
    let (_, image) = images.into_iter().max_by_key(|&(rank, _)| rank).ok_or_else(|| Fault::damaged("it is empty"))?;
    if png::matches(image) { png::read(image, limits, losses) } else { bmp::read_icon(image, limits, losses) }
}
