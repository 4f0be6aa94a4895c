//! How far one image is from another.

use std::{borrow::Borrow, fmt};

use super::recolor::over;
use crate::{Bitmap, Error, Result, bitmap::convert, sys::parallel};

/// How much a lossy step changed an image. It displays as `PSNR 34.2 dB, 61.0 % of pixels changed`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Difference {
    pixels: u64,
    sums: Sums,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Sums {
    changed_pixels: u64,
    /// Of 16-bit samples.
    squared_error: u128,
    has_transparency: bool,
}

impl Difference {
    /// Of no pixels, for adding frames to.
    pub(super) const NONE: Self =
        Self { pixels: 0, sums: Sums { changed_pixels: 0, squared_error: 0, has_transparency: false } };

    /// Compares the colours of two images, whatever their pixel types. Fails if their sizes differ.
    pub fn between(original: &Bitmap, changed: &Bitmap) -> Result<Self> {
        let [before, after] = [original, changed].map(|bitmap| format!("{} x {}", bitmap.width(), bitmap.height()));
        if before != after {
            return Err(Error::invalid(format!("an image of {before} cannot be compared with one of {after}")));
        }
        let row_sums = |y| pairs(original, changed, y).map(Sums::of_pixel).fold(Sums::default(), Sums::add);
        let band_sums = |rows: std::ops::Range<u32>| rows.map(row_sums).fold(Sums::default(), Sums::add);
        let sums = parallel::map_bands(original.height(), original.row_bytes(), band_sums)
            .into_iter()
            .fold(Sums::default(), Sums::add);
        Ok(Self { pixels: original.pixel_count(), sums })
    }

    /// Compares each original with the changed image at its place, for as long as there are both. There must be a pair.
    pub(crate) fn between_all(
        originals: impl IntoIterator<Item = Result<impl Borrow<Bitmap>>>,
        changed: &[impl Borrow<Bitmap>],
    ) -> Result<Self> {
        let mut total = Self::NONE;
        for (changed, original) in changed.iter().zip(originals) {
            total = total.plus(Self::between(original?.borrow(), changed.borrow())?);
        }
        Ok(total)
    }

    /// The difference over two frames together.
    pub(crate) fn plus(self, other: Self) -> Self {
        Self { pixels: self.pixels + other.pixels, sums: self.sums.add(other.sums) }
    }

    /// For each pixel of a row, 0 if it is unchanged, and otherwise the largest change of a sample, from 1 to 255.
    /// Panics if `y` is outside either image.
    pub fn in_row(original: &Bitmap, changed: &Bitmap, y: u32) -> Vec<u8> {
        let largest = |(a, b): ([u16; 4], [u16; 4])| (0..4).map(|it| a[it].abs_diff(b[it])).fold(0, u16::max);
        pairs(original, changed, y).map(|pair| largest(pair).div_ceil(257) as u8).collect()
    }

    /// The peak signal-to-noise ratio in decibels, over red, green and blue; higher is better. If either image has
    /// transparency, colours are weighted by their alpha, and alpha counts as a fourth channel.
    ///
    /// It is `None` if nothing visible changed.
    pub fn psnr(self) -> Option<f64> {
        let samples = self.pixels as f64 * if self.sums.has_transparency { 4.0 } else { 3.0 };
        let mean_squared_error = self.sums.squared_error as f64 / samples;
        (self.sums.squared_error != 0).then(|| 10.0 * (f64::from(u16::MAX).powi(2) / mean_squared_error).log10())
    }

    /// The number of pixels in which any sample differs, even if the pixel is invisible.
    pub fn changed_pixels(self) -> u64 {
        self.sums.changed_pixels
    }

    /// The share of [changed pixels](Self::changed_pixels), from 0 to 1.
    pub fn changed_share(self) -> f64 {
        self.changed_pixels() as f64 / self.pixels as f64
    }

    /// Whether no pixel changed.
    pub fn is_identical(self) -> bool {
        self.changed_pixels() == 0
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_identical() {
            return f.write_str("no pixel changed");
        }
        match self.psnr() {
            Some(psnr) => write!(f, "PSNR {psnr:.1} dB")?,
            None => f.write_str("nothing visible changed")?,
        }
        match 100.0 * self.changed_share() {
            ..0.1 => f.write_str(", under 0.1 % of pixels changed"),
            percent => write!(f, ", {percent:.1} % of pixels changed"),
        }
    }
}

impl Sums {
    fn of_pixel((a, b): ([u16; 4], [u16; 4])) -> Self {
        let has_transparency = a[3].min(b[3]) != u16::MAX;
        if a == b {
            return Self { has_transparency, ..Self::default() };
        }
        let (visible_a, visible_b) = (over(a, 0), over(b, 0));
        let errors = (0..3).map(|it| visible_a[it].abs_diff(visible_b[it])).chain([a[3].abs_diff(b[3])]);
        let squared_error = errors.map(|error| u64::from(error).pow(2)).sum::<u64>().into();
        Self { changed_pixels: 1, squared_error, has_transparency }
    }

    fn add(self, other: Self) -> Self {
        Self {
            changed_pixels: self.changed_pixels + other.changed_pixels,
            squared_error: self.squared_error + other.squared_error,
            has_transparency: self.has_transparency || other.has_transparency,
        }
    }
}

fn pairs(a: &Bitmap, b: &Bitmap, y: u32) -> impl Iterator<Item = ([u16; 4], [u16; 4])> {
    convert::row_rgba16(a, y).into_iter().zip(convert::row_rgba16(b, y))
}
