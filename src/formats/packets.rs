//! The variants' packet engine, put to work for TGA, TIFF and LVGL.

use fearless_simd::{Level, dispatch};

use super::{
    cheapest::{self, Piece, Prices},
    input::{Fault, Parsed},
};
use crate::variant::{StreamError, control::ControlScheme, scan::Scan, sink::Expander};

/// The most bytes that a byte of such a stream stands for: a run of 128 symbols takes more than one symbol.
pub(crate) const EXPANSION: u64 = 128;

/// Fills `out` from the packets at the start of `input`, and gives the number of bytes that they take.
pub(crate) fn expand(scheme: ControlScheme, input: &[u8], size: usize, out: &mut [u8]) -> Parsed<usize> {
    let expanded = dispatch!(Level::new(), simd => {
        let mut expander = Expander::new(simd, out, size);
        scheme.parse_prefix(input, size, true, &mut expander).and_then(|read| expander.finish().map(|()| read))
    });
    expanded.map_err(|error| match error {
        StreamError::Truncated { .. } | StreamError::TooShort { .. } => Fault::CutShort,
        other => Fault::damaged(other),
    })
}

/// What the packets of a scheme cost, for symbols of `size` bytes.
pub(crate) fn prices(scheme: ControlScheme, size: usize) -> Prices {
    Prices {
        run_counts: scheme.runs.least..=scheme.runs.most,
        run_bytes: 1 + size,
        run_period: 1,
        literal_counts: scheme.literals.least..=scheme.literals.most,
        literal_step: 1,
        literal_header_bytes: 1,
        group_len: 1,
        group_bytes: size,
        may_end_in_run: true,
    }
}

/// The cheapest packets for `data`, under the scheme's [`prices`] or stricter ones.
pub(crate) fn pack(scheme: ControlScheme, prices: &Prices, data: &[u8]) -> Vec<u8> {
    let size = prices.group_bytes;
    let scan = Scan::new(data, size);
    let mut out = Vec::new();
    for (start, piece) in cheapest::plan(prices, scan.symbol_count(), |index| scan.repeats(index)) {
        match piece {
            Piece::Run(count) => scheme.write_run(scan.tail(start), size, count.into(), &mut out),
            Piece::Literal(count) => scheme.write_literal(scan.tail(start), size, count.into(), &mut out),
        }
    }
    out
}

/// Sets the bits that pad a row of `bits` bits, which no reader looks at, so that they continue a run if they can.
pub(super) fn pad_to_extend_run(row: &mut [u8], bits: usize) {
    let used = u8::MAX << (bits.wrapping_neg() % 8);
    if let [.., before, last] = row
        && *before & used == *last
    {
        *last = *before;
    }
}
