//! One palette for several images: the frames of an animation, or a set of icons.

use std::collections::HashMap;

use super::{Dither, colors, palette::Palette, recolor};
use crate::{
    Bitmap, PixelType, Progress, Result,
    bitmap::{colors::ColorSet, convert},
};

/// About the most pixels that the palette is made from. More catches rarer colours, and takes longer.
const MAX_SAMPLE_PIXELS: u64 = 1 << 20;

/// An even share of the pixels of all images, and the first colours that they have.
pub(super) struct ColorSample {
    max_colors: usize,
    met: ColorSet,
    /// Up to one more than `max_colors`.
    distinct: Vec<[u8; 4]>,
    has_invisible: bool,
    pixels: Vec<[u8; 4]>,
    image_count: usize,
}

impl ColorSample {
    pub fn new(max_colors: usize) -> Self {
        let met = ColorSet::new();
        Self { max_colors, met, distinct: Vec::new(), has_invisible: false, pixels: Vec::new(), image_count: 0 }
    }

    /// Adds one of the images, which have `total_pixels` together.
    pub fn add(&mut self, image: &Bitmap, total_pixels: u64) {
        // An odd step does not keep to the same columns.
        let step = (total_pixels / MAX_SAMPLE_PIXELS) as usize | 1;
        for (color, nth) in (0..image.height()).flat_map(|y| image.row_rgba8(y)).zip(self.image_count..) {
            let is_new = self.distinct.len() <= self.max_colors && self.met.index_of(&color) == self.distinct.len();
            if is_new || nth % step == 0 || color[3] == 0 && !self.has_invisible {
                self.pixels.push(color);
            }
            if is_new {
                self.distinct.push(color);
            }
            self.has_invisible |= color[3] == 0;
        }
        self.image_count += 1;
    }

    /// The palette, unless the images have few enough colours already.
    pub fn palette(&self) -> Result<Option<Palette>> {
        if self.distinct.len() <= self.max_colors {
            return Ok(None);
        }
        let sample = Bitmap::new(self.pixels.len() as u32, 1, PixelType::Rgba8, self.pixels.concat())?;
        Ok(Some(Palette::for_image(&sample, self.max_colors)))
    }
}

/// The images with one and the same [colour table](convert::color_table) of up to `max_colors` entries. If they have
/// such a table they keep it, and if they have few enough colours they keep them all.
pub(crate) fn to_one_palette(
    images: &[&Bitmap],
    max_colors: usize,
    dither: Option<Dither>,
    progress: &Progress,
) -> Result<Vec<Bitmap>> {
    let table = images.first().and_then(|first| convert::color_table(first)).filter(|table| table.len() <= max_colors);
    if table.is_some() && images.iter().all(|image| convert::color_table(image) == table) {
        return images.iter().map(|image| image.try_clone()).collect();
    }
    let total_pixels = images.iter().map(|image| image.pixel_count()).sum();
    let mut sample = ColorSample::new(max_colors);
    for image in images {
        sample.add(image, total_pixels);
        progress.advance(0)?;
    }
    if let Some(palette) = sample.palette()? {
        return images.iter().map(|image| colors::to_nearest(image, &palette, dither, progress)).collect();
    }
    let indices: HashMap<_, _> = sample.distinct.iter().copied().zip(0..=u8::MAX).collect();
    let indexed = |image: &&Bitmap| {
        let row = |y| image.row_rgba8(y).iter().map(|color| indices[color]).collect();
        recolor::to_palette(image, sample.distinct.clone(), progress, row)
    };
    images.iter().map(indexed).collect()
}
