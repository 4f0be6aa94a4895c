//! Names and sizes as text that is safe to show.

use std::ffi::OsStr;

/// A name or message that cannot steer a terminal or disguise itself: control codes, marks that reorder text and
/// bytes that are not UTF-8 are escaped.
///
/// ```
/// assert_eq!(rle_studio::files::printable("図\x1b[2J.png"), r"図\u{1b}[2J.png");
/// ```
pub fn printable(text: impl AsRef<OsStr>) -> String {
    let mut shown = String::new();
    for chunk in text.as_ref().as_encoded_bytes().utf8_chunks() {
        for character in chunk.valid().chars() {
            let moves_text = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            if character.is_control() || moves_text {
                shown.extend(character.escape_default());
            } else {
                shown.push(character);
            }
        }
        shown.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    shown
}

/// A size to three digits, in decimal units.
///
/// ```
/// use rle_studio::files::human_bytes;
///
/// assert_eq!([999, 1000, 12_849_000, 999_600].map(human_bytes), ["999 B", "1.00 kB", "12.8 MB", "1.00 MB"]);
/// ```
pub fn human_bytes(bytes: u64) -> String {
    let mut size = bytes as f64;
    let mut unit = "B";
    for larger in ["kB", "MB", "GB", "TB", "PB", "EB"] {
        if size >= 999.5 {
            (size, unit) = (size / 1000.0, larger);
        }
    }
    let decimals = match size {
        _ if bytes < 1000 => 0,
        ..9.995 => 2,
        ..99.95 => 1,
        _ => 0,
    };
    format!("{size:.decimals$} {unit}")
}
