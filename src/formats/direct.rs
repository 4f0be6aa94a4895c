//! Changes of pixel type that may lose something, and say what.

use std::borrow::Cow;

use super::{Findings, Loss};
use crate::{Bitmap, PixelType, Result, bitmap::convert};

/// As [`convert::to_direct`], and notes what `target` cannot hold.
pub(crate) fn to_direct<'a>(bitmap: &'a Bitmap, target: PixelType, findings: &mut Findings) -> Result<Cow<'a, Bitmap>> {
    note_losses(bitmap, target, findings);
    convert::to_direct(bitmap, target)
}

/// Notes what is lost when the bitmap becomes the unindexed type `target`.
pub(super) fn note_losses(bitmap: &Bitmap, target: PixelType, findings: &mut Findings) {
    if bitmap.pixel_type().is_indexed() {
        findings.add(Loss::Palette);
    }
    if !target.has_alpha() && !convert::is_opaque(bitmap) {
        findings.add(Loss::Alpha);
    }
    if target.depth() < 16 && !convert::fits_8_bits(bitmap) {
        findings.add(Loss::Depth);
    }
}

/// Divides colours that were multiplied by their alpha, rounding down as other readers do.
pub(crate) fn unpremultiply(bitmap: &Bitmap, findings: &mut Findings) -> Result<Bitmap> {
    findings.add(Loss::PremultipliedAlpha);
    let full = (1 << bitmap.pixel_type().depth()) - 1;
    let straighten = |[red, green, blue, alpha]: [u16; 4]| {
        let divide = |sample: u16| (u32::from(sample) * full).checked_div(alpha.into()).unwrap_or(0).min(full);
        let [red, green, blue] = [red, green, blue].map(|sample| (divide(sample) * (0xffff / full)) as u16);
        [red, green, blue, alpha]
    };
    convert::from_colors(bitmap, bitmap.pixel_type(), |y| {
        convert::row_rgba16(bitmap, y).into_iter().map(straighten).collect()
    })
}
