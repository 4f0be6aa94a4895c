//! The encoder's greedy choice of tokens. Nothing here is part of the format.
//!
//! Mispredicted branches are what limits its speed, so the common choices are made without any.

use std::hint::select_unpredictable as select;

use fearless_simd::{Level, prelude::*};

use super::{
    Reference,
    block::{Block, BlockWriter, MAX_ITEMS},
    history::Columns,
    literals::LiteralCoder,
    matcher::Matcher,
    pixel::{Color, Format},
    scan::{PREFETCH_DISTANCE, WINDOW, load_padded, longer_match, next_run},
    search::{AHEAD, Lengths, Search},
    token::{CODES, EDGE_BIAS, Extra, Op, SHORT_LENS, split_len},
};
use crate::{
    Result,
    codec::method::coder::Shape,
    sys::{memory, prefetch::prefetch, simd::dispatch},
};

/// A copy at a new distance must be this many pixels longer than the best other token, to pay for the distance.
/// Less makes for fewer tokens, which is faster.
const COPY_MARGIN: usize = 5;
/// The same in an image of many colours, where the other tokens cost more.
const COLORFUL_COPY_MARGIN: usize = 2;
/// The same for pixels of one byte. They are mostly masks, whose edges are cheap.
const BYTE_COPY_MARGIN: usize = 16;
/// The same for pixels of one bit.
const BIT_COPY_MARGIN: usize = 60;
/// An edge is preferred to a token that is up to this many pixels longer. More is smaller on masks, but slower.
const EDGE_MARGIN: usize = 60;

/// Returns the payload for `pixels`, which are unpacked.
pub(super) fn encode<const SIZE: usize>(
    level: Level,
    shape: Shape,
    pixels: &[u8],
    reference: Reference<'_>,
) -> Result<Vec<u8>> {
    let format = Format::new(shape.pixel_type, shape.width);
    let mut parser = Parser::<SIZE> {
        search: Search { format, pixels, reference },
        is_bilevel: shape.pixel_type.depth() == 1,
        literals: LiteralCoder::new(shape.pixel_type),
        columns: Columns::new(shape.width),
        matcher: Matcher::new(format, pixels, reference)?,
        at: 0,
    };
    let usual_len = (shape.width * shape.rows).min(MAX_ITEMS) / 2;
    let mut block = Block { distances: memory::with_capacity(usual_len)?, ..Block::default() };
    let mut extras = memory::with_capacity(usual_len)?;
    let mut writer = BlockWriter::new(level, shape);
    while parser.at < pixels.len() {
        let room = format.pixels_in(pixels.len() - parser.at).min(MAX_ITEMS);
        block.tokens.resize(room, 0);
        block.slots.resize(room, 0);
        block.distances.clear();
        block.residuals.clear();
        extras.clear();
        dispatch!(level, simd => parser.fill_block(simd, &mut block, &mut extras));
        writer.write(&block, &extras)?;
    }
    Ok(writer.finish())
}

struct Parser<'a, const SIZE: usize> {
    search: Search<'a, SIZE>,
    is_bilevel: bool,
    literals: LiteralCoder<SIZE>,
    columns: Columns,
    matcher: Matcher<SIZE>,
    /// The first byte that is still to be coded.
    at: usize,
}

