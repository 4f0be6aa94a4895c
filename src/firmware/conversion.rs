//! From a bitmap to the colours that a pixel format has, and from those to its bytes.

use std::collections::HashSet;

use super::PixelFormat::{self, *};
use crate::{
    Bitmap, Metadata, PixelType, Progress, Result,
    bitmap::{convert, packing},
    formats::{Findings, Loss, lvgl::rgb565},
    reduce::{
        self, Difference, Reduction,
        recolor::{self, over, to_byte, to_gray},
    },
};

/// An image in a [`PixelFormat`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Conversion {
    /// The pixel format.
    pub format: PixelFormat,
    /// The image as the display will show it.
    pub preview: Bitmap,
    /// How far that is from the source.
    pub difference: Difference,
    /// What else the format drops from the source.
    pub losses: Vec<Loss>,
}

impl PixelFormat {
    /// Maps each pixel to a colour of this format, without dithering.
    ///
    /// An indexed format with too few entries works as [`Reduction::Colors`], and mono as [`Reduction::Bilevel`].
    /// The other formats with no alpha composite transparent pixels over black.
    pub fn convert(self, bitmap: &Bitmap, progress: &Progress) -> Result<Conversion> {
        let recolor = |target, change: fn(_) -> _| recolor::each_pixel(bitmap, target, progress, change);
        let preview = match self {
            Mono | MonoLsb | MonoPages => Reduction::Bilevel(Reduction::DEFAULT_THRESHOLD).apply(bitmap, progress),
            I1 | I2 | I4 | I8 => Reduction::Colors(self.palette_len() as u16).apply(bitmap, progress),
            L8 => recolor(PixelType::Gray8, |color| to_gray(over(color, 0))),
            A8 => recolor(PixelType::GrayAlpha8, |[.., alpha]: [u16; 4]| [0, 0, 0, alpha]),
            Rgb565 | Rgb565Swapped => recolor(PixelType::Rgb8, |color| to_rgb565(over(color, 0))),
            Rgb565A8 => recolor(PixelType::Rgba8, to_rgb565),
            Rgb888 => recolor(PixelType::Rgb8, |color| over(color, 0)),
            Argb8888 => recolor(PixelType::Rgba8, |color| color),
        }?;
        self.conversion(bitmap, preview)
    }

    /// As [`convert`](Self::convert), with one palette for all.
    pub(super) fn convert_together(self, bitmaps: &[&Bitmap], progress: &Progress) -> Result<Vec<Conversion>> {
        if self.palette_len() == 0 || bitmaps.len() == 1 {
            return bitmaps.iter().map(|bitmap| self.convert(bitmap, progress)).collect();
        }
        let previews = reduce::to_one_palette(bitmaps, self.palette_len(), None, progress)?;
        bitmaps.iter().zip(previews).map(|(bitmap, preview)| self.conversion(bitmap, preview)).collect()
    }

    fn conversion(self, bitmap: &Bitmap, preview: Bitmap) -> Result<Conversion> {
        let mut losses = Findings::default();
        if !convert::can_be_transparent(&preview) && !convert::is_opaque(bitmap) {
            losses.add(Loss::Alpha);
        }
        if !convert::fits_8_bits(bitmap) {
            losses.add(Loss::Depth);
        }
        losses.add_unwritten(bitmap.metadata(), &[]);
        let difference = Difference::between(bitmap, &preview)?;
        let preview = preview.with_metadata(Metadata::default());
        Ok(Conversion { format: self, preview, difference, losses: losses.into_losses() })
    }

    /// The first of `formats` that has all the images' colours, once those are rounded to 8 bits.
    pub(super) fn narrowest(formats: &[Self], bitmaps: &[&Bitmap]) -> Self {
        let mut fitting = formats.to_vec();
        let mut seen = HashSet::new();
        for row in bitmaps.iter().flat_map(|bitmap| (0..bitmap.height()).map(|y| bitmap.row_rgba8(y))) {
            for run in row.chunk_by(PartialEq::eq) {
                if seen.len() > I8.palette_len() || seen.insert(run[0]) {
                    fitting.retain(|format| format.holds(run[0], seen.len()));
                }
            }
        }
        fitting.first().copied().unwrap_or(Argb8888)
    }

    /// Whether the format has `color`, in an image of at least that many `colors`.
    fn holds(self, [red, green, blue, alpha]: [u8; 4], colors: usize) -> bool {
        let rgb = [red, green, blue];
        let is_opaque = alpha == u8::MAX;
        let fits_565 = || rgb565::unpack(rgb565::pack(rgb)) == rgb;
        match self {
            Mono | MonoLsb | MonoPages => is_opaque && (rgb == [0; 3] || rgb == [u8::MAX; 3]),
            I1 | I2 | I4 | I8 => colors <= self.palette_len(),
            L8 => is_opaque && rgb == [red; 3],
            A8 => rgb == [0; 3],
            Rgb565 | Rgb565Swapped => is_opaque && fits_565(),
            Rgb565A8 => fits_565(),
            Rgb888 => is_opaque,
            Argb8888 => true,
        }
    }
}

