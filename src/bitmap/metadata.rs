//! What is known of an image besides its pixels.

use std::fmt;

/// What is known of an image besides its pixels. The units are PNG's.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Metadata {
    /// An ICC colour profile.
    pub icc_profile: Option<Vec<u8>>,
    /// The gamma that the samples were encoded with, times 100,000.
    pub gamma: Option<u32>,
    /// The x and y of white, red, green and blue, times 100,000.
    pub chromaticities: Option<[u32; 8]>,
    /// Marks the samples as sRGB, with this ICC rendering intent, 0 to 3.
    pub srgb_intent: Option<u8>,
    /// The size of a pixel.
    pub resolution: Option<Resolution>,
    /// EXIF data: a TIFF header and its directories. Readers apply its orientation to the pixels and reset it.
    pub exif: Option<Vec<u8>>,
    /// An XMP packet.
    pub xmp: Option<Vec<u8>>,
    /// IPTC records, in the Information Interchange Model.
    pub iptc: Option<Vec<u8>>,
    /// Photoshop's image resources, without the one that holds the IPTC records.
    pub photoshop: Option<Vec<u8>>,
    /// Comments, and text under other keywords.
    pub texts: Vec<Text>,
    /// Chunks that only PNG has a place for, such as the time, the background and `cICP`.
    pub png_chunks: Vec<PngChunk>,
}

/// Text under a keyword, as in PNG. A comment of another format has the keyword `Comment`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Text {
    /// What it is, such as `Title`.
    pub keyword: String,
    /// The text, byte for byte as the file had it.
    pub bytes: Vec<u8>,
    /// Whether that is UTF-8. If not, it is taken for Latin-1.
    pub is_utf8: bool,
    /// A language tag, or nothing.
    pub language: String,
    /// The keyword in that language, or nothing.
    pub translated_keyword: String,
}

impl Text {
    /// The keyword of a comment.
    pub const COMMENT: &str = "Comment";

    /// Text in no stated language. Bytes beyond ASCII are UTF-8 if they can be.
    pub fn new(keyword: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        let bytes = bytes.into();
        let is_utf8 = !bytes.is_ascii() && str::from_utf8(&bytes).is_ok();
        Self { keyword: keyword.into(), bytes, is_utf8, language: String::new(), translated_keyword: String::new() }
    }

    /// A comment, without the zeros that some writers end it with.
    pub(crate) fn comment(bytes: &[u8]) -> Self {
        Self::new(Self::COMMENT, &bytes[..bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)])
    }
}

/// The text alone.
impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_utf8 {
            return f.write_str(&String::from_utf8_lossy(&self.bytes));
        }
        // Latin-1 is the first 256 characters of Unicode.
        for &byte in &self.bytes {
            write!(f, "{}", char::from(byte))?;
        }
        Ok(())
    }
}

/// An ancillary PNG chunk.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PngChunk {
    /// Its four letters, such as `tIME`.
    pub kind: [u8; 4],
    /// Its data.
    pub data: Vec<u8>,
}

/// Pixels per unit of length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Resolution {
    /// Across.
    pub x: u32,
    /// Down.
    pub y: u32,
    /// Whether the unit is the metre. If not, the two numbers give only the shape of a pixel.
    pub per_metre: bool,
}
