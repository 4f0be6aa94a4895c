//! Label Studio's brush: a bit stream of packets over the RGBA samples of the whole image, row by row.

use crate::{
    Error, Result,
    mask::{Format, Mask, Order, Size},
    sys::memory,
};

const CHANNELS: u64 = 4;
const SAMPLE_BITS: u32 = 8;
/// The widths of the length field that the SDK writes.
const LENGTH_BITS: [u32; 4] = [3, 4, 8, 16];
const MAX_PACKET: u64 = 1 << 16;
/// The header's bytes after the sample count, with those widths.
pub const SIGNATURE: [u64; 2] = [57, 27];

/// The alpha channel of a stream.
pub struct Brush {
    /// Alternating, background first. Any alpha but 0 is foreground.
    pub counts: Vec<u64>,
    /// Whether any alpha is neither 0 nor the highest.
    pub is_soft: bool,
}

pub fn decode(bytes: &[u8]) -> Result<Brush> {
    let mut bits = BitReader { bytes, position: 0 };
    let sample_count = bits.read(32)?;
    if sample_count % CHANNELS != 0 {
        return Err(Error::invalid(format!("{sample_count} samples are no whole number of RGBA pixels")));
    }
    let sample_bits = bits.read(5)? as u32 + 1;
    let mut length_bits = [0; 4];
    for width in &mut length_bits {
        *width = bits.read(4)? as u32 + 1;
    }
    let mut brush = Brush { counts: vec![0], is_soft: false };
    let mut done = 0;
    while done < sample_count {
        let repeats = bits.read(1)? == 1;
        let width = length_bits[bits.read(2)? as usize];
        let end = done + bits.read(width)? + 1;
        if end > sample_count {
            return Err(Error::invalid("a packet of the brush runs past the last pixel"));
        }
        while done < end {
            let sample = bits.read(sample_bits)?;
            let next = if repeats { end } else { done + 1 };
            // Alpha is the last sample of a pixel.
            brush.push(sample, next / CHANNELS - done / CHANNELS, sample_bits)?;
            done = next;
        }
    }
    Ok(brush)
}

impl Brush {
    fn push(&mut self, alpha: u64, pixels: u64, sample_bits: u32) -> Result<()> {
        let in_foreground = self.counts.len().is_multiple_of(2);
        match self.counts.last_mut() {
            _ if pixels == 0 => return Ok(()),
            Some(last) if in_foreground == (alpha != 0) => *last += pixels,
            _ => {
                memory::reserve(&mut self.counts, 1)?;
                self.counts.push(pixels);
            }
        }
        self.is_soft |= alpha != 0 && alpha.count_ones() != sample_bits;
        Ok(())
    }
}

/// The header has 32 bits for the number of samples.
pub fn check_size(size: Size) -> Result<()> {
    if size.pixel_count() * CHANNELS > u32::MAX.into() {
        return Err(Error::unfit(Format::LabelStudio.title(), "it has a gigapixel or more", "choose another format"));
    }
    Ok(())
}

/// The bytes that the SDK writes for 0 and 255. The size must have been [checked](check_size).
pub fn encode(mask: &Mask) -> Result<Vec<u8>> {
    let mut bits = BitWriter::default();
    bits.write(mask.size().pixel_count() * CHANNELS, 32);
    bits.write((SAMPLE_BITS - 1).into(), 5);
    for width in LENGTH_BITS {
        bits.write((width - 1).into(), 4);
    }
    for (count, sample) in mask.in_order(Order::Row)?.counts().into_iter().zip([0, 255].into_iter().cycle()) {
        let len = count * CHANNELS;
        let choice = LENGTH_BITS.iter().position(|width| len <= 1 << width).unwrap_or(LENGTH_BITS.len() - 1);
        for start in (0..len).step_by(MAX_PACKET as usize) {
            bits.write(1, 1);
            bits.write(choice as u64, 2);
            bits.write((len - start).min(MAX_PACKET) - 1, LENGTH_BITS[choice]);
            bits.write(sample, SAMPLE_BITS);
        }
    }
    // The SDK pads with a whole byte where none is needed.
    bits.write(0, 8 - bits.pending_bits);
    Ok(bits.bytes)
}

struct BitReader<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl BitReader<'_> {
    /// Reads up to 32 bits, the highest first.
    fn read(&mut self, width: u32) -> Result<u64> {
        let end = self.position + width as usize;
        let bytes = self.bytes.get(self.position / 8..end.div_ceil(8));
        let bytes = bytes.ok_or_else(|| Error::invalid("the brush ends before its last pixel"))?;
        let window = bytes.iter().fold(0, |window, &byte| window << 8 | u64::from(byte));
        self.position = end;
        Ok(window >> (end.wrapping_neg() % 8) & ((1 << width) - 1))
    }
}

#[derive(Default)]
struct BitWriter {
    bytes: Vec<u8>,
    pending: u64,
    pending_bits: u32,
}

impl BitWriter {
    fn write(&mut self, value: u64, width: u32) {
        self.pending = self.pending << width | value;
        self.pending_bits += width;
        while self.pending_bits >= 8 {
            self.pending_bits -= 8;
            self.bytes.push((self.pending >> self.pending_bits) as u8);
        }
    }
}
