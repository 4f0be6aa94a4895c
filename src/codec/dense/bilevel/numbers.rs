//! Coding the numbers of a page's layout.

use crate::codec::{
    dense::{
        mixing::{FlagModel, Flags, Layout, Opinions},
        prior::Section,
    },
    modeling::context::{bit_len, hash, pack},
};

pub(in crate::codec::dense) const LAYOUT: Layout = Layout {
    section: Section::Numbers,
    logits: 0,
    tables: &[],
    hashed: 4,
    mixers: &[16],
    rate: 12,
    slot_bits_per_pixel: 0,
    max_table_bits: 19,
};
/// Numbers are below 2 to the power of this, less 1.
const MAX_SIZE: u32 = 27;

/// What a number is.
#[derive(Clone, Copy)]
pub(super) enum Field {
    /// The value of paper, or the number of glyphs.
    Count,
    Shape,
    /// The width or the height of a new shape.
    Side,
    StartsLine,
    /// Across and down, from the line before.
    LineLeft,
    LineBase,
    /// Across and down, from the glyph before.
    Gap,
    Drop,
}

/// Codes and returns a number, which only an encoder passes in. It is the Elias gamma code of `number + 1`: the bit
/// length in unary, and then the bits below the leading 1.
pub(super) fn code(model: &mut FlagModel, flags: &mut Flags<'_>, field: Field, contexts: [u32; 2], number: u32) -> u32 {
    let mut code_flag = |is_size: bool, node: u32, flag| {
        let [one, other] = contexts;
        let hashed = [hash(32, [node]), hash(32, [node, one]), hash(32, [node, other]), hash(32, [node, one, other])];
        let salt = pack![field as u32, is_size; 1];
        model.code(flags, &Opinions { logits: &[], tabled: &[], hashed: &hashed, salt, selectors: &[salt] }, flag)
    };
    let biased = number.wrapping_add(1);
    let mut size = 1;
    while size < MAX_SIZE && code_flag(true, size, bit_len(biased) > size) {
        size += 1;
    }
    let mut value = 1;
    for bit in (0..size - 1).rev() {
        value = value << 1 | u32::from(code_flag(false, pack![value, size; 5], biased >> bit & 1 != 0));
    }
    value - 1
}

/// As [`code`], with 0, -1, 1, -2 and so on as 0, 1, 2, 3.
pub(super) fn code_signed(
    model: &mut FlagModel,
    flags: &mut Flags<'_>,
    field: Field,
    contexts: [u32; 2],
    number: i32,
) -> i32 {
    let coded = code(model, flags, field, contexts, (number << 1 ^ number >> 31) as u32);
    (coded >> 1) as i32 ^ -((coded & 1) as i32)
}
