//! What a method has to implement.

use std::ops::Range;

use crate::{Bitmap, PixelType, Progress, Result};

/// The registry's entry for a method that codes rows as a picture, and so has no layout and no filter.
pub(crate) struct Definition {
    /// Its number in files, for good. The classic variants have 1 to 63.
    pub id: u8,
    pub name: &'static str,
    pub summary: &'static str,
    pub storage: Storage,
    /// Whether its coder learns, so that a page gains from following another.
    pub learns: bool,
    /// Whether it is too slow to be tried unasked.
    pub is_slow: bool,
    /// The rows of each strip. They must depend on the bitmap alone, and keep to the container's limits.
    pub plan_strips: fn(&Bitmap) -> Vec<Range<u32>>,
    /// A coder for strips of that pixel type, and whether they are in a file of several frames.
    pub new_coder: fn(PixelType, bool) -> Box<dyn StripCoder>,
}

/// How far the pixels are narrowed before a method sees them. Each step takes a pass over the pixels.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Storage {
    /// As they are, which saves the pass. Several frames need a first pass anyway, so they lose the channels and bytes
    /// that say nothing, such as an alpha that is opaque everywhere.
    Original,
    /// Without those channels and bytes, and with levels and differences where they pay.
    Differenced,
    /// Without those channels and bytes, as indices if there are two colours, and else with levels where they pay.
    Leveled,
    /// Without those channels and bytes, and as indices into a colour table if there are few colours.
    Tabled,
}

impl Storage {
    pub const COUNT: usize = 4;
}

/// Codes one strip of an image, or the same strip of one frame after another. All have one pixel type.
///
/// A coder may keep state from call to call: the decoder's gets the same calls as the encoder's did.
pub(crate) trait StripCoder: Send {
    /// Returns the payload for `rows`.
    fn encode(&mut self, strip: Strip<'_>, rows: &[u8], progress: &Progress) -> Result<Vec<u8>>;

    /// Fills `rows`, which may hold anything. Any payload must end in pixels or an error.
    fn decode(&mut self, strip: Strip<'_>, payload: &[u8], rows: &mut [u8], progress: &Progress) -> Result<()>;

    /// Decodes a payload for its spans. They come in order, cover the strip exactly, and none is empty. The coder
    /// must end up as `decode` would leave it.
    fn trace(
        &mut self,
        strip: Strip<'_>,
        payload: &[u8],
        progress: &Progress,
        on_span: &mut dyn FnMut(Span),
    ) -> Result<()>;
}

/// The size and pixel type of some rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub pixel_type: PixelType,
    pub width: usize,
    pub rows: usize,
}

impl Shape {
    pub fn row_bytes(self) -> usize {
        self.pixel_type.row_bytes(self.width as u32)
    }

    pub fn bytes(self) -> usize {
        self.row_bytes() * self.rows
    }
}

/// What both directions know of the rows to be coded. There is at least one. Progress is counted in them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Strip<'a> {
    pub shape: Shape,
    /// The colours of the indices. It is empty if the pixels are no indices, or stand for entries of a colour table.
    pub palette: &'a [[u8; 4]],
    /// For a delta frame, of which only a range of changed rows is coded.
    pub previous: Option<Previous<'a>>,
}

/// The whole strip in the frame before.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Previous<'a> {
    pub rows: &'a [u8],
    /// Which of them is the first to be replaced.
    pub top: usize,
}

impl<'a> Strip<'a> {
    pub fn still(shape: Shape) -> Self {
        Self { shape, palette: &[], previous: None }
    }

    /// The shape of the strip with the rows that a delta frame leaves as they were.
    pub fn whole_shape(self) -> Shape {
        let rows = self.previous.map_or(self.shape.rows, |previous| previous.rows.len() / self.shape.row_bytes());
        Shape { rows, ..self.shape }
    }

    /// Which of the whole strip's rows are coded.
    pub fn coded_rows(self) -> Range<usize> {
        let top = self.previous.map_or(0, |previous| previous.top);
        top..top + self.shape.rows
    }

    /// The rows of the frame before that the coded ones replace.
    pub fn replaced_rows(self) -> Option<&'a [u8]> {
        self.previous.map(|previous| &previous.rows[previous.top * self.shape.row_bytes()..][..self.shape.bytes()])
    }
}

/// How a pixel is coded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Coding {
    /// In a run.
    Run,
    /// As a literal.
    Literal,
    /// In a run in some channels or planes, and as a literal in others.
    Mixed,
    /// By a whole-image method, in a run of pixels that match an earlier place.
    Copy,
    /// By a whole-image method, as one of the colours that it expected.
    Guessed,
    /// Not at all: the variant would have made the strip larger.
    Stored,
    /// Taken from the same place in the frame before.
    Unchanged,
}

/// A piece of a strip that is coded as one. It starts where the one before it ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    /// In bits of the stream: the pixels end to end, or a classic recipe's symbols.
    pub end: u64,
    /// What it takes in the file.
    pub bits: f32,
    pub coding: Coding,
    /// The bit of the payload at which its packet ends, if it has one.
    pub packet_end: Option<u64>,
}

impl Span {
    /// A span that ends after the first `end` pixels of the strip.
    pub fn of_pixels(shape: Shape, end: usize, coding: Coding, bits: f32) -> Self {
        Self { end: end as u64 * shape.pixel_type.bits_per_pixel() as u64, bits, coding, packet_end: None }
    }
}
