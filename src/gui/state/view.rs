//! What the right side can show.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Decoded,
    Runs,
    Cost,
    Planes,
    Changes,
    /// Against the pinned recipe.
    Difference,
}

impl View {
    pub const ALL: [Self; 6] = [Self::Decoded, Self::Runs, Self::Cost, Self::Planes, Self::Changes, Self::Difference];

    /// Whether it takes too long to keep up with playback.
    pub fn needs_pause(self) -> bool {
        matches!(self, Self::Planes | Self::Difference)
    }

    pub fn name(self) -> &'static str {
        self.texts().0
    }

    /// The label shown over the picture.
    pub fn caption(self) -> &'static str {
        self.texts().1
    }

    pub fn summary(self) -> &'static str {
        self.texts().2
    }

    fn texts(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Decoded => ("Decoded", "Decoded from .rle", "The picture, decoded from the compressed bytes"),
            Self::Runs => ("Runs", "Runs and literals", "Which pixels are in runs, and where each packet starts"),
            Self::Cost => ("Cost", "Cost of each pixel", "How many bits each pixel takes"),
            Self::Planes => ("Planes", "Bit-planes", "Each bit of each channel as a picture, with its compressed size"),
            Self::Changes => ("Changes", "Changed pixels", "The pixels that a reduction changed"),
            Self::Difference => {
                ("Difference", "Difference in cost", "Where one recipe spends more bits than the other")
            }
        }
    }
}
