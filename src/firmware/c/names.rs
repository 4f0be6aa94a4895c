//! What a file's name becomes in C.

use std::{collections::HashMap, ffi::OsStr};

use crate::{Error, Result};

/// With `_WIDTH` after them, these are macros of `<limits.h>` and `<stdint.h>`, as are the names of the integer types.
const RESERVED: &[&str] = &[
    "bool",
    "char",
    "schar",
    "uchar",
    "shrt",
    "ushrt",
    "long",
    "ulong",
    "llong",
    "ullong",
    "long_long",
    "ulong_long",
    "size",
    "ptrdiff",
    "sig_atomic",
    "wchar",
    "wint",
];

/// The start of an image's identifiers, which C and C++ leave to programs.
pub(super) fn identifier(stem: &OsStr) -> String {
    let words = words(stem);
    if words.starts_with(char::is_numeric) || is_reserved(&words) { format!("image_{words}") } else { words }
}

/// The end of the constant for each image of a set. Fails if two are the same.
pub(super) fn constants(names: &[&OsStr]) -> Result<Vec<String>> {
    let mut owners = HashMap::new();
    let constant = |name| {
        let constant = words(name).to_ascii_uppercase();
        match owners.insert(constant.clone(), name) {
            Some(other) => Err(Error::invalid(format!("{other:?} and {name:?} are both {constant} in C; rename one"))),
            None => Ok(constant),
        }
    };
    names.iter().copied().map(constant).collect()
}

/// Lower-case ASCII words, at least one, joined by single underscores. Other scripts are escaped as code points, so
/// that two such names stay distinct.
fn words(stem: &OsStr) -> String {
    let mut escaped = String::new();
    for chunk in stem.as_encoded_bytes().utf8_chunks() {
        for letter in chunk.valid().chars() {
            match letter {
                _ if letter.is_ascii_alphanumeric() => escaped.push(letter.to_ascii_lowercase()),
                _ if letter.is_ascii() => escaped.push(' '),
                _ => escaped += &format!(" u{:04x} ", u32::from(letter)),
            }
        }
        escaped.extend(chunk.invalid().iter().map(|byte| format!(" x{byte:02x} ")));
    }
    let words: Vec<_> = escaped.split_whitespace().collect();
    if words.is_empty() { "image".to_owned() } else { words.join("_") }
}

fn is_reserved(name: &str) -> bool {
    let is_integer_type =
        name.strip_prefix('u').unwrap_or(name).strip_prefix("int").is_some_and(|kind| {
            matches!(kind.trim_end_matches(char::is_numeric), "" | "ptr" | "max" | "_least" | "_fast")
        });
    is_integer_type || RESERVED.contains(&name)
}

/// The stem, if every compiler reads it in an `#include` unchanged.
pub(super) fn includable(stem: &OsStr) -> Option<&str> {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "_-+. ()@".contains(letter);
    stem.to_str().filter(|stem| stem.chars().all(is_plain))
}
