//! Downsamples part of a bitmap for a texture. Each texel is the mean of the pixels that it covers, to avoid aliasing.

use std::ops::Range;

use eframe::egui::{Color32, ColorImage};
use rle_studio::{Bitmap, PixelType, Progress};

use crate::tone::{Profile, SampleRange};

/// Returns `None` if cancelled. The size is halved `level` times, and `from` is a multiple of 2 to that power.
/// A bitmap of 16 bits gets the `stretch`; any other gets its colour profile.
pub fn downsample(
    bitmap: &Bitmap,
    from: [u32; 2],
    to: [u32; 2],
    level: u32,
    stretch: Option<SampleRange>,
    progress: &Progress,
) -> Option<ColorImage> {
    let step = 1 << level;
    let size = [0, 1].map(|axis| (to[axis] - from[axis]).div_ceil(step) as usize);
    let stretch = if bitmap.pixel_type().depth() == 16 { stretch } else { None };
    let reader = Reader::new(bitmap, level, stretch);
    let mut pixels = Vec::with_capacity(size[0] * size[1]);
    for top in (from[1]..to[1]).step_by(step as usize) {
        if progress.is_cancelled() {
            return None;
        }
        let rows = top..to[1].min(top + step);
        for left in (from[0]..to[0]).step_by(step as usize) {
            let columns = left..to[0].min(left + step);
            let mut sum = [0; 4];
            for y in rows.clone() {
                reader.add(y, columns.clone(), &mut sum);
            }
            let count = (columns.len() * rows.len()) as u64;
            let [red, green, blue, alpha] = sum.map(|total| ((total + count / 2) / count) as u8);
            pixels.push(Color32::from_rgba_premultiplied(red, green, blue, alpha));
        }
    }
    if stretch.is_none()
        && let Some(profile) = Profile::of(bitmap)
    {
        profile.apply(&mut pixels);
    }
    Some(ColorImage::new(size, pixels))
}

struct Reader<'a> {
    bitmap: &'a Bitmap,
    stretch: Option<SampleRange>,
    /// For pixels of a byte or less: the summed colours of those in each byte.
    byte_sums: Vec<[u16; 4]>,
}

impl<'a> Reader<'a> {
    fn new(bitmap: &'a Bitmap, level: u32, stretch: Option<SampleRange>) -> Self {
        let bits = bitmap.pixel_type().bits_per_pixel();
        let uses_byte_sums = bits <= 8 && bits << level >= 8 && bitmap.color_key().is_none();
        let color = |sample: usize| match bitmap.palette() {
            [] => Color32::from_gray((sample * 255 / ((1 << bits) - 1)) as u8).to_array(),
            palette => premultiplied(palette.get(sample).copied().unwrap_or_default()),
        };
        let sum = |byte: usize| {
            let colors = (0..8).step_by(bits).map(|shift| color(byte >> shift & ((1 << bits) - 1)));
            colors.fold([0; 4], |sum, color| [0, 1, 2, 3].map(|channel| sum[channel] + u16::from(color[channel])))
        };
        let byte_sums = if uses_byte_sums { (0..256).map(sum).collect() } else { Vec::new() };
        Self { bitmap, stretch, byte_sums }
    }

    fn add(&self, y: u32, mut columns: Range<u32>, sum: &mut [u64; 4]) {
        let mut add = |color: [u16; 4]| {
            for (total, sample) in sum.iter_mut().zip(color) {
                *total += u64::from(sample);
            }
        };
        let row = self.bitmap.row(y);
        let pixel_type = self.bitmap.pixel_type();
        let bits = pixel_type.bits_per_pixel();
        let bytes = &row[columns.start as usize * bits / 8..columns.end as usize * bits / 8];
        match pixel_type {
            PixelType::Rgba8 => {
                for &pixel in bytes.as_chunks().0 {
                    add(premultiplied(pixel).map(u16::from));
                }
            }
            PixelType::Rgb8 if self.bitmap.color_key().is_none() => {
                for &[red, green, blue] in bytes.as_chunks().0 {
                    add([red, green, blue, 255].map(u16::from));
                }
            }
            _ => {
                if !self.byte_sums.is_empty() {
                    for &byte in bytes {
                        add(self.byte_sums[usize::from(byte)]);
                    }
                    columns.start += (bytes.len() * 8 / bits) as u32;
                }
                let color = |x| match self.stretch {
                    Some(range) => range.stretch(self.bitmap.rgba16(x, y)),
                    None => self.bitmap.rgba8(x, y),
                };
                for x in columns {
                    add(premultiplied(color(x)).map(u16::from));
                }
            }
        }
    }
}

fn premultiplied([red, green, blue, alpha]: [u8; 4]) -> [u8; 4] {
    Color32::from_rgba_unmultiplied(red, green, blue, alpha).to_array()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_pixel_type_downsamples_to_the_mean_of_its_colours() {
        for (&pixel_type, level) in PixelType::ALL.iter().flat_map(|it| (0..5).map(move |level| (it, level))) {
            let data = (0..pixel_type.row_bytes(45) * 19).map(|at| (at * at / 3) as u8).collect();
            let colors = if pixel_type.is_indexed() { 1 << pixel_type.depth() } else { 0 };
            let palette = (0..colors).map(|index: u32| (index + 1).wrapping_mul(0x9e37_79b9).to_be_bytes()).collect();
            let bitmap = Bitmap::with_palette(45, 19, pixel_type, data, palette).unwrap();

            let image = downsample(&bitmap, [16, 0], [45, 19], level, None, &Progress::new()).unwrap();
            let mut cells = vec![Vec::new(); image.pixels.len()];
            for (x, y) in (16..45).flat_map(|x| (0..19).map(move |y| (x, y))) {
                let cell = (y >> level) as usize * image.width() + ((x - 16) >> level) as usize;
                cells[cell].push(premultiplied(bitmap.rgba8(x, y)));
            }
            for (pixel, cell) in image.pixels.iter().zip(cells) {
                let mean =
                    |channel: usize| cell.iter().map(|it| f64::from(it[channel])).sum::<f64>() / cell.len() as f64;
                assert_eq!(pixel.to_array(), [0, 1, 2, 3].map(|it| mean(it).round() as u8), "{pixel_type} {level}");
            }
        }
    }
}