/// Adds those of `more` that are missing. The kinds of metadata make one list.
pub(crate) fn merge_losses(losses: &mut Vec<Loss>, more: &[Loss]) {
    for loss in more {
        match (loss, losses.iter_mut().find(|known| matches!(known, Loss::Metadata(_)))) {
            (Loss::Metadata(kinds), Some(Loss::Metadata(known))) => {
                let missing: Vec<_> = kinds.iter().filter(|kind| !known.contains(kind)).collect();
                known.extend(missing);
            }
            _ => {
                if !losses.contains(loss) {
                    losses.push(loss.clone());
                }
            }
        }
    }
}

fn to_rgb565([red, green, blue, alpha]: [u16; 4]) -> [u16; 4] {
    let kept = rgb565::unpack(rgb565::pack([red, green, blue].map(to_byte)));
    let [red, green, blue] = kept.map(|sample| u16::from(sample) * 257);
    [red, green, blue, alpha]
}

impl Conversion {
    /// The first of an export's conversions, with what the others lost too, and the previews of those others.
    pub(super) fn merge(conversions: Vec<Self>) -> (Self, Vec<Bitmap>) {
        let mut conversions = conversions.into_iter();
        let mut first = conversions.next().expect("an export has an image");
        let mut later_previews = Vec::new();
        for other in conversions {
            merge_losses(&mut first.losses, &other.losses);
            first.difference = first.difference.plus(other.difference);
            later_previews.push(other.preview);
        }
        (first, later_previews)
    }

    /// The palette, which is empty unless the format is indexed.
    pub(super) fn palette(&self) -> Vec<[u8; 4]> {
        if self.format.palette_len() == 0 {
            return Vec::new();
        }
        convert::color_table(&self.preview).unwrap_or_default()
    }

    pub(super) fn row_bytes(&self) -> usize {
        self.format.row_bytes(self.preview.width())
    }

    /// Appends the pixels in the display's byte order.
    pub(super) fn append_pixels(&self, out: &mut Vec<u8>) {
        let preview = &self.preview;
        let colors = || (0..preview.height()).flat_map(|y| preview.row_rgba8(y));
        let words = || colors().map(|[red, green, blue, _]| rgb565::pack([red, green, blue]));
        match self.format {
            Mono | L8 => out.extend(preview.data()),
            MonoLsb => out.extend(preview.data().iter().map(|byte| byte.reverse_bits())),
            MonoPages => {
                for page in preview.data().chunks(8 * preview.row_bytes()) {
                    let rows = || page.chunks(preview.row_bytes());
                    let column = |x| rows().rfold(0, |byte, row| byte << 1 | packing::sample(row, 1, x));
                    out.extend((0..preview.width() as usize).map(column));
                }
            }
            I1 | I2 | I4 | I8 => {
                let mut packed = vec![0; self.row_bytes()];
                for row in preview.rows() {
                    packing::pack(&convert::row_indices(preview, row), self.format.bits_per_pixel(), &mut packed);
                    out.extend(&packed);
                }
            }
            A8 => out.extend(colors().map(|[.., alpha]| alpha)),
            Rgb565 => out.extend(words().flat_map(u16::to_le_bytes)),
            Rgb565Swapped => out.extend(words().flat_map(u16::to_be_bytes)),
            Rgb565A8 => out.extend(words().flat_map(u16::to_le_bytes).chain(colors().map(|[.., alpha]| alpha))),
            Rgb888 => out.extend(colors().flat_map(|[red, green, blue, _]| [blue, green, red])),
            Argb8888 => out.extend(colors().flat_map(|[red, green, blue, alpha]| [blue, green, red, alpha])),
        }
    }

    /// Sentences on what the pixel format changed, and one for each of `named_losses`.
    pub(super) fn notes_with(&self, named_losses: &[Loss]) -> Vec<String> {
        let Self { format, difference, losses, .. } = self;
        let mut notes = Vec::new();
        if !difference.is_identical() {
            notes.push(format!("the pixel format {format} is lossy for this image: {difference}"));
        }
        notes.extend(named_losses.iter().map(Loss::to_string));
        if losses.contains(&Loss::Alpha) && matches!(format, L8 | Rgb565 | Rgb565Swapped | Rgb888) {
            notes.push("the image was laid over black; for another background, flatten it first".to_owned());
        }
        notes
    }
}
