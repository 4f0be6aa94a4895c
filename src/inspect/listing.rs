//! A file as a list of lines: its header, and the packets and checksums of one frame.

use std::ops::Range;

use super::spans::{self, Band, Geometry, StoredRows};
use crate::{
    Limits, Progress, Result, RleFile,
    container::parts::{header_parts, strip_checksum},
    sys::parallel,
};

/// The most bytes of a part that a listing keeps. A whole palette fits.
const MAX_KEPT_BYTES: usize = 1100;

/// Everything in a file, line by line. The bits of the lines that are in the file add up to its length.
///
/// It only counts the packets, so it stays small however many there are. A line says where to find its packet in a
/// [trace](super::Unstored::trace).
///
/// ```
/// use rle_studio::inspect::{Line, Listing, Unstored};
/// use rle_studio::{Bitmap, Encoder, Limits, PixelType, Progress, RleFile, variant::Variant};
///
/// let bytes = Encoder::new(&Bitmap::new(64, 8, PixelType::Gray1, vec![0; 64])?).encode(Variant::PAIRS)?.bytes;
/// let listing = Listing::new(&bytes, Limits::default(), 0, &Progress::new())?;
/// let trace = Unstored::new(&RleFile::parse(&bytes, Limits::default())?).trace(0, &Progress::new())?;
///
/// let mut bits = 0.0;
/// for number in 0..listing.line_count() {
///     match listing.line(number) {
///         Line::Part(part) if part.is_in_file => bits += part.bits as f64,
///         Line::Packet { index, is_in_file: true, .. } => bits += trace.packet(index).bits,
///         _ => {}
///     }
/// }
/// assert_eq!(bits, 8.0 * bytes.len() as f64);
/// # Ok::<(), rle_studio::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Listing {
    /// Each with the number of its first line.
    blocks: Vec<(u64, Block)>,
    line_count: u64,
}

/// One line of a [`Listing`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Line<'a> {
    /// Says what the lines below it are of: the header, a strip, a channel or a plane.
    Heading(&'a str),
    /// Anything that takes room and is no packet.
    Part(&'a Part),
    /// A packet.
    #[non_exhaustive]
    Packet {
        /// The first of the rows whose trace has it.
        top: u32,
        /// Its [index](super::StripTrace::packet) in that trace.
        index: usize,
        /// Whether it counts towards the file's length. It does not if the file stores its rows as they are, nor for a
        /// whole-image method, whose strip is listed as one part.
        is_in_file: bool,
    },
}

/// A field of the header, a checksum, stored rows or the like.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// Such as `Palette`.
    pub name: &'static str,
    /// What it takes. Only padding is no whole number of bytes.
    pub bits: u64,
    /// Its bytes, or of a long part the first thousand or so. Padding has none.
    pub bytes: Vec<u8>,
    /// Whether it counts towards the file's length. What a variant makes of stored rows does not.
    pub is_in_file: bool,
}

/// One line, or a stretch of packets.
#[derive(Clone, Debug)]
enum Block {
    Heading(String),
    Part(Part),
    Packets { top: u32, indices: Range<usize>, is_in_file: bool },
}

impl Block {
    fn part(name: &'static str, bytes: &[u8], is_in_file: bool) -> Self {
        let kept = bytes[..bytes.len().min(MAX_KEPT_BYTES)].to_vec();
        Self::Part(Part { name, bits: bytes.len() as u64 * 8, bytes: kept, is_in_file })
    }
}

impl Listing {
    /// Lists a `.rle` file with the packets of the frame at `index`, from 0. It takes about as long as decoding that.
    pub fn new(bytes: &[u8], limits: Limits, index: usize, progress: &Progress) -> Result<Self> {
        let file = RleFile::parse(bytes, limits)?.at_frame(index)?;
        let header = header_parts(bytes, &file)?;
        let header_len: usize = header.iter().map(|(_, part)| part.len()).sum();
        let body = &bytes[header_len..];
        let mut blocks = vec![Block::Heading(format!("Header: {header_len} bytes"))];
        blocks.extend(header.into_iter().map(|(name, part)| Block::part(name, part, true)));

        let bands = spans::bands(&file, StoredRows::Coded, 0..file.height())?;
        // The file may be cut short in another frame.
        let frame_bytes = file.frame_bytes();
        let offset_of = |frame: usize| frame_bytes[..frame].iter().sum::<u64>().min(body.len() as u64) as usize;
        let (earlier, later) = (&body[..offset_of(index)], &body[offset_of(index + 1)..]);
        if !earlier.is_empty() {
            blocks.push(Block::part("Earlier frames", earlier, true));
        }
        progress.expect(file.height().into());
        let contents = parallel::try_map(&bands, |band| band_blocks(&file, band, progress))?;
        for (band, content) in bands.iter().zip(contents) {
            blocks.extend(content);
            if band.bypass.is_none() {
                if band.data.strip.entry.is_stored {
                    blocks.push(Block::Heading("In the file instead".to_owned()));
                    blocks.push(Block::part("Rows as they are", band.data.payload(), true));
                }
                blocks.push(Block::part("Checksum", &strip_checksum(band.data), true));
            }
        }
        if !later.is_empty() {
            blocks.push(Block::part("Later frames", later, true));
        }
        Ok(Self::numbered(blocks))
    }

