//! Windows icons and cursors: a list of PNG files or bitmaps with masks. Our readers for those keep palettes, which the
//! `image` crate does not.

use super::{
    Findings, Loss, bmp,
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
pub(super) fn read(file: &[u8], limits: Limits, findings: &mut Findings) -> Parsed<Bitmap> {
    let mut input = Input::at(file, 2_u8)?;
    let kind = input.u16()?;
    let count = input.u16()?;
    let entries = (0..count).map(|_| Entry::read(file, &mut input)).collect::<Parsed<Vec<_>>>()?;
    if count > 1 {
        findings.add(Loss::FurtherImages);
    }
    if kind == CURSOR {
        findings.add_metadata("hot spot");
    }
    // `max_by_key` takes the last of equals, so reversing gives the first.
    let best = entries.iter().rev().max_by_key(|entry| entry.rank()).ok_or_else(|| Fault::damaged("it is empty"))?;
    if png::matches(best.image) {
        return png::read(best.image, limits, findings);
    }
    if best.is_cut_short {
        findings.note("the image is shorter than the directory says");
    }
    bmp::read_icon(best.image, best.stated_size[1], best.is_cut_short, limits, findings)
}

struct Entry<'a> {
    stated_size: [u32; 2],
    image: &'a [u8],
    is_cut_short: bool,
}

impl<'a> Entry<'a> {
    fn read(file: &'a [u8], directory: &mut Input) -> Parsed<Self> {
        let [width, height, ..] = directory.array::<8>()?.map(|side| if side == 0 { 256 } else { u32::from(side) });
        let len = directory.u32()?;
        let image = Input::at(file, directory.u32()?).map_or(&[][..], |mut image| image.take_at_most(len));
        Ok(Self { stated_size: [width, height], image, is_cut_short: image.len() < len as usize })
    }

    /// The directory's sizes stop at 256 and its depths are often zero, so the image's own header goes first.
    fn rank(&self) -> (u64, usize) {
        let own = if png::matches(self.image) {
            png::size_and_bits(self.image)
        } else {
            bmp::icon_size_and_bits(self.image, self.stated_size[1])
        };
        let ([width, height], bits) = own.unwrap_or((self.stated_size, 0));
        (u64::from(width) * u64::from(height), bits)
    }
}