impl<const SIZE: usize> Parser<'_, SIZE> {
    /// Adds tokens until `block.tokens` is full, and cuts it and `block.slots` to what is used.
    #[inline(always)]
    fn fill_block<S: Simd>(&mut self, simd: S, block: &mut Block, extras: &mut Vec<Extra>) {
        let search = self.search;
        let Search { format, pixels, reference } = search;
        let size = format.size();
        // A glance needs a row above, and cannot see into the frame before. So a delta frame never takes one.
        let first_glance = if reference.pixels.is_empty() { format.stride() } else { usize::MAX };
        let mut copy_margin = self.copy_margin();
        let mut output = Output { symbols: &mut block.tokens, count: 0, extras, literals_end: usize::MAX, literals: 0 };
        let slots = &mut block.slots[..];
        let mut slot_count = 0;
        let mut min_len = self.literals.min_len();
        let mut at = self.at;
        while output.count < output.symbols.len() {
            let x = format.column(at);
            let column = self.columns.distance(x);
            // Measure what each kind of token would cover: at a glance within one window, or else to the very end.
            let (color, left, lengths, is_whole);
            let mut copy = Match { distance: 0, len: 0 };
            if at >= first_glance
                && let Some(ahead) = pixels.get(at..at + AHEAD).and_then(<[u8]>::as_array)
            {
                prefetch(simd, pixels, at + PREFETCH_DISTANCE);
                color = format.load(ahead, 0);
                left = format.load(pixels, at - size);
                lengths = search.glance(simd, ahead, at, column);
                // Within one window, a copy could hardly beat a long token by its margin.
                if SIZE == 1 || lengths.best_known() < Self::long_len(format) {
                    copy.distance = self.matcher.replace(ahead, left, at);
                    copy.len = search.glance_at_copy(simd, ahead, at, copy.distance);
                }
                is_whole = false;
            } else if at < pixels.len() {
                color = format.load(pixels, at);
                left = format.load_before(pixels, at, size);
                lengths = search.measure(simd, at, column);
                copy.distance = self.matcher.replace(&load_padded(pixels, at), left, at);
                copy.len = search.copy_len(simd, at, copy.distance);
                is_whole = true;
                let unchanged = search.unchanged_len(simd, at);
                if unchanged >= lengths.best_known().max(min_len) && unchanged + copy_margin > copy.len {
                    output.push(Op::Unchanged, unchanged);
                    at += unchanged * size;
                    continue;
                }
            } else {
                break;
            }

            // A copy at a new distance wins if it is long enough to pay for that distance.
            let mut len = lengths.best_known();
            if copy.len >= len + copy_margin {
                let is_cut = copy.len >= format.pixels_in(WINDOW);
                len = if is_cut { search.copy_len(simd, at, copy.distance) } else { copy.len };
                block.distances.push(copy.distance as u32);
                let symbol = Op::Copy.symbol(output.code(len));
                output.push_symbol(symbol);
                self.columns.mark(simd, x, symbol, copy.distance);
                min_len = self.literals.min_len();
                at += len * size;
                continue;
            }

            // Otherwise take the longest other token, or literals if that one's colour is unknown or it is too short.
            let (slot, is_cached) = self.literals.find(color);
            let fill = select(color == left, Op::Left, Op::Cached);
            let mut op = lengths.choose(fill);
            if (op == Op::Cached) & !is_cached | (len < min_len) {
                len = self.literals.push(simd, format, pixels, at, output.since_literals(), &mut block.residuals);
                output.push_literals(len);
                min_len = self.literals.min_len_in_streak();
                copy_margin = self.copy_margin();
                self.matcher.set_hashes_left(!self.literals.is_colorful());
                at += len * size;
                if block.residuals.len() == MAX_ITEMS * size {
                    break;
                }
                continue;
            }
            min_len = self.literals.min_len();

            let mut run = lengths.run;
            let mut code = len;
            // A glance may have seen only the start of a long token.
            if len >= Self::long_len(format) {
                if !is_whole {
                    let is_color_known = (color == left) | is_cached;
                    let fill = is_color_known.then_some(fill);
                    (op, len) = self.extend(simd, at, lengths, column, fill, &mut run);
                }
                code = if SIZE == 1 { len } else { output.code(len) };
            }
            // In a mask, a run mostly ends near where the one above does. An edge then codes colour and length at once.
            if SIZE == 1 {
                if color != left
                    && len < run + EDGE_MARGIN
                    && min_len == 0
                    && let Some(code) = edge_code(simd, search, at, color, run)
                {
                    output.push_symbol(Op::Edge.symbol(code));
                    at += run;
                    continue;
                }
                code = output.code(len);
            }
            output.push_symbol(op.symbol(code));
            self.columns.mark(simd, x, op.symbol(code), column);
            // The slot is always stored, and kept only for a cached colour, which saves a branch.
            slots[slot_count] = slot;
            slot_count += usize::from(op == Op::Cached);
            at += len * size;
        }
        let count = output.count;
        block.tokens.truncate(count);
        block.slots.truncate(slot_count);
        self.at = at;
    }

    #[inline(always)]
    fn copy_margin(&self) -> usize {
        match SIZE {
            1 if self.is_bilevel => BIT_COPY_MARGIN,
            1 => BYTE_COPY_MARGIN,
            _ => select(self.literals.is_colorful(), COLORFUL_COPY_MARGIN, COPY_MARGIN),
        }
    }

    /// From this length on, a token has extra bits or may go on past its window. One branch deals with both.
    #[inline(always)]
    fn long_len(format: Format<SIZE>) -> usize {
        format.pixels_in(WINDOW).min(SHORT_LENS)
    }

    /// Follows the run and the better copy to their ends, and returns the longer. Updates `run` if it finds its end.
    ///
    /// `fill` is the operation that would code the run, if its colour is known.
    #[inline(always)]
    fn extend<S: Simd>(
        &self,
        simd: S,
        at: usize,
        lengths: Lengths,
        column: usize,
        fill: Option<Op>,
        run: &mut usize,
    ) -> (Op, usize) {
        let Search { format, pixels, .. } = self.search;
        let known = Self::long_len(format);
        let is_column = lengths.column > lengths.above;
        let distances = [format.size(), select(is_column, column, format.width) * format.size()];
        let goes_on = [(lengths.run >= known) & fill.is_some(), lengths.above.max(lengths.column) >= known];
        let more = longer_match(simd, &pixels[..self.search.limit(at)], at + known * format.size(), distances, goes_on);
        let (more_run, more_copy) = (format.pixels_in(more[0]), format.pixels_in(more[1]));
        if more_run > 0 {
            *run = known + more_run;
        }
        let fill = fill.unwrap_or(Op::Cached);
        let is_copy = !goes_on[0] | goes_on[1] & (more_copy >= more_run + usize::from(fill == Op::Left));
        (select(is_copy, select(is_column, Op::Column, Op::Above), fill), known + more_run.max(more_copy))
    }
}

