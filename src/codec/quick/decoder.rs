//! Turning blocks of tokens into pixels.

use std::hint::select_unpredictable as select;

use fearless_simd::{Level, i32x8, mask8x32, prelude::*, u8x16};

use super::{
    Reference,
    bits::{BitReader, low_bits},
    block::{Block, BlockReader},
    fill::{Blend, copy_exactly, fill, fill_exactly},
    history::{Cache, Columns},
    malformed,
    pixel::{ANY_SIZE, Color, Format, PERIOD, first_word, samples},
    scan::next_run,
    token::{CODES, EDGE_BIAS, OPS, Op, SHORT_LENS, len_start},
};
use crate::{Result, codec::method::coder::Shape, sys::simd::dispatch};

/// A block that has been decoded.
pub(super) struct Decoded<'a> {
    pub block: &'a Block,
    /// The pixels in each token that is an [`Op::Edge`] or is not short.
    pub lens: &'a [u16],
    /// What it takes in the payload.
    pub bits: usize,
}

pub(super) type OnBlock<'a> = Option<&'a mut dyn FnMut(Decoded<'_>)>;

/// Fills `pixels`, which are unpacked.
pub(super) fn decode<const SIZE: usize>(
    level: Level,
    shape: Shape,
    payload: &[u8],
    reference: Reference<'_>,
    pixels: &mut [u8],
    mut on_block: OnBlock<'_>,
) -> Result<()> {
    let mut blocks = BlockReader::new(level, shape, payload);
    let mut block = Block::default();
    let mut decoder = Decoder::<SIZE> {
        format: Format::new(shape.pixel_type, shape.width),
        reference,
        cache: Cache::new(),
        columns: Columns::new(shape.width),
        extras: blocks.reader,
        lens: on_block.is_some().then(Vec::new),
        at: 0,
    };
    while decoder.at < pixels.len() {
        let start = blocks.reader.position();
        blocks.read(&mut block)?;
        decoder.extras = blocks.reader;
        block.pad();
        let outcome = dispatch!(level, simd => decoder.run(simd, &block, pixels));
        block.unpad();
        blocks.reader = decoder.extras;
        blocks.check_overrun()?;
        outcome.ok_or_else(|| malformed("a block's tokens do not fit their operands or their strip"))?;
        if let (Some(on_block), Some(lens)) = (&mut on_block, &mut decoder.lens) {
            on_block(Decoded { block: &block, lens, bits: blocks.reader.position() - start });
            lens.clear();
        }
    }
    blocks.finish()
}

/// What [`Block::pad`] adds to the residuals, so that the last can be read as a vector.
const RESIDUAL_PADDING: usize = 16;

impl Block {
    /// Adds to each list of operands, so that the next one can be read before it is known to be wanted.
    fn pad(&mut self) {
        self.slots.push(0);
        self.distances.push(0);
        self.residuals.extend([0; RESIDUAL_PADDING]);
    }

    fn unpad(&mut self) {
        self.slots.pop();
        self.distances.pop();
        self.residuals.truncate(self.residuals.len() - RESIDUAL_PADDING);
    }
}

struct Decoder<'a, const SIZE: usize> {
    format: Format<SIZE>,
    reference: Reference<'a>,
    cache: Cache,
    columns: Columns,
    /// At the extra bits of the next length.
    extras: BitReader<'a>,
    /// For [`Decoded::lens`], if that is wanted.
    lens: Option<Vec<u16>>,
    /// The first byte that is still to be decoded.
    at: usize,
}

/// How far a padded block has been decoded.
struct Cursor<'a> {
    slots: &'a [u8],
    distances: &'a [u32],
    /// Those that are left.
    residuals: &'a [u8],
    used_slots: usize,
    used_distances: usize,
    at: usize,
}

/// All ones for each operation that repeats a colour. A vector is loaded from here faster than it is computed.
const RUN_MASKS: [i32; OPS] = {
    let mut masks = [0; OPS];
    masks[Op::Cached as usize] = -1;
    masks[Op::Left as usize] = -1;
    masks
};

