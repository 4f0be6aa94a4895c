//! What a reader or a writer could not keep.

use std::{fmt, ops::Range};

use crate::{Metadata, error};

/// Something that was in the source and is not in the result. It displays as a sentence for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loss {
    /// The file has further frames, pages or sizes.
    FurtherImages,
    /// The file points to further pages that cannot be read. It may be truncated.
    UnreadablePages,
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
    /// Samples with this range, such as `0 to 255`, were scaled to 16 bits and rounded.
    ScaledSamples(String),
    /// This number of lines of a fax could not be decoded, and were guessed.
    DamagedLines(u32),
    /// Pixels whose index has no palette entry became opaque black.
    IndexPastPalette,
    /// The output has one transparent colour and no levels of alpha.
    PartialAlpha,
    /// The output has fewer colours: this many in each frame.
    Colors(u16),
    /// The data that makes pixels transparent is damaged, so they are opaque.
    DamagedTransparency,
    /// Something that follows the image in its file was left out.
    Appended {
        /// What it is, such as `a video`.
        kind: &'static str,
        /// Its size.
        bytes: u64,
    },
    /// These kinds of metadata were left out, such as `EXIF data`.
    Metadata(Vec<&'static str>),
    /// Rows of a damaged `.rle` file were left blank. There is one list for each frame, and rows count from 0.
    LostRows(Vec<Vec<Range<u32>>>),
}

impl Loss {
    /// Whether image content was left out or changed. If so, the result is no substitute for the source.
    pub fn affects_content(&self) -> bool {
        !matches!(self, Self::Palette | Self::Metadata(_))
    }
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::FurtherImages => "the file has further frames, pages or sizes; only one was taken",
            Self::UnreadablePages => "the file points to further pages that cannot be read; it may be cut short",
            Self::Cmyk => "the CMYK samples were not kept: they were converted to RGB, with no colour profile",
            Self::FloatSamples => "the floating-point samples were not kept: 0 to 1 was rounded to 16 bits",
            Self::SampleRange(max) => return write!(f, "samples from 0 to {max} were scaled to the full range"),
            Self::Depth => "colours of more than 8 bits were rounded to 8 bits",
            Self::PremultipliedAlpha => "premultiplied alpha was converted to straight alpha",
            Self::ExtraChannels => "channels that are neither colour nor alpha were not kept",
            Self::Alpha => "transparency was not kept: the output has no alpha",
            Self::Palette => "the palette was not kept: the output holds the same colours directly",
            Self::ScaledSamples(range) => return write!(f, "samples from {range} were scaled and rounded to 16 bits"),
            Self::DamagedLines(1) => "a line of the fax data is damaged, and was guessed",
            Self::DamagedLines(lines) => {
                return write!(f, "{lines} lines of the fax data are damaged, and were guessed");
            }
            Self::IndexPastPalette => "some pixels have an index past the palette, and became black",
            Self::PartialAlpha => "partial transparency and the colours under transparent pixels were not kept",
            Self::Colors(count) => return write!(f, "the colours were reduced to {count}"),
            Self::DamagedTransparency => "the transparency data is damaged, so the image became opaque",
            Self::Appended { kind, bytes } => {
                return write!(f, "{kind} of {bytes} bytes follows the image, and was left out");
            }
            Self::Metadata(kinds) => return write!(f, "metadata was not kept: {}", kinds.join(", ")),
            Self::LostRows(frames) => {
                return write!(f, "the file is damaged: {} are lost, and were left blank", name_lost_rows(frames));
            }
        })
    }
}

fn name_lost_rows(frames: &[Vec<Range<u32>>]) -> String {
    let damaged: Vec<_> = frames.iter().zip(1..).filter(|(rows, _)| !rows.is_empty()).collect();
    match damaged[..] {
        [] => "no rows".to_owned(),
        [(rows, _)] if frames.len() == 1 => format!("rows {}", error::list(rows)),
        [(rows, number)] => format!("rows {} of frame {number}", error::list(rows)),
        [(_, first), .., (_, last)] => format!("rows of {} frames, from frame {first} to {last},", damaged.len()),
    }
}

