//! The apostrophe that keeps a spreadsheet from taking a name for a formula, a number or a date.

use crate::mask::details::id_number;

pub fn id_needs_guard(id: &str) -> bool {
    let id = id.trim_start_matches('\'');
    let starts_formula = id.starts_with(|it: char| it.is_whitespace() || "=+-@＝＋－＠".contains(it));
    starts_formula || !id.contains(|it: char| it.is_alphabetic() && !it.eq_ignore_ascii_case(&'e'))
}

/// A class may well be a number, and a colour such as `#804080` is text already.
pub fn class_needs_guard(class: &str) -> bool {
    let class = class.trim_start_matches('\'');
    id_needs_guard(class) && id_number(class).is_none() && !class.starts_with('#')
}

/// The name in a cell that has a guard.
pub fn guarded(cell: &str, needs_guard: fn(&str) -> bool) -> Option<&str> {
    cell.strip_prefix('\'').filter(|rest| needs_guard(rest))
}
