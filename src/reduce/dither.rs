//! Dithering: mixing the colours that a reduction has, so that from a distance they make those that it lacks.

use std::{array, fmt, str::FromStr};

use crate::{Bitmap, Error, Progress, Result, bitmap::convert, error::find_named, sys::memory};

/// A way to dither. It shows a photo far better in few colours, and breaks up runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dither {
    /// A Bayer matrix of 8 x 8. A pixel depends on no other, so what stands still in an animation does not flicker.
    Ordered,
    /// Floyd and Steinberg's error diffusion, with every other row from the right.
    Diffusion,
}

impl Dither {
    /// Every way.
    pub const ALL: &[Self] = &[Self::Ordered, Self::Diffusion];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ordered => "ordered",
            Self::Diffusion => "diffusion",
        }
    }

    /// What it does, in one plain line.
    pub fn summary(self) -> &'static str {
        match self {
            Self::Ordered => "A regular pattern, which stands still in animations",
            Self::Diffusion => "Passes each pixel's error on to its neighbours, which shows the most detail",
        }
    }
}

impl fmt::Display for Dither {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Dither {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        find_named("dither", name, Self::ALL, Self::name)
    }
}

type Color = [u16; 4];

/// The colours that a reduction has.
pub(super) struct Quantizer<'a> {
    /// The colour to come close to, for one of the image.
    pub target: &'a dyn Fn(Color) -> Color,
    /// The nearest colour that the reduction has.
    pub nearest: &'a dyn Fn(Color) -> Color,
    /// The usual difference between a sample of one such colour and of the next.
    pub spacing: u16,
}

/// A dithered image, a row at a time.
pub(super) struct Dithered {
    colors: Vec<Color>,
    width: usize,
}

impl Dithered {
    pub fn row(&self, y: u32) -> &[Color] {
        &self.colors[y as usize * self.width..][..self.width]
    }
}

impl Quantizer<'_> {
    /// Alpha is not dithered, and a colour that the reduction has stays as it is: flat backgrounds keep their runs.
    pub fn dither(&self, bitmap: &Bitmap, dither: Dither, progress: &Progress) -> Result<Dithered> {
        let width = bitmap.width() as usize;
        let mut colors = memory::with_capacity(bitmap.pixel_count() as usize)?;
        // In sixteenths, with a spare column on each side.
        let mut errors: Vec<[i32; 3]> = memory::zeroed(width + 2)?;
        let mut errors_below: Vec<[i32; 3]> = memory::zeroed(width + 2)?;
        progress.expect(bitmap.height().into());
        for y in 0..bitmap.height() {
            let mut row = convert::row_rgba16(bitmap, y);
            let is_leftward = y % 2 == 1;
            for x in (0..width).map(|nth| if is_leftward { width - 1 - nth } else { nth }) {
                let push = match dither {
                    Dither::Ordered => [(2 * bayer(x as u32, y) - 63) * i32::from(self.spacing) / 128; 3],
                    Dither::Diffusion => errors[x + 1].map(|error| error / 16),
                };
                let (color, error) = self.quantize(row[x], push);
                row[x] = color;
                let (behind, ahead) = if is_leftward { (x + 2, x) } else { (x, x + 2) };
                for (channel, error) in error.into_iter().enumerate() {
                    errors[ahead][channel] += 7 * error;
                    errors_below[behind][channel] += 3 * error;
                    errors_below[x + 1][channel] += 5 * error;
                    errors_below[ahead][channel] += error;
                }
            }
            colors.extend(row);
            std::mem::swap(&mut errors, &mut errors_below);
            errors_below.fill([0; 3]);
            progress.advance(1)?;
        }
        Ok(Dithered { colors, width })
    }

    /// Returns the colour for a pixel once `push` is added to its samples, and the error that is left.
    fn quantize(&self, color: Color, push: [i32; 3]) -> (Color, [i32; 3]) {
        let target = (self.target)(color);
        let plain = (self.nearest)(target);
        if plain == target || plain[3] == 0 {
            return (plain, [0; 3]);
        }
        let wanted: [i32; 3] = array::from_fn(|it| i32::from(target[it]) + push[it]);
        let [red, green, blue] = wanted.map(|sample| sample.clamp(0, u16::MAX.into()) as u16);
        let found = (self.nearest)([red, green, blue, target[3]]);
        // The error of a colour that no mix can make would pile up, and flatten all that follows it.
        let max_error = i32::from(self.spacing);
        (found, array::from_fn(|it| (wanted[it] - i32::from(found[it])).clamp(-max_error, max_error)))
    }
}

/// The Bayer matrix of 8 x 8, from 0 to 63.
fn bayer(x: u32, y: u32) -> i32 {
    (0..3).fold(0, |rank, bit| rank << 2 | ((x ^ y) >> bit & 1) << 1 | y >> bit & 1) as i32
}
