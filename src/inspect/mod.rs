//! Where the bytes of a `.rle` file go.
//!
//! Everything here is read from the file's own packets. The work is done a strip at a time, so it takes little memory
//! besides that of its result. [`Unstored`] also shows the packets of rows that the file stores as they are, and a
//! [`Listing`] has every part of a file in order.
//!
//! ```
//! use rle_studio::inspect::{Coding, StripTrace};
//! use rle_studio::{Bitmap, Encoder, Filter, Layout, Limits, PixelType, Progress, Recipe, RleFile, variant::Variant};
//!
//! let pixels = [vec![7; 37], (100..120).collect()].concat();
//! let recipe = Recipe::classic(Variant::JUMP, Layout::Scanlines, Filter::None)?;
//! let encoded = Encoder::new(&Bitmap::new(57, 1, PixelType::Gray8, pixels)?).encode(recipe)?;
//!
//! let file = RleFile::parse(&encoded.bytes, Limits::default())?;
//! let trace = StripTrace::new(&file, 0, &Progress::new())?;
//! let packet = &trace.packets(10, 0)[0];
//! assert_eq!((packet.coding, packet.count, packet.bytes), (Coding::Run, 37, &[0x80 + 37, 7][..]));
//! # Ok::<(), rle_studio::Error>(())
//! ```

mod escapes;
mod lanes;
mod listing;
mod paint;
mod planes;
mod run_lengths;
mod spans;
#[cfg(test)]
mod tests;
mod trace;
mod unstored;

pub use escapes::automatic_escapes;
pub use listing::{Line, Listing, Part};
pub use paint::{FramePainter, paint};
pub use planes::{Plane, planes};
pub use run_lengths::{RunLengths, run_lengths};
pub use trace::{PixelPacket, StreamPacket, StripTrace};
pub use unstored::Unstored;

pub use crate::codec::method::coder::Coding;

/// What the file does with one pixel.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mark {
    /// How it is coded.
    pub coding: Coding,
    /// Whether a packet starts in it, in any channel or plane. In a whole-image method only runs and copies count as
    /// packets.
    pub starts_packet: bool,
    /// Its even share of the bits of the packets that hold it. A row's last pixel also pays for the row's padding.
    pub bits: f32,
}