    fn numbered(blocks: Vec<Block>) -> Self {
        let mut listing = Self { blocks: Vec::new(), line_count: 0 };
        for block in blocks {
            let lines = if let Block::Packets { indices, .. } = &block { indices.len() } else { 1 };
            listing.blocks.push((listing.line_count, block));
            listing.line_count += lines as u64;
        }
        listing
    }

    /// How many lines there are.
    pub fn line_count(&self) -> u64 {
        self.line_count
    }

    /// How many of the lines are packets.
    pub fn packet_count(&self) -> u64 {
        let others = self.blocks.iter().filter(|(_, block)| !matches!(block, Block::Packets { .. }));
        self.line_count - others.count() as u64
    }

    /// The line with this number, from 0. Panics if there is none.
    pub fn line(&self, number: u64) -> Line<'_> {
        assert!(number < self.line_count, "there is no line {number} among {}", self.line_count);
        let (first, block) = &self.blocks[self.blocks.partition_point(|&(first, _)| first <= number) - 1];
        match block {
            Block::Heading(text) => Line::Heading(text),
            Block::Part(part) => Line::Part(part),
            Block::Packets { top, indices, is_in_file } => {
                Line::Packet { top: *top, index: indices.start + (number - first) as usize, is_in_file: *is_in_file }
            }
        }
    }

    /// The number of the line for the packet at `index` in the trace whose rows start at `top`.
    pub fn line_of(&self, top: u32, index: usize) -> Option<u64> {
        self.blocks.iter().find_map(|(first, block)| match block {
            Block::Packets { top: own_top, indices, .. } if *own_top == top && indices.contains(&index) => {
                Some(first + (index - indices.start) as u64)
            }
            _ => None,
        })
    }
}

/// A band's heading, and all that its method makes of it.
fn band_blocks(file: &RleFile<'_>, band: &Band<'_>, progress: &Progress) -> Result<Vec<Block>> {
    let geometry = Geometry::of(band)?;
    // A packet that reaches into the next channel or plane is listed with the one in which it starts.
    let mut counts = vec![0; geometry.parts as usize];
    let mut start = 0;
    let mut last_packet_end = 0;
    let payload = spans::visit(file, band, progress, &mut |span| {
        counts[(start / geometry.part_bits) as usize] += 1;
        start = span.end;
        last_packet_end = span.packet_end.unwrap_or(0);
    })?;

    let is_stored = band.bypass.is_none() && band.data.strip.entry.is_stored;
    let mut heading = match (band.rows.start, band.rows.end - 1) {
        (first, last) if first == last => format!("Row {first}"),
        (first, last) => format!("Rows {first} to {last}"),
    };
    let size = if payload.len() == 1 { "1 byte".to_owned() } else { format!("{} bytes", payload.len()) };
    if is_stored {
        heading += &format!(" would take {size} in {}", file.recipe().variant_name());
    } else {
        heading += &format!(": {size}");
    }
    let mut blocks = vec![Block::Heading(heading)];
    if geometry.has_escape_byte {
        blocks.push(Block::part("Escape byte", &payload[..1], !is_stored));
    }
    if !geometry.is_classic && band.bypass.is_none() {
        blocks.push(Block::part("All these packets", &payload, !is_stored));
    }

    let mut names = geometry.part_names(file).into_iter();
    let mut first = 0;
    for count in counts {
        blocks.extend(names.next().map(Block::Heading));
        if count > 0 {
            let is_in_file = geometry.is_classic && !is_stored;
            blocks.push(Block::Packets { top: band.rows.start, indices: first..first + count, is_in_file });
        }
        first += count;
    }
    let spare_bits = payload.len() as u64 * 8 - last_packet_end;
    if geometry.is_classic && spare_bits > 0 {
        blocks.push(Block::Part(Part { name: "Padding", bits: spare_bits, bytes: Vec::new(), is_in_file: !is_stored }));
    }
    Ok(blocks)
}
