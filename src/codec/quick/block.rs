//! A block: a bounded number of tokens and their operands, each kind in a stream of its own.

use fearless_simd::Level;

use super::{
    ans::{self, Content},
    bits::{BitReader, BitWriter},
    distance, malformed,
    residual::{self, Planes},
    token::Extra,
};
use crate::{Result, codec::method::coder::Shape, sys::simd::dispatch};

/// The most tokens in a block, and the most literals. It bounds the memory, and lets the tables follow the image.
pub(super) const MAX_ITEMS: usize = 1 << 15;
/// The order of the exponential-Golomb code for a block's counts.
const COUNT_ORDER: u32 = 6;

/// The streams of a block, all but the extra bits of lengths.
#[derive(Default)]
pub(super) struct Block {
    pub tokens: Vec<u8>,
    /// One for each token that takes a cached colour.
    pub slots: Vec<u8>,
    /// One for each token that is a copy at a new distance, in pixels.
    pub distances: Vec<u32>,
    /// A pixel's worth for each literal.
    pub residuals: Vec<u8>,
}

pub(super) struct BlockWriter {
    level: Level,
    shape: Shape,
    writer: BitWriter,
    encoder: ans::Encoder,
    planes: Planes,
}

impl BlockWriter {
    pub fn new(level: Level, shape: Shape) -> Self {
        Self {
            level,
            shape,
            writer: BitWriter::default(),
            encoder: ans::Encoder::new(level),
            planes: Planes::default(),
        }
    }

    /// Writes `block`, and then the extra bits of its lengths.
    pub fn write(&mut self, block: &Block, length_extras: &[Extra]) -> Result<()> {
        let size = self.shape.pixel_type.bytes_per_pixel();
        self.writer.append(16, |sink| {
            for count in
                [block.tokens.len() - 1, block.slots.len(), block.distances.len(), block.residuals.len() / size]
            {
                sink.write_golomb(count as u32, COUNT_ORDER);
            }
        })?;
        self.encoder.write(&block.tokens, Content::Other, &mut self.writer)?;
        self.encoder.write(&block.slots, Content::Other, &mut self.writer)?;
        self.write_distances(&block.distances)?;
        residual::split(self.level, self.shape.pixel_type, &block.residuals, &mut self.planes);
        for plane in &self.planes[..size] {
            self.encoder.write(plane, Content::Residuals, &mut self.writer)?;
        }
        self.writer.append(2 * length_extras.len(), |sink| {
            for extra in length_extras {
                sink.write(extra.value.into(), extra.bits);
            }
        })
    }

    pub fn finish(self) -> Vec<u8> {
        self.writer.finish()
    }

    fn write_distances(&mut self, distances: &[u32]) -> Result<()> {
        let [rows, columns, ..] = &mut self.planes;
        rows.resize(distances.len(), 0);
        columns.resize(distances.len(), 0);
        let mut extras = vec![(0, 0); distances.len()];
        dispatch!(self.level, _ => {
            let symbols = rows.iter_mut().zip(&mut *columns);
            for ((&distance, (row, column)), extra) in distances.iter().zip(symbols).zip(&mut extras) {
                let [(row_symbol, low), (column_symbol, high)] = distance::split(distance, self.shape.width);
                (*row, *column) = (row_symbol, column_symbol);
                *extra = (u64::from(high.value) << low.bits | u64::from(low.value), low.bits + high.bits);
            }
        });
        for symbols in [rows, columns] {
            self.encoder.write(symbols, Content::Other, &mut self.writer)?;
        }
        self.writer.append(6 * extras.len(), |sink| {
            for &(value, bits) in &extras {
                sink.write(value, bits);
            }
        })
    }
}

pub(super) struct BlockReader<'a> {
    level: Level,
    shape: Shape,
    /// After [`read`](Self::read) it is at the extra bits of the block's lengths, which the caller takes.
    pub reader: BitReader<'a>,
    decoder: ans::Decoder,
    planes: Planes,
}

impl<'a> BlockReader<'a> {
    pub fn new(level: Level, shape: Shape, payload: &'a [u8]) -> Self {
        let reader = BitReader::new(payload);
        Self { level, shape, reader, decoder: ans::Decoder::new(level), planes: Planes::default() }
    }

    /// Replaces what `block` holds with the next block.
    pub fn read(&mut self, block: &mut Block) -> Result<()> {
        // A payload that is cut short reads as zeros, which may look invalid. The cut is the cause to report.
        let outcome = self.read_streams(block);
        self.check_overrun()?;
        outcome.ok_or_else(|| malformed("a block has an invalid count, table or distance"))
    }

    pub fn check_overrun(&self) -> Result<()> {
        if self.reader.is_overrun() { Err(malformed("a strip ends before its pixels do")) } else { Ok(()) }
    }

    pub fn finish(self) -> Result<()> {
        if self.reader.remaining() >= 8 || self.reader.peek() != 0 {
            return Err(malformed("a strip goes on after its last pixel"));
        }
        Ok(())
    }

    fn read_streams(&mut self, block: &mut Block) -> Option<()> {
        let Self { level, shape, ref mut reader, ref mut decoder, ref mut planes } = *self;
        let mut read_count = |max: usize| Some(reader.read_golomb(COUNT_ORDER, max as u32)? as usize);
        let tokens = read_count(MAX_ITEMS - 1)? + 1;
        let slots = read_count(tokens)?;
        let distances = read_count(tokens)?;
        let literals = read_count(MAX_ITEMS)?;
        decoder.read(reader, tokens, &mut block.tokens)?;
        decoder.read(reader, slots, &mut block.slots)?;

        for symbols in &mut planes[..2] {
            decoder.read(reader, distances, symbols)?;
        }
        block.distances.resize(distances, 0);
        dispatch!(level, _ => distance::join([&planes[0], &planes[1]], shape.width, reader, &mut block.distances))?;

        for plane in &mut planes[..shape.pixel_type.bytes_per_pixel()] {
            decoder.read(reader, literals, plane)?;
        }
        residual::join(level, shape.pixel_type, planes, &mut block.residuals);
        Some(())
    }
}
