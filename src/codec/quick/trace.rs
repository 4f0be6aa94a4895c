//! A decoded block's tokens as spans, each with its share of the block's bits.

use fearless_simd::Level;

use super::{
    decoder::Decoded,
    distance,
    residual::{self, Planes},
    table::SYMBOLS,
    token::{CODES, Op, SHORT_LENS, len_start},
};
use crate::codec::method::coder::{Coding, Shape, Span};

/// Reports the spans of a block that starts after `end` pixels, and moves `end` past them.
///
/// A symbol counts for its information in its stream. The tables and all else are shared out in proportion.
pub(super) fn report(shape: Shape, decoded: &Decoded<'_>, end: &mut usize, on_span: &mut dyn FnMut(Span)) {
    let block = decoded.block;
    let extra_bits = |&symbol: &u8| if Op::of(symbol) == Op::Edge { 0.0 } else { len_start(symbol.into()).1 as f32 };
    let mut token_bits: Vec<_> = block.tokens.iter().map(extra_bits).collect();
    add_information(&block.tokens, &mut token_bits);

    let mut slot_bits = vec![0.0; block.slots.len()];
    add_information(&block.slots, &mut slot_bits);

    let mut distance_bits = vec![0.0; block.distances.len()];
    for part in 0..2 {
        let offsets = block.distances.iter().map(|&distance| distance::split(distance, shape.width)[part]);
        for ((_, extra), bits) in offsets.clone().zip(&mut distance_bits) {
            *bits += extra.bits as f32;
        }
        add_information(&offsets.map(|(symbol, _)| symbol).collect::<Vec<_>>(), &mut distance_bits);
    }

    let mut planes = Planes::default();
    residual::split(Level::baseline(), shape.pixel_type, &block.residuals, &mut planes);
    let mut literal_bits = vec![0.0; planes[0].len()];
    for plane in &planes {
        add_information(plane, &mut literal_bits);
    }

    let streams = [&token_bits, &slot_bits, &distance_bits, &literal_bits];
    let scale = (decoded.bits as f64 / streams.into_iter().flatten().copied().map(f64::from).sum::<f64>()) as f32;
    let [_, mut slot_bits, mut distance_bits, mut literal_bits] = streams.map(|bits| bits.iter().copied());
    let mut lens = decoded.lens.iter().copied();
    let mut emit = |len: u16, coding, bits: f32| {
        *end += usize::from(len);
        on_span(Span::of_pixels(shape, *end, coding, bits * scale));
    };
    for (&symbol, &bits) in block.tokens.iter().zip(&token_bits) {
        let code = usize::from(symbol) % CODES;
        let is_short = code < SHORT_LENS && Op::of(symbol) != Op::Edge;
        let len = if is_short { code as u16 } else { lens.next().unwrap_or_default() };
        match Op::of(symbol) {
            Op::Literals => {
                let share = bits / f32::from(len);
                for bits in literal_bits.by_ref().take(len.into()) {
                    emit(1, Coding::Literal, share + bits);
                }
            }
            Op::Cached => emit(len, Coding::Guessed, bits + slot_bits.next().unwrap_or_default()),
            Op::Left | Op::Above | Op::Edge => emit(len, Coding::Run, bits),
            Op::Copy => emit(len, Coding::Copy, bits + distance_bits.next().unwrap_or_default()),
            Op::Column => emit(len, Coding::Copy, bits),
            Op::Unchanged => emit(len, Coding::Unchanged, bits),
        }
    }
}

/// Adds the information of each symbol to its entry in `bits`. It is never 0, so that there is something to scale.
fn add_information(symbols: &[u8], bits: &mut [f32]) {
    let mut counts = [0u32; SYMBOLS];
    for &symbol in symbols {
        counts[usize::from(symbol)] += 1;
    }
    let information = counts.map(|count| ((symbols.len() + 1) as f32 / count.max(1) as f32).log2());
    for (&symbol, bits) in symbols.iter().zip(bits) {
        *bits += information[usize::from(symbol)];
    }
}
