//! Typed text, as the characters that a reader sees.

use unicode_segmentation::UnicodeSegmentation;

/// The first character of `text`. A letter keeps its accents, and an emoji or a flag stays whole.
pub fn first(text: &str) -> Option<&str> {
    split(text).next()
}

pub fn split(text: &str) -> impl Iterator<Item = &str> {
    text.graphemes(true)
}

fn is_unprintable(first: char) -> bool {
    !first.is_ascii() && first.escape_debug().len() > 1
}

/// Whether a character can be seen, and stays apart from its neighbours in a line of text.
pub fn stands_alone(character: &str) -> bool {
    let is_hidden = |first: char| first.is_whitespace() || first.is_control() || is_unprintable(first);
    !character.starts_with(is_hidden) && split(&format!("a{character}{character}a")).count() == 4
}

/// The ASCII character that was meant, where East Asian keyboards and word processors type another.
pub fn to_ascii(typed: char) -> char {
    const FULL_WIDTH_OFFSET: u32 = '\u{ff01}' as u32 - '!' as u32;
    match typed {
        '\u{ff01}'..='\u{ff5e}' => char::from((typed as u32 - FULL_WIDTH_OFFSET) as u8),
        // Hyphens, dashes and the minus sign.
        '\u{2010}'..='\u{2014}' | '\u{2212}' => '-',
        _ => typed,
    }
}

/// Whether it only separates things. Pasted text can hold a byte order mark or a space of no width.
pub fn is_blank(typed: char) -> bool {
    typed.is_whitespace() || matches!(typed, '\u{feff}' | '\u{200b}')
}
