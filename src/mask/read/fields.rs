//! Numbers, ids and sizes, in the forms that different programs write.

use serde_json::Value;

use crate::{Error, Result, mask::Size};

/// The most characters of a value that an error quotes.
const QUOTED_CHARS: usize = 24;
/// Floats hold every whole number up to here.
const MAX_EXACT_FLOAT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// The items of an array. Anything else has none.
pub fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// An id, which may be a number or a string.
pub fn text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(number) => Some(whole(value).map_or_else(|_| number.to_string(), |whole| whole.to_string())),
        _ => None,
    }
}

/// Takes `12` and `12.0`.
pub fn whole_number(text: &str) -> Result<u64> {
    let text = text.trim();
    let digits = text.parse().or_else(|_| text.strip_suffix(".0").unwrap_or(text).parse());
    digits.map_err(|_| unexpected(&text.into(), "a whole number from 0"))
}

pub fn whole_numbers(list: &Value) -> Result<Vec<u64>> {
    list.as_array().ok_or_else(|| unexpected(list, "a list of numbers"))?.iter().map(whole).collect()
}

fn whole(value: &Value) -> Result<u64> {
    let is_whole = |float: &f64| float.fract() == 0.0 && (0.0..=MAX_EXACT_FLOAT).contains(float);
    let number = value.as_u64().or_else(|| value.as_f64().filter(is_whole).map(|float| float as u64));
    match value {
        Value::String(text) => whole_number(text),
        _ => number.ok_or_else(|| unexpected(value, "a whole number from 0")),
    }
}

/// As [`whole_number`], with a sign.
pub fn integer(text: &str) -> Result<i64> {
    let text = text.trim();
    text.strip_suffix(".0").unwrap_or(text).parse().map_err(|_| unexpected(&text.into(), "a whole number"))
}

/// A finite number, which may be in a string.
pub fn real(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.trim().parse().ok()).filter(|number| number.is_finite())
}

pub fn coordinate(value: &Value) -> Result<f64> {
    real(value).ok_or_else(|| unexpected(value, "a coordinate"))
}

/// Takes `true` and any number but 0, also in a string.
pub fn is_set(flag: &Value) -> bool {
    let is_true = *flag == true || flag.as_str().is_some_and(|text| text.eq_ignore_ascii_case("true"));
    is_true || real(flag).is_some_and(|number| number != 0.0)
}

pub fn size(width: &Value, height: &Value) -> Result<Option<Size>> {
    if width.is_null() && height.is_null() { Ok(None) } else { size_if_known(whole(width)?, whole(height)?) }
}

pub fn size_of_text(width: &str, height: &str) -> Result<Option<Size>> {
    if width.is_empty() && height.is_empty() {
        return Ok(None);
    }
    size_if_known(whole_number(width)?, whole_number(height)?)
}

/// Some exporters write zeros for a size that they do not know.
fn size_if_known(width: u64, height: u64) -> Result<Option<Size>> {
    if (width, height) == (0, 0) { Ok(None) } else { Size::stated(width, height).map(Some) }
}

fn unexpected(value: &Value, expected: &str) -> Error {
    let text = value.to_string();
    let shown = text.char_indices().nth(QUOTED_CHARS).map_or(text.clone(), |(end, _)| format!("{}...", &text[..end]));
    Error::invalid(format!("{shown} is not {expected}"))
}
