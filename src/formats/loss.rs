//! What a reader or a writer could not keep.

use std::fmt;

use crate::Metadata;

/// Something that was in the source and is not in the result. It displays as a sentence for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loss {
    /// The file has further frames, pages or sizes.
    FurtherImages,
    /// Inks were turned into light by the plain formula.
    Cmyk,
    /// Floating-point samples were clipped and rounded to 16 bits.
    FloatSamples,
    /// Samples that ran up to this value were scaled to fill 8 or 16 bits.
    SampleRange(u32),
    /// Samples or palette colours of more than 8 bits were rounded.
    Depth,
    /// Colours that were multiplied by their alpha were divided by it.
    PremultipliedAlpha,
    /// Channels that are neither colour nor alpha were left out.
    ExtraChannels,
    /// The output has no transparency.
    Alpha,
    /// The output has the same colours, but not the palette.
    Palette,
    /// These kinds of metadata were left out, such as `EXIF data`.
    Metadata(Vec<&'static str>),
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::FurtherImages => "the file has further frames, pages or sizes; only one was taken",
            Self::Cmyk => "the CMYK samples were not kept: they were converted to RGB, with no colour profile",
            Self::FloatSamples => "the floating-point samples were not kept: 0 to 1 was rounded to 16 bits",
            Self::SampleRange(max) => return write!(f, "samples from 0 to {max} were scaled to the full range"),
            Self::Depth => "colours of more than 8 bits were rounded to 8 bits",
            Self::PremultipliedAlpha => "premultiplied alpha was converted to straight alpha",
            Self::ExtraChannels => "channels that are neither colour nor alpha were not kept",
            Self::Alpha => "transparency was not kept: the output has no alpha",
            Self::Palette => "the palette was not kept: the output holds the same colours directly",
            Self::Metadata(kinds) => return write!(f, "metadata was not kept: {}", kinds.join(", ")),
        })
    }
}

pub(crate) const PROFILE: &str = "colour profile";
pub(crate) const GAMMA: &str = "gamma";
pub(crate) const CHROMATICITIES: &str = "chromaticities";
pub(crate) const RESOLUTION: &str = "resolution";
pub(crate) const TEXT: &str = "text";
pub(crate) const EXIF: &str = "EXIF data";
pub(crate) const XMP: &str = "XMP data";
pub(crate) const IPTC: &str = "IPTC data";
pub(crate) const PRIVATE: &str = "application data";

/// Gathers losses, each of them once.
#[derive(Default)]
pub(crate) struct Losses {
    pixels: Vec<Loss>,
    metadata: Vec<&'static str>,
}

impl Losses {
    pub fn add(&mut self, loss: Loss) {
        if !self.pixels.contains(&loss) {
            self.pixels.push(loss);
        }
    }

    pub fn add_metadata(&mut self, kind: &'static str) {
        if !self.metadata.contains(&kind) {
            self.metadata.push(kind);
        }
    }

    /// Notes all of `metadata` but the kinds that were `kept`.
    pub fn add_unwritten(&mut self, metadata: &Metadata, kept: &[&str]) {
        // Readers take an unmarked image for sRGB, and that mark overrides gamma and chromaticities.
        let is_srgb = metadata.srgb_intent.is_some();
        let present = [
            (PROFILE, metadata.icc_profile.is_some()),
            (GAMMA, metadata.gamma.is_some() && !is_srgb),
            (CHROMATICITIES, metadata.chromaticities.is_some() && !is_srgb),
            (RESOLUTION, metadata.resolution.is_some()),
        ];
        for (kind, is_present) in present {
            if is_present && !kept.contains(&kind) {
                self.add_metadata(kind);
            }
        }
    }

    pub fn into_vec(mut self) -> Vec<Loss> {
        if !self.metadata.is_empty() {
            self.pixels.push(Loss::Metadata(self.metadata));
        }
        self.pixels
    }
}
