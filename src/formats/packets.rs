//! The variants' packet engine, put to work for TGA, TIFF and LVGL.

use std::ops::Range;

use fearless_simd::Level;

use super::input::{Fault, Parsed};
use crate::{
    sys::simd::dispatch,
    variant::{StreamError, control::ControlScheme, scan::Scan, sink::Expander},
};

/// The most bytes that a byte of such a stream stands for: a run of 128 symbols takes more than one symbol.
pub(crate) const EXPANSION: u64 = 128;

/// Fills `out` from the packets at the start of `input`, and returns the number of bytes that they take.
pub(crate) fn expand(scheme: ControlScheme, input: &[u8], size: usize, out: &mut [u8]) -> Parsed<usize> {
    let expanded = dispatch!(Level::new(), simd => {
        let mut expander = Expander::new(simd, out, size);
        scheme.parse_prefix(input, size, true, &mut expander).and_then(|read| expander.finish().map(|()| read))
    });
    expanded.map_err(|error| match error {
        StreamError::Truncated { .. } | StreamError::TooShort { .. } => Fault::Truncated,
        other => Fault::damaged(other),
    })
}

/// The cheapest packets for `data`, in a scheme whose literals can hold a single symbol. The last `literal_tail`
/// symbols, 0 or 1, go into a literal whatever that costs.
///
/// No search is needed. Opening a literal costs one byte, so the cheapest way to get to a symbol is never worse than
/// a dearer one that has more room left in its literal.
pub(crate) fn pack(scheme: ControlScheme, data: &[u8], size: usize, literal_tail: usize) -> Vec<u8> {
    // The first arm lets the compiler make a faster copy for symbols of one byte.
    match size {
        1 => pack_symbols(scheme, data, 1, literal_tail),
        _ => pack_symbols(scheme, data, size, literal_tail),
    }
}

#[inline(always)]
fn pack_symbols(scheme: ControlScheme, data: &[u8], size: usize, literal_tail: usize) -> Vec<u8> {
    let longest_run = scheme.runs.max;
    let longest_literal = scheme.literals.max;
    let write_literals = |symbols: Range<usize>, out: &mut Vec<u8>| {
        for start in symbols.clone().step_by(longest_literal) {
            scheme.write_literal(&data[start * size..], size, longest_literal.min(symbols.end - start), out);
        }
    };
    let mut out = Vec::with_capacity(data.len() / 4);
    let mut written = 0;
    for run in Scan::new(&data[..data.len() - literal_tail * size], size).runs(2) {
        // A pair of bytes costs the same in a literal, and leaves it open.
        let is_pair = size == 1 && run.len() == 2;
        let room = || (longest_literal - (run.start - written) % longest_literal) % longest_literal;
        if is_pair && room() >= 2 {
            continue;
        }
        // A symbol that is left over joins the literal before it if there is room, and else the one after it.
        let start = run.start + usize::from(run.len() > longest_run && run.len() % longest_run == 1 && room() > 0);
        write_literals(written..start, &mut out);
        written = start;
        while run.end - written > 1 {
            let count = longest_run.min(run.end - written);
            scheme.write_run(&data[start * size..], size, count, &mut out);
            written += count;
        }
    }
    write_literals(written..data.len() / size, &mut out);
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

#[cfg(test)]
pub(super) mod tests {
    use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

    use super::*;

    /// Mostly short runs, and some near each multiple of the greatest counts.
    pub fn symbols() -> impl Strategy<Value = Vec<u8>> {
        let len = prop_oneof![
            60 => 1..3_usize, 8 => 3..7_usize, 2 => 20..60_usize, 2 => 125..132_usize, 1 => 120..150_usize,
            2 => 253..260_usize, 1 => 245..275_usize, 1 => 380..530_usize,
        ];
        let stretch = prop_oneof![
            60 => (0..4_u8, len).prop_map(|(symbol, len)| vec![symbol; len]),
            1 => (120..135_u8).prop_map(|len| (0..len).collect()),
        ];
        vec(stretch, 1..120).prop_map(|stretches| stretches.concat())
    }

    fn brute_force_min(symbols: &[u8], size: usize, literal_tail: usize) -> usize {
        let mut min_cost = vec![0; symbols.len() + 1];
        for start in (0..symbols.len()).rev() {
            let ends = start + 1..=symbols.len().min(start + 128);
            let literals = ends.clone().map(|end| 1 + (end - start) * size + min_cost[end]);
            let runs =
                ends.take_while(|&end| symbols[end - 1] == symbols[start] && end + literal_tail <= symbols.len());
            min_cost[start] = literals.chain(runs.map(|end| 1 + size + min_cost[end])).min().unwrap();
        }
        min_cost[0]
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(6), ..ProptestConfig::default() })]

        #[test]
        fn no_other_packets_are_cheaper(symbols in symbols(), size in 1..=3_usize, literal_tail in 0..=1_usize) {
            let data: Vec<_> = symbols.iter().flat_map(|&symbol| vec![symbol; size]).collect();
            let packed = pack(ControlScheme::PACKBITS, &data, size, literal_tail);
            prop_assert_eq!(packed.len(), brute_force_min(&symbols, size, literal_tail));

            let mut expanded = vec![0; data.len()];
            prop_assert_eq!(expand(ControlScheme::PACKBITS, &packed, size, &mut expanded).unwrap(), packed.len());
            prop_assert_eq!(expanded, data);
        }
    }
}