impl Lengths {
    /// The longest token that needs no new distance.
    #[inline(always)]
    fn best_known(self) -> usize {
        self.run.max(self.above).max(self.column)
    }

    /// The operation of that token. Ties go to the cheapest: left, above, column, cached.
    #[inline(always)]
    fn choose(self, fill: Op) -> Op {
        let run_score = self.run + usize::from(fill == Op::Left);
        let copy = select(self.column > self.above, Op::Column, Op::Above);
        select(self.above.max(self.column) >= run_score, copy, fill)
    }
}

/// The code of an [`Op::Edge`] for a run, if the row above has one like it. The run may be longer than `len`.
#[inline(always)]
fn edge_code<S: Simd, const SIZE: usize>(
    simd: S,
    search: Search<'_, SIZE>,
    at: usize,
    color: Color,
    len: usize,
) -> Option<usize> {
    let (next_color, end) = next_run(simd, search.format, search.pixels, at)?;
    // An edge too far to the left wraps around to a large code, so one comparison checks both sides.
    let code = (len + EDGE_BIAS).wrapping_sub(end);
    (next_color == color && code < CODES).then_some(code)
}

/// A copy at a new distance. Both are in pixels.
struct Match {
    distance: usize,
    len: usize,
}

/// A block's tokens so far.
struct Output<'a> {
    symbols: &'a mut [u8],
    count: usize,
    extras: &'a mut Vec<Extra>,
    /// The count just after the last token of literals, and its length.
    literals_end: usize,
    literals: usize,
}

impl Output<'_> {
    /// Returns the code for a length, and keeps its extra bits.
    #[inline(always)]
    fn code(&mut self, len: usize) -> usize {
        if len < SHORT_LENS {
            return len;
        }
        let (code, extra) = split_len(len);
        self.extras.push(extra);
        code
    }

    #[inline(always)]
    fn push_symbol(&mut self, symbol: u8) {
        self.symbols[self.count] = symbol;
        self.count += 1;
    }

    #[inline(always)]
    fn push(&mut self, op: Op, len: usize) {
        let code = self.code(len);
        self.push_symbol(op.symbol(code));
    }

    /// The number of tokens since the last literals.
    #[inline(always)]
    fn since_literals(&self) -> usize {
        self.count.wrapping_sub(self.literals_end)
    }

    /// Adds to the last token if that is literals too.
    #[inline(always)]
    fn push_literals(&mut self, len: usize) {
        // To join the last token, take it back, with its extra bits if it has any, and push the sum.
        let joins = self.since_literals() == 0;
        let earlier = select(joins, self.literals, 0);
        self.count -= usize::from(joins);
        self.extras.truncate(self.extras.len() - usize::from(earlier >= SHORT_LENS));
        self.literals = earlier + len;
        self.push(Op::Literals, self.literals);
        self.literals_end = self.count;
    }
}
