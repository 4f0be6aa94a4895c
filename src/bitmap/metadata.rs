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
