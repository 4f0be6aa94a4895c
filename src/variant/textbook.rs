//! The plain rule that courses teach for the control-byte formats: every run of two or more is a run.
//!
//! It changes only what an encoder writes. The usual decoder reads the result, so no file records the rule.

use std::ops::Range;

use super::{control::ControlScheme, output::Output, scan::Symbols};

/// Writes `symbols` by the plain rule. Whatever is too long for its count is split, longest piece first.
pub(super) fn write(scheme: ControlScheme, symbols: Symbols<'_>, out: &mut impl Output) {
    let mut written = 0;
    for run in symbols.scan.runs(2) {
        write_literals(scheme, symbols, written..run.start, out);
        written = scheme.write_runs(symbols, run, out);
    }
    write_literals(scheme, symbols, written..symbols.count(), out);
}

fn write_literals(scheme: ControlScheme, symbols: Symbols<'_>, gap: Range<usize>, out: &mut impl Output) {
    for start in gap.clone().step_by(scheme.literals.max) {
        let count = (gap.end - start).min(scheme.literals.max);
        scheme.write_literal(symbols.tail(start), symbols.size, count, out);
    }
}
