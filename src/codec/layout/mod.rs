//! Rows of pixels to a stream of symbols and back.

mod filter;
mod transpose;

use std::{borrow::Cow, fmt, str::FromStr};

pub use filter::Filter;

use crate::{Error, PixelType, Result, error::find_named};

/// The order in which a classic variant meets an image's bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// Rows in order. A symbol is a whole pixel, or a packed byte below 8 bits.
    Scanlines = 0,
    /// One channel after another; at 16 bits, each byte of a channel.
    Channels = 1,
    /// One packed plane for each bit of each channel, the most significant first.
    BitPlanes = 2,
}

impl Layout {
    /// Every layout.
    pub const ALL: &[Self] = &[Self::Scanlines, Self::Channels, Self::BitPlanes];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Scanlines => "scanlines",
            Self::Channels => "channels",
            Self::BitPlanes => "bit-planes",
        }
    }

    /// What it does, in one plain line.
    pub fn summary(self) -> &'static str {
        match self {
            Self::Scanlines => "Row by row, a whole pixel at a time",
            Self::Channels => "All the red, then all the green, and so on: a run in one channel is enough",
            Self::BitPlanes => "Each bit of each channel as a black-and-white picture of its own",
        }
    }

    /// The filters that go with it.
    pub fn filters(self) -> &'static [Filter] {
        match self {
            Self::BitPlanes => Filter::ALL,
            _ => &[Filter::None, Filter::Left, Filter::Up],
        }
    }

    pub(crate) fn check_filter(self, filter: Filter) -> Result<()> {
        if self.filters().contains(&filter) {
            Ok(())
        } else {
            Err(Error::invalid(format!("the {filter} filter does not go with the {self} layout")))
        }
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Layout {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        find_named("layout", name, Self::ALL, Self::name)
    }
}

/// A layout and a filter for rows of one width and pixel type.
///
/// The stream is made of parts of equal length, end to end: the channels, the planes, or just the rows.
///
/// ```
/// use rle_studio::{Arrangement, Filter, Layout, PixelType};
///
/// let channels = Arrangement::new(PixelType::Rgb8, 2, Layout::Channels, Filter::None)?;
/// assert_eq!(*channels.split(b"RGBrgb")?, *b"RrGgBb");
///
/// let mut rows = [0; 6];
/// channels.join(b"RrGgBb", &mut rows)?;
/// assert_eq!(rows, *b"RGBrgb");
/// # Ok::<(), rle_studio::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Arrangement {
    pixel_type: PixelType,
    row_bytes: usize,
    layout: Layout,
    filter: Filter,
}

impl Arrangement {
    /// Fails if the width is 0, or the filter does not go with the layout.
    pub fn new(pixel_type: PixelType, width: u32, layout: Layout, filter: Filter) -> Result<Self> {
        layout.check_filter(filter)?;
        if width == 0 {
            return Err(Error::invalid("a row cannot be empty"));
        }
        Ok(Self { pixel_type, row_bytes: pixel_type.row_bytes(width), layout, filter })
    }

    /// Bytes in a symbol of the stream.
    pub fn symbol_size(&self) -> usize {
        if self.layout == Layout::Scanlines { self.pixel_type.bytes_per_pixel() } else { 1 }
    }

    /// Turns whole rows into their stream.
    pub fn split<'a>(&self, rows: &'a [u8]) -> Result<Cow<'a, [u8]>> {
        self.count_rows(rows)?;
        Ok(self.split_below(None, rows))
    }

    /// Turns a stream back into the whole rows that it came from.
    pub fn join(&self, stream: &[u8], rows: &mut [u8]) -> Result<()> {
        let expected = self.stream_len(self.count_rows(rows)?);
        if stream.len() != expected {
            return Err(Error::invalid(format!("these rows take a stream of {expected} bytes, not {}", stream.len())));
        }
        if self.part_count() == 1 {
            rows.copy_from_slice(stream);
        } else {
            transpose::join(self, stream, rows);
        }
        filter::undo(self, rows);
        Ok(())
    }

    /// As [`split`](Self::split), with a row `above` for the filter to look at in place of zeros.
    pub(crate) fn split_below<'a>(&self, above: Option<&[u8]>, rows: &'a [u8]) -> Cow<'a, [u8]> {
        let filtered = filter::apply(self, above, rows);
        if self.part_count() == 1 { filtered } else { transpose::split(self, &filtered).into() }
    }

    /// As [`join`](Self::join) on the stream that `fill` writes, which goes straight into `rows` if it can.
    pub(crate) fn join_with(&self, rows: &mut [u8], fill: impl FnOnce(&mut [u8]) -> Result<()>) -> Result<()> {
        if self.part_count() == 1 {
            fill(rows)?;
            filter::undo(self, rows);
            return Ok(());
        }
        let mut stream = vec![0; self.stream_len(self.count_rows(rows)?)];
        fill(&mut stream)?;
        self.join(&stream, rows)
    }

    /// Whether another arrangement of the same rows makes the same stream.
    pub(crate) fn has_stream_of(&self, other: &Self) -> bool {
        self.filter == other.filter
            && (self.layout == other.layout || self.part_count() == 1 && other.part_count() == 1)
    }

    pub(crate) fn part_count(&self) -> usize {
        match self.layout {
            Layout::Scanlines => 1,
            Layout::Channels => self.pixel_type.bytes_per_pixel(),
            Layout::BitPlanes => self.pixel_type.bits_per_pixel(),
        }
    }

    /// The bits that each part has of a pixel.
    pub(crate) fn bits_in_part(&self) -> usize {
        self.pixel_type.bits_per_pixel() / self.part_count()
    }

    /// The pixels that a row takes up in the stream: its own, and those that its padding has room for.
    pub(crate) fn padded_width(&self) -> usize {
        self.row_bytes * 8 / self.pixel_type.bits_per_pixel()
    }

    /// The distance from a symbol to the one above it, in symbols. If the rows of a bit-plane end inside a byte, it
    /// reaches up to the nearest row whose bytes line up with the symbol's own.
    pub(crate) fn row_len(&self) -> usize {
        let row_bits = self.padded_width() * self.bits_in_part();
        (row_bits >> row_bits.trailing_zeros().min(3)) / self.symbol_size()
    }

    /// The bytes of each part, in the stream for this number of rows.
    pub(crate) fn part_len(&self, rows: usize) -> usize {
        (self.padded_width() * rows * self.bits_in_part()).div_ceil(8)
    }

    pub(crate) fn stream_len(&self, rows: usize) -> usize {
        self.part_len(rows) * self.part_count()
    }

    /// The bits that a pixel takes up in each part of the stream for this number of rows.
    #[cfg(test)]
    fn locate(&self, x: usize, y: usize, rows: usize) -> impl Iterator<Item = std::ops::Range<u64>> + use<> {
        let part_bits = self.part_len(rows) as u64 * 8;
        let bits = self.bits_in_part() as u64;
        let start = (y * self.padded_width() + x) as u64 * bits;
        (0..self.part_count() as u64).map(move |part| part * part_bits + start..part * part_bits + start + bits)
    }

    fn count_rows(&self, rows: &[u8]) -> Result<usize> {
        if !rows.len().is_multiple_of(self.row_bytes) {
            let len = rows.len();
            let row_bytes = self.row_bytes;
            return Err(Error::invalid(format!("{len} bytes are no whole number of {row_bytes}-byte rows")));
        }
        Ok(rows.len() / self.row_bytes)
    }
}
