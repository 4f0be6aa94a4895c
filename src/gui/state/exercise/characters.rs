//! Typed text, as the characters that a reader sees.

const ZERO_WIDTH_JOINER: char = '\u{200d}';

/// The first character of `text`. A letter keeps its accents, and an emoji or a flag stays whole.
pub fn first(text: &str) -> Option<&str> {
    let end = text.char_indices().skip(1).find(|&(at, next)| !continues(&text[..at], next));
    match end {
        Some((at, _)) => Some(&text[..at]),
        None if text.is_empty() => None,
        None => Some(text),
    }
}

pub fn split(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let character = first(text)?;
        text = &text[character.len()..];
        Some(character)
    })
}

/// Whether `next` is a further part of `character`.
fn continues(character: &str, next: char) -> bool {
    let is_skin_tone = matches!(next, '\u{1f3fb}'..='\u{1f3ff}');
    let is_flag_letter = |letter: char| matches!(letter, '\u{1f1e6}'..='\u{1f1ff}');
    if character.starts_with(char::is_control) {
        return character == "\r" && next == '\n';
    }
    is_combining(next)
        || is_skin_tone
        || next == ZERO_WIDTH_JOINER
        || (character.ends_with(ZERO_WIDTH_JOINER) && !next.is_ascii() && !next.is_alphanumeric())
        || (is_flag_letter(next) && character.parse().is_ok_and(is_flag_letter))
}

/// The standard library shows its table of combining marks in one way: it escapes them only at the start of a string.
fn is_combining(next: char) -> bool {
    is_unprintable(next) && format!("a{next}").escape_debug().count() == 2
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
