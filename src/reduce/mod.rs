//! Lossy ways to give an image fewer colours, and so longer runs, and a measure of what they cost.
//!
//! None of them [dithers](Dither) unless asked to, since that breaks up runs.
//!
//! ```
//! use rle_studio::reduce::{Difference, Reduction};
//! use rle_studio::{Bitmap, PixelType, Progress};
//!
//! let original = Bitmap::new(4, 1, PixelType::Gray8, vec![0x40, 0x41, 0x80, 0x83])?;
//! let reduced = "bits=4".parse::<Reduction>()?.apply(&original, &Progress::new())?;
//! assert_eq!(reduced.data(), [0x40, 0x40, 0x80, 0x80]);
//!
//! let difference = Difference::between(&original, &reduced)?;
//! assert_eq!(difference.to_string(), "PSNR 44.2 dB, 50.0 % of pixels changed");
//! # Ok::<(), rle_studio::Error>(())
//! ```

mod colors;
mod difference;
mod dither;
mod frames;
mod palette;
pub(crate) mod recolor;
mod shared_palette;
mod tones;

use std::{
    fmt,
    ops::{Deref, RangeInclusive},
    str::FromStr,
};

pub use difference::Difference;
pub use dither::Dither;
pub use frames::ReducedFrames;
pub(crate) use shared_palette::to_one_palette;

use crate::{Bitmap, Error, FrameSource, Misfit, Progress, Result};

/// A lossy change to an image. As text it is `colors=N`, `gray`, `bilevel[=THRESHOLD]` or `bits=N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reduction {
    /// At most this many colours, chosen to suit the image. Opaque pixels stay opaque and invisible ones invisible.
    Colors(u16),
    /// Each colour becomes its luma, with the weights of BT.601. Alpha is kept.
    Gray,
    /// White where the luma, from 0 to 255, reaches this threshold, and black elsewhere. Transparent pixels are
    /// composited over white, or over black if what is visible is mostly light.
    Bilevel(u8),
    /// Keeps this many of the top bits of each colour sample and clears the others. Alpha is kept. With 8 or fewer,
    /// an image of 16 bits becomes one of 8.
    Bits(u8),
}

impl Reduction {
    /// The values that [`Colors`](Self::Colors) takes.
    pub const COLORS: RangeInclusive<u16> = 2..=256;
    /// The values that [`Bits`](Self::Bits) takes.
    pub const BITS: RangeInclusive<u8> = 1..=16;
    /// The threshold of a plain `bilevel`.
    pub const DEFAULT_THRESHOLD: u8 = 128;

    /// What it does, in one plain line.
    pub fn summary(self) -> &'static str {
        match self {
            Self::Colors(_) => "Replaces each colour by the nearest in a small palette made for the image",
            Self::Gray => "Keeps only the brightness of each pixel",
            Self::Bilevel(_) => "Makes each pixel black or white, by its brightness",
            Self::Bits(_) => "Keeps the top bit-planes of each colour and clears the noisy ones below",
        }
    }

    /// The reduced image, which is the same on every run and thread count.
    ///
    /// The metadata is kept, except a colour profile that no longer fits because grey became colour or the reverse.
    pub fn apply(self, bitmap: &Bitmap, progress: &Progress) -> Result<Bitmap> {
        self.apply_dithered(bitmap, None, progress)
    }

    /// Whether dithering makes a difference to it. It makes none to `gray`, which keeps every tone.
    pub fn can_dither(self) -> bool {
        self != Self::Gray
    }

    /// As [`apply`](Self::apply), with a dither if there is one. Alpha is never dithered, and a colour that the
    /// reduction has stays as it is. With `bilevel`, the threshold is the luma that becomes half white.
    pub fn apply_dithered(self, bitmap: &Bitmap, dither: Option<Dither>, progress: &Progress) -> Result<Bitmap> {
        self.apply_to_frames(bitmap, dither, progress)?.into_first_frame()
    }

    /// As [`apply_dithered`](Self::apply_dithered), for any number of frames. `source` is a reference or a pointer to
    /// them. A single frame is reduced now; several are reduced as they are read.
    pub fn apply_to_frames<S: Deref<Target: FrameSource> + Sync>(
        self,
        source: S,
        dither: Option<Dither>,
        progress: &Progress,
    ) -> Result<ReducedFrames<S>> {
        ReducedFrames::new(source, self, progress)?.with_dither(dither).holding_only_frame(progress)
    }

    /// The reduction that would let an image into the format that refused it with this error, if there is one.
    pub fn advised_for(error: &Error) -> Option<Self> {
        Some(match error.misfit()? {
            Misfit::TooManyColors => Self::Colors(*Self::COLORS.end()),
            Misfit::DeepSamples => Self::Bits(8),
        })
    }

    /// As [`apply_dithered`](Self::apply_dithered), with one palette for all.
    pub(crate) fn apply_together(
        self,
        bitmaps: &[&Bitmap],
        dither: Option<Dither>,
        progress: &Progress,
    ) -> Result<Vec<Bitmap>> {
        match self.checked()? {
            Self::Colors(count) => to_one_palette(bitmaps, count.into(), dither, progress),
            _ => bitmaps.iter().map(|bitmap| self.apply_dithered(bitmap, dither, progress)).collect(),
        }
    }

    fn checked(self) -> Result<Self> {
        match self {
            Self::Colors(count) if !Self::COLORS.contains(&count) => Err(out_of_range("colors", Self::COLORS, count)),
            Self::Bits(bits) if !Self::BITS.contains(&bits) => Err(out_of_range("bits", Self::BITS, bits)),
            _ => Ok(self),
        }
    }
}

impl fmt::Display for Reduction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match *self {
            Self::Colors(count) => format!("colors={count}"),
            Self::Gray => "gray".to_owned(),
            Self::Bilevel(Self::DEFAULT_THRESHOLD) => "bilevel".to_owned(),
            Self::Bilevel(threshold) => format!("bilevel={threshold}"),
            Self::Bits(bits) => format!("bits={bits}"),
        })
    }
}

/// Accepts the British spellings too.
impl FromStr for Reduction {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('=').map_or((text, None), |(name, value)| (name, Some(value))) {
            ("colors" | "colours", Some(value)) => number("colors", Self::COLORS, value).map(Self::Colors),
            ("gray" | "grey", None) => Ok(Self::Gray),
            ("bilevel", None) => Ok(Self::Bilevel(Self::DEFAULT_THRESHOLD)),
            ("bilevel", Some(value)) => number("bilevel", 0..=u8::MAX, value).map(Self::Bilevel),
            ("bits", Some(value)) => number("bits", Self::BITS, value).map(Self::Bits),
            _ => Err(Error::invalid(format!(
                "there is no reduction {text:?}; choose from colors=N, gray, bilevel, bilevel=THRESHOLD, bits=N"
            ))),
        }
    }
}

fn number<T: FromStr + PartialOrd + fmt::Display>(name: &str, range: RangeInclusive<T>, text: &str) -> Result<T> {
    let number = text.parse().ok().filter(|number| range.contains(number));
    number.ok_or_else(|| out_of_range(name, range, text))
}

fn out_of_range(name: &str, range: RangeInclusive<impl fmt::Display>, given: impl fmt::Debug) -> Error {
    Error::invalid(format!("{name} takes a number from {} to {}, not {given:?}", range.start(), range.end()))
}