pub(crate) const PROFILE: &str = "colour profile";
pub(crate) const SRGB: &str = "sRGB mark";
pub(crate) const GAMMA: &str = "gamma";
pub(crate) const CHROMATICITIES: &str = "chromaticities";
pub(crate) const RESOLUTION: &str = "resolution";
pub(crate) const TEXT: &str = "text";
pub(crate) const EXIF: &str = "EXIF data";
pub(crate) const XMP: &str = "XMP data";
pub(crate) const IPTC: &str = "IPTC data";
pub(crate) const PHOTOSHOP: &str = "Photoshop data";
pub(crate) const TIMING: &str = "frame timing";
pub(crate) const THUMBNAIL: &str = "thumbnail";
pub(crate) const PRIVATE: &str = "application data";

/// What a PNG chunk holds, if it has no field of its own in [`Metadata`].
pub(crate) fn png_chunk_name(kind: &[u8; 4]) -> &'static str {
    match kind {
        b"PLTE" | b"sPLT" | b"hIST" => "suggested palette",
        b"tIME" => "modification time",
        b"bKGD" => "background colour",
        b"sBIT" => "significant bits",
        b"cICP" | b"mDCV" | b"cLLI" => "HDR colour space",
        _ => PRIVATE,
    }
}

/// The note for a file whose pixels are complete.
pub(crate) const NO_END_MARKER: &str = "the file has no end marker";

/// Gathers losses and notes, each of them once.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Findings {
    pixels: Vec<Loss>,
    metadata: Vec<&'static str>,
    /// Irregularities that cost no pixel.
    pub notes: Vec<String>,
    /// Whether the file's own compression discards detail.
    pub is_lossy_source: bool,
}

impl Findings {
    pub fn add(&mut self, loss: Loss) {
        if !self.pixels.contains(&loss) {
            self.pixels.push(loss);
        }
    }

    pub fn note(&mut self, sentence: impl Into<String>) {
        let sentence = sentence.into();
        if !self.notes.contains(&sentence) {
            self.notes.push(sentence);
        }
    }

    pub fn add_damaged_lines(&mut self, lines: u32) {
        match self.pixels.iter_mut().find(|loss| matches!(loss, Loss::DamagedLines(_))) {
            Some(Loss::DamagedLines(total)) => *total = total.saturating_add(lines),
            _ if lines > 0 => self.pixels.push(Loss::DamagedLines(lines)),
            _ => {}
        }
    }

    pub fn add_metadata(&mut self, kind: &'static str) {
        if !self.metadata.contains(&kind) {
            self.metadata.push(kind);
        }
    }

    /// The profile for a file with grey or with colour pixels. Readers reject one for another colour model, so that
    /// is left out.
    pub fn profile_for<'a>(&mut self, metadata: &'a Metadata, has_color: bool) -> Option<&'a [u8]> {
        let profile = metadata.icc_profile.as_deref()?;
        // An ICC header has its colour model at byte 16, and its signature at byte 36.
        let is_icc = profile.get(36..40) == Some(b"acsp");
        let model = if has_color { b"RGB " } else { b"GRAY" };
        if is_icc && profile[16..20] != *model {
            self.add_metadata(PROFILE);
            return None;
        }
        Some(profile)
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
            (EXIF, metadata.exif.is_some()),
            (XMP, metadata.xmp.is_some()),
            (IPTC, metadata.iptc.is_some()),
            (PHOTOSHOP, metadata.photoshop.is_some()),
            (TEXT, !metadata.texts.is_empty()),
        ];
        let chunks = metadata.png_chunks.iter().map(|chunk| (png_chunk_name(&chunk.kind), true));
        for (kind, is_present) in present.into_iter().chain(chunks) {
            if is_present && !kept.contains(&kind) {
                self.add_metadata(kind);
            }
        }
    }

    /// For formats with one set of metadata for all their frames.
    pub fn add_unwritten_of_later_frame(&mut self, before: &Metadata, own: &Metadata) {
        if own != before && *own != Metadata::default() {
            self.add_metadata("that of later frames");
        }
    }

    pub fn merge(&mut self, other: &Self) {
        for loss in &other.pixels {
            match loss {
                Loss::DamagedLines(lines) => self.add_damaged_lines(*lines),
                other => self.add(other.clone()),
            }
        }
        for kind in &other.metadata {
            self.add_metadata(kind);
        }
        for note in &other.notes {
            self.note(note);
        }
        self.is_lossy_source |= other.is_lossy_source;
    }

    pub fn into_metadata_kinds(self) -> Vec<&'static str> {
        self.metadata
    }

    pub fn into_losses(mut self) -> Vec<Loss> {
        if !self.metadata.is_empty() {
            self.pixels.push(Loss::Metadata(self.metadata));
        }
        self.pixels
    }
}