impl<const SIZE: usize> Decoder<'_, SIZE> {
    /// Returns `None` if a token is invalid, or an operand is missing or left over.
    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S, block: &Block, pixels: &mut [u8]) -> Option<()> {
        let format = self.format;
        let mut cursor = Cursor {
            slots: &block.slots,
            distances: &block.distances,
            residuals: &block.residuals,
            used_slots: 0,
            used_distances: 0,
            at: self.at,
        };
        for &symbol in &block.tokens {
            let is_common = (Op::Cached.symbol(0)..Op::Unchanged.symbol(0)).contains(&symbol);
            if !is_common || self.run_common(simd, format, symbol, &mut cursor, pixels).is_none() {
                self.run_any(simd, symbol, &mut cursor, pixels)?;
            }
        }
        self.at = cursor.at;
        // Of each list of operands, exactly the padding must be left.
        let used = [cursor.used_slots + 1, cursor.used_distances + 1, RESIDUAL_PADDING];
        (used == [cursor.slots.len(), cursor.distances.len(), cursor.residuals.len()]).then_some(())
    }

    /// Runs a token from [`Op::Cached`] to [`Op::Column`] with no branch on which it is.
    ///
    /// Returns `None`, having done nothing, near the ends of the strip and for all else that is unusual.
    #[inline(always)]
    fn run_common<S: Simd>(
        &mut self,
        simd: S,
        format: Format<SIZE>,
        symbol: u8,
        cursor: &mut Cursor<'_>,
        pixels: &mut [u8],
    ) -> Option<()> {
        let size = format.size();
        let at = cursor.at;
        let code = usize::from(symbol) % CODES;
        let is_cached = symbol < Op::Left.symbol(0);
        let is_far = symbol >= Op::Copy.symbol(0);
        let is_column = symbol >= Op::Column.symbol(0);

        // The operands of every operation are fetched, and the ones that apply are selected. A run uses the distance of
        // the row above, and ignores what it finds there.
        let x = format.column(at);
        let far_distance =
            select(is_column, self.columns.distance(x), *cursor.distances.get(cursor.used_distances)? as usize);
        let distance = select(is_far, far_distance, format.width);
        let start = at.checked_sub(distance * size)?;
        let window = pixels.get_mut(start..at + PERIOD)?;
        let (behind, _) = window.split_last_chunk::<PERIOD>()?;
        // A short copy must not overlap its source.
        if behind.len() < SHORT_LENS * size {
            return None;
        }
        let left = window[behind.len() - size..].first_chunk()?;
        // Only a run of W reads it, since that has to wait for the token before.
        let color = Color::from_le_bytes(*select(
            Op::of(symbol) == Op::Left,
            left,
            self.cache.bytes(*cursor.slots.get(cursor.used_slots)?),
        ));
        let is_run = mask8x32::from_vector(i32x8::splat(simd, RUN_MASKS[Op::of(symbol) as usize]).bitcast());
        let blend = Blend { format, is_run, color };

        let mut len = code;
        if (1..SHORT_LENS).contains(&code) && (SIZE != ANY_SIZE || code * size <= PERIOD) {
            blend.write_short(simd, window);
        } else {
            if code < SHORT_LENS || distance * size < PERIOD || self.lens.is_some() {
                return None;
            }
            let (shortest, bits) = len_start(code);
            len = shortest as usize + low_bits(self.extras.peek(), bits) as usize;
            blend.write_long(simd, pixels.get_mut(start..at + len * size + PERIOD - 1)?, distance * size);
            self.extras.skip(bits);
        }
        self.columns.mark(simd, x, symbol, distance);
        cursor.used_slots += usize::from(is_cached);
        cursor.used_distances += usize::from(is_far & !is_column);
        cursor.at += len * size;
        Some(())
    }

    /// Returns `None` if the token is invalid.
    #[inline(always)]
    fn run_any<S: Simd>(&mut self, simd: S, symbol: u8, cursor: &mut Cursor<'_>, pixels: &mut [u8]) -> Option<()> {
        let format = self.format;
        let size = format.size();
        let at = cursor.at;
        let op = Op::of(symbol);
        let code = usize::from(symbol) % CODES;
        let len;
        if op == Op::Edge {
            let (color, end) = next_run(simd, format, pixels, at)?;
            len = (end + code).checked_sub(EDGE_BIAS).filter(|&len| len > 0)?;
            self.note_len(len);
            fill(simd, format, pixels, at, len * size, color)?;
        } else if op == Op::Literals {
            len = self.read_len(code)?;
            let residuals = cursor.residuals.get(..len * size + RESIDUAL_PADDING)?;
            self.restore_literals(simd, pixels, at, residuals)?;
            self.cache.add(format.load(pixels, at));
            cursor.residuals = &cursor.residuals[len * size..];
        } else {
            len = self.read_len(code)?;
            match op {
                Op::Cached | Op::Left => {
                    let cached = self.cache.color(*cursor.slots.get(cursor.used_slots)?);
                    cursor.used_slots += usize::from(op == Op::Cached);
                    let color = if op == Op::Cached { cached } else { format.load_before(pixels, at, size) };
                    fill(simd, format, pixels, at, len * size, color)?;
                }
                Op::Above => copy_exactly(pixels, at, len * size, format.stride(), &[])?,
                Op::Copy | Op::Column => {
                    let x = format.column(at);
                    let new = *cursor.distances.get(cursor.used_distances)? as usize;
                    cursor.used_distances += usize::from(op == Op::Copy);
                    let distance = if op == Op::Copy { new } else { self.columns.distance(x) };
                    self.columns.mark(simd, x, symbol, distance);
                    copy_exactly(pixels, at, len * size, distance * size, self.reference.pixels)?;
                }
                _ => {
                    let source = self.reference.replaced().get(at..at + len * size)?;
                    pixels.get_mut(at..at + len * size)?.copy_from_slice(source);
                }
            }
        }
        cursor.at += len * size;
        Some(())
    }

    #[inline(always)]
    fn read_len(&mut self, code: usize) -> Option<usize> {
        if code < SHORT_LENS {
            return (code > 0).then_some(code);
        }
        let (shortest, bits) = len_start(code);
        let len = shortest as usize + self.extras.read(bits) as usize;
        self.note_len(len);
        Some(len)
    }

    #[inline(always)]
    fn note_len(&mut self, len: usize) {
        #[cold]
        #[inline(never)]
        fn push(lens: &mut Vec<u16>, len: usize) {
            lens.push(len as u16);
        }

        if let Some(lens) = &mut self.lens {
            push(lens, len);
        }
    }

    /// Decodes a pixel for each residual but the padding.
    #[inline(always)]
    fn restore_literals<S: Simd>(&mut self, simd: S, pixels: &mut [u8], at: usize, residuals: &[u8]) -> Option<()> {
        let format = self.format;
        let (size, stride) = (format.size(), format.stride());
        let len = residuals.len() - RESIDUAL_PADDING;
        let mut left = samples(simd, format.load_before(pixels, at, size));
        let mut corner = samples(simd, format.load_before(pixels, at, stride + size));
        let mut offset = 0;
        // The fast path stores 8 bytes for each pixel. What spills past it is overwritten by the pixels that follow.
        if let Some(mut rest) = at.checked_sub(stride).and_then(|above| pixels.get_mut(above..at + len + 7)) {
            while let Some(window) = rest.get_mut(..stride + 8) {
                let above = samples(simd, u64::from_le_bytes(*window.first_chunk()?));
                left = format.restore(u8x16::from_slice(simd, &residuals[offset..][..16]), [left, above, corner]);
                corner = above;
                *window.last_chunk_mut()? = first_word(left).to_le_bytes();
                offset += size;
                rest = &mut rest[size..];
            }
        }
        // The first row has nothing above it, and the last pixels have no room to spill.
        while offset < len {
            let above = samples(simd, format.load_before(pixels, at + offset, stride));
            left = format.restore(u8x16::from_slice(simd, &residuals[offset..][..16]), [left, above, corner]);
            corner = above;
            fill_exactly(pixels, at + offset, size, first_word(left), size)?;
            offset += size;
        }
        Some(())
    }
}
